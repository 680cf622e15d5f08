"""The JSON routes: for each, its request, its result and the function that computes it."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from pydantic import BaseModel

import arbima
from arbima_service.schemas import many, requests
from arbima_service.schemas.answers import answer


@dataclass(frozen=True)
class Operation:
    operation_id: str
    summary: str
    request: type[requests.Request]
    result: type
    function: Callable[[], Callable[..., Any]]  # loaded on first use, since the process that speaks HTTP never computes

    @property
    def path(self) -> str:
        return "/v1/" + self.operation_id.replace("_", "-")

    @property
    def response(self) -> type[BaseModel]:
        return answer(self.result)


OPERATIONS = {
    row[0]: Operation(*row)
    for row in (
        (
            "auto_forecast",
            "Forecast a series, with every choice made for it",
            requests.AutoForecastRequest,
            arbima.AutoForecast,
            lambda: arbima.auto_forecast,
        ),
        (
            "forecast_many",
            "Forecast many series, with groups that add up",
            requests.ForecastManyRequest,
            many.ManyForecasts,
            lambda: many.in_one_process,
        ),
        ("fit", "Fit a model, and prove its digits", requests.FitRequest, arbima.Fit, lambda: arbima.fit),
        (
            "fit_autocorrelations",
            "Fit to autocorrelations",
            requests.FitAutocorrelationsRequest,
            arbima.AutocorrelationFit,
            lambda: arbima.fit_autocorrelations,
        ),
        (
            "forecast",
            "Forecast from a stored model",
            requests.ForecastRequest,
            arbima.Projection,
            lambda: arbima.forecast,
        ),
        (
            "likelihood",
            "Evaluate the likelihood at given coefficients",
            requests.LikelihoodRequest,
            arbima.Likelihood,
            lambda: arbima.likelihood,
        ),
        (
            "identify",
            "Look at a series, and suggest models",
            requests.IdentifyRequest,
            arbima.Identification,
            lambda: arbima.identify,
        ),
        ("select", "Choose a model, and fit it", requests.SelectRequest, arbima.Selection, lambda: arbima.select),
        (
            "backtest",
            "Score a model's forecasts from earlier origins",
            requests.BacktestRequest,
            arbima.Backtest,
            lambda: arbima.backtest,
        ),
        (
            "surface",
            "Map the likelihood over one or two parameters",
            requests.SurfaceRequest,
            arbima.Surface,
            lambda: arbima.surface,
        ),
        ("process", "Describe and simulate a model", requests.ProcessRequest, arbima.Process, lambda: arbima.process),
    )
}
