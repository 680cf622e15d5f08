"""The requests that put a given model to use."""

from typing import Any

from arbima import BacktestOptions, ProcessOptions, ProofOptions
from arbima_service.schemas.examples import examples
from arbima_service.schemas.parts import ForecastOptions, Model
from arbima_service.schemas.requests.base import Request, request_for
from arbima_service.schemas.series import Series


@request_for(ProofOptions)
class ForecastRequest(Request):
    """A series, and a fitted model to forecast it with. Nothing is refitted."""

    model_config = examples("forecast")

    series: Series
    """The series that was fitted, the same with newer values, or another."""
    model: Model
    """With `coefficients` and `sigma2`: stored from a fit, or written by hand."""
    forecast: ForecastOptions
    """How far ahead, and with which prediction limits."""

    def _options(self, fields: dict[str, Any], deadline: float) -> list[Any]:
        return [fields.pop("forecast"), *super()._options(fields, deadline)]


@request_for(ProofOptions)
class LikelihoodRequest(Request):
    """A series, and the coefficients at which to evaluate its likelihood."""

    model_config = examples("likelihood")

    series: Series
    """The data."""
    model: Model
    """With `coefficients`."""


@request_for(BacktestOptions, common_after="period")
class BacktestRequest(Request):
    """A series, and the windows in which to try a model or the automatic forecast. The last ends with the series."""

    model_config = examples("backtest")

    series: Series
    """The data."""
    model: Model | None = None
    """Refitted in each window, unless it has `coefficients`. Default: the automatic forecast, found anew in each."""

    def arguments(self, deadline: float) -> list[Any]:
        series, *model, options = super().arguments(deadline)
        return [series, model[0] if model else None, options]


@request_for(ProcessOptions, common_after="simulate")
class ProcessRequest(Request):
    """A model to look at by itself, without data."""

    model_config = examples("process")

    model: Model
    """With `coefficients`."""
