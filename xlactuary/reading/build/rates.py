"""One column of a life table, as qx, px or lx."""

import numpy as np

from xlactuary.core.arrays import Floats
from xlactuary.core.mortality.tables import CLOSING_AGE, LifeTable
from xlactuary.reading.cells import VALUE, CellError
from xlactuary.reading.numbers import has_unit
from xlactuary.reading.survey.columns import Column

_RATE_MEND = 'give a rate from 0 to 1, or head the column "1000qx" if it is per mille'


def values_of(column: Column, quantity: str) -> Floats:
    """Death rates, or numbers alive if `quantity` is "l"; NaN for a blank."""
    if quantity == "l":
        alive = column.numbers(counts=True)
        column.refuse(alive < 0, "give a number of lives that is 0 or more")
        return alive
    rates = column.rates()
    column.refuse((rates < 0) | (rates > 1), _RATE_MEND)
    unit, oldest = column.header.unit, column.table.first_age + len(rates) - 1
    if unit > 1 and oldest >= 80 and np.nanmax(rates) * unit <= 1 and not has_unit(column.cells[0]):
        raise CellError(
            VALUE,
            f'{column.table.name}: the header "{column.title}" means per {unit:,.0f}, but the '
            'rates look like plain probabilities; head the column "qx" if they are',
        )
    return 1 - rates if quantity == "p" else rates


def life_table(
    column: Column, quantity: str, offset: int = 0, gap_above: bool = False
) -> LifeTable:
    """The column's table. Its rows are `offset` years older than the age column says."""
    values = values_of(column, quantity)
    given = ~np.isnan(values)
    start = int(given.argmax()) if gap_above else 0
    # Once nobody is left the column may stop, as when one sex's table is the shorter.
    last = len(values) - 1 - int(given[::-1].argmax())
    ended = values[last] == (0 if quantity == "l" else 1)
    stop = last + 1 if ended or gap_above else len(values)
    rows = np.arange(len(values))
    column.refuse(
        ~given & (rows >= start) & (rows < stop), "fill it in, or end the range above it", VALUE
    )
    first_age = column.table.first_age + start + offset
    if quantity != "l":
        return LifeTable(values[start:stop], first_age)

    rising = np.append(False, np.diff(values) > 0)
    column.refuse(
        rising, 'lx cannot rise with age, so correct it, or head a per-mille column "1000qx"'
    )
    alive = values[start:stop]
    if len(alive) < 2 or alive[0] == 0:
        raise CellError(
            VALUE, f"{column.table.name}: lx needs two ages or more, with lives at the first"
        )
    exposed = alive[:-1] > 0
    rates = -np.diff(alive)[exposed] / alive[:-1][exposed] + 0.0
    return LifeTable(rates, first_age, close=first_age + len(alive) > CLOSING_AGE)


def apparent_quantity(column: Column) -> str | None:
    """What a column without a telling header holds, if its numbers leave no doubt."""
    values = column.numbers(counts=True)
    values = values[~np.isnan(values)]
    first, last = values[0], values[-1]
    falls = bool((np.diff(values) <= 0).all() and last < first)
    if column.header.unit > 1:
        return "l" if falls and first == column.header.unit else "q"
    if first > 1:
        # Life expectancies fall too, but do not start from a radix.
        return "l" if first >= 1000 or (falls and first % 1 == 0) else None
    if first == 1 and falls:
        return "l"
    if first <= 0.5:
        return None if falls and column.table.first_age >= 85 else "q"
    if last < first or (first > 0.9 and not (last == 1 and first < 0.99)):
        return "p"
    return "q" if last > first else None
