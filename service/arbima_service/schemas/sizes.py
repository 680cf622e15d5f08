"""Holding a valid request to the limits, before the engine allocates anything for it."""

import math

from arbima import ArbimaError
from arbima_service.limits import Limits
from arbima_service.schemas import parts, requests
from arbima_service.schemas.fields import Convertible
from arbima_service.schemas.requests.many import Item
from arbima_service.schemas.series import Series

_PATHS_A_LEVEL = 10  # that many take the room in an answer that one level's prediction limits do

# A field that is bounded alike wherever it stands at the top of a request.
_SIMPLE = {
    "starts": "max_starts",
    "max_iterations": "max_iterations",
    "lags": "max_lags",
    "period": "max_period",
    "differences": "max_differences",
    "seasonal_differences": "max_differences",
    "horizon": "max_horizon",
    "windows": "max_origins",
    "max_p": "max_order",
    "max_q": "max_order",
    "max_seasonal_p": "max_order",
    "max_seasonal_q": "max_order",
}


def check_sizes(request: requests.Request, limits: Limits) -> None:
    for name, value in request:
        match value:
            case None | bool() | str():  # most fields are, and pydantic's isinstance is slow
                continue
            case int() if name in _SIMPLE:
                limits.check(_SIMPLE[name], value, name, f"/{name}")
            case Series():
                _check_rows(value, limits)
            case parts.Model():
                _check_model(value, limits)
            case parts.ForecastOptions():
                limits.check("max_horizon", value.horizon, "The horizon", "/forecast/horizon")
                limits.check("max_origins", value.backward_origin, "backward_origin", "/forecast/backward_origin")
                steps = value.horizon * (value.backward_origin + 1) + len(value.totals or ())
                _check_forecasts(steps, len(value.levels), "/forecast", limits, len(value.quantiles or ()))
            case Convertible() if name == "backcasting":
                limits.check("max_horizon", value.max_backcasts, "max_backcasts", "/backcasting/max_backcasts")
            case Convertible() if name == "simulate":
                limits.check("max_values", value.length, "The length of the simulation", "/simulate/length")
    _check_columns(request, limits)
    match request:
        case requests.FitAutocorrelationsRequest():
            limits.check("max_lags", len(request.autocorrelations), "The count of lags", "/autocorrelations")
        case requests.BacktestRequest():
            _check_forecasts(request.horizon * (request.windows or 1), len(request.levels), "", limits)
        case requests.ForecastManyRequest():
            _check_items(request, limits)
        case requests.SelectRequest():
            _check_search(request, limits)


def _check_rows(series: Series, limits: Limits) -> None:
    limits.check("max_values", len(series.values), "The length of the series", "/series/values")
    for index, regressor in enumerate(series.regressors or ()):
        limits.check(
            "max_values", len(regressor.times or ()), "The count of times", f"/series/regressors/{index}/times"
        )


def _check_items(request: requests.ForecastManyRequest, limits: Limits) -> None:
    limits.check("max_items", len(request.items), "The count of items", "/items")
    groups = sum(len({tuple(map(item.keys.get, names)) for item in request.items}) for names in request.groups or ())
    limits.check("max_items", groups, "The count of groups", "/groups")
    forecast = request.forecast
    rows = (len(request.items) + groups) * (forecast.horizon + len(forecast.totals or ()))
    columns = max(len(forecast.levels) + len(forecast.quantiles or ()), 1) + forecast.paths // _PATHS_A_LEVEL
    limits.check("max_forecasts", rows * columns, "Items and groups times horizon times levels", "/forecast/horizon")
    cells = 0
    for index, item in enumerate(request.items):
        try:
            if isinstance(item, Item):
                _check_rows(item.series, limits)
                cells += _checked_cells(item.series, _terms(item.series), limits)
        except ArbimaError as error:
            if error.code == "too_large":  # any other fault is the item's own
                raise ArbimaError(error.code, error.detail, f"/items/{index}{error.pointer or ''}") from None
        limits.check("max_cells", cells, "Values times columns, over all the items,", "/items")


