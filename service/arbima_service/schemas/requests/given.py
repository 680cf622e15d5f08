"""The requests that put a given model to use."""

from typing import Annotated, Any

from pydantic import Field

from arbima import (
    BacktestOptions,
    Method,
    ProcessOptions,
    ProofOptions,
)
from arbima_service.schemas.examples import examples
from arbima_service.schemas.fields import Count, Digits, Positive, PositiveCount
from arbima_service.schemas.parts import (
    ForecastOptions,
    Levels,
    LimitsFrom,
    Model,
    Point,
    Simulation,
)
from arbima_service.schemas.requests.base import Certify, MethodName, ProvedDigits, Request, TimeLimit
from arbima_service.schemas.series import Series

_IDLE = Field(description="Accepted as on every route, so that one client can always send it. It has no effect here.")


class ForecastRequest(Request):
    """A series, and a fitted model to forecast it with. Nothing is refitted."""

    model_config = examples("forecast")
    engine_type = ProofOptions

    series: Series
    """The series that was fitted, the same with newer values, or another."""
    model: Model
    """With `coefficients` and `sigma2`: stored from a fit, or written by hand."""
    forecast: ForecastOptions
    """How far ahead, and with which limits."""
    certify: Certify = True
    digits: ProvedDigits = ProofOptions.digits
    time_limit: TimeLimit = None

    def _options(self, fields: dict[str, Any], deadline: float) -> list[Any]:
        return [fields.pop("forecast"), *super()._options(fields, deadline)]


class LikelihoodRequest(Request):
    """A series, and the coefficients at which to evaluate its likelihood."""

    model_config = examples("likelihood")
    engine_type = ProofOptions

    series: Series
    """The data."""
    model: Model
    """With `coefficients`."""
    certify: Certify = True
    digits: ProvedDigits = ProofOptions.digits
    time_limit: TimeLimit = None


class BacktestRequest(Request):
    """A series, a model, and the windows in which to try it. The last window ends with the series."""

    model_config = examples("backtest")
    engine_type = BacktestOptions
    idle = ("certify", "digits")

    series: Series
    """The data."""
    model: Model
    """Refitted in each window, unless it has `coefficients`."""
    horizon: PositiveCount = BacktestOptions.horizon
    """How many steps each window forecasts."""
    windows: PositiveCount | None = None
    """How many origins. Default: up to 20, as many as leave half of the series to fit."""
    step: PositiveCount = BacktestOptions.step
    """How many values lie between one origin and the next."""
    method: MethodName = Method.MAXIMUM_LIKELIHOOD
    """How each window is fitted."""
    levels: Levels = Field([0.95])
    """The levels whose coverage is measured."""
    limits_from: LimitsFrom = "model"
    """Which limits to measure, as in a forecast."""
    point: Point = "median"
    """Which point forecast to score under Box-Cox."""
    seed: Count = 0
    """Of the bootstrap."""
    period: PositiveCount | None = None
    """The lag of the naive forecast that scales MASE. Default: the model's period, or the frequency's, or else 1."""
    certify: Annotated[bool, _IDLE] = True
    digits: Annotated[Digits, _IDLE] = ProofOptions.digits
    time_limit: TimeLimit = None


class ProcessRequest(Request):
    """A model to look at by itself, without data."""

    model_config = examples("process")
    engine_type = ProcessOptions
    idle = ("certify", "digits", "time_limit")

    model: Model
    """With `coefficients`."""
    lags: PositiveCount | None = None
    """How many correlations and weights. Default: 24, or three seasons if that is more."""
    simulate: Simulation | None = None
    """Also simulate a series."""
    certify: Annotated[bool, _IDLE] = True
    digits: Annotated[Digits, _IDLE] = ProofOptions.digits
    time_limit: Annotated[Positive | None, _IDLE] = None
