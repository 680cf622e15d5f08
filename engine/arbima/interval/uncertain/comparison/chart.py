"""The AR and MA coefficients as origin + directions·z, and the polynomials over a box of z.

No axis moves both a plain and a seasonal factor. So φ(B)Φ(Bˢ) and θ(B)Θ(Bˢ) are affine along each axis, and over a box
they stay in the convex hull of their values at its corners.
"""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from flint import arb

from arbima.interval.arithmetic.balls import total
from arbima.interval.arithmetic.doubles import Doubles, product
from arbima.interval.arithmetic.roots import outside
from arbima.interval.uncertain.box import Box
from arbima.interval.uncertain.comparison.matrices import Lags
from arbima.interval.uncertain.data import UncertainData, too_uncertain
from arbima.interval.uncertain.equations.filters import regular
from arbima.model.inputs.numbers import FloatArray
from arbima.model.results.parts import Verdict
from arbima.preparation.layout import Layout

_INSIDE = 1 - 2.0**-30  # a root no larger than this is strictly inside the unit circle


@dataclass(frozen=True)
class Corners:
    """The two whole polynomials from lag 0, a row for each corner."""

    ar: Doubles
    ma: Doubles
    ar_lags: Lags
    ma_lags: Lags

    def __len__(self) -> int:
        return len(self.ar.mid)


class Chart:
    def __init__(self, layout: Layout, origin: Sequence[arb], directions: FloatArray) -> None:
        """`origin` has every coefficient, and `directions` a row for each free one."""
        self.layout = layout
        self.origin = origin
        self.size = len(directions)
        seasonal = layout.free_arma >= sum(layout.orders[:2])
        directions = np.where(seasonal[:, None] == seasonal, directions, 0.0)
        if not regular(directions):
            raise too_uncertain("the coefficients could not be told apart")
        self.directions = np.zeros((layout.arma_size, self.size))
        self.directions[layout.free_arma] = directions
        self.middle = Doubles.holding(origin)
        self.factors = [list(places) for places in layout.split(range(layout.arma_size))]
        # An MA factor that is wholly given need not be invertible.
        self.bounded = [places for places in self.factors[1::2] if self.directions[places].any()]
        p, q, seasonal_p, seasonal_q = layout.orders
        self.ar_lags = _lags(p, seasonal_p, layout.period)
        self.ma_lags = _lags(q, seasonal_q, layout.period)

    @classmethod
    def plain(cls, data: UncertainData, start: Sequence[arb]) -> "Chart":
        """Its z are the moves of the free AR and MA coefficients from `start`."""
        origin = [x.value for x in data.at(start).arma]
        return cls(data.layout, origin, np.eye(len(data.layout.free_arma)))

    @property
    def caps(self) -> dict[int, int]:
        """By index, the most that each free MA coefficient of an allowed model can be: C(q, k) at lag k of q."""
        caps = {index: math.comb(len(places), lag) for places in self.bounded for lag, index in enumerate(places, 1)}
        return {index: caps[index] for index in self.layout.free_arma.tolist() if index in caps}

    def corners(self, box: Box) -> Corners:
        points = np.array(list(itertools.product(*({*ends} for ends in box.ends.T.tolist()))))
        arma = Doubles.of(points) @ self.directions.T + self.middle
        terms = Doubles.joined([-arma, Doubles.of(np.ones((len(points), 1)))], 1)
        ar, ma, sar, sma = (terms[:, [-1, *places]] for places in self.factors)
        return Corners(self._whole(ar, sar), self._whole(ma, sma), self.ar_lags, self.ma_lags)

    def seasonal_product(self, plain: FloatArray, seasonal: FloatArray) -> FloatArray:
        """Returns plain(B)·seasonal(Bˢ), row by row."""
        period = self.layout.period
        width = plain.shape[1]
        result = np.zeros((len(plain), width + (seasonal.shape[1] - 1) * period))
        for lag in range(seasonal.shape[1]):
            result[:, lag * period : lag * period + width] += plain * seasonal[:, lag, None]
        return result

    def balls(self, box: Box) -> list[arb]:
        """Returns every coefficient, over the box."""
        z = box.balls()
        moves = (total(a * b for a, b in zip(z, row, strict=True)) for row in self.directions.tolist())
        return [x + move for x, move in zip(self.origin, moves, strict=True)]

    def at_one(self, box: Box) -> arb:
        """Returns φ(1)Φ(1), with the axes summed before their balls go in."""
        z = box.balls()
        result = arb(1)
        for places in self.factors[::2]:
            slopes = [total(map(arb, column)) for column in self.directions[places].T.tolist()]
            result *= 1 - total(self.origin[i] for i in places) - total(a * b for a, b in zip(z, slopes, strict=True))
        return result

    def invertible(self, box: Box) -> bool:
        """True proves that every MA factor with a free coefficient has its roots outside the circle."""
        arma = self.balls(box)
        return all(outside([arma[i] for i in places]) is Verdict.PROVED for places in self.bounded)

    def forbidden(self, box: Box) -> bool:
        """True proves that at every point such a factor has a root strictly inside the circle."""
        arma = self.balls(box)
        shrunk = ([arma[i] * arb(_INSIDE) ** lag for lag, i in enumerate(places, 1)] for places in self.bounded)
        return any(outside(factor) is Verdict.DISPROVED for factor in shrunk)

    def _whole(self, plain: Doubles, seasonal: Doubles) -> Doubles:
        terms = seasonal.mid.shape[1]
        return plain if terms == 1 else product(self.seasonal_product, plain, seasonal, terms)


def _lags(order: int, seasonal_order: int, period: int) -> Lags:
    every = {lag + season * period for lag in range(order + 1) for season in range(seasonal_order + 1)}
    return Lags(tuple(sorted(every - {0})))
