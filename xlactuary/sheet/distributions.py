"""A range as a claims distribution."""

import numpy as np

from xlactuary.core.aggregate.distribution import Distribution
from xlactuary.reading.cells import NUM, VALUE, CellError, Grid, as_grid, pass_on_error, used_rows
from xlactuary.reading.numbers import looks_numeric
from xlactuary.sheet.fields import range_field
from xlactuary.sheet.parameters import Parameter

_MEND = "pass the whole output of AGG_CLAIMS"


def read_distribution(name: str, value: Grid) -> Distribution:
    grid = as_grid(value)
    pass_on_error(name, grid[0][0])
    header = int(not any(map(looks_numeric, grid[0])))
    grid = grid[header : used_rows(grid)]
    if not grid or len(grid[0]) not in (2, 3):
        raise CellError(
            VALUE, f"{name} needs the columns Amount, Probability and Cumulative; {_MEND}"
        )
    field = range_field(Parameter(name, ""), grid)

    def refuse(wrong: np.ndarray, problem: str, code: str = NUM) -> None:
        for row in np.flatnonzero(wrong)[:1]:
            raise CellError(code, f"{name} has {problem} in row {row + 1 + header}; {_MEND}")

    if field.faults is not None:
        row, column = np.argwhere(field.faults >= 0)[0]
        raise field.errors[field.faults[row, column]].at(f"row {row + 1 + header}")
    refuse(np.isnan(field.values).any(axis=1), "a blank", VALUE)
    amount, probability, *rest = field.values.T
    refuse(np.append(False, np.diff(amount) <= 0), "an amount that does not rise")
    refuse((probability < 0) | (probability > 1), "a probability outside 0 to 1")
    cumulative = rest[0] if rest else np.cumsum(probability)
    astray = np.append(False, abs(np.diff(cumulative) - probability[1:]) > 1e-6)
    refuse(astray | (cumulative > 1 + 1e-6), "probabilities that do not add up")
    return Distribution(amount, probability, np.maximum.accumulate(cumulative))
