"""The options of a backtest."""

from collections.abc import Sequence
from dataclasses import dataclass

from arbima.model.inputs.allowed import Count, Level, PositiveCount
from arbima.model.inputs.automatic import AutoChoices
from arbima.model.inputs.options import LimitsFrom, Method, Point, Timed


@dataclass(frozen=True, kw_only=True)
class Windows(Timed):
    """The last window ends with the series, and each earlier one starts `step` values before the next."""

    horizon: PositiveCount = 1
    """How many steps each window forecasts."""
    windows: PositiveCount | None = None
    """How many origins. Default: up to 20, as many as leave half of the series to fit."""
    step: PositiveCount = 1
    """How many values lie between one origin and the next."""
    method: Method | str = Method.MAXIMUM_LIKELIHOOD
    """How each window is fitted. A model with coefficients is not refitted."""
    levels: Sequence[Level] = (0.95,)
    """The levels whose coverage is measured."""
    limits_from: LimitsFrom = "model"
    """Which distribution to score, as in a forecast."""
    point: Point = "median"
    """Which point forecast to score under Box-Cox."""
    seed: Count = 0
    """The seed of the bootstrap."""
    period: PositiveCount | None = None
    """The lag of the seasonal naive forecast, which is a baseline and scales MASE. Default: the model's period, or the
    first of `periods`, or the frequency's, or else 1."""


@dataclass(frozen=True, kw_only=True)
class BacktestOptions(AutoChoices, Windows):
    """The windows to try and, for a backtest without a model, the options of the automatic forecast."""
