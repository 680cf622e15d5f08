"""What a caller can ask of identification and of automatic selection."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from arbima.model.inputs.allowed import Count, Level, PositiveCount
from arbima.model.inputs.occasions import Occasion
from arbima.model.inputs.options import ForecastOptions, ProofOptions
from arbima.model.inputs.spec import BoxCox, Fourier, require_whole_period
from arbima.model.inputs.terms import Effect, Event, Holidays, check_terms


@dataclass(frozen=True, kw_only=True)
class IdentifyOptions(ProofOptions):
    differences: Count = 0
    """The order d."""
    seasonal_differences: Count = 0
    """The seasonal order D."""
    period: PositiveCount | None = None
    """The seasonal period. Default: that of the series' frequency, or else 1."""
    lags: PositiveCount | None = None
    """The last lag of each correlation. Default: a quarter of the differenced length, or 24 for a regressor's."""
    box_cox: BoxCox | None = None
    """A transform of the series before it is differenced."""


@dataclass(frozen=True, kw_only=True)
class SelectOptions(ProofOptions):
    period: PositiveCount | None = None
    """The seasonal period. Default: that of the series' frequency, or else 1."""
    criterion: Literal["aicc", "aic", "bic"] = "aicc"
    """What to rank the candidates by."""
    stepwise: bool = True
    """Whether to search stepwise, or to try the full grid."""
    differences: Count | None = None
    """The order d. Default: chosen by tests."""
    seasonal_differences: Count | None = None
    """The seasonal order D. Default: chosen by the strength of the season."""
    include_mean: bool | None = None
    """Whether to have a mean or a drift. Default: the criterion chooses, where d + D is 0 or 1."""
    max_p: Count = 5
    """The highest AR order."""
    max_q: Count = 5
    """The highest MA order."""
    max_seasonal_p: Count = 2
    """The highest seasonal AR order."""
    max_seasonal_q: Count = 2
    """The highest seasonal MA order."""
    max_order: Count = 5
    """The highest p + q + P + Q."""
    box_cox: BoxCox | None = None
    """A transform of the series before it is differenced."""
    fourier: Sequence[Fourier] = ()
    """Cycles that every candidate has."""
    ma_sign: Literal["minus", "plus"] = "minus"
    """The sign of the winner's MA coefficients, as in a model."""
    confidence: Level = 0.95
    """The level of the winner's confidence limits."""
    forecast: ForecastOptions | None = None
    """Also forecast from the winner."""
    events: Sequence[Event] = ()
    """Events that every candidate has."""
    calendar: Sequence[Effect] = ()
    """Calendar effects that every candidate has."""
    holidays: Holidays | None = None
    """Public holidays that every candidate has."""
    outliers: bool = False
    """Whether to find spikes, level shifts and fading shocks, and fit them as events."""
    occasions: Sequence[Occasion] = ()
    """Your own recurring days, which every candidate has."""
    allow_ma_unit_root: bool = False
    """Whether a candidate with an MA root on or near the unit circle may win."""

    def __post_init__(self) -> None:
        require_whole_period(self.period, "/period")
        super().__post_init__()
        check_terms(self.fourier, self.events, self.calendar, "")
