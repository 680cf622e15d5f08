"""What the comparison asks of a scout. A wrong answer costs width or fails the proof, and cannot falsify it."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Protocol

from arbima.interval.uncertain.box import Box
from arbima.interval.uncertain.comparison.chart import Chart
from arbima.interval.uncertain.comparison.definite import Multipliers
from arbima.interval.uncertain.comparison.forms import Cell
from arbima.interval.uncertain.comparison.frame import Frame
from arbima.model.inputs.numbers import FloatArray


@dataclass(frozen=True)
class Advice:
    rivals: list[FloatArray]
    near: bool  # whether the cell seems so near an optimum that it is better kept than split
    errors: FloatArray  # the s at which the cell seems to fare best


class Scout(Protocol):
    axes: FloatArray  # the directions of a chart on which the optima seem to lie within about 1 of the estimate

    def advise(self, box: Box, errors: FloatArray) -> Advice:
        """`errors` are those of the cell that this one was cut from."""

    def split_axis(self, box: Box) -> int: ...


@dataclass(frozen=True)
class Scouting:
    # From the frame, and the chart whose z are the moves of the free AR and MA coefficients: scouts to try in turn.
    scouts: Callable[[Frame, Chart], Iterable[Scout]]
    multipliers: Multipliers


@dataclass(frozen=True)
class Comparison:
    """A fit's criterion, on the chart that its scout chose."""

    frame: Frame
    chart: Chart
    scout: Scout
    multipliers: Multipliers

    def cell(self, box: Box) -> Cell:
        return Cell(self.frame, self.chart.corners(box))

    def halves(self, box: Box) -> list[Box]:
        return box.halves(self.scout.split_axis(box))

    def allowed(self, point: FloatArray) -> bool:
        """True proves it."""
        return self.chart.invertible(Box.at(point)) and self.cell(Box.at(point)).stationary
