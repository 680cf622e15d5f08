"""Cells that hold a local optimum of every series.

Call a model allowed if no MA factor with a free coefficient has a root inside the unit circle. A large box is cut into
cells. A cell is beaten if, for every series, one allowed model (its rival) is strictly better than all of the cell's.
The region is a set of stationary cells, each beaten or kept, that has the estimate, every rival, and every cell that
touches a kept one. Its allowed models are a compact set, so each series has a best one among them. That one is in no
beaten cell. So it is in a kept cell, all the allowed models around it are in the region, and it is a local optimum.

The proof is `beats`, and what `TrappingRegion.settle` leaves true. Which cell is split, and when, is free.
"""

from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass
from enum import Enum, auto

import numpy as np

from arbima.interval.arithmetic.doubles import rounded_up
from arbima.interval.arithmetic.ladder import check_time
from arbima.interval.uncertain.box import Box
from arbima.interval.uncertain.comparison.definite import least
from arbima.interval.uncertain.comparison.forms import Cell
from arbima.interval.uncertain.comparison.scouting import Comparison
from arbima.model.inputs.numbers import FloatArray

# In z, where the optima are expected within about 1 of the estimate, which is at 0.
_EXTENT = 32.0
_LARGEST_CELL = 8.0
_SMALLEST_CELL = 1e-4
_MOST_DRIFT = 0.5


class State(Enum):
    UNSEEN = auto()
    KEPT = auto()
    BEATEN = auto()  # or with no allowed model


@dataclass(eq=False)
class Node:
    box: Box
    errors: FloatArray  # a guess at the worst ones
    state: State = State.UNSEEN
    halves: tuple["Node", ...] = ()
    needed: tuple[Box, ...] = ()  # of an unseen cell: whatever part of it touches one of these must be in the region

    def leaves(self, touching: Box) -> Iterator["Node"]:
        if self.box.touches(touching):
            if not self.halves:
                yield self
            for half in self.halves:
                yield from half.leaves(touching)


def beats(comparison: Comparison, rival: FloatArray, cell: Cell) -> bool:
    """True proves that `rival` is allowed, that the cell is stationary, and that the rival beats it for every series.

    The criterion is S·exp(log det/n), so the claim is that S − S′·exp((log det′ − log det)/n) > 0. With the bounds of
    `Cell` in their places, that is concave in the polynomials for each series, and is least at a corner.
    """
    frame = comparison.frame
    other = comparison.cell(Box.at(rival))
    if not (cell.stationary and other.stationary and comparison.chart.invertible(Box.at(rival))):
        return False
    rival_sum, rival_log_det = other.above()
    rival_sum = rival_sum.moved(lambda form: np.pad(form, (frame.unknowns, 0)))
    for form, log_det in cell.below(_nearest_first(cell, other)):
        factor = rounded_up(((rival_log_det - log_det) / frame.observations).exp())
        if not np.isfinite(factor):
            return False
        margin = form - rival_sum * factor
        if not least(margin, frame.unknowns, comparison.multipliers, enough=0.0) > 0:
            return False
    return True


def _nearest_first(cell: Cell, rival: Cell) -> list[int]:
    """Returns all the cell's corners. The nearest to the rival is the likeliest to fail."""
    ar_distances = np.square(cell.corners.ar.mid - rival.ar).sum(axis=1)
    ma_distances = np.square(cell.corners.ma.mid - rival.ma).sum(axis=1)
    return list(np.argsort(ar_distances + ma_distances).tolist())


class TrappingRegion:
    def __init__(self, comparison: Comparison) -> None:
        self.comparison = comparison
        estimate = np.zeros(comparison.chart.size)
        # The box is off centre, so that no cut passes through the estimate.
        self.root = Node(Box(estimate - _EXTENT, estimate + 2 * _EXTENT), np.zeros(comparison.frame.error_count))
        self.kept: list[Node] = []
        self.points = [estimate]  # and some rivals
        self._waiting: deque[Node] = deque()
        self._need(Box.at(estimate))

    def settle(self, most_cells: int, most_waiting: int) -> bool:
        """True means that no kept cell is at the edge, and no unseen one touches it, the estimate or a rival."""
        for _ in range(most_cells):
            node = self._waiting.popleft()
            if node.box.widths.min() < _SMALLEST_CELL or len(self._waiting) > most_waiting:
                return False
            self._decide(node)
            if node.state is State.UNSEEN:
                self._split(node)
            if node.state is State.KEPT and (node.box.ends == self.root.box.ends).any():
                return False
            if not self._waiting:
                return True
        return False

    def refine(self, node: Node) -> None:
        """Replaces a kept cell by its halves, each beaten or kept. The region stays the same, and so stays settled."""
        comparison = self.comparison
        self.kept.remove(node)
        node.halves = tuple(Node(half, node.errors, State.KEPT) for half in comparison.halves(node.box))
        for half in node.halves:
            advice = comparison.scout.advise(half.box, half.errors)
            half.errors = advice.errors
            cell = comparison.cell(half.box)
            rivals = filter(self._holds, advice.rivals)
            if comparison.chart.forbidden(half.box) or any(beats(comparison, rival, cell) for rival in rivals):
                half.state = State.BEATEN
            else:
                self.kept.append(half)

    def _holds(self, point: FloatArray) -> bool:
        return any(leaf.state is not State.UNSEEN for leaf in self.root.leaves(Box.at(point)))

    def _need(self, box: Box) -> None:
        for node in self.root.leaves(box):
            if node.state is State.UNSEEN:
                if not node.needed:
                    self._waiting.append(node)
                node.needed += (box,)

    def _decide(self, node: Node) -> None:
        """A cell that is left unseen is to be split."""
        check_time()
        comparison = self.comparison
        if comparison.chart.forbidden(node.box):
            node.state = State.BEATEN
            return
        if node.box.widths.max() > _LARGEST_CELL:
            return
        cell = comparison.cell(node.box)
        if not cell.stationary:
            return
        advice = comparison.scout.advise(node.box, node.errors)
        node.errors = advice.errors
        for rival in advice.rivals:
            if self.root.box.touches(Box.at(rival)) and beats(comparison, rival, cell):
                node.state = State.BEATEN
                self.points.append(rival)
                self._need(Box.at(rival))
                return
        if advice.near and self._roomy(node.box, cell):
            node.state = State.KEPT
            self.kept.append(node)
            self._need(node.box)

    def _roomy(self, box: Box, cell: Cell) -> bool:
        """A kept cell must be small enough for the results to be bounded over it, and needs stationary neighbours."""
        around = Box(box.lower - box.widths, box.upper + box.widths)
        return cell.drift() < _MOST_DRIFT and self.comparison.cell(around).stationary

    def _split(self, node: Node) -> None:
        node.halves = tuple(Node(half, node.errors) for half in self.comparison.halves(node.box))
        for half in node.halves:
            half.needed = tuple(box for box in node.needed if half.box.touches(box))
            if half.needed:
                self._waiting.append(half)
