"""What was forecast from each origin of a backtest."""

import math
from collections import defaultdict
from dataclasses import dataclass, field
from decimal import Decimal

import numpy as np

from arbima.model.errors import ArbimaError
from arbima.model.inputs.numbers import FloatArray
from arbima.model.results.backtests import BacktestWindow
from arbima.model.results.forecasts import Step
from arbima.model.results.parts import Notice, Quantity

DECILES = tuple(Decimal(tenths) / 10 for tenths in range(1, 10))


@dataclass(frozen=True)
class Predicted:
    """The forecasts from one origin. Each array's last axis is the lead."""

    origin: int
    points: FloatArray
    deciles: FloatArray
    lower: FloatArray  # a row for each level
    upper: FloatArray

    def outcomes(self, values: FloatArray) -> FloatArray:
        """Returns the values of the series that it forecasts."""
        return values[self.origin : self.origin + len(self.points)]


@dataclass(frozen=True)
class Attempt:
    """One window: its forecasts, or why it has none."""

    origin: int
    predicted: Predicted | None = None
    warnings: list[Notice] = field(default_factory=list)
    failure: ArbimaError | None = None


def predicted_by(origin: int, steps: list[Step]) -> Predicted:
    """Returns the figures of steps whose quantiles are the deciles."""
    return Predicted(
        origin,
        points=np.array([step.mean.estimate for step in steps]),
        deciles=np.transpose([[_bound(quantile.value) for quantile in step.quantiles] for step in steps]),
        lower=np.transpose([[_bound(limits.lower) for limits in step.limits] for step in steps]),
        upper=np.transpose([[_bound(limits.upper) for limits in step.limits] for step in steps]),
    )


def listed_window(attempt: Attempt, values: FloatArray) -> BacktestWindow:
    predicted = attempt.predicted
    if predicted is None:
        failure = None if attempt.failure is None else Notice(attempt.failure.code, attempt.failure.detail)
        return BacktestWindow(origin=attempt.origin, forecasts=[], errors=[], failure=failure)
    errors = predicted.outcomes(values) - predicted.points
    return BacktestWindow(
        origin=attempt.origin,
        forecasts=predicted.points.tolist(),
        errors=[None if math.isnan(error) else error for error in errors.tolist()],
    )


def window_warnings(attempts: list[Attempt]) -> list[Notice]:
    """One for each code, in the words of the newest window that has it."""
    messages: defaultdict[str, dict[int, str]] = defaultdict(dict)
    for attempt in attempts:
        for notice in attempt.warnings:
            if notice.code != "ends_in_gaps":  # a window may end anywhere
                messages[notice.code][attempt.origin] = notice.message
        if attempt.failure:
            code = "time_limit" if attempt.failure.code == "time_limit" else "windows_failed"
            messages[code][attempt.origin] = f"The window failed, and is not scored. {attempt.failure.detail}"
    return [
        Notice(code, f"In {len(said)} of {len(attempts)} windows, last at origin {max(said)}: {said[max(said)]}")
        for code, said in messages.items()
    ]


def _bound(value: Quantity | None) -> float:
    """A negative Box-Cox power can leave a quantile unbounded, and only upward."""
    return math.inf if value is None else value.estimate
