"""Forecasts of many series, from one long frame."""

import pickle
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from time import perf_counter
from typing import Any, TypeAlias, Unpack

from arbima.calls import functions
from arbima.calls.automatic import auto_forecast, auto_options
from arbima.calls.keyword_types import ForecastManyKeywords
from arbima.calls.keywords import SERIES_KEYWORDS, Keywords, names_of
from arbima.calls.parallel import run_all
from arbima.calls.projection import forecast
from arbima.calls.results.many import Forecasts, Layout, Outcome
from arbima.calls.series import Series
from arbima.calls.types import AnyModel, Client, Data, Regressors
from arbima.display.progress import Bar, is_watched
from arbima.frames.inputs.frame import Frame, listed
from arbima.frames.inputs.long import melt, split
from arbima.frames.inputs.opening import open_frame
from arbima.frames.inputs.options import ReadingOptions
from arbima.frames.inputs.reading import column_names
from arbima.frames.records import Columns
from arbima.model.errors import ArbimaError, require
from arbima.model.inputs.automatic import AutoOptions
from arbima.model.inputs.conform import conformed, shown
from arbima.model.inputs.options import FitOptions, ForecastOptions, ProofOptions
from arbima.model.inputs.spec import Model
from arbima.model.results.parts import Notice
from arbima.tables.schema import Table

_Job: TypeAlias = tuple[Any, Any, Any]  # a series' frame, its regressors, and their future

_QUICK = 0.01  # seconds


def forecast_many(
    frame: Data,
    horizon: int | None = None,
    *,
    id: str | list[str] = "unique_id",
    time: str = "ds",
    value: str = "y",
    model: AnyModel | None = None,
    regressors: Regressors | None = None,
    future_regressors: Regressors | None = None,
    certify: bool = False,
    workers: int | None = None,
    client: Client | None = None,
    progress: bool | Callable[[int, int], object] | None = None,
    **keywords: Unpack[ForecastManyKeywords],
) -> Forecasts:
    """Forecasts each series of a long frame, which has a row for each `id` and `time`, or of a `Table`.

    Each gets an automatic forecast, or else `model`, which is fitted to it unless it has coefficients. A series that
    fails is reported in `errors`. The other keywords are those of `auto_forecast`, or with a model those of `fit`.

    `regressors` names columns of the frame, or is a frame with the column `time`, and with `id` if they differ by
    series. `future_regressors` is such a frame too; rows past a series' last value serve as well.

    The work runs in `workers` processes, by default one for each core, or on a Dask `client`. `progress` shows a bar,
    by default in a terminal or a notebook; a function is called with the counts of the series done and of all.
    """
    workers = conformed(workers, int | None, "workers")
    require(workers is None or workers > 0 or workers == -1, "workers is 1 or more, or None for all the cores.")
    require(client is None or hasattr(client, "get_executor"), f"client takes a Dask Client, not {shown(client)}.")
    report = progress if callable(progress) else _bar(conformed(progress, bool | None, "progress"))
    task = _task(model, {**keywords, "horizon": horizon, "certify": certify, "time": time, "value": value})
    ids = [str(name) for name in (id if isinstance(id, list | tuple) else [id])]
    data = _long(frame, ids, str(time), str(value))
    jobs = _jobs(data, ids, str(time), str(value), regressors, future_regressors)
    outcomes: list[Any] = [None] * len(jobs)
    report(0, len(jobs))
    queue = list(jobs.values())
    running = run_all(task, queue, None if workers == -1 else workers, client)
    for done, (number, outcome) in enumerate(running, 1):
        outcomes[number] = outcome if isinstance(outcome, ArbimaError) else task.outcome(queue[number], *outcome)
        report(done, len(jobs))
    layout = Layout(ids, str(time), data.library, data.dtypes, data.stamps(time, "time")[:0], task.wanted.levels)
    unused = [] if regressors is not None else data.numeric([*ids, str(time), *data.parts_of(str(time)), str(value)])
    message = f"These columns play no part: {listed(unused)}. To use them, name them in regressors."
    return Forecasts(dict(zip(jobs, outcomes, strict=True)), layout, [Notice("columns_unused", message)] * bool(unused))


