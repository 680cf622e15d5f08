"""S and the log determinant, with their derivatives.

S is the least value over z of a form F(x, z) that is quadratic in z, where x are the parameters. So with z held at
its best value, S and F have the same value and gradient, and S″ = F″ − 2cᵀN⁻¹c, where c = Eᵀ(Ke)′.
"""

from collections.abc import Sequence
from functools import cached_property
from typing import TypeVar

from flint import arb, arb_mat

from arbima.interval.arithmetic import jets
from arbima.interval.arithmetic.balls import total
from arbima.interval.arithmetic.blocks import Rows
from arbima.interval.arithmetic.jets import Jet, Monomial, constant
from arbima.interval.arithmetic.sequences import Terms
from arbima.interval.data import BallDesign, Coefficients
from arbima.interval.forms.exact.cost import plan
from arbima.interval.forms.exact.filters import Filters, Side
from arbima.interval.forms.exact.presample import Presample
from arbima.interval.forms.exact.segments import Segments

T = TypeVar("T", arb, Terms)


class ExactSums:
    """The disturbance must share none of its variables with `arma`."""

    def __init__(self, data: BallDesign, coefficients: Coefficients) -> None:
        count = len(data.design.response)
        gaps = data.design.gaps.tolist()
        ends = plan(data, coefficients, count, gaps)
        self.filters = filters = Filters(data, coefficients.arma, count, gaps)
        disturbance = data.disturbance(coefficients.beta, coefficients.delta)
        self.disturbance = disturbance.map(lambda terms: terms.delayed(filters.presample))
        self.order = max(filters.order, self.disturbance.order)
        assert set(self.disturbance.linear).isdisjoint(filters.ar.linear + filters.ma.linear)
        self.normal: Presample | Segments | None = None
        if gaps:
            self.normal = Segments(filters, ends)
        elif filters.presample:
            self.normal = Presample(filters.sides, filters.presample)

    @cached_property
    def log_det(self) -> Jet[arb]:
        """log det(Γ/σ²)"""
        return self.log_det_less_pivots() + log_det_of(self.pivots)

    @property
    def pivots(self) -> list[arb_mat]:
        """Matrices whose determinants multiply to that of N. They are slow to take, and no derivative needs them."""
        return self.normal.pivots if self.normal else []

    def log_det_less_pivots(self) -> Jet[arb]:
        """`log_det` with all its derivatives, but with `log_det_of(pivots)` left out of its value."""
        result = self.normal.log_det_change() if self.normal else constant(arb(0))
        return result - _pure_log_det(self.filters) if self.filters.p else result

    @cached_property
    def sum_of_squares(self) -> Jet[arb]:
        filters = self.filters
        e = self.disturbance.value
        if self.normal:
            e += filters.spread((-self.normal.solve(filters.collected([filters.pull(e)]))).entries())
        columns = {key: self.disturbance.parts[key] for key in self.disturbance.linear}
        whole = Jet(columns | {(): e}, 1) if self.order == 2 else constant(e)
        shocks = [side.filtered(whole) for side in filters.sides]
        result = _signed([_square(side, e, a, self.order) for side, a in zip(filters.sides, shocks, strict=True)])
        if not (columns or (self.normal and self.order == 2)):
            return result
        pulls = _signed([side.pulled(a) for side, a in zip(filters.sides, shocks, strict=True)])
        if columns:
            result += _regression(columns, pulls)
        bends: dict[Monomial, Terms] = {key: part for key, part in self.disturbance.parts.items() if len(key) == 2}
        if bends:
            result += _curved_regression(bends, pulls.value)
        if self.normal and pulls.linear:
            cross = filters.collected([pulls.parts[key] for key in pulls.linear])
            result -= jets.from_pairs(pulls.linear, cross.transpose() * self.normal.solve(cross))
        return result


def log_det_of(pivots: Sequence[arb_mat]) -> arb:
    return total(map(jets.log_determinant, pivots))


def _pure_log_det(filters: Filters) -> Jet[arb]:
    """log det Q. The commonest models have it in closed form."""
    if filters.p > 2:
        pure = Presample([Side(side.top, None, filters.p, side.sign) for side in filters.sides], filters.p)
        return pure.log_det_change() + log_det_of(pure.pivots)
    first, second = (filters.ar.map(lambda terms, lag=lag: terms.at([lag])[0]) for lag in (1, 2))  # type: ignore[misc]
    if filters.p == 1:
        return jets.log(1 - first * first)
    low = 1 - second
    high = 1 + second
    return jets.log(low * low * (high * high - first * first))


def _square(side: Side, e: Terms, a: Jet[Terms], order: int) -> Jet[arb]:
    """|a|² for a = u·e, as only u varies: |a + Δu·e|² = |a|² + 2a·(Δu·e) + |Δu·e|².

    The middle term is 2Δu·c, where c[k] = Σ e[t]·a[t + k], so each part of u costs one dot product. It needs c
    only as far as the heads of those parts reach, since the bounds on c hold for all of it.
    """
    weights = side.weights
    moves = [a.parts[key] for key in weights.linear] if order == 2 else []
    squares = Rows([a.value, *moves]).dots().tolist()
    parts = {}
    if weights.linear:
        lagged = e.first(side.length).against(a.value, side.rows.width)
        parts = dict(zip(weights.parts, (side.rows.dots([lagged]) * 2).entries(), strict=True))
    result = Jet(parts | {(): squares[0][0]}, order)
    return result + jets.from_pairs(weights.linear, arb_mat([row[1:] for row in squares[1:]])) if moves else result


def _regression(columns: dict[Monomial, Terms], pulls: Jet[Terms]) -> Jet[arb]:
    """What a change Δe adds to eᵀKe: 2Δeᵀ(K + ΔK)e + ΔeᵀKΔe. `pulls` has Ke, and for second order ΔKe and KΔe."""
    result = Jet[arb]({}, 0)
    for key, row in zip(columns, Rows(list(columns.values())).dots(list(pulls.parts.values())).tolist(), strict=True):
        for other, entry in zip(pulls.parts, row, strict=True):
            jets.add_to(result.parts, tuple(sorted(key + other)), entry if other in columns else 2 * entry)
    return result


def _curved_regression(bends: dict[Monomial, Terms], pull: Terms) -> Jet[arb]:
    """What the second-order parts Δ₂e of a transfer function add to eᵀKe: 2Δ₂eᵀKe, where `pull` is Ke."""
    products = Rows(list(bends.values())).dots([pull]) * 2
    return Jet(dict(zip(bends, products.entries(), strict=True)), 2)


def _signed(sides: list[Jet[T]]) -> Jet[T]:
    return sides[0] - sides[1] if len(sides) > 1 else sides[0]
