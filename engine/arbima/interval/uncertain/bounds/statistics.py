"""Upper bounds on a quadratic function of the errors e, over the box |eᵢ| ≤ rᵢ.

Let f(e) = gᵀe + eᵀMe, and let d ≥ 0 be at least M's largest eigenvalue. For any point h,

    f(e) ≤ f(h) + ∇f(h)ᵀ(e − h) + d|e − h|².

The right side is a sum of convex functions of one eᵢ each, so its maximum is at their ends. With a good h it is
exact but for the few values on which f hardly depends. M is a Toeplitz matrix, so d is the peak of its spectrum.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import TypeAlias

import numpy as np
from flint import arb, fmpq

from arbima.interval.arithmetic.doubles import LONGEST, Doubles, above, product, rounded_up
from arbima.interval.arithmetic.ladder import check_time
from arbima.interval.uncertain.data import too_uncertain
from arbima.model.inputs.numbers import FloatArray
from arbima.model.results.parts import Reason, Unproved

_MOST_ENTRIES = 2e7
_LARGEST_RADIUS = 1e6
_LEAST_RADIUS = 1e-100  # a smaller error is taken to be this large, which keeps its square from underflow
_CHUNK = 2**18  # doubles in a working array

# From the statistics, and rows of g, of M's lags and of d: a guess at the best h for each. It is not trusted.
Ascent: TypeAlias = Callable[["Statistics", FloatArray, FloatArray, FloatArray], FloatArray]


@dataclass(frozen=True)
class Statistic:
    """The errors change it by Σ linear[i]·eᵢ + Σ lags[k]·Σ vₜvₜ₊ₖ, give or take `rest`. Later entries are zero."""

    linear: Sequence[arb]
    lags: Sequence[arb] = ()
    rest: arb | int = 0


class Statistics:
    """v is e, or with `centred` e less its mean. That is a projection, so it raises no eigenvalue above d.

    `linear` and `lags` are exact doubles, a row for each statistic. What they leave out is in `rests`.
    """

    def __init__(self, radii: Sequence[arb], count: int, each: Iterable[Statistic], centred: bool = False) -> None:
        if max(len(radii), count) > LONGEST or len(radii) * count > _MOST_ENTRIES:
            raise Unproved(Reason.TOO_LARGE, "the proof for uncertain data would need too much memory")
        self.centred = centred
        self.radii = np.array([0.0 if r.is_zero() else max(rounded_up(r), _LEAST_RADIUS) for r in radii])
        if not self.radii.max(initial=0) < _LARGEST_RADIUS:
            raise too_uncertain("the uncertainty is far larger than the variation in the data")
        self.energy = float(above(self.radii @ self.radii))  # at least |Σ vₜvₜ₊ₖ|
        self.linear = np.zeros((count, len(radii)))
        self.rests = np.zeros(count)
        rows = []
        for index, statistic in enumerate(each):
            check_time()
            linear = Doubles.holding(statistic.linear)
            lags = Doubles.holding(statistic.lags)
            self.linear[index, : len(linear.mid)] = linear.mid
            self.rests[index] = above(rounded_up(abs(arb(statistic.rest))) + self._reach(linear.rad, lags.rad))
            rows.append(lags.mid)
        width = max(map(len, rows), default=0)
        table = np.array([np.pad(row, (0, width - len(row))) for row in rows]).reshape(count, width)
        self.delays = np.flatnonzero(table.any(axis=0))
        self.lags = table[:, self.delays]
        self.sizes = above(self._reach(np.abs(self.linear), np.abs(self.lags)) + self.rests)  # of each one's change
        self._steps = 16 * width + 127  # of the angle, from 0 to π

    def spread(self, weights: Doubles) -> FloatArray:
        """Returns for each row of `weights` a quick bound on the size of that combination of the changes."""
        spreads = []
        for rows in self.chunks(len(weights.mid)):
            slope, lags, rest = self._combined(weights[rows])
            spreads.append(above(self._reach(np.abs(slope), np.abs(lags)) + rest))
        return np.concatenate(spreads)

    def upper(self, weights: Doubles, ascend: Ascent) -> FloatArray:
        """Returns for each row of `weights` a tight upper bound on that combination."""
        return np.concatenate([self._upper(weights[rows], ascend) for rows in self.chunks(len(weights.mid))])

    def lagged(self, lags: FloatArray, v: FloatArray) -> FloatArray:
        """Returns 2Mv row by row, before any centring."""
        result = np.zeros_like(v)
        for lag, weight in zip(self.delays.tolist(), lags.T[:, :, None], strict=True):
            overlap = max(v.shape[1] - lag, 0)
            result[:, lag:] += weight * v[:, :overlap]
            result[:, :overlap] += weight * v[:, lag:]
        return result

    def chunks(self, count: int) -> list[slice]:
        """Cuts that many rows into runs whose working arrays are small."""
        step = max(1, _CHUNK // max(len(self.radii), 1))
        return [slice(first, first + step) for first in range(0, max(count, 1), step)]

    def _combined(self, weights: Doubles) -> tuple[FloatArray, FloatArray, FloatArray]:
        """Returns g and M's lags as exact doubles, and a bound on what they leave out, for each row of `weights`.

        The radii of g and the lags matter only through `_reach`, which is linear. So `sizes` stands in for the tables.
        """
        rounding = weights.error_in_product(len(self.rests))
        rest = above(weights.magnitude @ self.rests + rounding @ self.sizes)
        return weights.mid @ self.linear, weights.mid @ self.lags, rest

    def _reach(self, linear: FloatArray, lags: FloatArray) -> FloatArray:
        """Returns the most that the errors can change a statistic whose weights have these sizes."""
        return above(linear @ self.radii[: linear.shape[-1]] + lags.sum(axis=-1) * self.energy)

    def _upper(self, weights: Doubles, ascend: Ascent) -> FloatArray:
        slope, lags, rest = self._combined(weights)
        if not len(self.delays):
            return above(self._reach(np.abs(slope), lags) + rest)
        peak = self._peak(lags)[:, None]
        point = ascend(self, slope, lags, peak)
        bend = self._centre(product(self.lagged, lags, self._centre(Doubles.of(point)), 2 * len(self.delays)))
        gradient = bend + slope
        steps = (Doubles.of(end) - point for end in (-self.radii, self.radii))
        gains = np.maximum(*(((gradient + step * peak) * step).upper for step in steps))
        return (((bend * 0.5 + slope) * point + gains).sum() + rest).upper

    def _peak(self, lags: FloatArray) -> FloatArray:
        """Returns d. The spectrum is flat at its peak, which is within half a step of an angle that was tried."""
        curvatures = above(np.square(self.delays, dtype=np.float64) * rounded_up((arb.pi() / self._steps) ** 2 / 8))
        highest = (lags @ self._cosines).upper.max(axis=1)
        return np.maximum((Doubles.of(highest) + above(np.abs(lags) @ curvatures)).upper, 0)

    @cached_property
    def _cosines(self) -> Doubles:
        """A row for each delay, and a column for each angle."""
        multiples = np.outer(self.delays, np.arange(self._steps + 1))
        return _circle(self._steps)[multiples % (2 * self._steps)]

    def _centre(self, rows: Doubles) -> Doubles:
        if not self.centred:
            return rows
        means = rows.sum() * Doubles.holding([1 / arb(len(self.radii))])
        return rows - means[:, None]


@lru_cache(maxsize=16)
def _circle(steps: int) -> Doubles:
    """cos(kπ/steps), for k up to 2·steps."""
    return Doubles.holding([arb.cos_pi_fmpq(fmpq(k, steps)) for k in range(2 * steps)])
