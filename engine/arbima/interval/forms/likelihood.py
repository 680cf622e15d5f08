"""The exact sum of squares, the determinant, and the conditional sums, in balls and with derivatives.

Put m ≥ q unknown values v in front of w, and let x = [v; w]/θ(B), of length L ≥ p. This change of variables
has Jacobian 1, and x is L values of the pure AR process, whose density is known (Ljung and Box, 1979):

    σ² xᵀΓ⁻¹x = |φ(B)x|² − |Cx|²,  C[i, j] = φ[i + j + 1] on the first p values,

with φ[k] the coefficient of Bᵏ. The form is quadratic in v and in the corrections to the gaps: call it
S₀ + 2zᵀv + vᵀNv. Integrating them all out leaves S = S₀ − zᵀN⁻¹z and det(Γ/σ²) = det N/det Q, where Q is
the form on p values alone. This needs a stationary φ, but any θ.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

from flint import arb, arb_mat

from arbima.interval.arithmetic import jets
from arbima.interval.arithmetic.balls import check_size, inverse
from arbima.interval.arithmetic.blocks import Block
from arbima.interval.arithmetic.jets import Jet, constant, gram, product, quotient
from arbima.interval.arithmetic.ladder import check_time
from arbima.interval.arithmetic.sequences import Terms, divided
from arbima.interval.data import BallDesign, Coefficients
from arbima.model.results.parts import Reason, Unproved

_SECONDS_A_PRODUCT = 1e-8  # of two balls inside a large matrix product, roughly
_LARGEST_PRODUCT = 4e8  # FLINT cannot be interrupted, so no single step may take more than seconds


@dataclass(frozen=True)
class Unknown:
    """A presample value or a gap correction: its effect on x is `effect`, after `delay` zeros."""

    effect: int  # an index into ExactForm.effects
    delay: int


class ExactForm:
    """The quadratic form of the first `count` entries of a disturbance. Later entries serve forecasts."""

    def __init__(
        self, data: BallDesign, arma: Sequence[Jet[arb]], disturbance: Jet[Terms], count: int, gaps: Sequence[int]
    ) -> None:
        self.p, q = data.degrees
        self.ar, self.ma = data.polynomials(arma)
        presample = max(q, self.p - count)
        self.length = presample + count
        whole = presample + disturbance.value.length
        _check_series(self.ar, self.ma, disturbance)
        reciprocal = self.ma.value.reciprocal(whole)
        self.x = quotient(disturbance.map(lambda terms: terms.delayed(presample)), self.ma, reciprocal)
        self.shocks = self.ar * self.x
        patterns, self.unknowns = _unknowns(data, presample, gaps)
        self.effects = [quotient(constant(pattern.first(whole)), self.ma, reciprocal) for pattern in patterns]
        self.shock_effects = [self.ar * effect for effect in self.effects]

    @cached_property
    def sum_of_squares(self) -> Jet[arb]:
        shocks = self.shocks.map(lambda terms: Block.of([(terms, 0)], self.length))
        form = gram(Block.dots, shocks)
        if self.p:
            form -= gram(_dots, self._data_corner)
        if self.unknowns:
            form += product(lambda z, v: z.transpose() * v, self._cross, self.best_unknowns)
        return form.map(lambda matrix: matrix[0, 0])

    @cached_property
    def log_det(self) -> Jet[arb]:
        """log det(Γ/σ²)"""
        result = jets.log_det(self._normal) if self.unknowns else constant(arb(0))
        if self.p:
            lower = self.ar.map(lambda terms: _matrix(terms, self.p, lambda i, j: j - i))
            result -= jets.log_det(gram(_dots, lower) - gram(_dots, self._hankel))
        return result

    @cached_property
    def normal_inverse(self) -> arb_mat:
        """The covariance of the unknowns given the data, over σ²."""
        return inverse(self._normal.value)

    @cached_property
    def best_unknowns(self) -> Jet[arb_mat]:
        """Their mean given the data."""
        return -quotient(self._cross, self._normal, self.normal_inverse)

    @cached_property
    def _normal(self) -> Jet[arb_mat]:
        whole = gram(Block.dots, self._unknown_shocks)
        return whole - gram(_dots, self._unknown_corner) if self.p else whole

    @cached_property
    def _cross(self) -> Jet[arb_mat]:
        shocks = self.shocks.map(lambda terms: Block.of([(terms, 0)], self._width))
        whole = product(Block.dots, self._unknown_shocks, shocks)
        return whole - product(_dots, self._unknown_corner, self._data_corner) if self.p else whole

    @cached_property
    def _width(self) -> int:
        """How far the heads of the unknowns' shocks reach, so that cutting there loses none of their terms."""
        reach = [max(terms.head.length() for terms in effect.parts.values()) for effect in self.shock_effects]
        return min(self.length, max(reach[unknown.effect] + unknown.delay for unknown in self.unknowns))

    @cached_property
    def _unknown_shocks(self) -> Jet[Block]:
        parts = len(self.shock_effects[0].parts)
        check_size(2 * parts * len(self.unknowns) * (self._width + len(self.unknowns)))
        _check_product(len(self.unknowns) ** 2 * self._width, parts)
        return _stacked(self.shock_effects, self.unknowns).map(lambda shifted: Block.of(shifted, self._width))

    @cached_property
    def _hankel(self) -> Jet[arb_mat]:
        _check_product(self.p**3, len(self.ar.parts))
        return self.ar.map(lambda terms: _matrix(terms, self.p, lambda i, j: i + j + 1))

    @cached_property
    def _data_corner(self) -> Jet[arb_mat]:
        return self._corner(self.x.map(lambda terms: [(terms, 0)]))

    @cached_property
    def _unknown_corner(self) -> Jet[arb_mat]:
        return self._corner(_stacked(self.effects, self.unknowns))

    def _corner(self, sequences: Jet[list[tuple[Terms, int]]]) -> Jet[arb_mat]:
        """Cx for each sequence x, as rows. C is symmetric."""
        return sequences.map(lambda shifted: Block.of(shifted, self.p).balls()) * self._hankel


