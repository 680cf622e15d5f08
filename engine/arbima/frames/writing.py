"""Columns as a series or a frame of the library that the data came in."""

from collections.abc import Mapping
from contextlib import suppress
from importlib import import_module
from importlib.util import find_spec
from typing import Any

import numpy as np

from arbima.frames.inputs.frame import level_names
from arbima.frames.inputs.reading import Origin
from arbima.frames.stamps import Stamps
from arbima.model.errors import ArbimaError
from arbima.model.inputs.numbers import FloatArray
from arbima.model.results.forecasts import Forecast

_LIBRARIES = ("pandas", "polars", "pyarrow")


def write_frame(columns: Mapping[str, Any], library: str | None, dtypes: Mapping[str, Any] | None = None) -> Any:
    """Each column is an array, a list of texts, or `Stamps`. NaN becomes the library's own gap."""
    library = library if library in _LIBRARIES else _any_library()
    dtypes = dtypes or {}
    if library == "pandas":
        pandas = import_module("pandas")
        made = {name: _pandas_times(cells) if isinstance(cells, Stamps) else cells for name, cells in columns.items()}
        return pandas.DataFrame(made).astype(dict(dtypes))
    import narwhals as nw

    frame = nw.from_dict({name: _column(name, cells, library) for name, cells in columns.items()})
    return frame.with_columns(nw.col(name).cast(dtype) for name, dtype in dtypes.items()).to_native()


def write_along(name: str, values: FloatArray, origin: Origin) -> Any:
    """One value for each position of a series, dated as it was, and padded again to the span that it came in."""
    axis = origin.axis
    positions = np.arange(axis.positions.min(initial=0), max(len(values), axis.positions.max(initial=0) + 1))
    padded = np.full(len(positions), np.nan)
    padded[-positions[0] :][: len(values)] = values
    dated = axis.calendar is not None or axis.stamps is not None
    library = origin.library or ("pandas" if dated and find_spec("pandas") else None)
    if library is None:
        return padded
    if library == "pandas":
        pandas = import_module("pandas")
        index = origin.labels
        if dated and (index is None or axis.name not in level_names(index)):
            index = pandas.Index(_pandas_times(axis.times(positions)), name=_given_name(axis.name))
        return pandas.Series(padded, index=index, name=name)
    if dated:
        return write_frame({axis.name or "time": axis.times(positions), name: padded}, library)
    return _column(name, padded, library).to_native()


def forecast_times(forecast: Forecast, origin: Origin, length: int) -> Any:
    """Where the calendar has nothing to say, or moved the dates, a pandas index that keeps to one step goes on."""
    axis = origin.axis
    labels = origin.labels
    undated = axis.calendar is None and axis.stamps is None
    moved = any(notice.code == "dates_moved" for notice in origin.warnings) and axis.calendar and axis.calendar.months
    if labels is not None and labels.nlevels == 1 and len(labels) > 1 and (undated or moved):
        last = length - 1 - axis.positions[0]
        leads = np.arange(1, len(forecast.steps) + 1)
        if getattr(labels, "freq", None) is not None:
            return type(labels)([labels[last] + lead * labels.freq for lead in leads.tolist()])
        if undated and labels.dtype.kind in "ium" and len(steps := np.unique(np.diff(labels))) == 1 and steps[0] > 0:
            return np.asarray(labels)[last] + steps[0] * leads
    return axis.times(axis.leads(forecast, length))


def _given_name(name: str | None) -> str | None:
    return None if name == "index 0" else name or "time"


def _any_library() -> str:
    for library in _LIBRARIES:
        if find_spec(library):
            return library
    raise ArbimaError("missing_package", "A frame needs pandas, polars or pyarrow. Run: pip install pandas")


def _pandas_times(stamps: Stamps) -> Any:
    pandas = import_module("pandas")
    dtype = stamps.dtype
    times = pandas.Index(stamps.values)
    if stamps.zone:
        times = times.tz_localize("UTC").tz_convert(stamps.zone)
    if isinstance(dtype, pandas.PeriodDtype):
        return times.to_period(dtype.freq)
    if stamps.are_moments:
        with suppress(pandas.errors.OutOfBoundsDatetime):
            return times.as_unit(pandas.DatetimeIndex(["2000-01-01"]).unit) if dtype is None else times.astype(dtype)
    return times


def _column(name: str, cells: Any, library: Any) -> Any:
    import narwhals as nw

    if isinstance(cells, list):
        return nw.new_series(name, cells, nw.String, backend=library)
    if not isinstance(cells, Stamps):
        values = cells.tolist() if cells.dtype == object else cells
        column = nw.new_series(name, values, backend=library)
        return column.fill_nan(None) if column.dtype.is_float() else column
    column = nw.new_series(name, cells.values, backend=library)
    dtype = cells.dtype
    if cells.zone:
        zone = getattr(dtype, "time_zone", None) or getattr(cells.zone, "key", "UTC")
        column = column.dt.replace_time_zone("UTC").dt.convert_time_zone(zone)
    return column.cast(dtype) if dtype is not None and cells.are_moments else column
