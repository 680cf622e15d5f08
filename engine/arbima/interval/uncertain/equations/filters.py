"""The AR polynomial as a weighted sum of fixed filters, so that balls go only into the weights.

The coefficients of a series with a strong trend or cycle are known far better in some directions than in others. A
ball on each coefficient would forget that, so the unknowns ξ here run along those directions.
"""

from collections.abc import Sequence
from functools import cached_property
from operator import itemgetter

import numpy as np
import scipy  # its submodules load on first use
from flint import arb, arb_mat, arb_poly

from arbima.interval.arithmetic import jets
from arbima.interval.arithmetic.balls import column, inverse
from arbima.interval.arithmetic.jets import Jet, constant, gather
from arbima.interval.arithmetic.roots import outside
from arbima.interval.uncertain.data import unless_too_wide
from arbima.model.inputs.numbers import FloatArray
from arbima.model.results.parts import Verdict
from arbima.preparation.layout import Layout


class Filters:
    """φ(B)Φ(Bˢ) = Σ weights(ξ)[m]·filters[m], where the free AR coefficients are those of `arma` plus directions·ξ."""

    def __init__(self, layout: Layout, arma: Sequence[arb]) -> None:
        free = layout.free_arma.tolist()
        self.degree = layout.orders[0] + layout.orders[2] * layout.period
        self.directions: list[FloatArray] = []
        self.filters = [arb_poly([1])]
        for places, period in zip(layout.split(range(layout.arma_size))[::2], (1, layout.period), strict=True):
            values = [arma[index] for index in places]
            lags = [i for i, index in enumerate(places) if index in free]
            self.directions.append(_directions(np.array([float(x) for x in values]), lags))
            moves = [_spread(dict(zip(lags, way, strict=True)), period) for way in self.directions[-1].T.tolist()]
            factor = [_spread(dict(enumerate(values)), period) + 1, *moves]
            self.filters = [earlier * later for later in factor for earlier in self.filters]
        self.size = sum(map(len, self.directions))

    def weights(self, unknowns: Sequence[Jet[arb]]) -> list[Jet[arb]]:
        one = constant(arb(1))
        split = len(self.directions[0])
        return [a * b for b in (one, *unknowns[split : self.size]) for a in (one, *unknowns[:split])]

    def at_one(self, unknowns: Sequence[Jet[arb]]) -> Jet[arb]:
        """φ(1)Φ(1)"""
        return sum((w * h(arb(1)) for w, h in zip(self.weights(unknowns), self.filters, strict=True)), constant(arb(0)))

    def log_det(self, unknowns: Sequence[Jet[arb]]) -> Jet[arb]:
        """log det(Γ/σ²) of the AR process. Success proves that each of the three determinants below is positive.

        With ρ the reciprocal roots, det(Γ/σ²) = 1/Π(1 − ρᵢρⱼ) over all i and j. That product is φ(1)φ(−1) times the
        square of Π(1 − ρᵢρⱼ) over i < j, which is the determinant of Jury's matrix.
        """
        weights = self.weights(unknowns)
        result = constant(arb(0))
        for power, pencil in self._determinants:
            result -= pencil.log_det(weights) * power
        return result

    def stationary(self, unknowns: Sequence[Jet[arb]]) -> bool:
        """Proves it for all the balls: one point is, and a root cannot reach the circle while no determinant is 0."""
        if unless_too_wide(lambda: self.log_det(unknowns)) is None:
            return False
        weights = self.weights([constant(x.value.mid()) for x in unknowns])
        middle = sum((h * w.value for w, h in zip(weights, self.filters, strict=True)), arb_poly())
        return outside([-x for x in middle.coeffs()[1:]]) is Verdict.PROVED

    @cached_property
    def _determinants(self) -> list[tuple[int, "_Pencil"]]:
        span = range(self.degree - 1)
        ends = [(1, _Pencil([arb_mat([[h(arb(x))]]) for h in self.filters])) for x in (1, -1)]
        jury = [
            arb_mat([[(h[j - i] if j >= i else 0) - h[i + j + 2] for j in span] for i in span]) for h in self.filters
        ]
        return [*ends, (2, _Pencil(jury))] if span else ends


class _Pencil:
    """A matrix that is linear in the polynomial, given at each filter."""

    def __init__(self, matrices: list[arb_mat]) -> None:
        reciprocal = inverse(matrices[0])
        self._first = jets.log_det(constant(matrices[0]))
        self._ratios = [constant(reciprocal * matrix) for matrix in matrices]

    def log_det(self, weights: Sequence[Jet[arb]]) -> Jet[arb]:
        """The first weight is 1, and dividing by its matrix leaves balls about the identity."""
        others = (ratio * weight for ratio, weight in zip(self._ratios[1:], weights[1:], strict=True))
        matrix = sum(others, self._ratios[0])
        if matrix.value.nrows() != 2:
            return jets.log_det(matrix) + self._first
        # Written out, since the inverse of a wide matrix is much wider still.
        a, b, c, d = (matrix.map(itemgetter(place)) for place in ((0, 0), (0, 1), (1, 0), (1, 1)))
        return jets.log(a * d - b * c) + self._first


def combine(matrix: FloatArray, values: Sequence[Jet[arb]]) -> list[Jet[arb]]:
    """matrix·values, the doubles being taken as exact."""
    exact = arb_mat(matrix.shape[0], matrix.shape[1], matrix.ravel().tolist())
    moved = gather(values).map(lambda part: (exact * column(part)).entries())
    return [
        Jet({key: part[i] for key, part in moved.parts.items() if not (key and part[i].is_zero())}, moved.order)
        for i in range(len(matrix))
    ]


def regular(matrix: FloatArray) -> bool:
    """True proves it, the doubles being taken as exact."""
    return bool(np.isfinite(matrix).all() and arb_mat(len(matrix), len(matrix), matrix.ravel().tolist()).det() != 0)


def _spread(coefficients: dict[int, arb] | dict[int, float], period: int) -> arb_poly:
    """−Σ coefficients[i]·B^((i + 1)·period)"""
    return sum((arb_poly([-x]).left_shift((i + 1) * period) for i, x in coefficients.items()), arb_poly())


def _directions(ar: FloatArray, lags: list[int]) -> FloatArray:
    """Uncorrelated in large samples, and only the first changes φ(1). Any matrix that is proved regular is sound."""
    if len(lags) < 2:
        return np.eye(len(lags))
    terms = np.concatenate([[1.0], -ar, np.zeros(len(ar))])
    index = np.arange(len(ar))
    lower = np.tril(terms[index[:, None] - index])
    hankel = terms[index[:, None] + index + 1]
    covariance = (lower.T @ lower - hankel @ hankel)[np.ix_(lags, lags)]
    level = scipy.linalg.null_space(np.ones((1, len(lags))))
    first = covariance.sum(axis=1)
    if not first.sum() > 1e-9 * np.abs(first).sum():
        return np.eye(len(lags))
    others = level.T @ (covariance - np.outer(first, first) / first.sum()) @ level
    directions = np.column_stack([first / first.sum(), level @ np.linalg.eigh(others)[1]])
    return directions if regular(directions) else np.eye(len(lags))