def _check_search(request: requests.SelectRequest, limits: Limits) -> None:
    seasonal = (request.max_seasonal_p, request.max_seasonal_q)
    if not request.stepwise:
        size = math.prod(bound + 1 for bound in (request.max_p, request.max_q, *seasonal))
        limits.check("max_candidates", size, "The grid's size", "/stepwise")
    if period := request.period:
        # The search tries one seasonal term for every three cycles of the series.
        degree = period * min(max(seasonal), len(request.series.values) // (3 * period))
        what = "The longest lag that max_seasonal_p and max_seasonal_q allow"
        limits.check("max_degree", degree, what, "/period")


def _check_model(model: parts.Model, limits: Limits) -> None:
    *seasonal, period = model.seasonal_order or (0, 0, 0, 0)
    for field, names, orders in (("order", "pdq", model.order), ("seasonal_order", "PDQ", seasonal)):
        for index, (name, order) in enumerate(zip(names, orders, strict=True)):
            limit = "max_differences" if index == 1 else "max_order"
            limits.check(limit, order, f"The order {name}", f"/model/{field}/{index}")
    for index, transfer in enumerate(model.transfers or ()):
        limits.check("max_degree", transfer.delay, "The delay", f"/model/transfers/{index}/delay")
        limits.check("max_order", transfer.denominator, "The denominator", f"/model/transfers/{index}/denominator")
    limits.check("max_period", period, "The period", "/model/seasonal_order/3")
    degree = max(model.order[side] + seasonal[side] * period for side in (0, 2))
    if degree > limits.max_degree:
        fact = f"The longest lag is {degree:,} (Fourier terms model a long season without long lags)"
        raise limits.exceeded("max_degree", fact, "/model/seasonal_order" if period else "/model/order")


def _check_forecasts(steps: int, levels: int, parent: str, limits: Limits, quantiles: int = 0) -> None:
    limits.check("max_levels", levels, "The count of levels", f"{parent}/levels")
    count = steps * max(levels + quantiles, 1)
    limits.check("max_forecasts", count, "Horizon times origins times levels", f"{parent}/horizon")


def _check_columns(request: requests.Request, limits: Limits) -> None:
    series: Series | None = getattr(request, "series", None)
    stored = getattr(request, "model", None)
    model = stored if isinstance(stored, parts.Model) else None
    cycles = getattr(model or request, "fourier", None) or ()
    given = _terms(series) if series else 0
    events = len(getattr(model or request, "events", None) or ())
    built = 2 * sum(cycle.terms for cycle in cycles) + events
    field = "events" if 2 * events > built else "fourier"
    owner = "/model" if model else ""
    pointer = "/series/regressors" if given >= built else f"{owner}/{field}"
    limits.check("max_regressors", given + built, "The count of regressors, with Fourier terms and events,", pointer)
    if series:
        _checked_cells(series, given + built, limits)
    if model:
        filters = sum(transfer.numerator + transfer.denominator for transfer in model.transfers or ())
        count = _arma_count(model) + given + built + filters
        limits.check("max_parameters", count, "The count of coefficients", "/model")


def _terms(series: Series) -> int:
    return sum(regressor.terms for regressor in series.regressors or ())


def _checked_cells(series: Series, terms: int, limits: Limits) -> int:
    limits.check("max_regressors", terms, "The count of regressors", "/series/regressors")
    length = series.length()
    limits.check("max_values", length, "The length of the series, gaps included,", "/series/times")
    limits.check("max_cells", length * (1 + terms), "Values times columns", "/series")
    return length * (1 + terms)


def _arma_count(model: parts.Model) -> int:
    p, _, q = model.order
    seasonal_p, _, seasonal_q, _ = model.seasonal_order or (0, 0, 0, 0)
    free = (order if lags is None else len(lags) for order, lags in ((p, model.ar_lags), (q, model.ma_lags)))
    return int(sum(free) + seasonal_p + seasonal_q)
