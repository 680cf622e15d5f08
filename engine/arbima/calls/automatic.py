"""The automatic forecast."""

from typing import Unpack

from arbima.calls.keyword_types import AutoForecastKeywords
from arbima.calls.keywords import Keywords
from arbima.calls.results.automatic import AutoForecast
from arbima.calls.types import Data
from arbima.model.errors import invalid
from arbima.model.inputs.auto_model import AutoModel
from arbima.model.inputs.automatic import AutoOptions
from arbima.model.inputs.options import ForecastOptions
from arbima.model.inputs.spec import Model


def auto_forecast(
    series: Data,
    horizon: int | ForecastOptions | None = None,
    options: AutoOptions | None = None,
    **keywords: Unpack[AutoForecastKeywords],
) -> AutoForecast:
    """Finds the periods, the transform, the outliers and the calendar effects, and combines a few models' forecasts.

        auto_forecast(sales, horizon=12, levels=[0.8, 0.95])
        auto_forecast(longer_sales, horizon=12, model=stored)

    `series` is anything that `Series` takes. The keywords are the fields of `Series`, `ForecastOptions` and
    `AutoOptions`, whose fields overrule what would be found. With a stored `model`, nothing is searched for.
    """
    given = Keywords("auto_forecast", keywords)
    data = given.series(series)
    asked = auto_options(given, options)
    if horizon is not None and not isinstance(horizon, ForecastOptions):
        given.given["horizon"] = horizon
        horizon = None
    return AutoForecast._made(data, given.needed_forecast(horizon, "horizon"), asked)


def auto_options(given: Keywords, options: AutoOptions | None) -> AutoOptions:
    if given.given.get("box_cox") is False:  # where None means "find it", a power of 1 is what says "none"
        given.given["box_cox"] = 1
    if "model" in given.given:
        given.given["model"] = _stored(given.given["model"])
    return given.options(AutoOptions, options)


def _stored(model: object) -> object:
    """From a result that has one, or from its document."""
    model = getattr(model, "model", model)
    if isinstance(model, Model):
        detail = "model takes an automatic forecast's own model here. For one ARIMA model, call arbima.forecast."
        raise invalid(detail, "/model")
    return AutoModel.from_json(model) if isinstance(model, str | bytes) else model
