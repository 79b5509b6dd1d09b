"""Words that must be one of a list, and the nearest to one that is not."""

import difflib
from collections.abc import Callable, Iterable, Mapping
from typing import Any

from xlactuary.reading.cells import VALUE, Cell, CellError, described, pass_on_error, plain

Reader = Callable[[str, Any], Any]


def suggestion(word: str, known: Iterable[str]) -> str:
    """The nearest known word, as the start of a mend; empty if none is near."""
    by_plain = {plain(name): name for name in known}
    nearest = difflib.get_close_matches(plain(word[:60]), by_plain, n=1, cutoff=0.6)
    return f'did you mean "{by_plain[nearest[0]]}"? Otherwise ' if nearest else ""


def one_of(choices: Iterable[str], aliases: Mapping[str, Any] | None = None) -> Reader:
    listed = tuple(choices)
    meanings = {choice: choice for choice in listed} | dict(aliases or {})

    def read(name: str, cell: Cell) -> Any:
        pass_on_error(name, cell)
        if isinstance(cell, str) and plain(cell) in meanings:
            return meanings[plain(cell)]
        mend = f"{suggestion(str(cell), listed)}choose from {', '.join(listed)}"
        raise CellError(VALUE, f"{name} is {described(cell)}; {mend}")

    return read


def truth(name: str, cell: Cell) -> bool:
    pass_on_error(name, cell)
    word = plain(cell) if isinstance(cell, str) else cell
    if word in (1, "1", "true", "yes", "y", 0, "0", "false", "no", "n"):
        return word in (1, "1", "true", "yes", "y")
    raise CellError(VALUE, f"{name} is {described(cell)}; give TRUE or FALSE")


def is_slip(first: str, second: str) -> bool:
    """Whether they differ by one letter added, changed or swapped, in a word of four or more."""
    words = [
        pair for pair in zip(first.split(), second.split(), strict=False) if len(set(pair)) > 1
    ]
    if len(words) != 1 or first.count(" ") != second.count(" "):
        return False
    short, long = sorted(words[0], key=len)
    if not ((short + long).isalpha() and len(long) > 3) or set(long) <= set("ivx"):
        return False
    at = next((n for n, letter in enumerate(short) if letter != long[n]), len(short))
    swapped = long[:at] + long[at : at + 2][::-1] + long[at + 2 :]
    is_changed = at < len(long) - 1 and short[at + 1 :] == long[at + 1 :]  # careA is not careB
    return short in (long[:at] + long[at + 1 :], swapped) or (
        is_changed and len(short) == len(long)
    )
