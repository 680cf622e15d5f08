"""Forecasts of many series, and of their groups."""

import operator
import pickle
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from time import perf_counter
from typing import Any, Unpack

from arbima.calls import functions
from arbima.calls.automatic import auto_forecast, auto_options
from arbima.calls.keyword_types import ForecastManyKeywords
from arbima.calls.keywords import Keywords
from arbima.calls.many.catalogue import Catalogue
from arbima.calls.many.entries import Entry
from arbima.calls.many.running import Progress, Runner
from arbima.calls.many.sources import Names, Source, Sources, sources_of
from arbima.calls.projection import forecast
from arbima.calls.results.many import Forecasts, Outcome
from arbima.calls.series import Series
from arbima.calls.types import AnyModel, Client, Data, Regressors
from arbima.frames.inputs.frame import listed
from arbima.model.errors import ArbimaError, require
from arbima.model.inputs.automatic import AutoOptions
from arbima.model.inputs.many import ManyOptions
from arbima.model.inputs.options import FitOptions, ForecastOptions, ProofOptions
from arbima.model.inputs.spec import Model

_QUICK = 0.01  # seconds


def forecast_many(
    frame: Data,
    horizon: int | None = None,
    *,
    id: str | Sequence[str] = "unique_id",
    time: str = "ds",
    value: str = "y",
    groups: Iterable[Iterable[str]] = (),
    model: AnyModel | None = None,
    regressors: Regressors | None = None,
    future_regressors: Regressors | None = None,
    certify: bool = False,
    workers: int | None = None,
    client: Client | None = None,
    progress: bool | Progress | None = None,
    **keywords: Unpack[ForecastManyKeywords],
) -> Forecasts:
    """Forecasts each series of a long frame, which has a row for each `id` and `time`, or of a `Table`.

        forecast_many(frame, horizon=12, id=["state", "region"], groups=[[], ["state"]]).to_frame("groups")

    Each gets an automatic forecast, or else `model`, which is fitted to it unless it has coefficients. A series that
    fails is reported in `errors`. The other keywords are those of `auto_forecast`, or with a model those of `fit`.

    Each of `groups` names some of the `id` columns, to add the series up by; `[]` is the grand total. The forecasts
    are then expected values, and a group's is the sum of its series'.

    `regressors` names columns of the frame, or is a frame with the column `time`, and with `id` if they differ by
    series. `future_regressors` is such a frame too; rows past a series' last value serve as well.

    The work runs in `workers` processes, by default one for each core, or on a Dask `client`. `progress` shows a bar,
    by default in a terminal or a notebook; a function is called with the counts of the series done and of all, and
    then with those of the groups.
    """
    runner = Runner(workers, client, progress)
    names = Names.of(id, time, value)
    task, given = _task(model, {**keywords, "horizon": horizon, "certify": certify})
    options = _many_options(task, groups, names.ids)
    sources = sources_of(frame, names, regressors, future_regressors, given)
    require(not given.given, f"A model with coefficients is not refitted, so {listed(given.given)} cannot apply.")
    layout = sources.layout._replace(levels=task.wanted.levels, quantiles=task.wanted.quantiles)
    sources = sources._replace(layout=layout)
    zeros = keywords.get("absent") == "zero"
    if options.groups or zeros:
        return _together(Catalogue(task.wanted, options, task.result), sources, runner, zeros)
    queue = list(sources.by_id.values())
    outcomes = [task.outcome(source, sent) for source, sent in zip(queue, runner.run(task, queue), strict=True)]
    return Forecasts(dict(zip(sources.by_id, outcomes, strict=True)), sources.layout, sources.notices)


