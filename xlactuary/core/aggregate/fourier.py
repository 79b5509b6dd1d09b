"""The claims distribution from its generating function on the unit circle.

Lives whose q is far from 1/2 go into one logarithmic series. The other factors are evaluated
directly, but only at the frequencies where a bound says that the product can matter; in a
large portfolio those are a few dozen.
"""

import math
from collections.abc import Iterator

import numpy as np

from xlactuary.core.aggregate.lattice import Lattice, Steps
from xlactuary.core.aggregate.series import NEGLIGIBLE_TERM, Complexes, Factor, LogSeries
from xlactuary.core.arrays import Floats, Ints, some
from xlactuary.core.errors import DomainError

_SERIES_Q = 1 / 3
_SERIES_GROUP_RATIO = 0.25
_LOG_NEGLIGIBLE = math.log(1e-18)
_BLOCK = 1 << 15
#: Factors times frequencies: about a minute's work.
MAX_WORK = 4e9


def inverted(lattice: Lattice, first: int, last: int) -> Floats:
    """The probabilities of `first` to `last` units, which must hold all but a trace of the mass."""
    circle = _Circle(lattice, _fast_length(last - first + 1))
    spectrum = np.zeros(circle.points // 2 + 1, dtype=complex)
    spectrum[circle.frequencies] = circle.portfolio_spectrum()
    mass = np.roll(np.fft.irfft(spectrum, circle.points), -(first % circle.points))
    # The negative values show how loud the rounding noise is; what it drowns is zero.
    noise = mass[mass < 0]
    mass[mass < 6 * math.sqrt(noise @ noise / max(len(noise), 1))] = 0
    return mass[: last - first + 1]


class _Circle:
    def __init__(self, lattice: Lattice, points: int) -> None:
        self.lattice, self.portfolio, self.points = lattice, lattice.portfolio, points
        turns = np.fft.fftfreq(points)
        #: z^k - 1 for the root of unity z.
        self.less_one: Complexes = -2 * np.sin(np.pi * turns) ** 2 - 1j * np.sin(2 * np.pi * turns)
        self.frequencies = np.flatnonzero(self._log_bound() > _LOG_NEGLIGIBLE)
        self._work = 0.0

    def portfolio_spectrum(self) -> Complexes:
        portfolio, series = self.portfolio, LogSeries(self.points)
        independent, direct = [portfolio.alone], []
        for groups, rows in self._groups_by_size():
            easy = self._suits_series(groups, rows)
            if some(easy):
                self._add_shocks(series, groups[easy], rows[easy])
                independent.append(rows[easy].ravel())
            if some(~easy):
                direct.append((groups[~easy], rows[~easy]))
                self._spend(len(groups[~easy]) * min(self._direct_cost(rows), self._fft_cost()))
        spectrum = self._independent(np.concatenate(independent), series, portfolio.q)
        for groups, rows in direct:
            spectrum *= self._groups(groups, rows)
        return spectrum

    def _log_bound(self) -> Floats:
        """At least ln |P(z)|: each life's is at most -pq (1 - cos), less the part a shock hides."""
        portfolio, (whole, split) = self.portfolio, self.lattice.benefit
        q, shock = portfolio.q, portfolio.shock
        spread = q * (1 - q)
        # The spread of a claim between a number of steps and none, or between two neighbours.
        parts: list[tuple[Ints, Floats]] = [(whole, spread)]
        if some(split):
            parts = [
                (whole, spread * (1 - split)),
                (whole + 1, spread * split),
                (np.ones_like(whole), q * q * split * (1 - split)),
            ]
        most = np.maximum(2 * sum(portfolio.by_group(part) for _, part in parts), 1e-6)
        weight = portfolio.count.copy()
        felt = -np.log(shock + (1 - shock) * np.exp(-most)) / most
        weight[portfolio.grouped] *= felt[portfolio.group]
        lags = np.zeros(self.points)
        for lag, part in parts:
            lags += np.bincount((lag % self.points).astype(np.intp), weight * part, self.points)
        return np.asarray(np.fft.rfft(lags).real - lags.sum())

    def _independent(self, rows: Ints, series: LogSeries, q: Floats) -> Complexes:
        """The spectrum of independent lives, and of what `series` holds already."""
        count, steps = self.portfolio.count, self.lattice.benefit
        is_low = q[rows] <= _SERIES_Q
        low, rest = rows[is_low], rows[~is_low]
        is_high = (q[rest] >= 1 - _SERIES_Q) & (steps.split[rest] == 0)
        high, middle = rest[is_high], rest[~is_high]
        self._spend(len(middle) * len(self.frequencies))
        series.add(count[low], Factor(q[low] / (1 - q[low]), steps.of(low)))
        # A likely claim is a certain one, less an unlikely refund.
        refund = Steps(-steps.whole[high], steps.split[high])
        series.add(count[high], Factor((1 - q[high]) / q[high], refund))
        certain = int((count[high].astype(np.int64) * (steps.whole[high] % self.points)).sum())
        logs = series.transform(self.less_one[: self.points // 2 + 1])[self.frequencies]
        spectrum = np.exp(logs) * (1 + self._power(np.array([certain]))[0])
        for block in self._blocks(len(middle), 1):
            spectrum *= 1 + _product(self._lives(middle[block], q))
        return np.asarray(spectrum)

    def _groups(self, groups: Ints, rows: Ints) -> Complexes:
        spectrum = np.ones(len(self.frequencies), dtype=complex)
        is_large = self._direct_cost(rows) > self._fft_cost()

        def lives(members: Ints, q: Floats) -> Complexes:
            if is_large:
                return self._independent(members[0], LogSeries(self.points), q)[None, :] - 1
            return _product(self._lives(members.T, q))

        for block in self._blocks(len(groups), _BLOCK if is_large else rows.shape[1]):
            calm, shock = (
                lives(rows[block], self.portfolio.q),
                self.portfolio.shock[groups[block], None],
            )
            struck = self._claim(self.lattice.total.of(groups[block]))
            if some(is_partial := self.portfolio.is_partial[groups[block], None]):
                struck = np.where(is_partial, lives(rows[block], self.portfolio.struck), struck)
            spectrum *= 1 + _product(calm + shock * (struck - calm))
        return spectrum

    def _suits_series(self, groups: Ints, rows: Ints) -> np.ndarray:
        """The groups whose shocks are cheaper as a series than at every frequency."""
        q, size = self.portfolio.q[rows], rows.shape[1]
        ratio = (q / (1 - q)).sum(axis=1) + self._shock_ratio(groups, rows)
        easy = (ratio < _SERIES_GROUP_RATIO) & (self.portfolio.count[rows] == 1).all(axis=1)
        easy &= ~self.portfolio.is_partial[groups]
        if some(easy):
            order = math.ceil(math.log(NEGLIGIBLE_TERM) / math.log(ratio[easy].mean()))
            terms = math.comb(order + size, order) * (
                1 if self.lattice.is_exact else order // 2 + 1
            )
            # In Python's integers: for a group of 50 the count of terms overflows numpy's.
            overhead = 1 + 2000 // int(np.count_nonzero(easy))
            easy &= terms * overhead < min(self._direct_cost(rows), self._fft_cost())
        return np.asarray(easy)

    def _shock_ratio(self, groups: Ints, rows: Ints) -> Floats:
        shock = self.portfolio.shock[groups]
        return np.asarray(shock / (1 - shock) / (1 - self.portfolio.q[rows]).prod(axis=1))

    def _add_shocks(self, series: LogSeries, groups: Ints, rows: Ints) -> None:
        """A group is its lives' own factors G, times 1 + (odds of the shock) z^total / G."""
        q, steps = self.portfolio.q, self.lattice.benefit
        lead = Factor(self._shock_ratio(groups, rows), self.lattice.total.of(groups))
        members = [Factor(q[each] / (1 - q[each]), steps.of(each)) for each in rows.T]
        series.add(np.ones(len(groups)), lead, members)

    def _groups_by_size(self) -> Iterator[tuple[Ints, Ints]]:
        """Groups of equally many rows, with a row of those rows for each."""
        members = self.portfolio.grouped[np.argsort(self.portfolio.group, kind="stable")]
        sizes = np.bincount(self.portfolio.group)
        starts = np.cumsum(sizes) - sizes
        for size in np.flatnonzero(np.bincount(sizes)):
            groups = np.flatnonzero(sizes == size)
            yield groups, members[starts[groups, None] + np.arange(size)]

    # Factors are carried less 1, so that a product of a million loses no digits.

    def _lives(self, rows: Ints, q: Floats) -> Complexes:
        one = q[rows, None] * self._claim(self.lattice.benefit.of(rows))
        count = self.portfolio.count[rows]
        if some(several := count > 1):
            x, y, n = one[several].real, one[several].imag, count[several, None]
            size = n / 2 * np.log1p(np.maximum(x * (2 + x) + y * y, -1))
            turn = n * np.arctan2(y, 1 + x)
            real = np.expm1(size) * np.cos(turn) - 2 * np.sin(turn / 2) ** 2
            one[several] = real + 1j * np.exp(size) * np.sin(turn)
        return np.asarray(one)

    def _claim(self, steps: Steps) -> Complexes:
        whole = self._power(steps.whole)
        if not some(steps.split):
            return whole
        return whole + steps.split[..., None] * self.less_one[self.frequencies] * (1 + whole)

    def _power(self, steps: Ints) -> Complexes:
        if steps.max() < steps.size // 2:  # few different amounts: work each out once
            return self._power(np.arange(steps.max() + 1))[steps]
        return self.less_one[(steps % self.points)[..., None] * self.frequencies % self.points]

    def _blocks(self, rows: int, width: int) -> Iterator[slice]:
        step = max(1, _BLOCK // (width * len(self.frequencies)))
        return (slice(start, start + step) for start in range(0, rows, step))

    def _direct_cost(self, rows: Ints) -> int:
        return int((rows.shape[1] + 1) * len(self.frequencies))

    def _fft_cost(self) -> int:
        return 4 * self.points + 50_000

    def _spend(self, work: float) -> None:
        self._work += work
        if self._work > MAX_WORK:
            raise DomainError(
                f"these groups would take minutes on a lattice of {self.points} points; "
                'give a larger "unit"'
            )


def _product(less_one: Complexes) -> Complexes:
    """The product, less 1, along the first axis of factors that are given less 1."""
    while len(less_one) > 1:
        half = len(less_one) // 2
        first, second = less_one[:half], less_one[half : 2 * half]
        merged = first + second + first * second
        less_one = np.concatenate([merged, less_one[-1:]]) if len(less_one) % 2 else merged
    return np.asarray(less_one[0])


def _fast_length(least: int) -> int:
    """An even FFT length with only small factors. scipy's would cost its import."""
    odd = (1, 3, 5, 9, 15, 25, 27)
    return min(factor << max(1, math.ceil(math.log2(least / factor))) for factor in odd)
