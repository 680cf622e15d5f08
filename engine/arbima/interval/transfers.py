"""The effect of an input that passes through ω(B)/δ(B) · B^delay, in balls and with derivatives.

The input x has always had its first value x₀. So x = x₀ + u, where u is zero up to its start, and the effect is

    x₀·ω(1)/δ(1) + ω(B)B^delay·u/δ(B).

The first term is the sum of a series that converges only if the roots of δ are outside the unit circle.
"""

from collections.abc import Sequence
from typing import TypeVar

from flint import arb

from arbima.interval.arithmetic.balls import check_size, column_balls, too_wide
from arbima.interval.arithmetic.division import Reciprocal
from arbima.interval.arithmetic.jets import Jet, constant, gather, quotient
from arbima.interval.arithmetic.roots import polynomial_verdict
from arbima.interval.arithmetic.sequences import Terms, polynomial
from arbima.model.inputs.series import Series
from arbima.model.inputs.spec import Model
from arbima.model.results.parts import Reason, Unproved, Verdict
from arbima.preparation.filters import Filter
from arbima.preparation.layout import Layout
from arbima.preparation.terms import filter_input

T = TypeVar("T")


class FilteredInput:
    """One filter's input, at the working precision."""

    def __init__(self, series: Series, model: Model, layout: Layout, filter_: Filter) -> None:
        self.filter = filter_
        self.given = [slot.fixed for slot in _own(layout.delta_slots, filter_.deltas)]
        values, self.lead = filter_input(series, model, filter_)
        check_size(4 * len(values))
        balls = column_balls(values)
        self.first = Terms.of([balls[0]] * len(series), len(series))  # x₀ at each time of the series
        self.changes = Terms.of([x - balls[0] for x in balls], len(balls))  # u, from `lead` steps before the series

    def effect(self, beta: Sequence[Jet[arb]], delta: Sequence[Jet[arb]]) -> Jet[Terms]:
        """The effect at each time of the series. Success proves that the response dies out."""
        omegas = _own(beta, self.filter.omegas)
        deltas = _own(delta, self.filter.deltas)
        self._require_dying_out([x.value for x in deltas])
        parts = (len(omegas) + len(deltas) + 1) * (len(deltas) + 1)
        check_size(4 * parts * self.changes.length)
        denominator = polynomial(deltas)
        reciprocal = Reciprocal(denominator.value, [([x.value for x in deltas], 1)], self.changes.length)
        filtered = quotient(constant(self.changes), denominator, reciprocal)
        numerator = gather(omegas).map(lambda terms: Terms.of(terms).delayed(self.filter.delay))
        moving = (numerator * filtered).map(lambda terms: terms.after(self.lead))
        return moving + constant(self.first) * gain(self.filter, beta, delta)

    def _require_dying_out(self, deltas: list[arb]) -> None:
        verdict = polynomial_verdict(deltas, self.given)
        if verdict is Verdict.UNDECIDED:
            raise too_wide(f"the response to {self.filter.name} could not be shown to die out")
        if verdict is Verdict.DISPROVED:
            raise Unproved(Reason.ON_BOUNDARY, f"the response to {self.filter.name} does not die out")


def gain(filter_: Filter, beta: Sequence[Jet[arb]], delta: Sequence[Jet[arb]]) -> Jet[arb]:
    """ω(1)/δ(1)"""
    zero = constant(arb(0))
    return sum(_own(beta, filter_.omegas), zero) / (1 - sum(_own(delta, filter_.deltas), zero))


def _own(vector: Sequence[T], places: range) -> list[T]:
    return [vector[place] for place in places]
