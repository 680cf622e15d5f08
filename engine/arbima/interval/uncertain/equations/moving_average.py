"""The sums of squares of any model, MA terms included, for data of small uncertainty.

At the centre of a box the statistics are S and its derivatives, whose linear dependence on each value is kept. Their
quadratic part is the same sum on the errors alone. That, and the slopes across the box, are found with a plain ball
on each value and coefficient, which overstates them many times over and is what limits this proof.
"""

from collections.abc import Sequence

import numpy as np
from flint import arb, arb_mat

from arbima.interval.arithmetic.balls import within
from arbima.interval.arithmetic.jets import Jet, constant
from arbima.interval.arithmetic.roots import factor_verdicts
from arbima.interval.data import BallDesign, Coefficients
from arbima.interval.forms.likelihood import conditional_sum, exact_form
from arbima.interval.uncertain.bounds.statistics import Statistic, Statistics
from arbima.interval.uncertain.data import UncertainData, WideData
from arbima.interval.uncertain.equations.filters import combine
from arbima.interval.uncertain.equations.minimum import Sum, parameter_directions
from arbima.interval.uncertain.gradient import conditional_gradient, exact_gradient
from arbima.model.results.parts import Verdict


class MovingAverage:
    def __init__(self, data: UncertainData, start: Sequence[arb], kind: Sum) -> None:
        self.data = data
        self.start = start
        self.kind = kind
        self.skipped = data.degrees[0] if kind is Sum.CONDITIONAL else 0
        self.directions = parameter_directions(data, [np.eye(len(data.layout.free_arma))])
        self.size = len(start)
        self.patience = 0  # splitting gains little here, at a great cost
        self.scale = arb(data.design.scale)
        self.errors = WideData(data.design, [within(radius) for radius in data.radii])

    def sums(self, unknowns: list[Jet[arb]]) -> tuple[Jet[arb_mat], Jet[arb]]:
        across = any(x.order == 2 for x in unknowns)
        total, penalty = self._sums(self.data.wide if across else self.data, self._coefficients(unknowns))
        parts = {}
        for key in {*total.parts, *self._keys}:
            value = total.parts.get(key, arb(0)) / self.scale / self.scale
            parts[key] = arb_mat([[value, *(1 if key == other and not across else 0 for other in self._keys)]])
        return Jet(parts, total.order), penalty

    def moves(self, unknowns: list[Jet[arb]]) -> list[Jet[arb]]:
        return combine(self.directions, unknowns)

    def at_one(self, unknowns: list[Jet[arb]]) -> Jet[arb]:
        ar, _, sar, _ = self.data.layout.split(self._coefficients(unknowns).arma)
        return (1 - sum(ar, constant(arb(0)))) * (1 - sum(sar, constant(arb(0))))

    def statistics(self, unknowns: list[Jet[arb]]) -> Statistics:
        data = self.data
        coefficients = self._coefficients(unknowns)
        if self.kind.conditional:
            linear = conditional_gradient(data, coefficients, self.skipped)
        else:
            linear = exact_gradient(data, exact_form(data, coefficients), len(data.design.response))
        alone = Coefficients(coefficients.arma, [constant(arb(0))] * len(coefficients.beta))
        quadratic = self._sums(self.errors, alone)[0] / (self.scale * self.scale)
        each = (
            Statistic([2 * x / self.scale for x in linear.parts.get(key, ())], rest=quadratic.parts.get(key, 0))
            for key in self._keys
        )
        return Statistics([radius / self.scale for radius in data.radii], len(self._keys), each)

    def admissible(self, unknowns: list[Jet[arb]]) -> bool:
        """An MA factor that is wholly given need not be invertible."""
        layout = self.data.layout
        verdicts = factor_verdicts(layout, [x.value for x in self._coefficients(unknowns).arma])
        places = layout.split(range(layout.arma_size))
        free = set(layout.free_arma.tolist())
        needed = [True, bool(free & set(places[1])), True, bool(free & set(places[3]))]
        return all(verdict is Verdict.PROVED for verdict, need in zip(verdicts, needed, strict=True) if need)

    @property
    def _keys(self) -> list[tuple[int, ...]]:
        return [(), *((j,) for j in range(self.size))]

    def _coefficients(self, unknowns: list[Jet[arb]]) -> Coefficients:
        moves = self.moves(unknowns)
        return self.data.coefficients([move + value for move, value in zip(moves, self.start, strict=True)])

    def _sums(self, data: BallDesign, coefficients: Coefficients) -> tuple[Jet[arb], Jet[arb]]:
        if self.kind.conditional:
            return conditional_sum(data, coefficients, self.skipped), constant(arb(0))
        form = exact_form(data, coefficients)
        return form.sum_of_squares, form.log_det if self.kind is Sum.LIKELIHOOD else constant(arb(0))