@dataclass(frozen=True)
class _Task:
    """What every series is asked, checked once."""

    model: Model | None
    wanted: ForecastOptions
    options: Any

    def __call__(self, source: Source) -> Outcome:
        """In a worker. A quick result is not sent back whole, since making it again costs hardly more."""
        began = perf_counter()
        result = self._of_source(source)
        is_quick = perf_counter() - began <= _QUICK
        return _kept(result, _again if is_quick else partial(pickle.loads, pickle.dumps(result)))

    def outcome(self, source: Source, sent: Outcome | ArbimaError) -> Outcome | ArbimaError:
        if isinstance(sent, Outcome) and sent.whole is _again:
            return sent._replace(whole=partial(self._of_source, source))
        return sent

    def result(self, series: Series, wanted: ForecastOptions) -> Any:
        if self.model is None:
            return auto_forecast(series, wanted, self.options)
        if self.model.coefficients is None:
            return functions.fit(series, self.model, functions.asking(self.options, wanted))
        return forecast(series, self.model, wanted, self.options)

    def _of_source(self, source: Source) -> Any:
        wanted = self.wanted if source.future is None else replace(self.wanted, regressors=source.future)
        return self.result(source.read(), wanted)


def _task(model: Any, keywords: dict[str, Any]) -> tuple[_Task, Keywords]:
    """Returns the task, and the keywords that it leaves."""
    if model is None and not {"order", "seasonal_order"} & keywords.keys():
        given = Keywords("forecast_many", keywords, Series, ForecastOptions, AutoOptions)
        return _Task(None, given.needed_forecast(None, "horizon"), auto_options(given, None)), given
    given = Keywords("forecast_many", keywords, Series, Model, ForecastOptions, FitOptions)
    wanted = given.needed_forecast(None, "horizon")
    spec = given.model(model)
    if spec.coefficients is not None:
        return _Task(spec, wanted, given.options(ProofOptions, None)), given
    return _Task(spec, wanted, replace(given.options(FitOptions, None), forecast=wanted)), given


def _many_options(task: _Task, groups: Any, ids: list[str]) -> ManyOptions:
    """Beside a model for the series, a group still has the automatic forecast."""
    proof = {"certify": task.options.certify, "time_limit": task.options.time_limit}
    options = ManyOptions(groups=groups, **(vars(task.options) if task.model is None else proof))
    for name in (name for names in options.groups for name in names):
        require(name in ids, f"groups names {name!r}, which is not among the columns of id: {listed(ids)}.", "/groups")
    return options


def _together(catalogue: Catalogue, sources: Sources, runner: Runner, zeros: bool) -> Forecasts:
    ids = sources.layout.ids
    for key, source in sources.by_id.items():
        keys = dict(zip(ids, key if len(ids) > 1 else [key], strict=True))
        try:
            catalogue.add(keys, source.read(), source.future, zeros=zeros)
        except ArbimaError as error:
            catalogue.add(keys, error.with_traceback(None))
    labels = iter(("Series", "Groups"))
    while jobs := catalogue.jobs():
        catalogue.take(runner.run(operator.call, jobs, next(labels)))
    of_groups = {_id(entry, ids): _outcome(entry) for entry in catalogue.groups}
    groups = Forecasts(of_groups, sources.layout._replace(dtypes={}), []) if of_groups else None
    of_items = {_id(entry, ids): _outcome(entry) for entry in catalogue.items}
    return Forecasts(of_items, sources.layout, sources.notices, groups)


def _id(entry: Entry, ids: list[str]) -> Any:
    """A group has None for each column that it adds up over."""
    labels = tuple(entry.keys.get(name) for name in ids)
    return labels if len(ids) > 1 else labels[0]


def _outcome(entry: Entry) -> Outcome | ArbimaError:
    return entry.error or _kept(entry.result(), entry.result)


def _kept(result: Any, whole: Callable[[], Any]) -> Outcome:
    columns = result._forecast_columns(result.forecast, False)
    return Outcome(columns, result.warnings, whole, result._origin.ends_in_gaps)


def _again() -> None:
    """Stands, on its way back from a worker, for a result that is to be made again."""
