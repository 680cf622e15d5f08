"""A long frame or a file's table, as the data of each of its series."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from arbima.calls.keywords import SERIES_KEYWORDS, Keywords, names_of
from arbima.calls.results.many import Layout
from arbima.calls.series import Series, origin_of
from arbima.calls.tables import Table
from arbima.frames.inputs.frame import Frame, listed
from arbima.frames.inputs.long import split
from arbima.frames.inputs.opening import open_frame
from arbima.frames.inputs.options import ReadingOptions
from arbima.frames.inputs.reading import column_names
from arbima.model.errors import require
from arbima.model.results.parts import Notice

_USUAL_VALUE = "y"


class Source(NamedTuple):
    """One series, still to be read."""

    values: Any
    regressors: Any
    future: Any
    reading: dict[str, Any]  # the keywords of `Series`

    def read(self) -> Series:
        if isinstance(self.values, Series) and self.regressors is None and not self.reading:
            return self.values
        return Series(self.values, self.regressors, **self.reading)


class Sources(NamedTuple):
    by_id: dict[Any, Source]  # with several columns of ids, an id is a tuple
    layout: Layout
    notices: list[Notice]


class Names(NamedTuple):
    """Of the columns."""

    ids: list[str]
    time: str
    value: str

    @classmethod
    def of(cls, id: str | Sequence[str], time: str, value: str) -> "Names":
        ids = [str(name) for name in (id if isinstance(id, list | tuple) else [id])]
        require(ids, "id names at least one column.")
        require(
            "mean" not in [*ids, time], "The forecasts have a column 'mean'. Give the ids and the times other names."
        )
        return cls(ids, str(time), str(value))


def sources_of(data: Any, names: Names, regressors: Any, future: Any, given: Keywords) -> Sources:
    """Takes the keywords of `Series` out of `given`, and checks them once for all the series."""
    reading = given.take(SERIES_KEYWORDS)
    ReadingOptions(**{name: reading[name] for name in names_of(ReadingOptions) if name in reading})
    own = column_names(regressors)
    if isinstance(data, Table):
        found = _of_table(data, names, own, reading)
    else:
        found = _of_frame(data, names, own, reading | {"time": names.time, "value": names.value})
    past = None if own else _by_id(regressors, names, "regressors")
    later = _by_id(future, names, "future_regressors")
    by_id = {
        key: source._replace(regressors=past(key) if past else source.regressors, future=later(key))
        for key, source in found.by_id.items()
    }
    return Sources(by_id, found.layout, found.notices if regressors is None else [])


def _of_frame(data: Any, names: Names, regressors: list[str], reading: dict[str, Any]) -> Sources:
    ids, time, value = names
    frame = open_frame(data, "frame")
    require(frame.library, "frame takes a long frame, with a column each of ids, times and values.")
    if frame.is_column:
        frame = replace(frame, columns={value: next(iter(frame.columns.values()))}, is_column=False)
    for argument, columns in {"id": ids, "time": [time], "value": [value], "regressors": regressors}.items():
        for name in columns:
            frame.named(name, argument)
    used = [*ids, time, value, *regressors]
    require(len(set(used)) == len(used), "id, time, value and regressors must name different columns.")
    require(len(frame), "frame has no rows.")
    parts = split(frame, ids, [time, *frame.parts_of(time), value, *regressors])
    return Sources(
        {key: Source(part, regressors or None, None, reading) for key, part in parts.items()},
        Layout(ids, time, frame.library, frame.dtypes, frame.stamps(time, "time")[:0]),
        _unused(frame.numeric([*used, *frame.parts_of(time)])),
    )


def _of_table(table: Table, names: Names, regressors: list[str], reading: dict[str, Any]) -> Sources:
    """Where `id` names the table's keys, `value` names one of its measures. Otherwise each column is a series."""
    keys = list(table.columns[0].keys or ())
    layout = Layout(names.ids, names.time, None, {}, origin_of(table[0]).axis.times(np.zeros(0, np.int64)))
    if not set(keys) & set(names.ids):
        require(len(names.ids) == 1, f"The table's keys are {listed(keys)}." if keys else "The table has no keys.")
        shared = {name: table[name] for name in regressors} or None
        series = [name for name in table.names if name not in regressors]
        return Sources({name: Source(table[name], shared, None, reading) for name in series}, layout, [])
    require(set(names.ids) == set(keys), f"id names all the table's keys, {listed(keys)}, or none of them.")
    columns: dict[Any, dict[str | None, str]] = {}
    for column in table.columns:
        labels = tuple((column.keys or {})[name] for name in names.ids)
        columns.setdefault(labels if len(labels) > 1 else labels[0], {})[column.measure] = column.name
    measures = list(dict.fromkeys(column.measure for column in table.columns))
    for name in regressors:
        require(name in measures, f"The table has no column of numbers {name!r}, to be a regressor.")
    others = [measure for measure in measures if measure not in regressors]
    value = others[0] if len(others) == 1 and names.value == _USUAL_VALUE else names.value
    advice = "Name one as value, or with --column on the command line."
    require(value in others, f"The table's columns of numbers are {listed(list(map(str, others)))}. {advice}")
    by_id = {
        key: Source(
            table[own[value]], {name: table[own[name]] for name in regressors if name in own} or None, None, reading
        )
        for key, own in columns.items()
        if value in own
    }
    return Sources(by_id, layout, _unused([str(measure) for measure in others if measure != value]))


def _unused(columns: list[str]) -> list[Notice]:
    message = f"These columns play no part: {listed(columns)}. To use them, name them in regressors."
    return [Notice("columns_unused", message)] if columns else []


def _by_id(given: Any, names: Names, argument: str) -> Callable[[Any], Frame | None]:
    if given is None or (isinstance(given, list | tuple) and not given):
        return lambda _: None
    frame = open_frame(given, argument)
    dated = names.time in frame or frame.time_column(argument) is not None
    require(dated, f"{argument} needs its times, in a column {names.time!r}.")
    if not all(name in frame for name in names.ids):
        shared = replace(frame, labels=None)
        return lambda _: shared
    parts = split(frame, names.ids)
    no_rows = next(iter(parts.values()), frame).take(slice(0))
    return lambda key: parts.get(key, no_rows)
