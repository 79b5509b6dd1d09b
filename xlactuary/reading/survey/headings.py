"""The rows above a table's numbers: which cells are a column's own, shared, or titles."""

from collections.abc import Sequence
from itertools import dropwhile, takewhile
from typing import NamedTuple

from xlactuary.reading.cells import Cell, Grid, is_blank, is_number
from xlactuary.reading.survey.ages import HEADER_ROWS
from xlactuary.reading.survey.headers import read_header
from xlactuary.reading.words import SEX_OF, is_headed, plain_words, sexes_in, simplified

Row = Sequence[Cell]
_MAX_TITLE_ROWS = 30


class Heading(NamedTuple):
    """Each list has the nearest cell first."""

    headers: list[Cell]
    spanning: list[Cell]
    titles: list[str]


def headings(above: Grid, age_columns: list[int], width: int) -> list[Heading]:
    """A heading for each column, from the rows `above` its numbers, nearest first."""
    # Headers stand together; what lies beyond a blank row is a title.
    together = takewhile(is_filled, dropwhile(lambda row: not is_filled(row), above))
    header_rows = min(len(list(together)), HEADER_ROWS)
    rows = list(filter(is_filled, above))[:_MAX_TITLE_ROWS]
    found = [Heading([], [], []) for _ in range(width)]
    for level, row in enumerate(rows):
        is_near = level < header_rows
        if _is_title(rows, level, is_near, age_columns):
            for heading in found:
                heading.titles.append(text_of(row))
            continue
        lower = next(filter(is_header_row, rows[:level]), None)
        for start, stop, cell in _spans(row, lower, age_columns[0]):
            if start <= age_columns[0] or start in age_columns:
                # Left of the ages, a header such as qx is that column's alone.
                if level or start >= age_columns[0] or not read_header(cell).quantity:
                    _add_corner(found, row, start, stop, age_columns)
                continue
            for index in takewhile(lambda at: at not in age_columns, range(start, stop)):
                is_own = is_near and not is_blank(row[index])
                if not is_own and (found[index].headers or plain_words(cell) in SEX_OF):
                    found[index].spanning.append(cell)
        for index in _filled(row) if is_near else ():
            found[index].headers.append(row[index])
    return found


def is_filled(row: Row) -> bool:
    return not all(map(is_blank, row))


def is_header_row(row: Row) -> bool:
    return len(_filled(row)) > 1


def text_of(row: Row) -> str:
    cells = (row[index] for index in _filled(row))
    return " ".join(simplified(cell) if is_number(cell) else str(cell).strip() for cell in cells)


def _filled(row: Row) -> list[int]:
    return [index for index, cell in enumerate(row) if not is_blank(cell)]


def _is_title(rows: list[Row], level: int, is_near: bool, age_columns: list[int]) -> bool:
    """Whether a row speaks for every column."""
    row, ages = rows[level], age_columns[0]
    filled, words = _filled(row), plain_words(text_of(row))
    if is_headed("age", row[ages]):
        return False
    if len(filled) > 1:
        # A line of text that was split at its spaces, or a label and its value.
        is_long = level > 0 and filled[-1] > _filled(rows[0])[-1] and len(filled) > filled[-1]
        sexes = [cell for cell in row if sexes_in(simplified(cell), letters=False)]
        return (
            (is_long or not is_near)
            and filled[0] <= ages
            and len(sexes) < 2
            and len(age_columns) < 2
        )
    if filled[0] <= ages:
        return True
    if len(age_columns) > 1:
        return False
    if words in SEX_OF:
        return filled[0] == ages + 1 or any(map(is_header_row, rows[level + 1 : level + 3]))
    return not is_near or (level > 0 and len(words.split()) > 4)


def _add_corner(
    found: list[Heading], row: Row, start: int, stop: int, age_columns: list[int]
) -> None:
    """What stands over the ages, but for their own header, is a title of the table beside them."""
    if start < age_columns[0]:
        is_title = not is_headed("age", row[age_columns[0]])
    else:
        is_title = not is_headed("age", row[start]) or bool(sexes_in(simplified(row[start]), False))
    end = next((at for at in age_columns[1:] if at >= stop), len(found))
    for heading in found[start:end] if is_title else ():
        heading.titles.append(text_of([row[start]]))


def _spans(row: Row, lower: Row | None, ages: int) -> list[tuple[int, int, Cell]]:
    """Each cell, and the columns that it stands over: up to the next cell, as merged cells are.

    Where the headers under it repeat, it may be centred over one round of them instead.
    """
    filled = _filled(row)
    starts, labels = list(filled), [index for index in filled if index > ages]
    if lower is not None and len(labels) > 1:
        under = [simplified(cell) for cell in lower]
        first = next((text for text in under[ages + 1 :] if text), "")
        rounds = [index for index, text in enumerate(under) if text == first and index > ages]
        limits = [*rounds[1:], len(row)]
        if len(rounds) == len(labels) and all(
            start <= label < stop for start, label, stop in zip(rounds, labels, limits, strict=True)
        ):
            starts[-len(labels) :] = rounds
    stops = [*starts[1:], len(row)]
    return [(a, b, row[index]) for a, b, index in zip(starts, stops, filled, strict=True)]
