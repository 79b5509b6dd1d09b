"""One zip that installs the add-in on a PC with no Python, no network and no administrator."""

import hashlib
import io
import re
import struct
import zipfile
from pathlib import Path

from xlactuary.files.disk import CommandError
from xlactuary.hosts.excel.bundle_setup import INSTALLED, SUMS
from xlactuary.hosts.excel.wheels import Wheel, unzipped, wheels_for
from xlactuary.version import __version__

NAME = f"xlactuary-{__version__}-windows"
_PACKAGES = "python/Lib/site-packages"
_AMD64 = 0x8664
_GET_PYTHON = (
    'give the "Windows embeddable package (64-bit)" of Python 3.11 or later, from python.org'
)
_UNPACKED = r"""if not exist "%~dp0python\python.exe" (
    echo Unpack the whole zip first: right-click it, and choose Extract All.
    pause
    exit /b 1
)"""
_SETUP = r'"%~dp0python\python.exe" -B -m xlactuary.hosts.excel.bundle_setup'
_PAUSE = "set status=%errorlevel%\npause"
_SCRIPTS = {
    "Install.cmd": f"{_UNPACKED}\n{_SETUP} install %*\n{_PAUSE}\nexit /b %status%",
    # cmd reads a script line by line, so an installed copy deletes itself on its last one.
    "Uninstall.cmd": f"""{_UNPACKED}\n{_SETUP} uninstall\n{_PAUSE}
if not "%status%"=="0" exit /b %status%
if not exist "%~dp0{INSTALLED}" exit /b 0
cd /d "%~dp0.."
rmdir /s /q "%~dp0." & exit /b 0""",
    "xlactuary.cmd": r'"%~dp0python\python.exe" -m xlactuary %*',
}
_CONTENTS = """xlactuary {version} for Excel on Windows

Close Excel, unpack this zip anywhere, and double-click Install. You may then delete the folder.

What Install changes, for the current user only:
  %LOCALAPPDATA%\\Programs\\xlactuary\\    a copy of this folder
  %APPDATA%\\Microsoft\\Excel\\XLSTART\\xlactuary.xlam    the add-in (VBA, not signed)
It uses no network, no registry key and no administrator. Uninstall removes both.
Excel loads xlwings' DLL and starts python\\pythonw.exe from that copy, and they talk by COM.

{sums} has the hash of every file, and Install checks them. The full licences are in
python\\LICENSE.txt and in python\\Lib\\site-packages\\*.dist-info. xlwings' wheel includes
its PRO modules, which have a licence of their own and which xlactuary does not use.

{packages}"""


def build(python_zip: Path, wheels: Path, may_download: bool, with_soa: bool) -> bytes:
    python = unzipped(python_zip)
    files, minor = _interpreter(python)
    packages = wheels_for(minor, wheels, may_download, with_soa)
    for wheel in packages:
        files |= _installed(wheel)
    listed = [(f"Python 3.{minor}", "PSF-2.0", python)]
    listed += [(f"{w.metadata['Name']} {w.metadata['Version']}", w.licence, w) for w in packages]
    entries = (
        f"{name}\n  Licence: {licence}\n  From: {w.source}\n  SHA-256: {w.sha256}\n"
        for name, licence, w in listed
    )
    texts = {name: f"@echo off\n{script}\n" for name, script in _SCRIPTS.items()}
    texts["CONTENTS.txt"] = _CONTENTS.format(
        version=__version__, sums=SUMS, packages="\n".join(entries)
    )
    files |= {name: text.replace("\n", "\r\n").encode() for name, text in texts.items()}
    sums = (f"{hashlib.sha256(data).hexdigest()}  {name}\n" for name, data in sorted(files.items()))
    files[SUMS] = "".join(sums).encode()
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, data in sorted(files.items()):
            archive.writestr(zipfile.ZipInfo(f"{NAME}/{name}"), data, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


def _interpreter(python: Wheel) -> tuple[dict[str, bytes], int]:
    """Its files, set to look nowhere but in the bundle, and its minor version."""
    programs = sorted(
        (name for name in python.files if name.rpartition("/")[2] == "pythonw.exe"), key=len
    )
    root = programs[0].removesuffix("pythonw.exe") if programs else ""
    own = {
        name.removeprefix(root): data
        for name, data in python.files.items()
        if name.startswith(root)
    }
    minors = [int(match[1]) for name in own if (match := re.fullmatch(r"python3(\d+)\.dll", name))]
    if not programs or "python.exe" not in own or max(minors, default=0) < 11:
        raise CommandError(f"{python.source} holds no Windows Python that will do; {_GET_PYTHON}")
    if _processor(own["pythonw.exe"]) != _AMD64:
        raise CommandError(f"{python.source} is not for 64-bit Intel or AMD; {_GET_PYTHON}")
    files = {
        f"python/{name}": data
        for name, data in own.items()
        if not (name.endswith("._pth") or name.startswith(("Lib/site-packages/", "Lib/test/")))
    }
    # With this file Python ignores the environment, the registry and the user's own packages.
    paths = [f"python3{max(minors)}.zip", ".", "DLLs", "Lib"]
    paths += [rf"Lib\site-packages{part}" for part in ("", r"\win32", r"\win32\lib")]
    files[f"python/python3{max(minors)}._pth"] = "\r\n".join([*paths, ""]).encode()
    return files, max(minors)


def _processor(program: bytes) -> int:
    try:
        return int(
            struct.unpack_from("<H", program, struct.unpack_from("<I", program, 0x3C)[0] + 4)[0]
        )
    except struct.error:
        return 0


def _installed(wheel: Wheel) -> dict[str, bytes]:
    """Where pip would put each file. xlwings' DLL is data, which goes beside python.exe."""
    files = {}
    for name, data in wheel.files.items():
        match = re.fullmatch(r"[^/]+\.data/(\w+)/(.+)", name)
        if match is None or match[1] in ("purelib", "platlib"):
            files[f"{_PACKAGES}/{match[2] if match else name}"] = data
        elif match[1] == "data":
            files[f"python/{match[2]}"] = data
        if name.startswith("pywin32_system32/"):  # no .pth file runs to find these
            files[f"python/{name.rpartition('/')[2]}"] = data
    return files
