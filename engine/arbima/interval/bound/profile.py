"""Enclosing the end of a profile-likelihood interval: the furthest that one parameter goes while ℓ ≥ max ℓ − z²/2.

A model proved to be in that set gives the inner bound. A cover of all that lies further out gives the outer one.
"""

import math
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction

import numpy as np
from flint import arb

from arbima.interval.arithmetic.balls import ball, enclosure
from arbima.interval.arithmetic.ladder import working
from arbima.interval.arithmetic.roots import outside
from arbima.interval.bound.cell import Corners, least, lower_bounds
from arbima.interval.bound.claim import claiming, likelihood_at, models
from arbima.interval.bound.cover import Cover
from arbima.interval.bound.problem import BITS, Problem
from arbima.interval.bound.region import MARGIN
from arbima.interval.claims import (
    GlobalClaim,
)
from arbima.model.inputs.numbers import FloatArray, Number
from arbima.model.inputs.options import Deadline
from arbima.model.results.fits import Fit
from arbima.model.results.parts import Enclosure, Verdict
from arbima.preparation.design import Design
from arbima.preparation.layout import Layout, Slot

_DIGITS = 10


@dataclass(frozen=True)
class Guess:
    """Hints for one end, in the data's units and the engine's sign."""

    slot: Slot
    direction: int  # +1 for the upper end
    inner: FloatArray  # arma and then beta, of a model just inside the set
    outer: float  # a value of the parameter just outside it
    slope: float  # of the profile of F there


def cut_level(maximum: arb, bound: str, confidence: Number) -> arb:
    """max ℓ − z²/2. The maximum lies between the proved optimum's value and the global bound."""
    with working(BITS):
        return maximum.union(ball(Decimal(bound))) - ball(confidence).erfinv() ** 2


def enclose_end(design: Design, cut: arb, guess: Guess, deadline: Deadline) -> Enclosure | None:
    """In the user's sign. None where either side is not proved."""
    layout, slot, inner = design.layout, guess.slot, guess.inner.tolist()
    if not in_region(layout, guess.inner):
        return None
    if not likelihood_at(design, lambda _: [arb(inner[free.index]) for free in layout.free], deadline) > cut:
        return None
    outer = guess.direction * _largest(layout, slot.index)
    if guess.direction * guess.outer < guess.direction * outer:
        outer = guess.outer
        if not _nothing_beyond(design, cut, guess, deadline):
            return None
    with working(BITS):
        lower, upper = (
            enclosure(arb(end), _DIGITS) for end in sorted(slot.sign * x for x in (inner[slot.index], outer))
        )
    return Enclosure(lower.lower, upper.upper)


def with_profile_claim(fit: Fit, design: Design) -> Fit:
    assert isinstance(fit._claim, GlobalClaim)
    return claiming(fit, replace(fit._claim, profiled=models(design, MARGIN)))


def _nothing_beyond(design: Design, cut: arb, guess: Guess, deadline: Deadline) -> bool:
    """Whether every model whose parameter is at `outer`, or further out, is proved to be below the cut."""
    layout, slot = design.layout, guess.slot
    regression = [free for free in layout.free if free.index >= layout.arma_size]
    beta = [Fraction(guess.outer if free == slot else guess.inner[free.index]) for free in regression]
    with working(BITS, deadline):
        if slot in regression:
            cover = Cover(Problem.of(design, beta, regression.index(slot), guess.direction))
        else:
            cover = _Beyond(Problem.of(design, beta), guess)
        level = math.nextafter(float(cover.problem.criterion(cut).upper()), math.inf)
    while cover.has_time(deadline) and min(cover.best, cover.closed) >= level and not cover.crowded:
        if not cover.refine(level, deadline):
            break
    return cover.bound >= level


def _largest(layout: Layout, index: int) -> float:
    """No parameter at this place is larger in size, while no root is inside the unit circle."""
    for places in layout.split(range(layout.arma_size)):
        if index in places:
            return math.comb(len(places), places.index(index) + 1)
    return math.inf


class _Beyond(Cover):
    """Bounds F over the models whose coefficient is at `outer` or further out."""

    def __init__(self, problem: Problem, guess: Guess) -> None:
        super().__init__(problem)
        self.guess = guess

    def _bounds(self, corners: Corners, level: float) -> FloatArray:
        guess, (ar, ma) = self.guess, corners.vertices
        shape = (len(ar), ar.shape[1], ma.shape[2])
        points = np.concatenate([np.broadcast_to(x, (*shape, x.shape[-1])) for x in (ar, ma)], axis=-1)
        short = (self.problem.region.arma(points)[..., guess.slot.index] - guess.outer) * float(-guess.direction)
        return np.where(least(short) > 0, math.inf, lower_bounds(corners, level, short * abs(guess.slope)))

    def _note(self, values: FloatArray, centres: FloatArray, level: float) -> None:
        guess, coefficients = self.guess, self.problem.region.arma(centres).mid
        beyond = guess.direction * (coefficients[:, guess.slot.index] - guess.outer) >= 0
        super()._note(np.where(beyond, values, math.inf), centres, level)


def in_region(layout: Layout, arma: FloatArray) -> bool:
    """Whether each factor with a free coefficient has its roots where the cover's are."""
    with working(BITS):
        values = [arb(0)] * layout.arma_size
        for slot in layout.slots:
            if slot.index < layout.arma_size:
                values[slot.index] = arb(float(arma[slot.index])) if slot.fixed is None else ball(slot.fixed)
        margins = [ball(MARGIN), arb(1)] * 2
        return all(
            outside([values[index] * margin**lag for lag, index in enumerate(places, 1)]) is Verdict.PROVED
            for places, margin in zip(layout.split(range(layout.arma_size)), margins, strict=True)
            if any(index in layout.free_arma for index in places)
        )
