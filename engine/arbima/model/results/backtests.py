"""The answer of a backtest."""

from dataclasses import dataclass, field
from typing import Literal

from arbima.model.results.parts import Notice


@dataclass(frozen=True, slots=True)
class Coverage:
    """How often the prediction limits of one level held the outcome."""

    level: float
    """The share that they were meant to hold."""
    observed: float | None
    """The share that they held."""


@dataclass(frozen=True, kw_only=True)
class Accuracy:
    """Errors out of sample, on the scale of the series. A measure is null where no outcome could be scored."""

    count: int
    """How many forecasts were scored. Gaps and failed windows are not."""
    mae: float | None
    """The mean absolute error."""
    rmse: float | None
    """The root mean squared error."""
    mase: float | None
    """The mean absolute error, each over the naive forecast's in its window's own data. Null where that is zero."""
    quantile_loss: float | None = None
    """Twice the mean pinball loss at the deciles, scaled as `mase` is. It scores the whole distribution."""
    coverage: list[Coverage]
    """One for each level asked for."""


@dataclass(frozen=True, kw_only=True)
class LeadAccuracy(Accuracy):
    """The errors at one lead, over all windows."""

    lead: int
    """Steps past the origin, from 1."""


@dataclass(frozen=True, kw_only=True)
class BacktestWindow:
    """The forecasts from one origin, made without any later value of the series."""

    origin: int
    """How many values of the series were used."""
    forecasts: list[float]
    """One for each lead. Empty where the window failed."""
    errors: list[float | None]
    """The outcome less the forecast; null at a gap."""
    failure: Notice | None = None
    """Why the window has no forecasts."""


@dataclass(frozen=True, kw_only=True)
class Baseline:
    """A simple forecast, scored in the same windows. Its distribution is that of a random walk with normal steps."""

    name: Literal["naive", "seasonal_naive"]
    """`naive` repeats the last value, and `seasonal_naive` the last cycle of `period` values."""
    overall: Accuracy
    """All leads together."""


@dataclass(frozen=True, kw_only=True)
class Backtest:
    """How a model, or the automatic forecast, would have forecast the series from earlier origins."""

    leads: list[LeadAccuracy]
    """One for each lead."""
    overall: Accuracy
    """All leads together."""
    windows: list[BacktestWindow]
    """Oldest first."""
    period: int
    """The lag of the seasonal naive forecast, whose errors scale MASE."""
    warnings: list[Notice]
    """Failed windows, and what the windows' own fits warned of."""
    baselines: list[Baseline] = field(default_factory=list)
    """The scores to beat."""
