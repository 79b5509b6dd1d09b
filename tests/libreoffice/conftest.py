import pytest

from tests.libreoffice import office

collect_ignore = ["driver.py"]


@pytest.fixture(scope="session")
def user():
    if not office.AVAILABLE:
        pytest.skip(
            "needs LibreOffice with python3-uno and, for root, libraries that others can read"
        )
    user = office.User()
    status, printed = user.command("install", "--libreoffice")
    assert status == 0, printed
    yield user
    user.remove()
