"""The two filters of the form eᵀKe, and the unknowns that enter e."""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

from flint import arb, arb_mat

from arbima.interval.arithmetic.blocks import Rows
from arbima.interval.arithmetic.division import Reciprocal
from arbima.interval.arithmetic.jets import Jet, constant, quotient
from arbima.interval.arithmetic.sequences import ENDLESS, Terms
from arbima.interval.data import BallDesign


class Divisor(NamedTuple):
    ma: Jet[Terms]
    reciprocal: Reciprocal  # of its value

    def divide(self, top: Jet[Terms]) -> Jet[Terms]:
        """To the order of `top` alone."""
        return quotient(top, self.ma.up_to(top.order), self.reciprocal)


class Side:
    """The term sign·|u·e|² of the form, over the first `length` entries of e, for the filter u = top/bottom."""

    def __init__(self, top: Jet[Terms], divisor: Divisor | None, length: int, sign: int) -> None:
        """The bottom is the θ of `divisor`, or else 1."""
        self.top = top
        self.divisor = divisor
        self.length = length
        self.sign = sign

    @cached_property
    def weights(self) -> Jet[Terms]:
        """top/(θ + Δ) = top·(1/θ − Δ/θ² + Δ²/θ³), so three divisions serve every part."""
        if self.divisor is None:
            return self.top.map(lambda terms: terms.first(self.length))
        top = self.top
        reciprocal = self.divisor.reciprocal
        change = Jet({key: -part for key, part in self.divisor.ma.parts.items() if key}, top.order)
        power = reciprocal * Terms.of([arb(1)], self.length)
        result = top * constant(power)
        for _ in range(top.order if change.parts else 0):
            top = top * change
            power = reciprocal * power
            result += top * constant(power)
        return result

    @cached_property
    def rows(self) -> Rows:
        """The parts of the weights, in their order."""
        return Rows(list(self.weights.parts.values()))

    def filtered(self, e: Jet[Terms]) -> Jet[Terms]:
        """u·e, to the order of e alone."""
        product = self.top.up_to(e.order) * e.map(lambda terms: terms.first(self.length))
        return product if self.divisor is None else self.divisor.divide(product)

    def pulled(self, a: Jet[Terms]) -> Jet[Terms]:
        """Its transpose: Σ u[k]·a[t + k] at each t, for an `a` of `length` terms. Zeros follow."""
        return self.filtered(a.map(Terms.mirrored)).map(lambda terms: terms.mirrored().padded(ENDLESS - self.length))


class Filters:
    """For `count` entries of a disturbance. The weights run on for `beyond` more terms, to serve forecasts."""

    def __init__(
        self, data: BallDesign, arma: Sequence[Jet[arb]], count: int, gaps: Sequence[int], beyond: int = 0
    ) -> None:
        self.p, self.q = data.degrees
        self.order = max((jet.order for jet in arma), default=0)
        self.ar, self.ma = (Jet(jet.parts, self.order) for jet in data.polynomials(arma))
        self.differencing = data.differencing
        lost = data.model.lost
        # A gap adds the differencing polynomial to e. That of an early gap starts within the presample, where it only
        # shears the unknowns, so the presample is made long enough to hold it.
        self.presample = max(self.q, self.p - count, lost - min(gaps, default=lost))
        self.gaps = [self.presample + gap - lost for gap in gaps]
        self.length = self.presample + count
        self.state = max(self.q, self.p + lost if gaps else self.p)
        _, ma, _, sma = data.layout.split([jet.value for jet in arma])
        factors = [(ma, 1), (sma, data.layout.period)]
        self.reciprocal = Reciprocal(self.ma.value, factors, self.length + beyond + self.state)
        self.divisor = Divisor(self.ma, self.reciprocal)
        self.sides = [Side(self.ar, self.divisor, self.length, 1)]
        if self.p:
            backwards = self.ar.map(lambda terms: terms.first(self.p + 1).mirrored().first(self.p))
            self.sides.append(Side(backwards, self.divisor, self.p, -1))

    def pull(self, e: Terms) -> Terms:
        """Ke"""
        terms = [side.pulled(side.filtered(constant(e))).value for side in self.sides]
        return terms[0] + -terms[1] if self.p else terms[0]

    def spread(self, unknowns: list[arb]) -> Terms:
        """Ez"""
        result = Terms.of(unknowns[: self.presample], self.length)
        if self.gaps:
            corrections = [arb(0)] * (self.gaps[-1] + 1)
            for place, value in zip(self.gaps, unknowns[self.presample :], strict=True):
                corrections[place] = value
            result += self.differencing * Terms.of(corrections, self.length)
        return result

    def collected(self, pulls: Sequence[Terms]) -> arb_mat:
        """A column Eᵀλ for each λ."""
        rows = [pull.at(range(self.presample)) for pull in pulls]
        if self.gaps:
            for row, pull in zip(rows, pulls, strict=True):
                row += self.differencing.against(pull, self.length).at(self.gaps)
        return arb_mat(rows).transpose()
