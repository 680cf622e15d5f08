"""Bounds on a result at every solution in a box, for every series.

At a solution a result T equals T − λᵀF, whatever λ is. The right λ cancels its dependence on z, which leaves a
function of the data alone, up to terms of higher order. Splitting the box shrinks those.
"""

from dataclasses import dataclass

import numpy as np
from flint import arb

from arbima.interval.arithmetic.ladder import check_time
from arbima.interval.uncertain.bounds.expansion import Atlas, Expansion
from arbima.interval.uncertain.bounds.hinting import Hints
from arbima.interval.uncertain.box import Box
from arbima.interval.uncertain.data import too_uncertain
from arbima.model.inputs.numbers import FloatArray
from arbima.model.results.parts import Unproved

_SLACK = 0.03  # of a result's range, on each side: what is not worth splitting for
_WIDE = 0.15  # of a result's range: a gap that is worth more effort
_MULTIPLES = np.array([[0.0], [2.5], [1.0]])  # of λ; a larger one serves where there is no solution
_RESERVE = 2.0  # seconds, kept for bounding the other results


def result_range(atlas: Atlas, hints: Hints, box: Box, result: int, thorough: bool) -> arb:
    origin = atlas.origin
    index = atlas.problem.size + result
    goals = np.zeros((2, len(origin.rows)))
    goals[:, index] = [-1, 1]
    seen = hints.extremes(origin, np.tensordot(goals, origin.rows, 1))
    splits = atlas.problem.patience / (10 if thorough else 50)
    below, above = (
        _Search(atlas, hints, box, *side, seen.values.sum()).highest(splits)
        for side in zip(goals, seen.changes, seen.values, strict=True)
    )
    return origin.units[index].offset + arb(-below).union(above) * origin.units[index].step


@dataclass(frozen=True)
class _Cell:
    box: Box
    bound: float
    expansion: Expansion | None  # None if its halves need their own
    split: int


@dataclass(frozen=True)
class _Search:
    """For an upper bound on the sum of the functions with the weights `goal`. It seems highest at `changes`."""

    atlas: Atlas
    hints: Hints
    box: Box
    goal: FloatArray
    changes: FloatArray
    seen: float  # its value there
    width: float  # of its apparent range

    def highest(self, splits: float) -> float:
        """The cells always cover the box. Splitting one that has no bound yet is free."""
        problem = self.atlas.problem
        cells = [self._bounded(self.box, None, np.inf)]
        for _ in range(problem.patience if problem.size else 0):
            worst = cells[-1]
            if worst.bound < np.inf:
                # An inherited expansion makes a split cheap, and a wide gap makes it worth while.
                gap = worst.bound - self.seen
                splits -= 0.25 if worst.expansion and gap > _WIDE * self.width else 1
                if gap <= _SLACK * self.width or splits < 0 or _pressed_for_time():
                    break
            cells[-1:] = [self._bounded(half, worst.expansion, worst.bound) for half in worst.box.halves(worst.split)]
            cells.sort(key=lambda cell: cell.bound)
        if not np.isfinite(cells[-1].bound):
            raise too_uncertain("the results could not be bounded over the uncertainty")
        return cells[-1].bound

    def _bounded(self, box: Box, inherited: Expansion | None, known: float) -> _Cell:
        expansion = inherited or self.atlas.over(box)
        if expansion is None:
            return _Cell(box, known, None, box.widest(self.box))
        goals = np.tensordot(self.goal[None], expansion.rows, 1)
        found = self.hints.multipliers(expansion, goals, self.changes[None])
        weights = self.goal - np.pad(_MULTIPLES * found, ((0, 0), (0, len(self.goal) - len(box.lower))))
        bound = min(known, float(expansion.upper(weights, box, self.hints.ascend).min()))
        if bound - self.seen > _WIDE * self.width and box is not self.box and self._empty(expansion, box):
            bound = -np.inf
        rough = expansion.error(weights[-1:], box).sum() > (bound - self.seen - _SLACK * self.width) / 4
        return _Cell(box, bound, None if rough else expansion, expansion.loosest(weights[-1], box))

    def _empty(self, expansion: Expansion, box: Box) -> bool:
        """True proves that the box holds no solution, since some λᵀF is positive all over it."""
        anything = Box(*np.outer([-np.inf, np.inf], np.ones(len(box.lower))))
        found = self.hints.separator(expansion, box.centre, anything, self.box.widths)
        weights = np.pad(-found, (0, len(self.goal) - len(found)))
        return bool(expansion.upper(weights[None], box, self.hints.ascend)[0] < 0)


def _pressed_for_time() -> bool:
    try:
        check_time(_RESERVE)
    except Unproved:
        return True
    return False
