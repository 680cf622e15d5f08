"""Backtests of many series."""

import pickle
from collections.abc import Sequence
from functools import partial
from typing import Unpack

from arbima.calls import functions
from arbima.calls.keyword_types import BacktestManyKeywords
from arbima.calls.keywords import Keywords
from arbima.calls.many.running import Progress, Runner
from arbima.calls.many.sources import Names, Source, sources_of
from arbima.calls.results.many import Backtests, Outcome
from arbima.calls.types import AnyModel, Client, Data, Regressors
from arbima.frames.records import of_scores
from arbima.model.inputs.backtests import BacktestOptions
from arbima.model.inputs.spec import Model


def backtest_many(
    frame: Data,
    horizon: int = 1,
    *,
    id: str | Sequence[str] = "unique_id",
    time: str = "ds",
    value: str = "y",
    model: AnyModel | None = None,
    regressors: Regressors | None = None,
    workers: int | None = None,
    client: Client | None = None,
    progress: bool | Progress | None = None,
    **keywords: Unpack[BacktestManyKeywords],
) -> Backtests:
    """Scores the automatic forecast, or `model`, on each series of a long frame or a `Table`, beside the baselines.

    The parameters are those of `forecast_many`, and the other keywords those of `backtest`.
    """
    runner = Runner(workers, client, progress)
    given = Keywords("backtest_many", {**keywords, "horizon": horizon})
    spec = functions.backtest_model(given, model)
    options = given.options(BacktestOptions, None)
    sources = sources_of(frame, Names.of(id, time, value), regressors, None, given)
    outcomes = runner.run(partial(_scored, spec, options), list(sources.by_id.values()))
    return Backtests(dict(zip(sources.by_id, outcomes, strict=True)), sources.layout, sources.notices)


def _scored(model: Model | None, options: BacktestOptions, source: Source) -> Outcome:
    result = functions.backtest(source.read(), model, options)
    return Outcome(of_scores(result), result.warnings, partial(pickle.loads, pickle.dumps(result)))
