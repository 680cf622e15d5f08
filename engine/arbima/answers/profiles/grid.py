"""A profile over a grid. Full searches at a few points find its ridges, and local ones follow them."""

import heapq
import itertools
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

import numpy as np

from arbima.answers.profiles.held import Point, Profile
from arbima.model.inputs.numbers import FloatArray
from arbima.preparation.layout import Slot

Cell = tuple[int, ...]

_FULL_SEARCHES = {1: 21, 2: 7}  # on an axis, by the number of axes
_SAME_RIDGE = 0.1  # neighbours whose fitted coefficients are this near would lead to the same optimum
_GAIN = 1e-4


@dataclass
class Grid:
    profile: Profile
    axes: Mapping[Slot, FloatArray]  # in the engine's sign
    cells: dict[Cell, Point | None] = field(default_factory=dict)
    _improved: list[tuple[float, Cell]] = field(default_factory=list)  # a heap, the highest first

    def fill(self, optima: list[Point]) -> bool:
        """Whether there was time. A cell that is never reached lies outside the region, as its neighbours do."""
        for cell, start, thorough in self._attempts(optima):
            if self.profile.deadline.remaining <= 0:
                return False
            held = {slot: float(values[i]) for (slot, values), i in zip(self.axes.items(), cell, strict=True)}
            point = self.profile.at(held, start, thorough)
            before = self.cells.setdefault(cell, None)
            if point and (before is None or point.height > before.height + _GAIN):
                self.cells[cell] = point
                heapq.heappush(self._improved, (-point.height, cell))
        return True

    def _attempts(self, optima: list[Point]) -> Iterator[tuple[Cell, Point, bool]]:
        for point in optima:
            nearest = (int(np.abs(values - point.values[slot.index]).argmin()) for slot, values in self.axes.items())
            yield tuple(nearest), point, False
        count = _FULL_SEARCHES[len(self.axes)]
        ticks = (sorted({round(i) for i in np.linspace(0, len(values) - 1, count)}) for values in self.axes.values())
        for cell in itertools.product(*ticks):
            yield cell, optima[0], True
        held = {slot.index for slot in self.axes}
        fitted = [index for index in self.profile.design.layout.free_arma.tolist() if index not in held]
        while self._improved:
            cell = heapq.heappop(self._improved)[1]
            for neighbour in self._neighbours(cell):
                start = self.cells[cell]
                known = self.cells.get(neighbour)
                assert start is not None
                if known is None or np.abs(known.values - start.values)[fitted].max(initial=0) > _SAME_RIDGE:
                    yield neighbour, start, False

    def _neighbours(self, cell: Cell) -> Iterator[Cell]:
        for axis, values in enumerate(self.axes.values()):
            for place in (cell[axis] - 1, cell[axis] + 1):
                if 0 <= place < len(values):
                    yield (*cell[:axis], place, *cell[axis + 1 :])
