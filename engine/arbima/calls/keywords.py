"""Short keywords. Each is a field of the series, of the model, of the forecast or of the options, under its name."""

from collections.abc import Mapping
from dataclasses import MISSING, fields, replace
from functools import cache
from inspect import signature
from typing import Any, NamedTuple, TypeVar, cast

from arbima.calls.series import Series
from arbima.model.errors import invalid, require
from arbima.model.inputs.auto_model import AutoModel
from arbima.model.inputs.autocorrelations import AutocorrelationOptions
from arbima.model.inputs.automatic import AutoChoices, AutoOptions
from arbima.model.inputs.backtests import BacktestOptions
from arbima.model.inputs.conform import conformed, refuse_unknown, shown
from arbima.model.inputs.options import FitOptions, ForecastOptions, ProofOptions
from arbima.model.inputs.processes import ProcessOptions
from arbima.model.inputs.selection import IdentifyOptions, SelectOptions
from arbima.model.inputs.series import Series as AnySeries
from arbima.model.inputs.spec import Model
from arbima.model.inputs.surfaces import SurfaceOptions
from arbima.preparation.frequency import natural_period

T = TypeVar("T")


class Takes(NamedTuple):
    """The classes whose fields are a call's keywords, and those of the fields that it has as parameters."""

    owners: tuple[type, ...]
    named: tuple[str, ...] = ()


_OF_THE_SEARCH = [field.name for field in fields(AutoChoices) if field.name != "occasions"]

# After a change here, or to a field, `make openapi` writes `keyword_types.py` anew.
CALLS = {
    "auto_forecast": Takes((Series, ForecastOptions, AutoOptions), ("horizon",)),
    "fit": Takes((Series, Model, ForecastOptions, FitOptions)),
    "select": Takes((Series, ForecastOptions, SelectOptions)),
    "forecast": Takes((Series, Model, ForecastOptions, ProofOptions)),
    "predict": Takes((ForecastOptions, ProofOptions), ("horizon",)),
    "auto.predict": Takes((ForecastOptions, AutoOptions), ("horizon", "model", *_OF_THE_SEARCH)),
    "identify": Takes((Series, IdentifyOptions)),
    "backtest": Takes((Series, Model, BacktestOptions)),
    "likelihood": Takes((Series, Model, ProofOptions)),
    "surface": Takes((Series, Model, SurfaceOptions)),
    "process": Takes((Model, ProcessOptions)),
    "fit_autocorrelations": Takes((Model, AutocorrelationOptions)),
    "backtest_many": Takes((Series, Model, BacktestOptions), ("horizon", "time", "value", "regressors")),
    "forecast_many": Takes(
        (Series, Model, ForecastOptions, AutoOptions, FitOptions),
        ("horizon", "time", "value", "model", "regressors", "future_regressors", "certify"),
    ),
}
# What other libraries call the same things.
_ELSEWHERE = {
    **dict.fromkeys(("exog", "X", "xreg"), "regressors"),
    **dict.fromkeys(("h", "steps", "n_periods", "fh"), "horizon"),
    **dict.fromkeys(("m", "season_length", "sp"), "period"),
    **{"freq": "frequency", "alpha": "levels", "n_jobs": "workers", "X_df": "future_regressors"},
}


@cache
def names_of(kind: Any) -> tuple[str, ...]:
    """The regressors of a forecast are `future_regressors`, beside those of the series."""
    if kind is Series:
        return tuple(signature(Series).parameters)[1:]
    future = kind is ForecastOptions
    return tuple("future_regressors" if future and f.name == "regressors" else f.name for f in fields(kind))


SERIES_KEYWORDS = names_of(Series)


