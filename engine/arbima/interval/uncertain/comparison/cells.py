"""A bound over many cells, from a bound over each."""

from collections import deque
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from itertools import product
from typing import TypeAlias

import numpy as np
from flint import arb

from arbima.interval.arithmetic.balls import too_wide
from arbima.interval.uncertain.box import Box
from arbima.interval.uncertain.comparison.forms import Cell
from arbima.interval.uncertain.comparison.frame import Frame, forecast_frame
from arbima.interval.uncertain.comparison.scouting import Comparison
from arbima.interval.uncertain.comparison.search import EFFORT, POLISH, cost
from arbima.interval.uncertain.comparison.unknowns import best_unknowns
from arbima.interval.uncertain.data import UncertainData
from arbima.model.inputs.numbers import FloatArray

# Lower and upper bounds on some figures, in two rows. They hold over the cell if all are finite.
Bound: TypeAlias = Callable[[Cell], FloatArray]

LOWER = 0
UPPER = 1
_SLACK = 0.1  # of a figure's range: what a cell may add to the bound at its centre without being split


@dataclass(frozen=True)
class Cells:
    """Their union holds the AR and MA coefficients of every series, and `beta` holds its beta."""

    data: UncertainData
    comparison: Comparison
    boxes: list[Box]
    beta: Sequence[arb] = ()

    def predict(
        self, origin: int, horizon: int, regressors: Sequence[list[arb]], share: float
    ) -> tuple[list[arb], list[arb]]:
        """The forecasts are the future values that make the exact sum least, and N⁻¹ is their covariance over σ²."""
        data = self.data
        if self._cost(origin + horizon + sum(data.degrees)) * len(self.boxes) > share * EFFORT / 2:
            raise too_wide("the forecasts would take too long to bound")
        frame = forecast_frame(data, self.beta, regressors, origin, horizon)
        bound = partial(best_unknowns, targets=np.eye(frame.unknowns)[-horizon:])
        balls = self.hull(frame, bound, sorted({0, horizon - 1}), share=share).balls()
        means = [data.levels[origin - 1] + change * arb(data.design.scale) for change in balls[:horizon]]
        return means, balls[horizon:]

    def hull(
        self,
        frame: Frame,
        bound: Bound,
        figures: Sequence[int],
        sides: Sequence[int] = (LOWER, UPPER),
        share: float = 1.0,
    ) -> Box:
        """It is narrowed by splitting the cells that set those sides of those figures."""
        done = self._bounded(frame, bound, self.boxes)
        goals = deque(product(sides, figures))
        splits = int(share * POLISH / self._cost(frame.rows)) if self.comparison.chart.size else 0
        for _ in range(splits):
            if not goals:
                break
            side, figure = goals.popleft()
            ends = np.array([each[:, figure] for _, each in done])
            worst = int(ends[:, side].argmin() if side == LOWER else ends[:, side].argmax())
            box, _ = done[worst]
            middle = self._tried(frame, bound, Box.at(box.centre))
            if middle is not None and abs(middle[side, figure] - ends[worst, side]) > _SLACK * np.ptp(ends):
                done[worst : worst + 1] = self._bounded(frame, bound, self._halves(box))
                goals.append((side, figure))
        every = np.array([each for _, each in done])
        return Box(every[:, LOWER].min(axis=0), every[:, UPPER].max(axis=0))

    def _bounded(self, frame: Frame, bound: Bound, boxes: list[Box]) -> list[tuple[Box, FloatArray]]:
        """A box that has no bound is split."""
        waiting = list(boxes)
        done = []
        splits = min(3 * len(boxes) + 64, EFFORT / 8 / self._cost(frame.rows)) if self.comparison.chart.size else 0
        while waiting:
            box = waiting.pop()
            ends = self._tried(frame, bound, box)
            if ends is not None:
                done.append((box, ends))
            elif splits >= 1:
                splits -= 1
                waiting += self._halves(box)
            else:
                raise too_wide("the results could not be bounded")
        return done

    def _tried(self, frame: Frame, bound: Bound, box: Box) -> FloatArray | None:
        with suppress(np.linalg.LinAlgError):
            ends = bound(Cell(frame, self.comparison.chart.corners(box)))
            if np.isfinite(ends).all():
                return ends
        return None

    def _halves(self, box: Box) -> list[Box]:
        return [half for half in self.comparison.halves(box) if not self.comparison.chart.forbidden(half)]

    def _cost(self, rows: int) -> float:
        return cost(rows, self.comparison.chart.size)
