"""Finds a table by age inside a range: its ages, its columns and their headers."""

import re
from collections.abc import Sequence
from itertools import dropwhile, pairwise, takewhile

from xlactuary.core.checks import MAX_AGE
from xlactuary.reading.cells import (
    NUM,
    VALUE,
    Cell,
    CellError,
    Grid,
    described,
    error_code,
    is_blank,
    is_number,
    pass_on_error,
    transposed,
    used_rows,
)
from xlactuary.reading.numbers import looks_numeric, readings
from xlactuary.reading.survey.ages import HEADER_ROWS, age_column, age_span, runs_across
from xlactuary.reading.survey.columns import Column, is_empty
from xlactuary.reading.survey.headers import is_age_header, sex_in, simplified

MAX_TABLE_ROWS = 2000
MAX_TABLE_CELLS = 60_000


class AgeTable:
    """Consecutive ages in ascending order, whichever way they ran in the range."""

    def __init__(self, name: str, grid: Grid) -> None:
        self.name, self.down, self.across = name, "row", "column"
        grid = trimmed(name, grid)
        best, turned = age_column(grid), age_column(transposed(grid))
        if len(grid) > 1 and runs_across(best, turned):
            grid, best, self.down, self.across = transposed(grid), turned, "column", "row"
        at = best.place
        rows = _data_rows(grid, at)
        if not rows:
            for cell in (cell for row in grid for cell in row):
                pass_on_error(name, cell)
            raise CellError(
                VALUE, f"{name} has no ages with numbers beside them; give an age column and rates"
            )
        used = [
            index
            for index in range(len(grid[0]))
            if index != at and any(_is_value(grid[row][index]) for row in rows)
        ]
        self._check_other_rows(grid, at, rows, used)
        above = [row for row in reversed(grid[: rows[0]]) if not _numbers_the_columns(row)]
        # Headers stand together; what lies beyond a blank row is a title.
        headers = list(takewhile(_is_filled, dropwhile(lambda row: not _is_filled(row), above)))
        above = list(filter(_is_filled, above))
        self.titles = " ".join(simplified(row[at]) for row in above)
        rows = self._in_order(grid, at, rows)
        self.places = [f"{self.down} {row + 1}" for row in rows]
        self.age_index = at
        headed = [
            index for index, cell in enumerate(above[0] if above else ()) if not is_blank(cell)
        ]
        columns = {
            index: Column(
                self,
                index,
                [row[index] for row in headers[:HEADER_ROWS] if not is_blank(row[index])],
                [grid[row][index] for row in rows],
                _spanning_sex(above[:HEADER_ROWS], index),
            )
            for index in {*used, *headed} - {at}
        }
        self.columns = [columns[index] for index in used]
        #: Those too that have a header but no numbers.
        self.headed_columns = [columns[index] for index in sorted(columns)]

    def without_ages(self, columns: Sequence[Column]) -> list[Column]:
        """Drop columns that repeat the ages; refuse one that starts a second table."""
        kept = []
        for column in columns:
            spans = [age_span(cell) for cell in column.cells if not is_empty(cell)]
            ages = [span[0] for span in spans if span]
            counts_up = len(ages) == len(spans) > 2 and all(b == a + 1 for a, b in pairwise(ages))
            if not (is_age_header(column.title) if column.headers else counts_up):
                kept.append(column)
            elif ages and ages[0] != self.first_age and column.index > self.age_index:
                raise CellError(
                    VALUE,
                    f"{self.name}: {self.across} {column.index + 1} starts other ages, from "
                    f"{ages[0]}; put the parts of the table under each other, with one age column",
                )
        return kept

    def _check_other_rows(self, grid: Grid, at: int, rows: list[int], used: list[int]) -> None:
        """Rows around the data must be titles or notes, not data with something missing."""
        data = set(rows)
        for place, row in enumerate(grid):
            age, cells = row[at], [row[index] for index in used]
            if place in data or _numbers_the_columns(row):
                continue
            inside = rows[0] < place < rows[-1]
            adjacent = place in (rows[0] - 1, rows[-1] + 1)
            span = age_span(age)
            if span and not span[2].strip(" +") and (inside or adjacent):
                rows.append(place)  # an age with blank rates, which each reader judges
                rows.sort()
                data.add(place)
                continue
            numbers = [cell for cell in cells if looks_numeric(cell)]
            wordy = any(not is_empty(cell) and not _is_value(cell) for cell in cells)
            if not numbers or wordy or re.match("total|sum", simplified(age)):
                continue
            years = all(
                re.fullmatch("1[89][0-9]{2}|2[0-2][0-9]{2}", simplified(n)) for n in numbers
            )
            labels = place < rows[0] and all(
                re.fullmatch("[0-9]{1,2}", simplified(n)) for n in numbers
            )
            if years or (labels and len(numbers) > 1):
                continue
            if inside or adjacent or (is_blank(age) and place > rows[-1]):
                where = f"{self.down} {place + 1}"
                pass_on_error(f"{self.name}: the age in {where}", age)
                raise CellError(
                    VALUE if not is_number(age) else NUM,
                    f"{self.name}: the age in {where} is {described(age)}; "
                    f"give a whole age from 0 to {MAX_AGE}",
                )

    def _in_order(self, grid: Grid, at: int, rows: list[int]) -> list[int]:
        spans = {row: span for row in rows if (span := age_span(grid[row][at]))}
        steps = [spans[b][0] - spans[a][0] for a, b in pairwise(rows)]
        if sum(step < 0 for step in steps) > len(steps) / 2:
            rows, steps = rows[::-1], [-step for step in reversed(steps)]
        grouped = "each rate must be for one year of age, so expand the age groups first"
        for place, row in enumerate(rows):
            age, width, _ = spans[row]
            step = steps[place - 1] if place else 1
            if width > 1 or (
                step > 1 and steps.count(5) + steps.count(10) > max(1, len(steps) / 2)
            ):
                problem = f"is {described(grid[row][at])}, in groups of several years; {grouped}"
            elif step != 1 and any(spans[other][0] == age for other in rows[:place]):
                problem = f"is {age} again; give each age once"
            elif step > 1 and not any(span[0] == age - step + 1 for span in spans.values()):
                problem = f"is {age}, so age {age - step + 1} is missing; add it"
            elif step != 1:
                problem = f"is {age}, out of order; sort the table by age"
            else:
                continue
            raise CellError(VALUE, f"{self.name}: the age in {self.down} {row + 1} {problem}")
        self.first_age = spans[rows[0]][0]
        return rows


