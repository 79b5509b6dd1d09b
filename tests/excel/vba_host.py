"""Runs the add-in's VBA in pyOpenVBA's interpreter, with a stand-in for Excel and xlwings' DLL."""

import re

from pyopenvba.exceptions import VBARuntimeError
from pyopenvba.interpreter import (
    EMPTY,
    MISSING,
    Interpreter,
    VBAArray,
    VBAErrorValue,
    VBAObject,
    method,
)
from pyopenvba.interpreter._runtime import UNRESOLVED, HostBridge

from xlactuary.hosts.excel import addin

INTERPRETER = "C:\\Users\\Zoë Łuk\\my env\\Scripts\\pythonw.exe"
COM_ERRORS = -2146828288


def to_vba(value):
    if not isinstance(value, list | tuple):
        return EMPTY if value is None else value
    if value and isinstance(value[0], list | tuple):
        items = [to_vba(cell) for cells in zip(*value, strict=True) for cell in cells]
        return VBAArray([(0, len(value) - 1), (0, len(value[0]) - 1)], items=items)
    return VBAArray([(0, len(value) - 1)], items=[to_vba(cell) for cell in value])


def from_vba(value, error=lambda found: found):
    if isinstance(value, VBAArray):
        items = [from_vba(item, error) for item in value.items]
        rows = value.bounds[0][1] - value.bounds[0][0] + 1
        return (
            tuple(items)
            if value.dimensions == 1
            else tuple(tuple(items[r::rows]) for r in range(rows))
        )
    assert not isinstance(value, VBAObject), "an object was passed, not its value"
    return error(value) if isinstance(value, VBAErrorValue) else None if value is EMPTY else value


class Thing(VBAObject):
    """An object whose members are given as values or as functions."""

    def __init__(self, type_name="Object", **members):
        self.vba_type_name, self.members = type_name, {k.lower(): v for k, v in members.items()}

    def vba_get(self, name, args=(), named=None):
        found = self.members[name.lower()]
        return found(*args) if callable(found) else found

    vba_call = vba_get


class Excel(HostBridge):
    def __init__(self, server):
        self.server, self.values, self.formulas = server, {}, {}
        self.caller, self.starts, self.start_fault, self.deaths = None, [], None, 0
        self.sheet = Thing(Name="Sheet1", Parent=Thing(Name="Book1"), Cells=self.cell)
        self.vba = Interpreter(self)
        for name, source in addin.modules(INTERPRETER).items():
            if name == "xlwings":  # the interpreter loads no DLL, so its two calls are the host's
                source = re.sub(r"(?m)^(.*Declare |#Const ).*$", "", source)
                source = source.replace("XLPyDLLActivateAuto(XLPy,", "StartPython(")
                source = source.replace(":=XLPy\n", ":=StartFault\n    Set XLPy = Python\n")
            if name != "ThisWorkbook":
                self.vba.add_module(re.sub(r"(?m)^Attribute .*\n", "", source), name=name)

    def cell(self, row, column, value=MISSING, areas=1):
        row, column = int(row), int(column)
        found = self.values.get((row, column)) if value is MISSING else value
        return Thing(
            "Range", Row=row, Column=column, Value2=to_vba(found), Worksheet=self.sheet,
            Formula=self.formulas.get((row, column), ""), Areas=Thing(Count=areas),
            Cells=lambda r, c: self.cell(row + r - 1, column + c - 1),
        )  # fmt: skip

    def range(self, rows, areas=1):
        return self.cell(900, 1, rows, areas)

    def enter(self, row, column, name, *places):
        """Calculate a formula in a cell, and spill its result."""
        self.formulas.setdefault((row, column), f"={name}(...)")
        self.caller = self.cell(row, column)
        result = from_vba(self.vba.run(name, [to_vba(place) for place in places]))
        rows = (
            ((result,),)
            if not isinstance(result, tuple)
            else result
            if isinstance(result[0], tuple)
            else (result,)
        )
        self.values |= {
            (row + r, column + c): cell
            for r, cells in enumerate(rows)
            for c, cell in enumerate(cells)
        }
        return result

    def why(self, row, column):
        return self.enter(999, 1, "XLACT_WHY", self.cell(row, column))

    def global_object(self, name):
        known = {
            "application": Thing(Caller=self.caller),
            "python": Connection(self),
            "startfault": self.start_fault,
        }
        return known.get(name, UNRESOLVED)

    def has_global_member(self, name):
        return name.lower() in ("loadlibrary", "startpython", "xlpydllactivateauto")

    def call_global(self, name, args, named):
        if name.lower() == "loadlibrary":
            return int(args[0].startswith("C:\\Users\\Zoë Łuk\\my env\\xlwings"))
        if name.lower() == "startpython":
            self.starts.append(args[0])
            return int(bool(self.start_fault))
        return 0


class Connection(VBAObject):
    def __init__(self, excel):
        self.excel = excel

    @method
    def CallUDF(self, module, name, places):
        if self.excel.deaths:
            self.excel.deaths -= 1
            raise VBARuntimeError(462, "The remote server machine does not exist or is unavailable")
        arguments = from_vba(places, lambda error: COM_ERRORS + error.number)
        return to_vba(self.excel.server.CallUDF(module, name, arguments))
