"""The parts that several requests share, and how each becomes the engine's data."""

from decimal import Decimal
from typing import Annotated, Literal, TypeAlias

from pydantic import Field, field_validator
from pydantic_core import PydanticCustomError

import arbima
from arbima_service.schemas.fields import (
    Convertible,
    Count,
    Level,
    NonNegative,
    Number,
    PositiveCount,
)
from arbima_service.schemas.series import Regressor, future_regressors

MaSign: TypeAlias = Literal["minus", "plus"]
LimitsFrom: TypeAlias = Literal["model", "bootstrap", "backtest"]
Effect: TypeAlias = Literal["easter", "trading_days", "month_length"]
Point: TypeAlias = Literal["median", "mean"]
Levels: TypeAlias = Annotated[list[Level], Field(fail_fast=True)]
Lags: TypeAlias = Annotated[list[PositiveCount], Field(fail_fast=True)]


def whole_period(period: object) -> object:
    if isinstance(period, Decimal) and 2 < period < 10**9 and period % 1:
        advice = f'For a period of {period}, use fourier, as in [{{"period": {period}, "terms": 3}}].'
        raise PydanticCustomError("field", "A seasonal period is a whole number. {advice}", {"advice": advice})
    return period


class BoxCox(Convertible):
    """The transform (y^power − 1)/power, or log y at power 0."""

    power: Number | None = None
    """From -10 to 10. Leave it out to have it chosen."""

    engine_type = arbima.BoxCox


class Fourier(Convertible):
    """Sines and cosines of one period, as regressors. Time is 1 at the first value of the series."""

    period: Number
    """2 or more, and not always whole: 365.25."""
    terms: PositiveCount
    """How many pairs of a sine and a cosine; at most half the period."""

    engine_type = arbima.Fourier


class Event(Convertible):
    """Something that happened at one `index` or one `time`. Its size is a parameter, named like `spike_2020-04`."""

    kind: Literal["spike", "level_shift", "decay"]
    """It lasts for one step, lasts for good, or fades."""
    index: Count | None = None
    """Its place in the series, from 0."""
    time: str | None = Field(None, max_length=100)
    """In place of `index`, a time within its step, in ISO 8601. It needs the dates of the series."""
    decay: Number | None = None
    """For the kind `decay`, the share of the effect that each step leaves. Default: 0.7."""

    engine_type = arbima.Event


class Holidays(Convertible):
    """The public holidays of a place."""

    country: str = Field(max_length=100)
    """Its ISO 3166 code, such as `US`."""
    subdivision: str | None = Field(None, max_length=100)
    """The code of a state or a region, such as `CA`."""

    engine_type = arbima.Holidays


class Model(Convertible):
    """φ(B)Φ(Bˢ)(w − μ) = θ(B)Θ(Bˢ)a, where w is the differenced series less its differenced regressors.

    With `coefficients` and `sigma2` it is a fitted model, which can be stored and posted back as it is.
    """

    format: PositiveCount = arbima.Model.format
    """The version of this document: 2 with `events`, `calendar` or `holidays`, and otherwise 1."""
    order: list[Count] = Field(min_length=3, max_length=3)
    """[p, d, q]: the AR order, the number of differences, and the MA order."""
    seasonal_order: list[Count] | None = Field(None, min_length=4, max_length=4)
    """[P, D, Q, s]: the same for the season, and its period."""
    include_mean: bool | None = None
    """Whether μ is a parameter; after one difference it is a drift. Default: true when d + D = 0."""
    ar_lags: Lags | None = None
    """For a subset model, the lags up to p that are free. The others are zero."""
    ma_lags: Lags | None = None
    """For a subset model, the lags up to q that are free. The others are zero."""
    fixed: dict[str, Number] | None = None
    """Parameters that are given and not estimated, by name. `constant` may stand for `mean` if the AR part is given."""
    box_cox: BoxCox | None = None
    """A transform of the series before it is differenced. `{}` chooses the power."""
    fourier: list[Fourier] | None = None
    """Cycles that are too long, too many or too fractional for `seasonal_order`."""
    ma_sign: MaSign = "minus"
    """`minus` is θ(B) = 1 − θ₁B − …, as in Box and Jenkins. `plus` is the sign of R and statsmodels."""
    coefficients: dict[str, Number] | None = None
    """By name: `ar1`, `ma1`, `sar1`, `sma1`, `mean`, each regressor, and Fourier terms such as `sin1_12`."""
    sigma2: Number | None = None
    """The variance of the shocks a."""
    events: list[Event] | None = None
    """Spikes, level shifts and fading shocks, estimated like regressors."""
    calendar: list[Effect] | None = None
    """Effects of the calendar, estimated like regressors. They need the dates of the series."""
    holidays: Holidays | None = None
    """Adds the regressor `holidays`, and makes a business-day forecast skip them. It needs the dates of the series."""

    engine_type = arbima.Model

    @field_validator("seasonal_order", mode="before")
    @classmethod
    def _whole_period(cls, given: object) -> object:
        if isinstance(given, list) and len(given) == 4:
            whole_period(given[3])
        return given


class ForecastOptions(Convertible):
    """What to forecast."""

    horizon: PositiveCount
    """How many steps ahead."""
    levels: Levels = Field([0.95])
    """The probabilities that the limits are to cover."""
    limits_from: LimitsFrom = "model"
    """`model` takes the fitted model as true. `bootstrap` adds the uncertainty of its parameters. `backtest` scales
    the limits by the series' own rolling-origin errors."""
    backward_origin: Count = 0
    """Also forecast from this many earlier origins."""
    regressors: list[Regressor] | None = None
    """The future values of each regressor of the series."""
    point: Point = "median"
    """Which point forecast to give under Box-Cox. Without it they are the same."""
    seed: Count = 0
    """Of the bootstrap."""

    def to_engine(self) -> arbima.ForecastOptions:
        return arbima.ForecastOptions(regressors=future_regressors(self.regressors), **self.given("regressors"))


class Backcasting(Convertible):
    """Real back-forecasting, in place of the exact sum of squares that is its limit."""

    max_backcasts: Count = arbima.Backcasting.max_backcasts
    """The most values to back-forecast."""
    tolerance: NonNegative = arbima.Backcasting.tolerance
    """Stop at a backcast within this many standard deviations of the mean."""

    engine_type = arbima.Backcasting


class Simulation(Convertible):
    """A simulated series, with normal shocks."""

    length: PositiveCount
    """How many values."""
    seed: Count = 0
    """The same seed gives the same series."""

    engine_type = arbima.Simulation
