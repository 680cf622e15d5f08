"""A box that holds a solution for every series.

Suppose that at each point of the box's boundary, and for every series, λᵀF > 0 for some λ such that a step along −λ
stays in the box. Then F has a zero inside it (Hartman and Stampacchia, 1966). If F is a positive multiple of an
objective's gradient, that step lowers the objective. So the objective's least value on the box is not on the
boundary, and is a local minimum.

The proof is `_admissible` and `_leak`. The rest only looks for a box that passes them.
"""

import numpy as np
from flint import arb

from arbima.interval.uncertain.bounds.expansion import Atlas, Expansion, Problem
from arbima.interval.uncertain.bounds.hinting import Hints
from arbima.interval.uncertain.box import Box
from arbima.interval.uncertain.data import too_uncertain
from arbima.model.inputs.numbers import FloatArray

_ROUNDS = 7
_FEW_SPLITS = 6
_MARGIN = 0.15  # of a face's distance from the estimate


def trap(atlas: Atlas, hints: Hints) -> Box:
    """Moving a face out is cheaper than splitting it, so that comes first; but it may run into the unit circle."""
    patience = atlas.problem.patience
    for splits in sorted({min(_FEW_SPLITS, patience), patience // 3}):
        if (box := _grow(atlas, hints, splits)) is not None:
            return box
    raise too_uncertain("no box of stationary and invertible models was found that holds the estimates of every series")


def _grow(atlas: Atlas, hints: Hints, splits: int) -> Box | None:
    seen = hints.extent(atlas.origin)
    inset = seen.widths / 5
    middle = np.clip(0, seen.lower + inset, seen.upper - inset)
    least = 1e-2 * np.abs(seen.ends).max(initial=0) + 1e-90
    box = Box.at(middle)
    moves = np.abs(seen.ends - middle) * (1 + _MARGIN) + least
    for _ in range(_ROUNDS):
        if atlas.exhausted or (grown := _moved(atlas.problem, box, moves)) is None:
            return None
        box = grown
        moves = np.zeros_like(moves)
        for side, axis in np.ndindex(moves.shape):
            if (leak := _leak(atlas, hints, box, axis, side, splits)) is not None:
                reach = abs(box.ends[side, axis] - middle[axis])
                moves[side, axis] = min(0.6 * reach, 1.25 * leak) + _MARGIN * reach + least
        if not moves.any():
            return box
    return None


def _moved(problem: Problem, box: Box, moves: FloatArray) -> Box | None:
    """An admissible box with each face moved out by `moves`, or by less if need be."""
    for _ in range(_ROUNDS):
        grown = Box(box.lower - moves[0], box.upper + moves[1])
        if not (np.isfinite(moves).all() and (grown.lower < grown.upper).all()):
            return None
        faces = (grown.face(axis, side) for side, axis in np.ndindex(moves.shape))
        blocked = np.reshape([not _admits(problem, face.centre) for face in faces], moves.shape)
        if not blocked.any() and _admissible(problem, grown):
            return grown
        moves = moves * np.where(blocked if blocked.any() else True, 0.8, 1.0)
    return None


def _admits(problem: Problem, point: FloatArray) -> bool:
    return problem.admissible([arb(x) for x in point.tolist()])


def _admissible(problem: Problem, box: Box) -> bool:
    cells = [box]
    for _ in range(1 + problem.patience):
        cell = cells.pop()
        if not problem.admissible(cell.balls()):
            if not problem.size or not _admits(problem, cell.centre):
                return False
            cells += cell.halves(cell.widest(box))
        if not cells:
            return True
    return False


def _leak(atlas: Atlas, hints: Hints, box: Box, axis: int, side: int, most_splits: int) -> float | None:
    """None proves the condition on one face. Otherwise, a guess at how far out that face should move."""
    cells = [(box.face(axis, side), atlas.over(box))]
    splits = 0
    while cells:
        cell, inherited = cells.pop()
        expansion = inherited or atlas.over(cell)
        excess = np.inf
        split = cell.widest(box)
        if expansion is not None:
            weights = _inward(hints, expansion, box, cell, axis, side)
            excess = expansion.upper(weights[None], cell, hints.ascend)[0]
            if excess < 0:
                continue
            if expansion.error(weights[None], cell).sum() > excess / 4 and atlas.over(cell) not in (None, expansion):
                cells.append((cell, atlas.over(cell)))
                continue
            at_centre = expansion.upper(weights[None], Box.at(cell.centre), hints.ascend)[0]
            if at_centre >= 0:
                return float(at_centre)
            split = expansion.loosest(weights, cell)
        splits += 1
        if splits > most_splits or atlas.exhausted:
            return float(excess) if most_splits <= _FEW_SPLITS else 0.0
        cells += [(half, expansion) for half in cell.halves(split)]
    return None


def _inward(hints: Hints, expansion: Expansion, box: Box, cell: Box, axis: int, side: int) -> FloatArray:
    """−λ, as weights on the functions. It points out of no face of the box that the cell touches."""
    allowed = Box(np.where(cell.upper == box.upper, 0, -np.inf), np.where(cell.lower == box.lower, 0, np.inf))
    outward = np.zeros(len(box.lower))
    outward[axis] = 1 if side else -1
    if np.count_nonzero(allowed.lower < allowed.upper) > 1:
        found = np.clip(hints.separator(expansion, cell.centre, allowed, box.widths), *allowed.ends)
        outward = found / np.abs(found).max() if found.any() else outward
    return np.pad(-np.clip(outward, *allowed.ends), (0, len(expansion.rows) - len(outward)))
