"""From what a caller passes to a `Frame`, and from its cells to exact numbers."""

from collections.abc import Iterable, Mapping, Set, Sized
from dataclasses import replace
from decimal import Decimal
from functools import partial
from os import PathLike
from typing import Any

import numpy as np
from numpy.typing import NDArray

from arbima.frames.axis import Axis
from arbima.frames.inputs.frame import Cells, Frame
from arbima.frames.stamps import Stamps
from arbima.model.errors import ArbimaError, invalid, require
from arbima.model.inputs.conform import shown
from arbima.model.inputs.numbers import Column
from arbima.model.inputs.series import Series
from arbima.preparation.dates import calendar_of

_EXACT_IN_DOUBLES = 2**53
_ADVICE = "Pass a list or an array of numbers, or a Series or a frame of pandas, polars or Arrow."


def open_frame(data: Any, argument: str) -> Frame:
    if isinstance(data, Frame):
        return data
    if isinstance(data, str | bytes | PathLike):
        raise invalid(f"{argument} takes values, not {shown(data)}. To read a file, call arbima.read_table.")
    if isinstance(data, Series):
        return _from_series(data)
    if isinstance(data, Column):
        data = data.decimals()
    if not isinstance(data, list | tuple | np.ndarray) and (frame := _from_library(data, argument)) is not None:
        return frame
    usable = isinstance(data, Iterable) and not isinstance(data, Mapping | Set) and getattr(data, "ndim", None) != 0
    require(usable, f"{argument} cannot be {shown(data)}. {_ADVICE}")
    array = _as_array(data, argument)
    if array.ndim == 1:
        return Frame({"": array}, is_column=True)
    require(array.ndim == 2, f"{argument} has {array.ndim} dimensions. Give one row for each time.")
    return Frame({f"x{number}": column for number, column in enumerate(array.T, 1)}, is_column=array.shape[1] == 1)


def with_times(frame: Frame, times: Any, argument: str, pointer: str) -> Frame:
    """Returns the frame with these times as its index, which is named `times`."""
    given = open_frame(times, argument)
    require(len(given.columns) == 1, f"{argument} is one column of times.", pointer)
    require(len(given) == len(frame), f"There are {len(given):,} times for {len(frame):,} values.", pointer)
    return replace(frame, levels={"times": next(iter(given.columns.values()))}, labels=None)


def as_column(cells: Cells, what: str, pointer: str | None = None) -> Column:
    """`what` starts a sentence: "The regressor 'price'"."""
    if isinstance(cells, Stamps) or cells.dtype.kind in "Mmc":
        raise invalid(f"{what} holds times or complex numbers. It needs real numbers.", pointer)
    if cells.dtype.kind in "iub" and np.abs(doubles := cells.astype(np.float64)).max(initial=0) < _EXACT_IN_DOUBLES:
        cells = doubles
    if cells.dtype.kind == "f" and np.isinf(cells).any():
        raise invalid(f"{what} holds an infinity. Write a gap as NaN or None.", pointer)
    try:
        return Column.of(cells if cells.dtype == np.float64 else map(_plain, cells), pointer)
    except ArbimaError as error:
        raise ArbimaError(error.code, f"{what} cannot be read: {error.detail}", error.pointer) from None


def gather(column: Column, rows: NDArray[np.int64], filler: Decimal | None = None) -> Column:
    """Returns the values at `rows`, with a gap or the filler for each -1."""
    doubles = np.append(column.doubles, np.nan if filler is None else float(filler))[rows]
    return Column(doubles, partial(_gathered, column, rows, filler))


def _gathered(column: Column, rows: NDArray[np.int64], filler: Decimal | None) -> list[Decimal | None]:
    """The decimals, for when a proof asks for them."""
    decimals = [*column.decimals(), filler]
    return [decimals[row] for row in rows.tolist()]


def _plain(cell: Any) -> Any:
    if isinstance(cell, bool | np.bool_):
        return int(cell)
    return None if type(cell).__name__ in ("NAType", "NaTType", "MaskedConstant") else cell


def _as_array(data: Any, argument: str) -> NDArray[Any]:
    if isinstance(data, np.ma.MaskedArray):
        return np.array(np.ma.filled(data if data.dtype.kind == "f" else data.astype(object), np.nan))
    if isinstance(data, np.ndarray):
        require(not data.dtype.names, f"{argument} is a structured array. Pass one of its fields, or a frame.")
        return np.array(data)
    items = list(data)
    if items and all(np.iterable(row) and isinstance(row, Sized) and not isinstance(row, str | bytes) for row in items):
        require(len(set(map(len, items))) == 1, f"The rows of {argument} differ in length.")
        cells = (cell for row in items for cell in row)
        return np.fromiter(cells, dtype=object).reshape(len(items), -1)
    return np.fromiter(items, dtype=object, count=len(items))


def _from_series(series: Series) -> Frame:
    calendar = calendar_of(series)
    values = {getattr(series, "name", None) or "": _as_array(series.values.decimals(), "series")}
    times: dict[str, Cells] = {"time": Axis(calendar).times(np.arange(len(series)))} if calendar else {}
    return Frame({**values}, times, is_column=True, frequency=series.frequency, time_zone=series.time_zone)


def _from_library(data: Any, argument: str) -> Frame | None:
    from arbima.frames.inputs.native import open_native
    from arbima.tables.schema import Table, TableColumn, TableSeries

    if isinstance(data, Table):
        columns: dict[str, Cells] = {each.name: _as_array(each.series.values, argument) for each in data.columns}
        times: dict[str, Cells] = {"time": np.array(list(data.times), dtype=object)} if data.times else {}
        first = data.columns[0].series
        return Frame(columns, times, frequency=first.frequency, time_zone=first.time_zone)
    if isinstance(data, TableColumn | TableSeries):
        own = data.series if isinstance(data, TableColumn) else data
        return _from_series(Series(own.values, start=own.start, frequency=own.frequency, time_zone=own.time_zone))
    return open_native(data, argument)
