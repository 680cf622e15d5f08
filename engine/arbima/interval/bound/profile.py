"""Enclosing the end of a profile-likelihood interval: the furthest that one parameter goes while ℓ ≥ max ℓ − z²/2.

A model proved to be in that set gives the inner bound. A cover of all that lies further out gives the outer one.
"""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple, TypeAlias

import numpy as np
from flint import arb

from arbima.interval.arithmetic.balls import ball, enclosure
from arbima.interval.arithmetic.doubles import rounded_up
from arbima.interval.arithmetic.ladder import working
from arbima.interval.arithmetic.roots import beyond
from arbima.interval.bound.cell import Corners, least, lower_bounds
from arbima.interval.bound.claim import attained, claiming, likelihood_at, models
from arbima.interval.bound.cover import Cover
from arbima.interval.bound.problem import BITS, Problem
from arbima.interval.bound.space import MARGIN
from arbima.interval.claims import GlobalClaim
from arbima.model.inputs.numbers import FloatArray, Number
from arbima.model.inputs.options import Deadline
from arbima.model.results.fits import Fit
from arbima.model.results.parts import Enclosure, Parameter, Quantity, Unproved, Verdict
from arbima.preparation.design import Design
from arbima.preparation.layout import Layout, Slot

_DIGITS = 10


class End(NamedTuple):
    """One end of one parameter's interval."""

    slot: Slot
    direction: int  # +1 for the upper end, in the engine's sign


@dataclass(frozen=True)
class Guess:
    """Hints for one end, in the data's units and the engine's sign."""

    inner: FloatArray  # arma and then beta, of a model just inside the set
    outer: float  # a value of the parameter just outside it
    slope: float  # of the profile of F there
    search: Callable[[Cover, float], None]  # refines a cover toward a level


Guesser: TypeAlias = Callable[[End, float], Guess | None]  # from an estimate of the end, in the engine's sign


def with_enclosed_limits(fit: Fit, design: Design, confidence: Number, guesser: Guesser, deadline: Deadline) -> Fit:
    """`fit` is proved global, and has its profile intervals as estimates. An end that is not proved stays one."""
    claim = fit._claim
    assert isinstance(claim, GlobalClaim) and claim.is_global
    cut = cut_level(attained(fit, design, deadline), claim.bound, confidence)

    def enclosed(limit: Quantity | None, end: End) -> Quantity | None:
        if limit is None or deadline.remaining <= 0:
            return limit
        with suppress(Unproved):
            guess = guesser(end, end.slot.sign * limit.estimate)
            if guess and (bounds := enclose_end(design, cut, end, guess, deadline)):
                return Quantity(min(max(limit.estimate, float(bounds.lower)), float(bounds.upper)), bounds)
        return limit

    def with_both_ends(slot: Slot, row: Parameter) -> Parameter:
        limits = row.confidence_interval
        if limits is None:
            return row
        lower = enclosed(limits.lower, End(slot, -slot.sign))
        upper = enclosed(limits.upper, End(slot, slot.sign))
        return replace(row, confidence_interval=replace(limits, lower=lower, upper=upper))

    rows = [with_both_ends(slot, row) for slot, row in zip(design.layout.slots, fit.parameters, strict=True)]
    if rows == fit.parameters:
        return fit
    return claiming(replace(fit, parameters=rows), replace(claim, profiled=models(design, MARGIN)))


def cut_level(maximum: arb, bound: Decimal, confidence: Number) -> arb:
    """max ℓ − z²/2. The maximum lies between the proved optimum's value and the global bound."""
    with working(BITS):
        return maximum.union(ball(bound)) - ball(confidence).erfinv() ** 2


def enclose_end(design: Design, cut: arb, end: End, guess: Guess, deadline: Deadline) -> Enclosure | None:
    """The enclosure in the user's sign, or None where either side is not proved."""
    layout = design.layout
    slot, direction = end
    inner = guess.inner.tolist()
    if not in_space(layout, guess.inner):
        return None
    if not likelihood_at(design, [Decimal(inner[free.index]) for free in layout.free], deadline) > cut:
        return None
    outer = direction * _largest(layout, slot.index)
    if direction * guess.outer < direction * outer:
        outer = guess.outer
        if not _nothing_beyond(design, cut, end, guess, deadline):
            return None
    lower, upper = sorted([slot.sign * inner[slot.index], slot.sign * outer])
    with working(BITS):
        return Enclosure(enclosure(arb(lower), _DIGITS).lower, enclosure(arb(upper), _DIGITS).upper)


def in_space(layout: Layout, arma: FloatArray) -> bool:
    """Whether each factor with a free coefficient has its roots where the cover's are."""
    with working(BITS):
        values = [arb(0)] * layout.arma_size
        for slot in layout.slots:
            if slot.index < layout.arma_size:
                values[slot.index] = arb(float(arma[slot.index])) if slot.fixed is None else ball(slot.fixed)
        margins = [ball(MARGIN), arb(1), ball(MARGIN), arb(1)]  # of ar, ma, sar and sma
        return all(
            beyond([values[index] for index in places], margin) is Verdict.PROVED
            for places, margin in zip(layout.split(range(layout.arma_size)), margins, strict=True)
            if any(index in layout.free_arma for index in places)
        )


def cover_beyond(design: Design, end: End, guess: Guess) -> Cover:
    """A cover of the models whose parameter is at `guess.outer`, or further out."""
    layout = design.layout
    regression = [free for free in layout.free if free.index >= layout.arma_size]
    beta = [Fraction(guess.outer if free == end.slot else guess.inner[free.index]) for free in regression]
    if end.slot in regression:
        return Cover(Problem.of(design, beta, regression.index(end.slot), end.direction))
    return _Beyond(Problem.of(design, beta), end, guess)


def _nothing_beyond(design: Design, cut: arb, end: End, guess: Guess, deadline: Deadline) -> bool:
    """Whether every model whose parameter is at `guess.outer`, or further out, is proved to be below the cut."""
    with working(BITS, deadline):
        cover = cover_beyond(design, end, guess)
        level = rounded_up(cover.problem.criterion(cut))
    guess.search(cover, level)
    return cover.bound >= level


def _largest(layout: Layout, index: int) -> float:
    """No parameter at this place is larger in size, while no root is inside the unit circle."""
    for places in layout.split(range(layout.arma_size)):
        if index in places:
            return math.comb(len(places), places.index(index) + 1)
    return math.inf


class _Beyond(Cover):
    """Bounds F over the models whose AR or MA coefficient is at `outer`, or further out."""

    def __init__(self, problem: Problem, end: End, guess: Guess) -> None:
        super().__init__(problem)
        self.end = end
        self.outer = guess.outer
        self.multiplier = abs(guess.slope)

    def cell_bounds(self, corners: Corners, level: float) -> FloatArray:
        coefficient = self.problem.space.arma(corners.points())[..., self.end.slot.index]
        shortfall = (coefficient - self.outer) * float(-self.end.direction)
        return np.where(least(shortfall) > 0, math.inf, lower_bounds(corners, level, shortfall * self.multiplier))
