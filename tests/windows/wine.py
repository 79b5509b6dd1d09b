"""A fresh Windows under Wine, for a user whose folder has a space and accents."""

import json
import os
import shutil
import subprocess
import zipfile
from pathlib import Path

from tests.windows.kit import ROOT
from xlactuary.cli import main
from xlactuary.hosts.excel import bundle

KIT = Path(os.environ.get("XLACTUARY_WINDOWS_KIT", "none")).absolute()
AVAILABLE = bool(shutil.which("wine")) and (KIT / "python.zip").is_file()
USER = "Zoë Müller"


class Wine:
    def __init__(self, folder):
        self.drive = folder / "drive_c"
        self.home = self.drive / "users" / USER
        self.addin = self.home / "AppData/Roaming/Microsoft/Excel/XLSTART/xlactuary.xlam"
        self.environment = {
            "PATH": "/usr/bin:/bin", "HOME": str(folder), "USER": USER, "LANG": "C.UTF-8",
            "WINEPREFIX": str(folder), "WINEDEBUG": "-all", "PIP_NO_INDEX": "1",
            "WINEDLLOVERRIDES": "winedbg.exe=d;mscoree=d;mshtml=d;ucrtbase=n,b",
            "PIP_FIND_LINKS": "C:\\wheels", "PIP_COMPILE": "0", "PIP_DISABLE_PIP_VERSION_CHECK": "1",
        }  # fmt: skip
        self._run("wineboot", "-i")
        self._run("winecfg", "-v", "win10")
        self.close()  # the services of a first boot leave COM waiting for ever
        shutil.copy(KIT / "bcryptprimitives.dll", self.drive / "windows/system32")
        (self.drive / "job").mkdir()
        for name in ("excel/vba_host.py", "windows/com.py", "windows/driver.py"):
            shutil.copy(ROOT / "tests" / name, self.drive / "job")

    def cmd(self, *lines):
        """The exit status and output of a Command Prompt, which stops at a line that fails."""
        script = "".join(f"call {line}\r\nif errorlevel 1 exit /b 1\r\n" for line in lines)
        (self.drive / "job/run.bat").write_text(f"@echo off\r\n{script}", "ascii")
        return self._run("cmd", "/c", "C:\\job\\run.bat")

    def drive_addin(self, python, job, data=None):
        """Run one of driver.py's jobs on the installed add-in."""
        (self.drive / "job/in.json").write_text(json.dumps(data))
        status, output = self.cmd(f"{python} C:\\job\\driver.py {job}")
        assert status == 0, output
        return json.loads((self.drive / "job/out.json").read_text())

    def unpack_bundle(self):
        archive = self.drive / "bundle.zip"
        arguments = ["bundle", KIT / "python-embed.zip", "--wheels", KIT / "wheels", "-o", archive]
        assert main(list(map(str, arguments))) == 0
        zipfile.ZipFile(archive).extractall(self.home / "Unpacked here")
        return f"%USERPROFILE%\\Unpacked here\\{bundle.NAME}"

    def close(self):
        for action in ("-k", "-w"):
            subprocess.run(["wineserver", action], env=self.environment, check=False)

    def _run(self, *command):
        # Wine's own processes inherit a pipe and keep it open, and Python cannot use a plain file.
        log = self.drive.parent.with_suffix(".log")
        with log.open("wb") as file:
            copier = subprocess.Popen(["cat"], stdin=subprocess.PIPE, stdout=file)
            done = subprocess.run(
                ["wine", *command], env=self.environment, stdin=subprocess.DEVNULL,
                stdout=copier.stdin, stderr=copier.stdin, timeout=1800, check=False,
            )  # fmt: skip
            copier.stdin.close()
            try:
                copier.wait(1)
            except subprocess.TimeoutExpired:
                copier.kill()
                copier.wait()
        return done.returncode, log.read_text("utf-8", "replace")
