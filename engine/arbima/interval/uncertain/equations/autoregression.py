"""The sums of squares of a pure AR model, for uncertain data.

The disturbance is u + Σ γ_b·(column b) + Δe, and the AR polynomial is Σ ξₘ·(filter m). A gap is a column too, whose
γ is its correction. So the shocks are Σ ψᵢ·(sequence i) with ψ = γ ⊗ ξ, and S = ψᵀGψ for the Gram matrix G of those
sequences. Only the entries of G that involve u depend on e. They are the statistics.

The shocks after the first p depend on the mean only through γ·φ(1). For their sum a multiple of that intercept is the
unknown and the weight of the mean's first sequence, and its other filters are cut to sum to zero. The equations are
then linear.

The exact sum is Σ(φu)ₜ² less the first p terms of the same sum for φ reversed; see forms/likelihood.py.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from flint import arb, arb_mat, arb_poly

from arbima.interval.arithmetic import jets
from arbima.interval.arithmetic.balls import check_size, column
from arbima.interval.arithmetic.jets import Jet, constant, gather, product
from arbima.interval.arithmetic.ladder import check_time
from arbima.interval.data import differenced
from arbima.interval.forms.likelihood import exact_form
from arbima.interval.terms import regression_balls
from arbima.interval.uncertain.bounds.expansion import patience
from arbima.interval.uncertain.bounds.statistics import Statistic, Statistics
from arbima.interval.uncertain.data import UncertainData
from arbima.interval.uncertain.equations.filters import Filters, combine
from arbima.interval.uncertain.equations.minimum import Sum, parameter_directions
from arbima.interval.uncertain.products import Products, backwards, dot, terms


@dataclass(frozen=True)
class _Window:
    """Σ sign·(filter·u)ₜ² for start ≤ t < stop."""

    filters: list[arb_poly]
    start: int
    stop: int
    sign: int


class Autoregression:
    def __init__(self, data: UncertainData, start: Sequence[arb], kind: Sum) -> None:
        self.data = data
        self.kind = kind
        self.centre = data.at(start)
        self.ar = Filters(data.layout, [x.value for x in self.centre.arma])
        self.products = Products(data, self.ar.degree)
        self.gaps = len(data.design.gaps)
        self.directions = parameter_directions(data, self.ar.directions, self.gaps)
        self.size = self.directions.shape[1]
        self.patience = patience(self.size, len(data.levels))
        self.intercept = data.design.free_mean and kind is Sum.CONDITIONAL
        p = self.ar.degree
        n = self.products.length
        check_size(4 * n * len(self.ar.filters) * (1 + self.size - self.ar.size))
        self.windows = [_Window(self.ar.filters, p if kind is Sum.CONDITIONAL else 0, n, 1)]
        if not kind.conditional:
            self.windows.append(_Window([backwards(h, p + 1) for h in self.ar.filters], 0, p, -1))

    def sums(self, unknowns: list[Jet[arb]]) -> tuple[Jet[arb_mat], Jet[arb]]:
        xi = gather(self.ar.weights(unknowns)).map(column)
        psi = product(_kronecker, gather([constant(arb(1)), *self._gamma(unknowns)]).map(column), xi)
        if self.intercept:
            place = len(self.ar.filters)
            unit = column([arb(1 if i == place else 0) for i in range(psi.value.nrows())])
            psi = psi.map(lambda part: column([arb(0) if i == place else x for i, x in enumerate(part.entries())]))
            psi += constant(unit) * unknowns[self.ar.size]
        value = product(lambda x, y: (x.transpose() * y)[0, 0], psi, psi.map(lambda x: self._gram * x))
        weights = product(_kronecker, xi, psi)
        zero = 0 * weights.value
        parts = {key: arb_mat([[part, *weights.parts.get(key, zero).entries()]]) for key, part in value.parts.items()}
        penalty = self._log_det(unknowns, xi) if self.kind is Sum.LIKELIHOOD else constant(arb(0))
        return Jet(parts, value.order), penalty

    def moves(self, unknowns: list[Jet[arb]]) -> list[Jet[arb]]:
        return combine(self.directions, [*unknowns[: self.ar.size], *self._gamma(unknowns)])

    def at_one(self, unknowns: list[Jet[arb]]) -> Jet[arb]:
        return self.ar.at_one(unknowns)

    def statistics(self, unknowns: list[Jet[arb]]) -> Statistics:
        return self._statistics

    def admissible(self, unknowns: list[Jet[arb]]) -> bool:
        return self.ar.stationary(unknowns)

    def _gamma(self, unknowns: list[Jet[arb]]) -> list[Jet[arb]]:
        gamma = unknowns[self.ar.size :]
        if self.intercept:
            gamma[0] = gamma[0] * self.ar.filters[0](arb(1)) / self.ar.at_one(unknowns)
        return gamma

    def _log_det(self, unknowns: list[Jet[arb]], xi: Jet[arb_mat]) -> Jet[arb]:
        """Integrating out the corrections adds the log determinant of their normal matrix."""
        if not self.gaps:
            return self.ar.log_det(unknowns)
        columns = len(self._columns)
        picks = arb_mat(
            [[1 if b == columns - self.gaps + gap else 0 for gap in range(self.gaps)] for b in range(columns)]
        )
        effects = xi.map(lambda part: _kronecker(picks, part))
        normal = product(lambda x, y: x.transpose() * y, effects, effects.map(lambda x: self._gram * x))
        return self.ar.log_det(unknowns) + jets.log_det(normal)

    @cached_property
    def _columns(self) -> list[arb_poly]:
        """u at the estimate, and what each further unknown adds to it. All are over the design's scale."""
        data = self.data
        design = self.data.design
        scale = arb(self.data.design.scale)
        every = [[arb(1)] * self.products.length] if data.layout.has_mean else []
        every += [differenced(values, data.model) for values in regression_balls(design.series, data.model)]
        free = [
            arb_poly(values) for slot, values in zip(data.layout.beta_slots, every, strict=True) if slot.fixed is None
        ]
        moves = [
            sum((x * (-arb(weight) / scale) for weight, x in zip(way, free, strict=True) if weight), arb_poly())
            for way in design.beta_jacobian().T.tolist()
        ]
        gaps = [data.differencing.head.left_shift(gap).right_shift(data.model.lost) for gap in design.gaps.tolist()]
        u = arb_poly(data.disturbance(self.centre.beta).value.balls())
        if gaps:
            corrections = exact_form(data, self.centre).best_unknowns.value.entries()
            u = sum((gap * value.mid() for gap, value in zip(gaps, corrections, strict=True)), u)
        return [u * (1 / scale), *moves, *gaps]

    def _sequences(self, window: _Window) -> Iterator[arb_poly]:
        """Each column through each filter, from the start of the window."""
        first, *others = window.filters
        levelled = [first, *(h - first * (h(arb(1)) / first(arb(1))) for h in others)]
        for place, values in enumerate(self._columns):
            for h in levelled if place == 1 and self.intercept else window.filters:
                check_time()
                yield (h * values.truncate(window.stop)).truncate(window.stop).right_shift(window.start)

    @cached_property
    def _gram(self) -> arb_mat:
        count = len(self._columns) * len(self.ar.filters)
        gram = arb_mat(count, count)
        for window in self.windows:
            width = window.stop - window.start
            check_time(count * count * width * 2e-8)
            rows = arb_mat(count, width, [x for values in self._sequences(window) for x in terms(values, width)])
            gram += rows * rows.transpose() * window.sign
        return gram

    @cached_property
    def _statistics(self) -> Statistics:
        return Statistics(self.products.radii, len(self.ar.filters) * self._gram.nrows(), self._each_statistic())

    def _each_statistic(self) -> Iterator[Statistic]:
        """For filter m and sequence i: 2⟨filter·Δe, sequence⟩, plus ⟨filter·Δe, its filter·Δe⟩ if it is one of u's."""
        products = self.products
        filters = self.ar.filters
        n = self.products.length
        mirrored = [
            [backwards(values, w.stop - w.start).left_shift(n - w.stop) * (2 * w.sign) for values in self._sequences(w)]
            for w in self.windows
        ]
        edges = [self._edges(m) for m in range(len(filters))]
        for m, h in enumerate(filters):
            for i, sequences in enumerate(zip(*mirrored, strict=True)):
                parts = (w.filters[m] * values for w, values in zip(self.windows, sequences, strict=True))
                linear = products.linear(sum(parts, arb_poly()))
                if i < len(filters):
                    yield Statistic(linear, products.lags(h, filters[i]), dot(edges[m], edges[i]))
                else:
                    yield Statistic(linear)

    def _edges(self, m: int) -> list[arb]:
        """Bounds on the terms in which this sum of squares of the errors differs from the endless one."""
        openings = [self.products.opening(window.filters[m]) for window in self.windows if window.start == 0]
        return [bound for bounds in (self.products.overhang(self.ar.filters[m]), *openings) for bound in bounds]


def _kronecker(left: arb_mat, right: arb_mat) -> arb_mat:
    """For a `right` of one column."""
    if left.ncols() == 1:
        return column((left * right.transpose()).entries())
    return arb_mat([[a * b for a in row] for row in left.tolist() for b in right.entries()])