class Keywords:
    """Those of one call. Each step takes out its own."""

    def __init__(self, function: str, given: Mapping[str, Any], *owners: type) -> None:
        """Refuses a keyword that is no field of `owners`, which are by default those that `CALLS` lists."""
        self.function = function
        self.given = dict(given)
        if given:
            known = [name for owner in owners or CALLS[function].owners for name in names_of(owner)]
            for name in self.given.keys() - known:
                own = _ELSEWHERE.get(name)
                require(own not in known, f"{function} takes no {name!r}. Here it is called {own}.")
            refuse_unknown(given, list(dict.fromkeys(known)), function)

    def take(self, names: tuple[str, ...]) -> dict[str, Any]:
        return {name: self.given.pop(name) for name in names if name in self.given} if self.given else {}

    def series(self, data: Any) -> AnySeries:
        own = {name: value for name, value in self.take(SERIES_KEYWORDS).items() if value is not None}
        if not isinstance(data, AnySeries):
            return Series(data, **own)
        if data.regressors and "regressors" in own:
            self.given.setdefault("future_regressors", own.pop("regressors"))
        if not own:
            return data
        whole = data.regressors or data.uncertainties is not None
        require(not whole, f"series is an arbima.Series already. Give {', '.join(own)} to arbima.Series itself.")
        return Series(data, **own)

    def model(self, given: Any, data: AnySeries | None = None) -> Model:
        """From a Model, a result that has one, its document, an order, or keywords alone."""
        own = {name: value for name, value in self.take(names_of(Model)).items() if value is not None}
        given = getattr(given, "model", given)
        detail = f"{self.function} takes one ARIMA model. Give an automatic model to arbima.auto_forecast."
        require(not isinstance(given, AutoModel), detail, "/model")
        if isinstance(given, Mapping):
            refuse_unknown(given, names_of(Model), "model")
            own = {**given, **own}
            given = None
        elif isinstance(given, str) and given.lstrip().startswith("{"):
            given = Model.from_json(given)
        elif given is not None and not isinstance(given, Model):
            advice = "Pass an arbima.Model, or an order such as (0, 1, 1)."
            is_order = isinstance(given, tuple | list) or getattr(given, "ndim", 0) == 1
            require(is_order, f"model cannot be {shown(given)}. {advice}", "/model")
            require("order" not in own, "The order is given twice, as model and as order.", "/model/order")
            own["order"] = given
            given = None
        if given is None and not own:
            advice = "To have one chosen, call arbima.auto_forecast or arbima.select."
            raise invalid(f"{self.function} needs a model, or an order such as order=(0, 1, 1). {advice}", "/model")
        if isinstance(seasonal := own.get("seasonal_order"), tuple | list) and len(seasonal) == 3:
            period = natural_period((data and data.frequency) or None)
            detail = "seasonal_order has no period, and the dates give none. Add it, as in (0, 1, 1, 12)."
            require(period > 1, detail, "/model/seasonal_order")
            own["seasonal_order"] = (*seasonal, period)
        if given is None:
            return Model(**own)
        whole: Model = replace(given, **own) if own else given
        return whole

    def forecast(self, given: Any, argument: str = "forecast") -> ForecastOptions | None:
        """From options, a bare horizon, or keywords. Its regressors are still as the caller gave them."""
        own = {name: value for name, value in self.take(names_of(ForecastOptions)).items() if value is not None}
        if "future_regressors" in own:
            own["regressors"] = own.pop("future_regressors")
        if given is not None:
            whole: ForecastOptions = conformed(given, ForecastOptions, argument)
            return replace(whole, **own) if own else whole
        require(not own or "horizon" in own, f"{', '.join(own)} needs a horizon, such as horizon=12.", "/forecast")
        return ForecastOptions(**own) if own else None

    def needed_forecast(self, given: Any, argument: str) -> ForecastOptions:
        if (wanted := self.forecast(given, argument)) is None:
            raise invalid(f"{self.function} needs a horizon, such as horizon=12.", "/forecast/horizon")
        return wanted

    def options(self, kind: type[T], given: Any, argument: str = "options") -> T:
        """With whatever keywords are left."""
        names = names_of(cast(Any, kind))
        own = self.take(names)
        if given is None:
            for field in fields(kind):  # type: ignore[arg-type]
                needed = field.default is field.default_factory is MISSING
                require(not needed or field.name in own, f"{self.function} needs {field.name}.", f"/{field.name}")
            return kind(**own)
        if isinstance(given, Mapping):
            refuse_unknown(given, names, argument)
            return kind(**{**given, **own})
        if not isinstance(given, kind):
            raise invalid(f"{argument} takes arbima.{kind.__name__} or keywords, not {shown(given)}.")
        return replace(given, **own) if own else given  # type: ignore[type-var]
