"""How the errors enter a sum of products of two filtered copies of the differenced series."""

from collections.abc import Sequence

from flint import arb, arb_poly

from arbima.interval.arithmetic.balls import total
from arbima.interval.uncertain.data import UncertainData


class Products:
    """In the standardised units of the design, for filters of at most `degree`, which the series must outlast."""

    def __init__(self, data: UncertainData, degree: int) -> None:
        self.degree = degree
        self.lost = data.model.lost
        self.differencing = data.differencing.head
        self.radii = [radius / data.design.scale for radius in data.radii]
        self.length = len(self.radii) - self.lost

    def linear(self, backwards: arb_poly) -> list[arb]:
        """The weights on the levels that amount to given weights on the differenced series, which come last first."""
        return terms(self.differencing * backwards.truncate(self.length), len(self.radii))[::-1]

    def lags(self, first: arb_poly, second: arb_poly) -> list[arb]:
        """Σ(first·Δe)ₜ(second·Δe)ₜ = Σ lags[k]·Σeₜeₜ₊ₖ, if the sum runs on until both filters have left the series."""
        reach = self.degree + self.lost
        both = first * self.differencing * backwards(second * self.differencing, reach + 1)
        return [both[reach], *(both[reach - lag] + both[reach + lag] for lag in range(1, reach + 1))]

    def overhang(self, filter_: arb_poly) -> list[arb]:
        """Bounds on the terms of filter·Δe in that sum for which the filter hangs over an end of the series."""
        reach = self.degree + self.lost
        sizes = _sizes(filter_ * self.differencing)
        end = sizes * arb_poly(self.radii[len(self.radii) - reach :])
        return terms(sizes * arb_poly(self.radii[:reach]), reach) + terms(end.right_shift(reach), reach)

    def opening(self, filter_: arb_poly) -> list[arb]:
        """Bounds on the first `degree` terms of the filtered errors of the differenced series, zeros going before."""
        differenced = _sizes(self.differencing) * arb_poly(self.radii[: self.degree + self.lost])
        return terms(_sizes(filter_) * differenced.right_shift(self.lost), self.degree)


def terms(polynomial: arb_poly, count: int) -> list[arb]:
    """Exactly `count` of them."""
    kept = polynomial.truncate(count).coeffs()
    return [*kept, *[arb(0)] * (count - len(kept))]


def backwards(polynomial: arb_poly, count: int) -> arb_poly:
    """The first `count` terms, last first."""
    return arb_poly(terms(polynomial, count)[::-1])


def dot(first: Sequence[arb], second: Sequence[arb]) -> arb:
    return total(a * b for a, b in zip(first, second, strict=True))


def _sizes(polynomial: arb_poly) -> arb_poly:
    return arb_poly([x.abs_upper() for x in polynomial.coeffs()])
