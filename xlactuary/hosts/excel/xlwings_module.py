"""The part of xlwings' own VBA module that the add-in carries.

It comes from the installed package, so it names the DLL that is installed. The whole module
takes its interpreter, its path and its command line from the active workbook. So only the DLL's
declarations and the procedures that load and call it are kept, and the build fails unless
every word in those is one that is known to be harmless.
"""

import re
from importlib.util import find_spec
from pathlib import Path

from xlactuary.files.disk import CommandError

MODULE = "xlwings"
_KEPT = ("XLPyLoadDLL", "XLPy", "KillPy", "ParentFolder")
_KNOWN_WORDS = frozenset(
    """
    and as byval dim else elseif end function if mac or private string sub then
    err raise description instr instrrev left vbcrlf
    xlpyloaddll xlpy killpy parentfolder loadlibrary xlpydllname xlpydllactivateauto
    getconfig xlpycommand python_win condacmd condapath condaenv folder unused
    """.split()  # noqa: SIM905
)
_DECLARATION = re.compile(
    r"#(If|Else|End If|Const)\b.*|Attribute VB_Name .*|((Public|Private) )?"
    r'(Const \w+ As String = "[^"]*"'
    r'|Declare .* Lib "(xlwings(32|64)-[\w.]+\.dll|KERNEL32|libc\.dylib)" .*)'
)
_PROCEDURE = re.compile(
    r"^(?:Public |Private )?(Function|Sub) (\w+)\(.*?^End \1", re.MULTILINE | re.DOTALL
)


def installed_source() -> str:
    spec = find_spec("xlwings")  # importing it would take a second
    path = Path(spec.origin).with_name("xlwings_custom_addin.bas") if spec and spec.origin else None
    if path is None or not path.is_file():
        raise CommandError(
            "xlwings' VBA module is missing; run: pip install --force-reinstall xlwings"
        )
    return path.read_text("cp1252")


def dll_name(source: str) -> str:
    """The DLL that the module asks 64-bit Excel to load."""
    match = re.search(r'XLPyDLLName As String = "(xlwings64-[\w.]+\.dll)"', source)
    if match is None:
        raise _changed("it names no DLL")
    return match[1]


def confined(source: str) -> str:
    matches = list(_PROCEDURE.finditer(source))
    names = [match[2] for match in matches]
    for name in (*_KEPT, "XLPyCommand", "GetConfig"):
        if names.count(name) != 1:
            raise _changed(f"it does not have exactly one {name}")
    procedures = {match[2]: match[0] for match in matches}
    head = source[: matches[0].start()]
    for line in map(str.strip, head.splitlines()):
        if line and not line.startswith("'") and not _DECLARATION.fullmatch(line):
            raise _changed(f"it declares something new: {line[:60]}")
    for name in _KEPT:
        code = re.sub(r"\"[^\"\n]*\"|'.*", "", procedures[name])
        for word in re.findall(r"[A-Za-z]\w*|\[", code):
            if word.lower() not in _KNOWN_WORDS:
                raise _changed(f"{name} now uses {word}")
    if "XLPyDLLActivateAuto(XLPy, XLPyCommand," not in procedures["XLPy"]:
        raise _changed("XLPy starts Python in another way")
    if "xlwings.serve('$(CLSID)')" not in procedures["XLPyCommand"]:
        raise _changed("its server is started in another way")
    dll_name(source)
    attribute, declarations = head.split("\n", 1)
    kept = "\n\n".join(procedures[name] for name in _KEPT)
    return f"{attribute}\nOption Private Module\n{declarations}{kept}\n"


def _changed(how: str) -> CommandError:
    return CommandError(
        f"xlwings' VBA module has changed ({how}), so the add-in cannot be sure that no workbook "
        "chooses what it runs; install a known version: pip install xlwings==0.37.8"
    )
