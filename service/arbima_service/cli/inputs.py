"""From the user's files to one request for each column."""

import re
import sys
from dataclasses import dataclass
from difflib import get_close_matches
from pathlib import Path
from typing import Any

import typer
from pydantic import ValidationError

from arbima import Table, TableOptions, read_table
from arbima_service.cli import values
from arbima_service.cli.flags import USUAL_HORIZON, Data, Task
from arbima_service.cli.future import with_future
from arbima_service.cli.stored import Stored, delays_in, model_for, named_in, stored_models
from arbima_service.limits import Limits
from arbima_service.problems import require

_LABEL = re.compile(r" \[['\"(].*\]\Z", re.DOTALL)  # as in sales ['north'], of a table that was split


@dataclass(frozen=True)
class ColumnRequest:
    name: str
    body: dict[str, Any]
    cut: str = ""  # says what was cut off, if anything was


def load_table(task: Task, data: Data, limits: Limits) -> Table:
    # A column that is asked for is a series, whatever it looks like.
    kept = [task.reading.get("keep"), *(data.column or ()), *(data.regressor or ())]
    given = values.given(**task.reading | {"keep": ",".join(filter(None, kept)) or None})
    try:
        TableOptions(**given)
    except ValidationError as error:
        fault = error.errors()[0]
        raise typer.BadParameter(fault["msg"], param_hint="--" + str(fault["loc"][0]).replace("_", "-")) from None
    return read_table(_read(data.file, limits), limits=limits, **given)


def bare_request(task: Task, limits: Limits) -> ColumnRequest:
    """For a command that takes no data."""
    stored = _stored(task, limits)
    return ColumnRequest("", _with_period(task.fields, None) | ({"model": model_for(None, stored)} if stored else {}))


def column_requests(task: Task, data: Data, table: Table, limits: Limits) -> list[ColumnRequest]:
    stored = _stored(task, limits)
    known = list(dict.fromkeys([*table.names, *map(_stem, table.names)]))
    # Where a long file has one column of numbers, its series go by their labels alone.
    measures = {column.name: column.measure for column in table.columns}
    _check_names(data.column, "--column", list(dict.fromkeys([*known, *filter(None, measures.values())])))
    _check_names(data.regressor, "--regressor", known)
    with_transfers = [name for name in delays_in(task.fields.get("model")) if name in known]
    regressors = list(dict.fromkeys([*(data.regressor or named_in(stored, known)), *with_transfers]))
    if data.column:
        names = [name for asked in data.column for name in table.names if asked in (name, _stem(name), measures[name])]
    else:
        names = [name for name in table.names if not {name, _stem(name)} & set(regressors)]
    require(names, "Every column is a regressor, so none is left to model.")
    if {*names, *map(_stem, names)} & set(data.regressor or ()):
        raise typer.BadParameter("A column cannot be its own regressor.", param_hint="--regressor")
    shared = _with_period(task.fields, table.period)
    uncertainty = None if data.uncertainty is None else values.number(data.uncertainty, "--uncertainty")
    requests = []
    for name in dict.fromkeys(names):
        own = named_in({name: stored[name]}, known) if name in stored and not data.regressor else regressors
        automatic = task.operation == "auto_forecast"
        fields = shared | ({"model": model_for(name, stored, automatic)} if task.model_file else {})
        requests.append(_request(table, name, own, fields, task.forecast, uncertainty))
    return requests


def _request(
    table: Table,
    name: str,
    regressors: list[str],
    fields: dict[str, Any],
    forecast: dict[str, Any] | None,
    uncertainty: Any,
) -> ColumnRequest:
    """The series over its own span. The rows after it hold the regressors' future."""
    column = table.column(name).series
    span = table.span(name)
    drivers = {each: _driver(table, each, name).series.values for each in regressors}
    series = values.given(
        values=list(column.values[span]),
        start=table.times[span.start] if table.times else None,
        frequency=column.frequency,
        time_zone=column.time_zone,
        regressors=[{"name": each, "values": list(driver[span])} for each, driver in drivers.items()] or None,
        uncertainty=uncertainty,
    )
    if forecast is not None and drivers:
        later = slice(span.stop, None)
        future = {each: driver[later] for each, driver in drivers.items()}
        forecast = with_future(forecast, future, table.times and table.times[later], fields.get("model"))
    elif forecast is not None:
        forecast = {"horizon": USUAL_HORIZON} | forecast
    cut = _cut(table, span, 0 if drivers else len(column.values) - span.stop)
    return ColumnRequest(name, fields | values.given(series=series, forecast=forecast), cut)


def _driver(table: Table, regressor: str, series: str) -> Any:
    """In a long file, a series takes the regressor's rows with its own label."""
    return table.column(regressor if regressor in table else regressor + series.removeprefix(_stem(series)))


def _cut(table: Table, span: slice, after: int) -> str:
    if span.stop == 0 or not (span.start or after):
        return ""
    first, last = (table.times[row] if table.times else f"row {row + 1}" for row in (span.start, span.stop - 1))
    return f"Its values run from {first} to {last}, and the gaps outside that span were cut off."


def _stem(name: str) -> str:
    return _LABEL.sub("", name)


def _stored(task: Task, limits: Limits) -> Stored:
    return {} if task.model_file is None else stored_models(_read(task.model_file, limits), limits)


def _read(path: Path, limits: Limits) -> bytes:
    most = limits.max_body_bytes + 1
    if str(path) == "-":
        data = sys.stdin.buffer.read(most)
    else:
        with path.open("rb") as file:
            data = file.read(most)
    if len(data) == most:
        raise limits.exceeded("max_body_bytes", "The file is too large")
    return data


def _check_names(names: list[str] | None, flag: str, known: list[str]) -> None:
    for name in names or ():
        if name not in known:
            nearest = ", ".join(map(repr, get_close_matches(name, known, n=5, cutoff=0)))
            raise typer.BadParameter(f"No column of numbers is named {name!r}. Nearest: {nearest}.", param_hint=flag)


def _with_period(fields: dict[str, Any], period: int | None) -> dict[str, Any]:
    seasonal = fields.get("model", {}).get("seasonal_order")
    if not seasonal or len(seasonal) == 4:
        return fields
    if (period or 1) == 1:
        raise typer.BadParameter("The file gives no period. Add it: 0,1,1,12.", param_hint="--seasonal-order")
    return fields | {"model": fields["model"] | {"seasonal_order": [*seasonal, period]}}
