"""The requests that look for a model."""

from typing import Annotated, Literal, TypeAlias

from pydantic import BeforeValidator

from arbima import (
    IdentifyOptions,
    ProofOptions,
    SelectOptions,
)
from arbima_service.schemas.examples import examples
from arbima_service.schemas.fields import Count, Level, PositiveCount
from arbima_service.schemas.parts import (
    BoxCox,
    Effect,
    Event,
    ForecastOptions,
    Fourier,
    Holidays,
    MaSign,
    whole_period,
)
from arbima_service.schemas.requests.base import Certify, ProvedDigits, Request, TimeLimit
from arbima_service.schemas.series import Series

Period: TypeAlias = Annotated[PositiveCount | None, BeforeValidator(whole_period)]


class IdentifyRequest(Request):
    """A series, and how to difference it before looking at its correlations."""

    model_config = examples("identify")
    engine_type = IdentifyOptions

    series: Series
    """The data."""
    differences: Count = 0
    """The order d."""
    seasonal_differences: Count = 0
    """The seasonal order D."""
    period: Period = None
    """The seasonal period. Default: that of the series' frequency, or else 1."""
    lags: PositiveCount | None = None
    """How many lags of the ACF and the PACF. Default: a quarter of the differenced length."""
    box_cox: BoxCox | None = None
    """A transform of the series before it is differenced. `{}` chooses the power."""
    certify: Certify = True
    digits: ProvedDigits = ProofOptions.digits
    time_limit: TimeLimit = None


class SelectRequest(Request):
    """A series, and the bounds of the search for its model."""

    model_config = examples("select")
    engine_type = SelectOptions

    series: Series
    """The data."""
    period: Period = None
    """The seasonal period. Default: that of the series' frequency, or else 1."""
    criterion: Literal["aicc", "aic", "bic"] = SelectOptions.criterion
    """What to rank the candidates by."""
    stepwise: bool = SelectOptions.stepwise
    """False tries the full grid."""
    differences: Count | None = None
    """The order d. Default: chosen by tests."""
    seasonal_differences: Count | None = None
    """The seasonal order D. Default: chosen by the strength of the season."""
    include_mean: bool | None = None
    """Whether to have a mean or a drift. Default: the criterion chooses, where d + D is 0 or 1."""
    max_p: Count = SelectOptions.max_p
    """The highest AR order."""
    max_q: Count = SelectOptions.max_q
    """The highest MA order."""
    max_seasonal_p: Count = SelectOptions.max_seasonal_p
    """The highest seasonal AR order."""
    max_seasonal_q: Count = SelectOptions.max_seasonal_q
    """The highest seasonal MA order."""
    max_order: Count = SelectOptions.max_order
    """The highest p + q + P + Q."""
    box_cox: BoxCox | None = None
    """A transform of the series before it is differenced. `{}` chooses the power."""
    fourier: list[Fourier] | None = None
    """Cycles that every candidate has."""
    ma_sign: MaSign = "minus"
    """The sign of the winner's MA coefficients, as in a model."""
    confidence: Level = 0.95
    """The level of the winner's confidence intervals."""
    forecast: ForecastOptions | None = None
    """Also forecast from the winner."""
    certify: Certify = True
    digits: ProvedDigits = ProofOptions.digits
    time_limit: TimeLimit = None
    events: list[Event] | None = None
    """Events that every candidate has."""
    calendar: list[Effect] | None = None
    """Calendar effects that every candidate has."""
    holidays: Holidays | None = None
    """Public holidays that every candidate has."""
    outliers: bool = False
    """Whether to find spikes, level shifts and fading shocks, and fit them as events."""
