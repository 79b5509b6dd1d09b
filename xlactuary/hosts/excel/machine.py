"""What installation needs to know of the computer."""

import locale
import os
import sys
import sysconfig
from dataclasses import dataclass
from pathlib import Path

from xlactuary.files.disk import CommandError

ADDIN_FILE = "xlactuary.xlam"


@dataclass(frozen=True)
class Machine:
    is_windows: bool
    #: The user's %APPDATA%.
    appdata: Path | None
    python: Path
    #: The installation that a virtual environment was made from.
    base_prefix: Path
    #: The code page of Windows' ANSI calls, which are the only ones xlwings' DLL makes.
    code_page: str
    #: What this Python was built for, such as win-amd64.
    platform: str = "win-amd64"

    @classmethod
    def current(cls) -> "Machine":
        appdata = os.environ.get("APPDATA")
        return cls(
            sys.platform == "win32",
            Path(appdata) if appdata else None,
            Path(sys.executable),
            Path(sys.base_prefix),
            locale.getencoding(),
            sysconfig.get_platform(),
        )

    @property
    def addin(self) -> Path:
        """Excel loads whatever is in XLSTART."""
        if not self.is_windows:
            raise CommandError(
                "the add-in needs Excel on Windows, and this system is not Windows; "
                "xlactuary eval and xlactuary calc work here without Excel"
            )
        if self.appdata is None:
            raise CommandError("APPDATA is not set; run this from your own Command Prompt")
        return self.appdata / "Microsoft" / "Excel" / "XLSTART" / ADDIN_FILE

    @property
    def interpreter(self) -> Path:
        """pythonw.exe opens no console window."""
        windowless = self.python.with_name("pythonw.exe")
        return windowless if windowless.is_file() else self.python
