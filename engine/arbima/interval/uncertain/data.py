"""How far each value can be from the written one, on the transformed scale."""

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import TypeVar

from flint import arb

from arbima.interval.arithmetic.balls import rational, within
from arbima.interval.arithmetic.jets import Jet
from arbima.interval.arithmetic.ladder import check_time
from arbima.interval.arithmetic.sequences import Bounds, Terms
from arbima.interval.data import BallDesign, transformed
from arbima.model.results.parts import Reason, Unproved
from arbima.preparation.design import Design

T = TypeVar("T")

_WIDE_TERMS = 10


class WideData(BallDesign):
    """Levels and coefficients whose balls are far wider than rounding makes them."""

    def __init__(self, design: Design, levels: list[arb]) -> None:
        super().__init__(design)
        self.levels = levels

    def polynomials(self, arma: Sequence[Jet[arb]]) -> tuple[Jet[Terms], Jet[Terms]]:
        ar, ma = super().polynomials(arma)
        return ar, ma.map(lambda terms: _WideTerms(terms.head, terms.length, terms.bounds))


class _WideTerms(Terms):
    def reciprocal(self, length: int) -> Terms:
        """A remainder is charged to every term of a product, so as much as can be is kept in the head.

        If θu = 1 − e, then 1/θ = u + e/θ. Each pass through that shrinks the remainder by |e|₁.
        """
        result = super().reciprocal(length)
        guess = Terms.of([weight.mid() for weight in result.kept], result.length)
        residual = -(self * guess) + Terms.of([arb(1)])
        residual = Terms(
            residual.head, residual.length, Bounds(Terms.of(residual.kept).bounds.size, residual.bounds.rest)
        )
        for _ in range(_WIDE_TERMS):
            check_time()
            result = guess + residual * result
        return result


class UncertainData(BallDesign):
    """The series as written, and a radius for each of its levels. Regressors are exact."""

    @cached_property
    def radii(self) -> list[arb]:
        """Zero at a gap, whose placeholder affects no result. They hold only if `require_domain` passes."""
        return [max((side.abs_upper() for side in sides if side.is_finite()), default=arb(0)) for sides in self._sides]

    def require_domain(self) -> None:
        if not all(side.is_finite() for sides in self._sides for side in sides):
            raise too_uncertain("a value within the uncertainty is outside the domain of the Box-Cox transform")

    @cached_property
    def wide(self) -> BallDesign:
        """Each level in a ball of its own. This is simple, but forgets that a value is the same wherever it is used."""
        return WideData(self.design, [x + within(radius) for x, radius in zip(self.levels, self.radii, strict=True)])

    @cached_property
    def _sides(self) -> list[tuple[arb, ...]]:
        """How far each end of a value's range is from its level. The transform is increasing."""
        series = self.design.series
        model = self.model
        assert series.uncertainties is not None
        radii = series.uncertainties.decimals()
        if model.box_cox is None:
            sides = {radius: (arb(rational(radius or 0)),) for radius in set(radii)}
            return [sides[radius] for radius in radii]
        return [
            tuple(transformed(arb(rational(value) + rational(radius) * sign), model) - level for sign in (-1, 1))
            if value is not None and radius
            else ()
            for value, radius, level in zip(series.values.decimals(), radii, self.levels, strict=True)
        ]


def unless_too_wide(attempt: Callable[[], T]) -> T | None:
    try:
        return attempt()
    except Unproved as failure:
        if failure.reason is not Reason.PRECISION_EXHAUSTED:
            raise
        return None


def too_uncertain(why: str) -> Unproved:
    return Unproved(Reason.UNCERTAINTY_TOO_LARGE, why)
