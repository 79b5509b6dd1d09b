"""One call to the server through xlwings' DLL, as the add-in makes it. Windows only."""

import ctypes
import struct
import sys
from importlib import import_module
from typing import Any

from xlactuary.hosts.excel import xlwings_module
from xlactuary.hosts.excel.machine import Machine
from xlactuary.hosts.excel.server import ARGUMENTS

_START, _STOP = 1, -1


def call_across_com(machine: Machine, function: str, places: tuple[Any, ...]) -> Any:
    pythoncom = import_module("pythoncom")
    name = xlwings_module.dll_name(xlwings_module.installed_source())
    name = name if sys.maxsize > 2**32 else name.replace("xlwings64", "xlwings32")
    path = next(
        path for folder in machine.interpreter.parents[:2] if (path := folder / name).is_file()
    )
    activate = vars(ctypes)["WinDLL"](str(path)).XLPyDLLActivateAuto
    command = f'"{machine.interpreter}" {ARGUMENTS}'.encode(machine.code_page)
    variant = ctypes.create_string_buffer(24)  # its value, here a pointer, is at byte 8
    failed = activate(variant, command, _START)
    [address] = struct.unpack_from("P", variant, 8)
    if failed:
        raise OSError(ctypes.wstring_at(address))
    try:
        server = pythoncom.ObjectFromAddress(address, pythoncom.IID_IDispatch)
        method = server.GetIDsOfNames("CallUDF")
        return server.Invoke(
            method, 0, pythoncom.DISPATCH_METHOD, True, "xlactuary.udfs", function, places
        )
    finally:
        activate(ctypes.create_string_buffer(24), command, _STOP)
