"""Running an operation that forecasts, with its regressors' future lined up by date."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, TypeVar

from arbima.calls.series import origin_of, was_read
from arbima.frames.inputs.future import read_future
from arbima.model.inputs.numbers import Column
from arbima.model.inputs.options import ForecastOptions
from arbima.model.inputs.schedules import Scheduled
from arbima.model.inputs.series import Series

T = TypeVar("T")


def with_future(series: Series, wanted: ForecastOptions | None, run: Callable[[Any], T]) -> T:
    """`run` takes the options of the forecast."""
    if wanted is None or _is_ready(series, wanted.regressors):
        return run(wanted)
    listed, dated = read_future(series, origin_of(series), wanted.regressors, "future_regressors", wanted.horizon)
    return run(replace(Scheduled(**vars(wanted)), regressors=listed, schedules=dated))


def _is_ready(series: Series, given: Any) -> bool:
    if type(given) is not dict:
        return False
    if was_read(series):
        return not (given or origin_of(series).drivers)
    return {Column} >= set(map(type, given.values()))
