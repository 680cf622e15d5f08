"""What the proof by the equations asks of its hints. A wrong one costs width or fails the proof."""

from dataclasses import dataclass
from typing import Protocol

from arbima.interval.uncertain.bounds.expansion import Expansion
from arbima.interval.uncertain.bounds.statistics import Statistics
from arbima.interval.uncertain.box import Box
from arbima.model.inputs.numbers import FloatArray


@dataclass(frozen=True)
class Extremes:
    """For each goal, the series that seems to raise it most."""

    values: FloatArray
    errors: FloatArray
    changes: FloatArray  # 1, and then the changes in the statistics
    gradients: FloatArray  # of the goal by each value, for the data as written


class Hints(Protocol):
    """`goals` are indexed like an expansion's rows."""

    def extent(self, expansion: Expansion) -> Box:
        """Returns where the solutions seem to lie."""

    def extremes(self, expansion: Expansion, goals: FloatArray) -> Extremes: ...

    def multipliers(self, expansion: Expansion, goals: FloatArray, changes: FloatArray) -> FloatArray:
        """Returns for each goal the λ that makes goal − λᵀF flat in z at the given changes."""

    def separator(self, expansion: Expansion, point: FloatArray, allowed: Box, widths: FloatArray) -> FloatArray:
        """Returns a λ within `allowed` for which λᵀF seems positive for every series."""

    def ascend(self, statistics: Statistics, slope: FloatArray, lags: FloatArray, peak: FloatArray) -> FloatArray:
        """Returns errors at which f(e) − peak·|e|² is high, with the f of `statistics`."""
