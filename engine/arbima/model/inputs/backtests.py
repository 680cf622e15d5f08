"""The options of a backtest."""

from collections.abc import Sequence
from dataclasses import dataclass

from arbima.model.inputs.allowed import Count, Level, PositiveCount
from arbima.model.inputs.conform import conform
from arbima.model.inputs.options import LimitsFrom, Method, Point, Timed


@dataclass(frozen=True, kw_only=True)
class BacktestOptions(Timed):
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
    """Which prediction limits to measure, as in a forecast."""
    point: Point = "median"
    """Which point forecast to score under Box-Cox."""
    seed: Count = 0
    """The seed of the bootstrap."""
    period: PositiveCount | None = None
    """The lag of the naive forecast that scales MASE. Default: the model's period, or the frequency's, or else 1."""

    def __post_init__(self) -> None:
        conform(self)
