"""Branch and bound. The open cells and the closed ones always cover the cube, so the bound holds at every moment."""

import math
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from arbima.interval.bound.cell import Corners, Hints, lower_bounds
from arbima.interval.bound.problem import Problem
from arbima.model.inputs.numbers import FloatArray, IntArray
from arbima.model.inputs.options import Deadline

FINEST = 2.0**-45  # the least half-width; every vertex is then a double
_BATCH = 200_000  # doubles; larger batches fall out of the processor's cache


class Advice(NamedTuple):
    """For a batch of cells. Bad advice can only leave the bound loose."""

    hints: Hints
    sides: IntArray  # the side on which to halve each cell
    hopeless: NDArray[np.bool_]  # the cells whose bound no halving would raise


Adviser: TypeAlias = Callable[[FloatArray, FloatArray, float], Advice]  # from centres, half-widths and the level


@dataclass(frozen=True)
class Cells:
    """Boxes in the cube, a row for each."""

    centres: FloatArray
    halves: FloatArray  # half-widths
    bounds: FloatArray  # below F at every model in the cell
    sides: IntArray  # the side to halve next

    @classmethod
    def cube(cls, size: int) -> "Cells":
        return cls(np.zeros((1, size)), np.ones((1, size)), np.array([-math.inf]), np.zeros(1, dtype=np.int64))

    @classmethod
    def joined(cls, parts: "Sequence[Cells]") -> "Cells":
        return cls(
            np.concatenate([part.centres for part in parts]),
            np.concatenate([part.halves for part in parts]),
            np.concatenate([part.bounds for part in parts]),
            np.concatenate([part.sides for part in parts]),
        )

    def __len__(self) -> int:
        return len(self.bounds)

    def __getitem__(self, rows: slice | IntArray | NDArray[np.bool_]) -> "Cells":
        return Cells(self.centres[rows], self.halves[rows], self.bounds[rows], self.sides[rows])

    @property
    def least_bound(self) -> float:
        return float(self.bounds.min(initial=math.inf))

    def halved(self) -> "Cells":
        """Both halves of each cell, which keep the bound of the whole."""
        step = np.where(self._chosen_side, self.halves / 2, 0.0)
        halves = self.halves - step
        return Cells.joined(
            [
                replace(self, centres=self.centres - step, halves=halves),
                replace(self, centres=self.centres + step, halves=halves),
            ]
        )

    def can_halve(self) -> NDArray[np.bool_]:
        return np.asarray((self._chosen_side & (self.halves > FINEST)).any(axis=1))

    @property
    def _chosen_side(self) -> NDArray[np.bool_]:
        return np.asarray(np.arange(self.halves.shape[1]) == self.sides[:, None])


class Cover:
    """Cells that together hold every model of the problem."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.open = Cells.cube(problem.space.size)
        self.closed = math.inf  # the least bound of a closed cell
        self.cells = 0  # bounded so far
        self._pace = 0.0  # the seconds that the last batch took

    @property
    def bound(self) -> float:
        """No model has a lower F."""
        return min(self.closed, self.open.least_bound)

    def has_time(self, deadline: Deadline) -> bool:
        """A batch cannot be interrupted, so none may start late."""
        return deadline.remaining > 2 * self._pace

    def refine(self, level: float, adviser: Adviser, deadline: Deadline) -> bool:
        """Closes the cells whose bound reaches `level`, and halves the worst of the rest. False when none is left."""
        if self.closed < level:  # the bound cannot rise past a cell that rounding holds back
            level = 2 * self.closed - level
        cells = self.open = self._close(self.open, self.open.bounds >= level)
        if not len(cells):
            return False
        batch = max(_BATCH // self.problem.cell_size, 1)
        count = min(max(batch, len(cells) // 8), len(cells))
        order = np.argpartition(cells.bounds, count - 1)
        worst = cells[order[:count]]
        children = worst.halved() if self.cells else worst
        kept = [cells[order[count:]]]
        for first in range(0, len(children), batch):
            some = children[first : first + batch]
            kept.append(self._bounded(some, level, adviser) if self.has_time(deadline) else some)
        self.open = Cells.joined(kept)
        return True

    def cell_bounds(self, corners: Corners, level: float) -> FloatArray:
        return lower_bounds(corners, level)

    def _bounded(self, cells: Cells, level: float, adviser: Adviser) -> Cells:
        """The cells that stay open, with their bounds raised."""
        self.cells += len(cells)
        began = time.monotonic()
        with np.errstate(all="ignore"):
            advice = adviser(cells.centres.copy(), cells.halves.copy(), level)
            bounds = self.cell_bounds(Corners(self.problem, cells.centres, cells.halves, advice.hints), level)
            bounds[self.problem.space.excludes(cells.centres, cells.halves)] = math.inf
        self._pace = time.monotonic() - began
        cells = replace(cells, bounds=np.maximum(cells.bounds, bounds), sides=advice.sides)
        return self._close(cells, (cells.bounds >= level) | advice.hopeless | ~cells.can_halve())

    def _close(self, cells: Cells, closing: NDArray[np.bool_]) -> Cells:
        """The cells that stay open."""
        self.closed = min(self.closed, float(cells.bounds[closing].min(initial=math.inf)))
        return cells[~closing]
