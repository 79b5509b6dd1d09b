"""Long tables: the columns, such as Sex and Year, that tell their parts apart."""

import re
from collections import defaultdict
from collections.abc import Iterator
from itertools import accumulate

from xlactuary.reading.cells import Cell, Grid, error_code, is_blank
from xlactuary.reading.numbers import looks_numeric
from xlactuary.reading.survey.ages import Age
from xlactuary.reading.survey.columns import Key, is_empty
from xlactuary.reading.survey.headers import read_header
from xlactuary.reading.words import (
    PATTERNS,
    SEX_OF,
    is_headed,
    plain_words,
    sex_of_word,
    simplified,
    words_of,
)

_SAMPLE = 200


def label_columns(
    grid: Grid, rows: list[int], headers: dict[int, list[Cell]], ages: int
) -> list[int]:
    """The columns that hold labels rather than rates: Sex and Year first, then the others."""
    headed, others = [], []
    sample = rows[:: 1 + len(rows) // _SAMPLE]
    for index, above in headers.items():
        cells = [cell for row in sample if not is_empty(cell := grid[row][index])]
        if not cells or any(PATTERNS["remarks"].search(simplified(cell)) for cell in above):
            continue
        are_words = not any(looks_numeric(cell) or error_code(cell) for cell in cells)
        are_codes = not are_words and all(re.fullmatch(r"\d[\d -]*", simplified(c)) for c in cells)
        if any(is_headed(kind, cell) for cell in above for kind in ("sex_column", "year_column")):
            headed += [index] * (are_words or are_codes or index < ages)
        elif are_words or (are_codes and len(set(cells)) <= len(cells) / 2 and index < ages):
            others.append(index)
    return headed + others


def is_measure(label: Cell) -> bool:
    """Whether it says what numbers are. A long text is a remark."""
    return len(str(label)) <= 80 and read_header(label).quantity not in (None, "improvement")


def names_measures(labels: set[Cell]) -> bool:
    """Whether a list has a row for each measure. One label such as "Loading" may be a table's."""
    filled = [label for label in labels if not is_blank(label)]
    measures = [read_header(label).quantity for label in filled if is_measure(label)]
    return len(measures) == len(filled) or bool(set(measures) & set("qplm"))


def split_by_keys(
    grid: Grid, rows: list[int], ages: dict[int, Age], labels: dict[int, str]
) -> Iterator[tuple[list[Key], list[int]]]:
    """The rows of each table, with the labels that are the same all along it."""
    # A label may be written once, at the top of its rows, as merged cells are.
    columns = {
        index: list(accumulate((grid[row][index] for row in rows), _carried_down))
        for index in labels
        if not is_blank(grid[rows[0]][index])
    }
    for index, cells in columns.items():  # Male, MALE and "male." are one
        first: dict[Cell, Cell] = {}
        spelt = {
            cell: first.setdefault(simplified(cell).strip("."), cell)
            for cell in dict.fromkeys(cells)
        }
        columns[index] = list(map(spelt.__getitem__, cells))
    sexes = {index: _sexes(labels[index], set(cells)) for index, cells in columns.items()}
    chosen = [index for index in columns if any(sexes[index].values())]
    years = [ages[row].years for row in rows]

    def repeats(indexes: list[int]) -> int:
        return len(rows) - len(set(zip(years, *(columns[i] for i in indexes), strict=True)))

    left = at_first = repeats(chosen)
    telling = list(chosen)
    for index in columns:
        may_tell = left and index not in telling and len(set(columns[index])) <= len(rows) / 2
        if may_tell and (fewer := repeats([*telling, index])) < left:
            telling, left = [*telling, index], fewer
    if left <= at_first / 10:  # otherwise an age is simply there twice
        chosen = telling
    groups: dict[tuple[Cell, ...], list[int]] = defaultdict(list)
    for place, (_, *key) in enumerate(zip(rows, *(columns[i] for i in chosen), strict=True)):
        groups[tuple(key)].append(place)
    for places in groups.values():
        keys = [
            Key(index, labels[index], value, sexes[index].get(value))
            for index, cells in sorted(columns.items())
            if len({value := cells[places[0]], *(cells[place] for place in places)}) == 1
        ]
        if len(groups) > 1:  # databases sort ages as text, or not at all
            places.sort(key=years.__getitem__)
        yield keys, [rows[place] for place in places]


def _carried_down(above: Cell, cell: Cell) -> Cell:
    if type(cell) is str:
        return cell.strip() or above
    return above if cell is None else cell


def _sexes(header: str, values: set[Cell]) -> dict[Cell, str]:
    """Each value's sex, or "" for one such as Total; nothing if it is no column of sexes."""
    is_sex_column = is_headed("sex_column", header)
    if len(values) > 10 and not is_sex_column:
        return {}
    words = {value: plain_words(value) for value in values}
    # A header may explain its codes: 1-men, 2-women.
    legend = dict(re.findall(r"(\d) ([^\W\d]+)", words_of(simplified(header))))
    sexes = {value: sex_of_word(legend.get(word, word)) or "" for value, word in words.items()}
    if "h" in words.values() and "f" not in words.values():  # hombre and mujer
        sexes |= {value: "female" for value, word in words.items() if word == "m"}
    is_plain = any(len(word) > 1 and word in SEX_OF for word in words.values())
    return sexes if is_sex_column or is_plain or set(sexes.values()) >= {"male", "female"} else {}
