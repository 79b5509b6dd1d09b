"""What a header or a title says: its quantity, its unit, and whose it is."""

import re
from functools import lru_cache
from typing import NamedTuple

from xlactuary.reading.cells import Cell, is_number
from xlactuary.reading.words import (
    CAMEL,
    PATTERNS,
    QUANTITIES,
    SEX_OF,
    sex_in,
    simplified,
    without_unit,
    words_of,
)

_SYMBOL = re.compile(
    r"(?<![a-z])(?!ex.?(?:smok|fum))n?(?P<letter>[qpldetmancsμ]|mu)(?P<gap>[ _]?)[(\[{]?[ _]?"
    rf"(?P<age>[xy])(?=(?:{'|'.join(SEX_OF)})?(?![a-z]))(?:, ?n\b)?"
    r"(?: ?\+ ?(?P<offset>[0-9]+)(?![0-9.,]* ?[%‰]|[.,][0-9]))?"
    r"|(?<![a-z])(?<![a-z]\.)(?P<alone>[qpl])(?![a-z'’]|\.[a-z])"
)


class Header(NamedTuple):
    #: q, p, l, m, d, e, L (years lived), "improvement", "other", or None if it does not say.
    quantity: str | None = None
    #: 1000 for per mille, and so on.
    unit: float = 1
    sex: str | None = None
    #: The header without its symbol and its unit.
    rest: str = ""
    #: As it is written, such as qx, Mx or qy; empty if the quantity is described in words.
    symbol: str = ""
    #: 2 for qx+2.
    offset: int = 0


def read_header(cell: Cell) -> Header:
    if is_number(cell):
        return Header(rest=words_of(simplified(cell)))
    return _read_text(str(cell)[:400])


@lru_cache(maxsize=4096)
def _read_text(written: str) -> Header:
    text, unit = without_unit(simplified(CAMEL.sub(" ", written)))
    if PATTERNS["error"].search(text.replace("_", " ")):
        return Header("other", unit, sex_in(text, letters=False), words_of(text))
    described = _described(text)
    match = _SYMBOL.search(text)
    # Within a sentence, the "a x" of "de x a x+1" is no symbol.
    is_chance = match and described and match["gap"] == " " and match["letter"] not in "qpl"
    if match is None or is_chance or (described == "improvement" and match.start()):
        if described == "d" and unit > 1:
            described = "q"
        return Header(described, unit, sex_in(text), words_of(text))
    letter, rest = (
        match["letter"] or match["alone"],
        f"{text[: match.start()]} {text[match.end() :]}",
    )
    quantity = letter if letter in ("q", "p", "l", "m", "d", "e") else "other"
    if re.search(r"(?<![A-Za-z])n?L[ _(]*x|^\s*L\s*$", written):
        quantity = "L"
    is_capital = re.search(rf"(?<![A-Za-z])n?{letter.upper()}[ _(\[]*([xyXY]|$)", written)
    symbol = (letter.upper() if is_capital else letter) + (match["age"] or "")
    return Header(quantity, unit, sex_in(rest), words_of(rest), symbol, int(match["offset"] or 0))


def read_titles(titles: list[str]) -> Header:
    """The quantity and the unit that titles give to columns that state none.

    Titles say much else: a radix is no unit, and "Mortality table" names no quantity.
    """
    quantity, unit = None, 1.0
    for text in map(simplified, titles):
        if re.search(r"\b(per|pour|pro|por|je|na) |promil|permil|percent\b|[‰%]|000 ?\*? ?q", text):
            unit = max(unit, without_unit(text)[1])
        symbol = re.search(r"(?<![a-z])([qplm])[_(\[]?x(?![a-z])", text)
        described = _described(text)
        if described == "q" and not re.search("prob|rate|wahr|quotient|kans", text):
            described = None
        quantity = quantity or (symbol[1] if symbol else None)
        quantity = quantity or (described if described in ("q", "p", "m", "e") else None)
    return Header(quantity, unit)


def _described(text: str) -> str | None:
    spaced = text.replace("_", " ")
    return next((quantity for quantity, words in QUANTITIES if words.search(spaced)), None)
