"""The extension's child process: a line of JSON in, a line out, until LibreOffice closes."""

import json
import sys
from typing import Any

from xlactuary import udfs
from xlactuary.hosts.libreoffice.formulas import adopted
from xlactuary.reading.cells import Grid, as_grid, error_code
from xlactuary.sheet.binding import Call


def call(name: str, places: list[Any]) -> Grid:
    """One blank cell arrives as 0, so a bare 0 counts only if a blank would give the same."""
    function = udfs.FUNCTIONS[name]

    def result(blanks: list[int]) -> Grid:
        given = [None if place in blanks else value for place, value in enumerate(places)]
        return as_grid(getattr(udfs, name)(*given))

    zeros, found = [place for place, value in enumerate(places) if value == 0], result([])
    for blanks in [[place] for place in zeros] + [zeros] * (len(zeros) > 1):
        other = result(blanks)
        if other != found and not (error_code(other[0][0]) and error_code(found[0][0])):
            place = blanks[0]
            label = (
                function.arguments[place].name
                if place < len(function.arguments)
                else places[place - 1]
            )
            mark = "Error:" if Call(function, places).wants_text_errors() else "#VALUE!"
            reason = f"{label} is 0 or a blank cell, which LibreOffice does not tell apart"
            return [[f"{mark} {reason}; write {{0}} for zero, or a cell as a range such as K1:K1"]]
    return found


def answer(kind: str, *request: Any) -> Any:
    if kind == "adopt":
        ranges = {name.casefold() for name in request[1]}
        return [adopted(formula, ranges) for formula in request[0]]
    if request[0] == "XLACT_WHY":
        return [['LibreOffice keeps no reasons; add "errors", "text" to the formula']]
    return call(*request)


if __name__ == "__main__":
    for line in sys.stdin.buffer:
        print(json.dumps(answer(*json.loads(line))), flush=True)
