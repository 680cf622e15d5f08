"""The automatic forecast."""

from typing import Unpack

from arbima.calls.forecasting import with_future
from arbima.calls.keyword_types import AutoForecastKeywords
from arbima.calls.keywords import Keywords
from arbima.calls.results.automatic import AutoForecast
from arbima.calls.results.base import Call
from arbima.calls.types import Data
from arbima.model.inputs.automatic import AutoOptions
from arbima.model.inputs.options import ForecastOptions


def auto_forecast(
    series: Data,
    horizon: int | ForecastOptions | None = None,
    options: AutoOptions | None = None,
    **keywords: Unpack[AutoForecastKeywords],
) -> AutoForecast:
    """Finds the periods, the transform, the outliers and the calendar effects, and combines a few models' forecasts.

        auto_forecast(sales, horizon=12, levels=[0.8, 0.95])

    `series` is anything that `Series` takes. The keywords are the fields of `Series`, `ForecastOptions` and
    `AutoOptions`, whose fields overrule what would be found.
    """
    from arbima.operations.auto_forecast import auto_forecast as run

    given = Keywords("auto_forecast", keywords)
    data = given.series(series)
    asked = auto_options(given, options)
    if horizon is not None and not isinstance(horizon, ForecastOptions):
        given.given["horizon"] = horizon
        horizon = None
    result = with_future(data, given.needed_forecast(horizon, "horizon"), lambda ahead: run(data, ahead, asked))
    return AutoForecast._of(result, Call(data, None, asked))


def auto_options(given: Keywords, options: AutoOptions | None) -> AutoOptions:
    if given.given.get("box_cox") is False:  # where None means "find it", a power of 1 is what says "none"
        given.given["box_cox"] = 1
    return given.options(AutoOptions, options)
