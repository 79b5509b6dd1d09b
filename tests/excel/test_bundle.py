"""The bundle's contents and its Install, with a made-up Python and wheels. See also tests/windows."""

import hashlib
import struct
import zipfile
from importlib.metadata import requires
from pathlib import Path

import pytest
from packaging.requirements import Requirement

from tests.helpers import run_command
from xlactuary.files.disk import CommandError
from xlactuary.hosts.excel import addin, bundle, bundle_setup
from xlactuary.hosts.excel.machine import Machine


def zipped(path, files):
    with zipfile.ZipFile(path, "w") as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return path


def python_zip(folder, processor=0x8664, version="311"):
    program = bytes(0x3C) + struct.pack("<I4sH", 0x40, b"PE", processor)
    return zipped(
        folder / "python.zip",
        {
            "python.exe": program,
            "pythonw.exe": program,
            f"python{version}.dll": "",
            f"python{version}._pth": ".",
        },
    )


def wheel(folder, name, version, needs="", tag="py3-none-any", files=()):
    metadata = f"Name: {name}\nVersion: {version}\nLicense-Expression: MIT\n{needs}"
    stem = f"{name.replace('-', '_')}-{version}"
    return zipped(
        folder / f"{stem}-{tag}.whl", {f"{stem}.dist-info/METADATA": metadata, **dict(files)}
    )


@pytest.fixture
def wheels(tmp_path):
    (folder := tmp_path / "wheels").mkdir()
    for each in map(Requirement, requires("xlactuary")):
        version = (
            next(s.version for s in each.specifier if s.operator == ">=")
            if not each.marker
            else None
        )
        if each.name == "xlwings":
            needs = "Requires-Dist: pywin32 ; platform_system == 'Windows'\nRequires-Dist: appscript ; platform_system == 'Darwin'\n"
            wheel(
                folder,
                each.name,
                version,
                needs,
                files={"xlwings-1.data/data/xlwings64.dll": "dll"},
            )
        elif version:
            wheel(folder, each.name, version)
    wheel(folder, "pywin32", "310", tag="cp311-cp311-win_amd64")
    wheel(folder, "pywin32", "311", tag="cp312-cp312-win_amd64")
    return folder


@pytest.fixture
def unpacked(tmp_path, wheels, capsys):
    assert (
        run_command(capsys, "bundle", python_zip(tmp_path), "--wheels", wheels, "-o", tmp_path)[0]
        == 0
    )
    zipfile.ZipFile(tmp_path / f"{bundle.NAME}.zip").extractall(tmp_path)
    return tmp_path / bundle.NAME


def test_it_lists_its_contents(unpacked, wheels):
    contents = (unpacked / "CONTENTS.txt").read_text()
    [source] = wheels.glob("pywin32-310-*")
    assert (
        f"pywin32 310\n  Licence: MIT\n  From: {source.name}\n  SHA-256: {hashlib.sha256(source.read_bytes()).hexdigest()}"
        in contents
    )
    assert (unpacked / "python/xlwings64.dll").is_file()
    assert (unpacked / "python/Lib/site-packages/xlactuary/bundled/vba/XlactRuntime.bas").is_file()
    listed = (unpacked / "SHA256SUMS.txt").read_text().splitlines()
    assert len(listed) + 1 == sum(path.is_file() for path in unpacked.rglob("*"))


def test_what_will_not_do_is_refused(tmp_path, wheels, capsys):
    def refusal(python):
        status, _, message = run_command(
            capsys, "bundle", python, "--wheels", wheels, "-o", tmp_path / "out.zip"
        )
        assert (status, (tmp_path / "out.zip").exists()) == (1, False)
        return message

    assert "64-bit" in refusal(python_zip(tmp_path, processor=0xAA64))
    assert "3.11 or later" in refusal(python_zip(tmp_path, version="310"))
    assert "unsafe path" in refusal(zipped(tmp_path / "odd.zip", {"../python.exe": ""}))
    assert "pip download --platform win_amd64 --python-version 3.13" in refusal(
        python_zip(tmp_path, version="313")
    )


def test_a_failed_or_repeated_install_leaves_a_working_one_alone(unpacked, tmp_path):
    home, machine = tmp_path / "home", Machine(True, tmp_path, Path(), Path(), "cp1252")
    machine.addin.parent.mkdir(parents=True)
    (home / "mine").mkdir(parents=True)

    def works(copy, arguments):
        machine.addin.write_bytes(addin.build(str(copy / "python/pythonw.exe")))

    def fails(copy, arguments):
        raise CommandError("close Excel")

    first = bundle_setup.install(unpacked, home, machine, works)
    assert bundle_setup.install(unpacked, home, machine, works) == first
    with pytest.raises(CommandError):
        bundle_setup.install(unpacked, home, machine, fails)
    (first / "python/xlwings64.dll").unlink()  # an antivirus took it, so Install makes a new copy
    with pytest.raises(CommandError):
        bundle_setup.install(unpacked, home, machine, fails)
    assert sorted(home.iterdir()) == [first, home / "mine"]
    second = bundle_setup.install(unpacked, home, machine, works)
    assert sorted(home.iterdir()) == [second, home / "mine"]
    (unpacked / "python/xlwings64.dll").write_text("changed")
    with pytest.raises(CommandError, match="has been changed"):
        bundle_setup.install(unpacked, tmp_path / "elsewhere", machine, works)
    assert (second / "python/xlwings64.dll").read_text() == "dll"
    bundle_setup.uninstall(unpacked, home, machine)
    assert (list(home.iterdir()), machine.addin.exists()) == ([home / "mine"], False)
