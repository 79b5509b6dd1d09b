"""Central exposure and deaths by age last birthday, from a row for each life."""

from collections.abc import Callable

import numpy as np

from xlactuary.core import checks
from xlactuary.core.arrays import ONE, Columns, Floats, Ints
from xlactuary.core.dates import day, exact_age, shown_date
from xlactuary.core.errors import DomainError, require

_AGES = checks.MAX_AGE + 2
#: Given each life's exact age (NaN if it is not exposed) and years since entry: -ln p then.
Standard = Callable[[Floats, Floats], Floats]


class Study:
    """A blank (NaN) `exit` is still in force at `to_date`. Both dates of the study are included."""

    def __init__(
        self,
        lives: int,
        birth: Floats,
        entry: Floats,
        exit: Floats,
        died: Floats,
        from_date: Floats,
        to_date: Floats,
    ) -> None:
        birth, entry, exit, died = (
            np.broadcast_to(each, lives) for each in (birth, entry, exit, died)
        )
        birth, entry, is_open = day("birth", birth), day("entry", entry), np.isnan(exit)
        require(
            ~is_open | (died != 1), "died is yes, but the exit is blank; give the date of death"
        )
        require(is_open | (died == died), "died is blank beside an exit; give yes or no")
        require(
            ~is_open | (to_date == to_date),
            'the exit is blank, so the life is in force; give "to_date"',
        )
        exit = day("exit", np.where(is_open, entry, exit))
        for later, earlier, words in (
            (entry, birth, ("entry", "birth")),
            (exit, entry, ("exit", "entry")),
        ):
            require(
                later >= earlier,
                lambda a, b, words=words: (
                    f"the {words[0]} is {shown_date(a)}, before the {words[1]} on {shown_date(b)}; "
                    f"correct one"
                ),
                later,
                earlier,
            )
        first = np.where(
            from_date == from_date, day("from_date", np.nan_to_num(from_date)), -np.inf
        )
        last = np.where(to_date == to_date, day("to_date", np.nan_to_num(to_date)), np.inf)
        require(np.asarray(first <= last), "from_date is after to_date; swap them")
        end = np.maximum(np.where(is_open, last + 1, np.minimum(exit, last + 1)), entry)
        self._birth, self._entry = birth, entry
        self.start, self.end = exact_age(birth, np.clip(first, entry, end)), exact_age(birth, end)
        require(self.end <= checks.MAX_AGE, "this life would be over 150; check its dates")
        self.died = np.flatnonzero((died == 1) & (exit >= first) & (exit <= last))

    def table(
        self,
        group: Ints,
        groups: int,
        band: float,
        amount: Floats = ONE,
        standard: Standard | None = None,
        level: float = 0.95,
    ) -> Columns:
        """A row for each group and band of ages that has exposure or deaths."""
        if not (band >= 1 and (band == np.inf or band % 1 == 0)):
            raise DomainError(f'band is {band:g}; give a whole number of years, or "all"')
        amount = checks.not_negative("amount", amount)
        weight, width = np.broadcast_to(amount, len(group)), int(min(band, _AGES))

        def total(cells: Ints, values: Floats | None = None) -> Floats:
            return np.bincount(cells, values, groups * _AGES).reshape(groups, _AGES).astype(float)

        def at_edge(ages: Floats) -> tuple[Ints, Floats]:
            """Each life's cell; and by cell the lives, their weight, and their part years."""
            whole = ages.astype(np.intp)
            cells, part = whole + group * _AGES if groups > 1 else whole, ages - whole
            if not amount.ndim:
                return cells, amount * np.array([count := total(cells), count, total(cells, part)])
            return cells, np.array(
                [total(cells, each) for each in (np.sign(weight), weight, weight * part)]
            )

        # All of each year from the first birthday to the last, less and plus the two odd parts.
        (first, starting), (last, ending) = at_edge(self.start), at_edge(self.end)
        lives, whole = np.cumsum((starting - ending)[:2], axis=2)
        exposure = whole * (lives > 0) - starting[2] + ending[2]
        sums = [
            np.where(exposure > 1e-9 * amount.mean(), exposure, 0),
            *(total(last[self.died], weight[self.died] ** n) for n in (1, 2)),
        ]
        if standard is not None:
            expected, entered = np.zeros((groups, _AGES)), exact_age(self._birth, self._entry)
            for year in range(int((last - first).max()) + 1):
                age = np.maximum(np.floor(self.start) + year, self.start)
                lived = np.maximum(np.minimum(np.floor(age) + 1, self.end) - age, 0)
                force = standard(np.where(lived > 0, age, np.nan), age - entered)
                expected += total(
                    np.minimum(first + year, last), np.where(lived > 0, weight * lived * force, 0)
                )
            sums.append(expected)
        banded = [np.add.reduceat(each, np.arange(0, _AGES, width), axis=1) for each in sums]
        rows = np.nonzero((banded[0] > 0) | (banded[1] > 0))
        if not len(rows[0]):
            raise DomainError("no life is exposed within the study; check from_date and to_date")
        exposure, deaths, squares, *rest = (each[rows] for each in banded)
        columns = {
            "Group": rows[0] * 1.0,
            "Age": rows[1] * float(width),
            "Exposure": exposure,
            "Deaths": deaths,
        }
        with np.errstate(all="ignore"):
            columns["Crude qx"] = -np.expm1(-deaths / exposure)
            if rest:
                # By amounts, the deaths count as so many equal ones with the same variance.
                each = np.where(deaths > 0, squares / deaths, (weight**2).sum() / weight.sum())
                low, high = poisson_interval(deaths / each, level) * each / rest[0]
                columns |= {
                    "Expected": rest[0],
                    "A/E": deaths / rest[0],
                    "Lower": low,
                    "Upper": high,
                }
        return columns


def poisson_interval(count: Floats, level: float) -> Floats:
    from scipy.special import gammaincinv

    tail = (1 - float(checks.within("level", level, 1e-6, 1 - 1e-12, "give one such as 95%"))) / 2
    return np.array(
        [np.where(count > 0, gammaincinv(count, tail), 0), gammaincinv(count + 1, 1 - tail)]
    )