def trimmed(name: str, grid: Grid) -> Grid:
    """Without the blank rows at the bottom, and within the limits of a table."""
    rows = used_rows(grid)
    if rows > MAX_TABLE_ROWS or rows * len(grid[0]) > MAX_TABLE_CELLS:
        raise CellError(
            NUM,
            f"{name} has {rows:,} rows and {len(grid[0]):,} columns; a table has at most "
            f"{MAX_TABLE_ROWS:,} rows and {MAX_TABLE_CELLS:,} cells, so select the table alone",
        )
    if not rows:
        raise CellError(VALUE, f"{name} is a blank range; fill it, or select the table")
    return grid[:rows]


def _is_filled(row: Sequence[Cell]) -> bool:
    return not all(map(is_blank, row))


def _is_value(cell: Cell) -> bool:
    return looks_numeric(cell) or bool(error_code(cell))


def _data_rows(grid: Grid, at: int) -> list[int]:
    rows = [
        place
        for place, row in enumerate(grid)
        if age_span(row[at]) and any(_is_value(cell) for n, cell in enumerate(row) if n != at)
    ]
    return rows[1:] if len(rows) > 1 and _numbers_the_columns(grid[rows[0]]) else rows


def _numbers_the_columns(row: Sequence[Cell]) -> bool:
    """Statistical offices print 1, 2, 3, ... under their headers."""
    cells = [cell for cell in row if not is_blank(cell)][:5]
    values = [
        readings(cell.strip("()")).get(".") if isinstance(cell, str) else cell for cell in cells
    ]
    return len(values) > 3 and values in (list(range(len(values))), list(range(1, len(values) + 1)))


def _spanning_sex(above: list[Sequence[Cell]], index: int) -> str | None:
    for row in above:
        nearest = next((cell for cell in reversed(row[: index + 1]) if not is_blank(cell)), None)
        if is_blank(row[index]) and (sex := sex_in(simplified(nearest), letters=False)):
            return sex
    return None