@dataclass(frozen=True)
class _Task:
    """What every series is asked, checked once."""

    reading: dict[str, Any]
    model: Model | None
    wanted: ForecastOptions
    options: Any

    def __call__(self, job: _Job) -> tuple[Columns, list[Notice], bytes | None]:
        """In a worker. A quick result is not sent back whole, since making it again costs hardly more."""
        began = perf_counter()
        result = self.result(job)
        pickled = pickle.dumps(result) if perf_counter() - began > _QUICK else None
        return result._forecast_columns(result.forecast, False), result.warnings, pickled

    def outcome(self, job: _Job, columns: Columns, warnings: list[Notice], pickled: bytes | None) -> Outcome:
        return Outcome(columns, warnings, partial(pickle.loads, pickled) if pickled else partial(self.result, job))

    def result(self, job: _Job) -> Any:
        frame, regressors, future = job
        series = Series(frame, regressors, **self.reading)
        wanted = self.wanted if future is None else replace(self.wanted, regressors=future)
        if self.model is None:
            return auto_forecast(series, wanted, self.options)
        if self.model.coefficients is None:
            return functions.fit(series, self.model, functions.asking(self.options, wanted))
        return forecast(series, self.model, wanted, self.options)


def _task(model: Any, keywords: dict[str, Any]) -> _Task:
    if model is None and not {"order", "seasonal_order"} & keywords.keys():
        given = Keywords("forecast_many", keywords, Series, ForecastOptions, AutoOptions)
        wanted = given.needed_forecast(None, "horizon")
        options: Any = auto_options(given, None)
    else:
        given = Keywords("forecast_many", keywords, Series, Model, ForecastOptions, FitOptions)
        wanted = given.needed_forecast(None, "horizon")
        model = given.model(model)
        options = given.options(FitOptions if model.coefficients is None else ProofOptions, None)
        options = options if model.coefficients is not None else replace(options, forecast=wanted)
    reading = given.take(SERIES_KEYWORDS)
    require(not given.given, f"A model with coefficients is not refitted, so {listed(given.given)} cannot apply.")
    ReadingOptions(**{name: reading[name] for name in names_of(ReadingOptions) if name in reading})
    return _Task(reading, model, wanted, options)


def _long(given: Any, ids: list[str], time: str, value: str) -> Frame:
    frame = open_frame(given, "frame")
    if isinstance(given, Table):
        return melt(frame, [ids[0], time, value])
    require(frame.library, "frame takes a long frame, with a column each of ids, times and values.")
    return (
        replace(frame, columns={value: next(iter(frame.columns.values()))}, is_column=False)
        if frame.is_column
        else frame
    )


def _jobs(frame: Frame, ids: list[str], time: str, value: str, regressors: Any, future: Any) -> dict[Any, Any]:
    own = column_names(regressors)
    for argument, names in {"id": ids, "time": [time], "value": [value], "regressors": own}.items():
        for name in names:
            frame.named(name, argument)
    named = [*ids, time, value, *own]
    require(len(set(named)) == len(named), "id, time, value and regressors must name different columns.")
    require("mean" not in [*ids, time], "The forecasts have a column 'mean'. Give the ids and the times other names.")
    require(len(frame), "frame has no rows.")
    parts = split(frame, ids, [time, *frame.parts_of(time), value, *own])
    past = (lambda _: own) if own else _by_id(regressors, ids, time, "regressors")
    later = _by_id(future, ids, time, "future_regressors")
    return {key: (part, past(key), later(key)) for key, part in parts.items()}


def _by_id(given: Any, ids: list[str], time: str, argument: str) -> Callable[[Any], Frame | None]:
    if given is None or (isinstance(given, list | tuple) and not given):
        return lambda _: None
    frame = open_frame(given, argument)
    dated = time in frame or frame.time_column(argument) is not None
    require(dated, f"{argument} needs its times, in a column {time!r}.")
    if not all(name in frame for name in ids):
        shared = replace(frame, labels=None)
        return lambda _: shared
    parts, nothing = split(frame, ids), next(iter(split(frame.take(slice(1)), ids).values()), frame).take(slice(0))
    return lambda key: parts.get(key, nothing)


def _bar(wanted: bool | None) -> Callable[[int, int], object]:
    return Bar("Series") if (is_watched() if wanted is None else wanted) else lambda done, total: None
