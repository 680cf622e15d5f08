"""The measures of a backtest. The scaled ones follow Hyndman and Koehler (2006)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from arbima.forecasting.scoring.windows import DECILES, Predicted
from arbima.model.inputs.numbers import FloatArray, Number
from arbima.model.results.backtests import Accuracy, Coverage

_ROUND_OFF = 1e-12  # an exact forecast has prediction limits of no width, and must count as inside them
_PROBABILITIES = np.array(DECILES, dtype=np.float64)[:, None]


@dataclass(frozen=True)
class Scores:
    """Each is [window, lead], with NaN where there is nothing to score."""

    errors: FloatArray  # absolute
    scaled_errors: FloatArray
    scaled_losses: FloatArray
    held: list[FloatArray]  # for each level: 1 where its prediction limits held, and otherwise 0
    levels: Sequence[Number]

    def accuracy(self, leads: slice = slice(None)) -> Accuracy:
        """Returns the measures over all windows, at these leads."""
        errors = _known(self.errors[:, leads])
        rmse = math.hypot(*(errors / math.sqrt(len(errors))).tolist()) if len(errors) else None
        by_level = zip(self.levels, self.held, strict=True)
        coverage = [Coverage(float(level), _mean(held[:, leads])) for level, held in by_level]
        return Accuracy(
            count=len(errors),
            mae=_mean(errors),
            rmse=rmse,
            mase=_mean(self.scaled_errors[:, leads]),
            quantile_loss=_mean(self.scaled_losses[:, leads]),
            coverage=coverage,
        )


def score(windows: Sequence[Predicted], values: FloatArray, period: int, levels: Sequence[Number]) -> Scores:
    """Returns the scores of these forecasts. Each window is scaled by the naive errors at `period` in its own past."""
    outcomes = np.array([window.outcomes(values) for window in windows])
    errors = np.abs(outcomes - [window.points for window in windows])
    losses = np.array([_quantile_loss(window.deciles, window.outcomes(values)) for window in windows])
    naive_errors = np.abs(values[period:] - values[:-period])
    scales = np.array([[_mean(naive_errors[: max(0, window.origin - period)]) or np.nan] for window in windows])
    held = []
    for place in range(len(levels)):
        lower = np.array([window.lower[place] for window in windows])
        upper = np.array([window.upper[place] for window in windows])
        held.append(_held(lower, upper, outcomes))
    with np.errstate(over="ignore"):
        return Scores(errors, errors / scales, losses / scales, held, levels)


def _quantile_loss(deciles: FloatArray, outcomes: FloatArray) -> FloatArray:
    """Twice the mean pinball loss. For a forecast with no spread, it is the absolute error."""
    misses = outcomes - deciles
    pinball = np.maximum(_PROBABILITIES * misses, (_PROBABILITIES - 1) * misses)
    return np.asarray(2 * pinball.mean(axis=0))


def _held(lower: FloatArray, upper: FloatArray, outcomes: FloatArray) -> FloatArray:
    slack = _ROUND_OFF * np.abs(outcomes)
    inside = (lower <= outcomes + slack) & (outcomes - slack <= upper)
    return np.where(np.isnan(outcomes), np.nan, inside)


def _known(values: FloatArray) -> FloatArray:
    return values[~np.isnan(values)]


def _mean(values: FloatArray) -> float | None:
    """Without the gaps. None if nothing is left, or if one of them is unbounded."""
    known = _known(values)
    size = float(np.abs(known).max(initial=1.0))  # the sum could overflow
    if not len(known) or math.isinf(size):
        return None
    return float((known / size).mean()) * size
