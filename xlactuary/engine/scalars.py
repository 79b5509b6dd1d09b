"""Excel's functions of single values: the commonest, and those that formualizer gets wrong."""

import math
from collections.abc import Callable
from decimal import (
    ROUND_CEILING,
    ROUND_DOWN,
    ROUND_FLOOR,
    ROUND_HALF_UP,
    ROUND_UP,
    Context,
    Decimal,
)
from functools import partial
from typing import Any

from xlactuary.engine.values import Error, guarded, number, power, text, truth
from xlactuary.reading.cells import Cell, error_code

_WIDE = Context(prec=700)


def _rounded(way: str, value: Cell, digits: Cell = 0.0) -> float:
    step = Decimal(1).scaleb(-max(-308, min(int(number(digits)), 308)))
    return float(Decimal(f"{number(value):.15g}").quantize(step, way, _WIDE)) + 0.0


def _multiple(way: str, value: float, step: float) -> float:
    """CEILING or FLOOR."""
    if step < 0 < value:
        raise ValueError
    if not value or (not step and way == ROUND_CEILING):
        return 0.0
    return float(f"{_rounded(way, value / step) * step:.15g}")


def _multiple_math(way: str, value: Cell, step: Cell = None, mode: Cell = None) -> float:
    """CEILING.MATH or FLOOR.MATH. With a mode, a negative number is rounded as a positive one."""
    flip = -1 if number(mode) and number(value) < 0 else 1
    size = 1 if step is None else abs(number(step))
    return flip * _multiple(way, flip * number(value), size) if size else 0.0


def _instalment(
    rate: float, period: float, term: float, loan: float, left: float = 0, in_advance: float = 0
) -> tuple[float, float]:
    """A level payment's interest and capital."""
    if not 1 <= period < term + 1:
        raise ValueError

    def accumulated(time: float) -> float:
        return math.expm1(time * math.log1p(rate)) / rate if rate else time

    payment = -(loan * (1 + rate) ** term + left) / accumulated(term)
    interest = -rate * (loan * (1 + rate) ** (period - 1) + payment * accumulated(period - 1))
    if in_advance:
        payment, interest = payment / (1 + rate), interest / (1 + rate) if period != 1 else 0.0
    return interest, payment - interest


def _binomial(successes: Cell, trials: Cell, chance: Cell, is_cumulative: Cell) -> float:
    from scipy.stats import binom

    if not 0 <= int(number(successes)) <= number(trials):
        raise ValueError
    function = binom.cdf if truth(is_cumulative) else binom.pmf
    return float(function(int(number(successes)), int(number(trials)), number(chance)))


def _binomial_quantile(trials: float, chance: float, level: float) -> float:
    from scipy.stats import binom

    return max(float(binom.ppf(level, int(trials), chance)), 0) if chance else 0.0


def _replace(whole: Cell, start: Cell, length: Cell, new: Cell) -> Cell:
    first, count = int(number(start)) - 1, int(number(length))
    if min(first, count) < 0:
        return Error("#VALUE!")
    return text(whole)[:first] + text(new) + text(whole)[first + count :]


def _number_value(cell: Cell, decimal: Cell = ".", group: Cell = None) -> float:
    marks = {text(group or ",")[0]: None, " ": None, text(decimal or ".")[0]: "."}
    return number(text(cell).translate(str.maketrans(marks)) or "0")


def _of_numbers(function: Callable[..., Any]) -> Callable[..., float]:
    return lambda *cells: float(function(*map(number, cells)))


def _is_na(cell: Cell) -> bool:
    return type(cell) is Error and error_code(cell) == "#N/A"


#: Functions of single values, with the fewest and the most arguments.
_SCALAR: dict[str, tuple[Callable[..., Any], int, int]] = {
    "ABS": (_of_numbers(abs), 1, 1),
    **dict.fromkeys(("BINOMDIST", "BINOM.DIST"), (_binomial, 4, 4)),
    **dict.fromkeys(("CRITBINOM", "BINOM.INV"), (_of_numbers(_binomial_quantile), 3, 3)),
    "CEILING": (_of_numbers(partial(_multiple, ROUND_CEILING)), 2, 2),
    "CEILING.MATH": (partial(_multiple_math, ROUND_CEILING), 1, 3),
    "CONCATENATE": (lambda *cells: "".join(map(text, cells)), 1, 255),
    "DAYS": (_of_numbers(lambda end, start: int(end) - int(start)), 2, 2),
    "EXP": (_of_numbers(math.exp), 1, 1),
    "FLOOR": (_of_numbers(partial(_multiple, ROUND_FLOOR)), 2, 2),
    "FLOOR.MATH": (partial(_multiple_math, ROUND_FLOOR), 1, 3),
    "GAMMA": (_of_numbers(math.gamma), 1, 1),
    "INT": (partial(_rounded, ROUND_FLOOR), 1, 1),
    "IPMT": (_of_numbers(lambda *terms: _instalment(*terms)[0]), 4, 6),
    "ISBLANK": (lambda cell: cell is None, 1, 1),
    "ISERR": (lambda cell: type(cell) is Error and not _is_na(cell), 1, 1),
    "ISERROR": (lambda cell: type(cell) is Error, 1, 1),
    "ISLOGICAL": (lambda cell: type(cell) is bool, 1, 1),
    "ISNA": (_is_na, 1, 1),
    "ISNONTEXT": (lambda cell: type(cell) is not str, 1, 1),
    "ISNUMBER": (lambda cell: isinstance(cell, float), 1, 1),
    "ISTEXT": (lambda cell: type(cell) is str, 1, 1),
    "LN": (_of_numbers(math.log), 1, 1),
    "LOWER": (lambda cell: text(cell).lower(), 1, 1),
    "MOD": (_of_numbers(lambda a, b: a % b), 2, 2),
    "N": (lambda cell: 0.0 if type(cell) is str else number(cell), 1, 1),
    "NOT": (lambda cell: not truth(cell), 1, 1),
    "NUMBERVALUE": (_number_value, 1, 3),
    "POWER": (_of_numbers(power), 2, 2),
    "PPMT": (_of_numbers(lambda *terms: _instalment(*terms)[1]), 4, 6),
    "PROPER": (lambda cell: text(cell).title(), 1, 1),
    "REPLACE": (_replace, 4, 4),
    "ROUND": (partial(_rounded, ROUND_HALF_UP), 2, 2),
    "ROUNDDOWN": (partial(_rounded, ROUND_DOWN), 2, 2),
    "ROUNDUP": (partial(_rounded, ROUND_UP), 2, 2),
    "SQRT": (_of_numbers(math.sqrt), 1, 1),
    "TRUNC": (partial(_rounded, ROUND_DOWN), 1, 2),
    "UPPER": (lambda cell: "".join(c if c == "ß" else c.upper() for c in text(cell)), 1, 1),
    "VALUE": (lambda cell: Error("#VALUE!") if type(cell) is bool else number(cell), 1, 1),
}
SCALAR = {
    name: (guarded(function), fewest, most) for name, (function, fewest, most) in _SCALAR.items()
}
