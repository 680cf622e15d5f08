"""Advising a cover as it goes, and keeping the best model that it passes."""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from arbima.hints.cells import survey
from arbima.interval.bound.cover import FINEST, Advice, Cover
from arbima.model.inputs.numbers import FloatArray
from arbima.model.inputs.options import Deadline

_MOST_OPEN = 2_000_000
_NEAR = 1e-5  # a centre that may be this near the level is worth an exact look
_NEGLIGIBLE = 1e-10  # a cell that loses less than this by its size is held back by rounding alone
_ROUNDING = 2.0**-53 / 10  # about what a bound loses to rounding, over the square of the length


class Scout:
    def __init__(self, cover: Cover, counts: Callable[[FloatArray], NDArray[np.bool_]] | None = None) -> None:
        """`counts` says, from their coefficients, which models the cover is about. By default it is all of them."""
        self.cover = cover
        self.problem = cover.problem
        self.counts = counts
        self.best = math.inf  # about the least F at a centre
        self.best_arma = np.zeros(0)

    @property
    def crowded(self) -> bool:
        return len(self.cover.open) > _MOST_OPEN

    def advise(self, centres: FloatArray, halves: FloatArray, level: float) -> Advice:
        seen = survey(self.problem, centres, halves)
        self._note_best(seen.values, centres, level + _NEAR)
        losses = np.where(halves > FINEST, seen.losses, 0.0)
        sides = losses.argmax(axis=1) if losses.size else np.zeros(len(centres), dtype=np.int64)
        hopeless = losses.max(axis=1, initial=0) <= _NEGLIGIBLE + _ROUNDING * self.problem.length**2
        return Advice(seen.hints, sides, hopeless)

    def raise_to(self, level: float, deadline: Deadline) -> None:
        """Refines the cover until its bound reaches `level`, or is seen never to."""
        cover = self.cover
        while cover.has_time(deadline) and min(self.best, cover.closed) >= level and not self.crowded:
            if not cover.refine(level, self.advise, deadline):
                return

    def _note_best(self, values: FloatArray, centres: FloatArray, level: float) -> None:
        space = self.problem.space
        if self.counts is not None:
            values = np.where(self.counts(space.arma(centres).mid), values, math.inf)
        row = int(values.argmin())
        if not values[row] < min(self.best, level):
            return
        point = centres[None, row]
        no_size = np.zeros(point.shape)
        value = float(survey(self.problem, point, no_size).values[0])
        if value < self.best and not space.excludes(point, no_size)[0]:
            self.best = value
            self.best_arma = space.arma(point[0]).mid
