"""The VBA that is generated: a wrapper for each function, and the add-in's settings."""

import textwrap

from xlactuary.hosts.excel.server import ARGUMENTS
from xlactuary.reading.cells import ERRORS
from xlactuary.sheet.registry import Function
from xlactuary.udfs import FUNCTIONS

FUNCTIONS_MODULE, SETTINGS_MODULE = "XlactFunctions", "XlactSettings"
#: Excel has 19 categories of its own, and ours is the workbook's first.
BUILT_IN_CATEGORIES = 19


def functions_module() -> str:
    header = [
        f'Attribute VB_Name = "{FUNCTIONS_MODULE}"',
        "' Generated from the function registry by: python -m tools.generate",
        "Option Explicit",
    ]
    return "\n".join(header + [_wrapper(function) for function in FUNCTIONS.values()]) + "\n"


def settings_module(interpreter: str) -> str:
    """The interpreter is part of the add-in itself, where no workbook can reach it."""
    pieces = [
        f"    XlactInterpreter = XlactInterpreter & {piece}" for piece in _literals(interpreter)
    ]
    cases = [
        f'        Case "{code}": XlactErrorNumber = {number}' for code, number in ERRORS.items()
    ]
    lines = [
        f'Attribute VB_Name = "{SETTINGS_MODULE}"',
        "Option Explicit",
        "Option Private Module",
        "",
        "Public Function XlactInterpreter() As String",
        '    XlactInterpreter = ""',
        *pieces,
        "End Function",
        "",
        "Public Function XlactServer() As String",
        f'    XlactServer = "{ARGUMENTS}"',
        "End Function",
        "",
        "Public Function XlactErrorNumber(ByVal errorText As String) As Long",
        '    Select Case Left$(errorText, InStr(errorText & " ", " ") - 1)',
        *cases,
        "        Case Else: XlactErrorNumber = 0",
        "    End Select",
        "End Function",
    ]
    return "\n".join(lines) + "\n"


def _literals(text: str) -> list[str]:
    """VBA expressions in ASCII, as a module is stored in one code page and read in any."""
    pieces, run = [], ""
    units = memoryview(text.encode("utf-16-le")).cast("H")
    for unit in units:
        if 32 <= unit < 127 and unit != ord('"'):
            run += chr(unit)
        else:
            pieces += [f'"{run}"'] * bool(run) + [f"ChrW({unit})"]
            run = ""
    return pieces + [f'"{run}"'] * bool(run)


def _wrapper(function: Function) -> str:
    name, places = function.name, list(function.places)
    declared = _continued(", ".join(f"Optional~{place}" for place in places)).replace("~", " ")
    call = f'XlactCall("{name}", Array({_continued(", ".join(places))}))'
    if name == "XLACT_WHY":  # the one function that needs its cell, not the cell's value
        call = f"XlactWhy({places[0]})"
    summary = function.summary.replace('"', '""')
    lines = [
        "",
        f"Public Function {name}({declared}) As Variant",
        f'Attribute {name}.VB_Description = "{summary}"',
        f'Attribute {name}.VB_ProcData.VB_Invoke_Func = " \\n{BUILT_IN_CATEGORIES + 1}"',
        f"    {name} = {call}",
        "End Function",
    ]
    return "\n".join(lines)


def _continued(text: str) -> str:
    return " _\n        ".join(textwrap.wrap(text, 150))