def exact_form(data: BallDesign, coefficients: Coefficients) -> ExactForm:
    disturbance = data.disturbance(coefficients.beta, coefficients.delta)
    return ExactForm(data, coefficients.arma, disturbance, disturbance.value.length, data.design.gaps.tolist())


def conditional_sum(data: BallDesign, coefficients: Coefficients, skipped: int) -> Jet[arb]:
    """Σa², with the first `skipped` shocks and all that came before the series taken as zero."""
    if len(data.design.gaps):
        raise Unproved(Reason.UNSUPPORTED, "a conditional sum is not defined for a series with gaps")
    ar, ma = data.polynomials(coefficients.arma)
    disturbance = data.disturbance(coefficients.beta, coefficients.delta)
    _check_series(ar, ma, disturbance)
    return squared_length(divided((ar * disturbance).map(lambda terms: terms.after(skipped)), ma))


def squared_length(sequence: Jet[Terms]) -> Jet[arb]:
    blocks = sequence.map(lambda terms: Block.of([(terms, 0)], terms.length))
    return gram(Block.dots, blocks).map(lambda matrix: matrix[0, 0])


def log_likelihood(sum_of_squares: arb, log_det: arb, observations: int) -> arb:
    """With σ² at its best value, S/n."""
    return -(observations * ((2 * arb.pi() * sum_of_squares / observations).log() + 1) + log_det) / 2


def _unknowns(data: BallDesign, presample: int, gaps: Sequence[int]) -> tuple[list[Terms], list[Unknown]]:
    """The patterns that unknowns add to [v; w], and the unknowns."""
    patterns = [Terms.of([arb(1)])]
    lost = data.model.lost
    unknowns = [Unknown(0, delay) for delay in range(presample)]
    places: dict[int, int] = {}
    for gap in gaps:
        # Differencing spreads a gap, and the start of w cuts off the front of an early one.
        cut = max(lost - gap, 0)
        if cut not in places:
            places[cut] = len(patterns)
            patterns.append(data.differencing.after(cut))
        unknowns.append(Unknown(places[cut], presample + gap - lost + cut))
    return patterns, unknowns


def _stacked(effects: Sequence[Jet[Terms]], unknowns: Sequence[Unknown]) -> Jet[list[tuple[Terms, int]]]:
    """The effects are constants put through the same filters, so they all have the same parts."""
    parts = {key: [(effects[u.effect].parts[key], u.delay) for u in unknowns] for key in effects[0].parts}
    return Jet(parts, effects[0].order)


def _matrix(polynomial: Terms, size: int, lag: Callable[[int, int], int]) -> arb_mat:
    """Entry (i, j) is the coefficient at lag(i, j), or zero at a negative lag."""
    terms = polynomial.first(2 * size).balls()
    zero = arb(0)
    lags = (lag(i, j) for i in range(size) for j in range(size))
    return arb_mat(size, size, [terms[k] if k >= 0 else zero for k in lags])


def _dots(left: arb_mat, right: arb_mat) -> arb_mat:
    return left * right.transpose()


def _check_series(ar: Jet[Terms], ma: Jet[Terms], disturbance: Jet[Terms]) -> None:
    shapes = [jet.map(lambda _: arb(1)) for jet in (ar, ma, disturbance)]
    check_size(4 * len((shapes[0] * shapes[2] / shapes[1]).parts) * disturbance.value.length)


def _check_product(multiplications: int, count: int) -> None:
    if multiplications > _LARGEST_PRODUCT:
        raise Unproved(Reason.TOO_LARGE, "the period, or the number of gaps, makes the proof's matrices too large")
    check_time(multiplications * count * _SECONDS_A_PRODUCT)
