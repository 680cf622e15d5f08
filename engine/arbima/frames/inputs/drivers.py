"""Regressors as callers hold them: numbers or labels, with or without times of their own."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from arbima.frames.axis import Axis
from arbima.frames.inputs.alignment import as_moments, matching_rows
from arbima.frames.inputs.categories import are_labels, coded
from arbima.frames.inputs.frame import Cells, Frame
from arbima.frames.inputs.opening import as_column, gather, open_frame, with_times
from arbima.frames.inputs.options import DateOrder
from arbima.frames.inputs.regressor import Regressor
from arbima.frames.stamps import Stamps
from arbima.model.errors import require
from arbima.model.inputs.numbers import Column, IntArray

_POINTERS = {"regressors": "/series/regressors", "future_regressors": "/forecast/regressors"}


@dataclass(frozen=True)
class Driver:
    name: str
    values: Column  # of a category, the place of each label in `labels`
    stamps: Stamps | None = None
    labels: Sequence[str] | None = None
    pointer: str = "/series/regressors"
    first: int = 0  # without stamps, the position of its first value

    @property
    def values_pointer(self) -> str:
        return f"{self.pointer}/{'values' if self.labels is None else 'labels'}"

    def is_dated_like(self, axis: Axis) -> bool:
        """Whether the two can be lined up by their times."""
        return self.stamps is not None and (axis.calendar is not None or axis.stamps is not None)

    def with_times_read(self, axis: Axis, date_order: DateOrder | None = None) -> "Driver":
        assert self.stamps is not None
        return replace(self, stamps=as_moments(self.stamps, axis, self.name, self.pointer, date_order))

    def at(self, axis: Axis, positions: IntArray) -> Column:
        """Returns its values, with a gap at each position for which it has no row."""
        if self.stamps is not None:
            return gather(self.values, matching_rows(self.stamps, axis, positions, self.name, self.pointer))
        rows = positions - self.first
        return gather(self.values, np.where(rows < len(self.values), rows, -1))


def read_drivers(given: Any, argument: str, counter: str | None, wanted: Sequence[str] = ()) -> list[Driver]:
    """From a dict of columns, a frame, one column or a 2-D array. `counter` is the name of the series' own times.

    With `wanted`, columns without names take those, and a frame's other columns are passed over.
    """
    parent = _POINTERS[argument]
    if isinstance(given, Mapping):
        return [
            read_driver(str(name), values, f"{argument}[{name!r}]", counter, f"{parent}/{index}")
            for index, (name, values) in enumerate(given.items())
        ]
    frame = open_frame(given, argument)
    if frame.library is None and not frame.levels and wanted and len(frame):
        count = len(frame.columns)
        require(count == len(wanted), f"{argument} has {count} columns, and the series {len(wanted)} regressors.")
        frame = Frame(dict(zip(wanted, frame.columns.values(), strict=True)))
    if not len(frame) and frame.library is None:
        return []
    drivers = _frame_drivers(frame, argument, counter, wanted)
    alone = frame.is_column and len(wanted) == 1 and not next(iter(frame.columns))
    return [replace(drivers[0], name=wanted[0])] if alone else drivers


def _frame_drivers(frame: Frame, argument: str, counter: str | None, wanted: Sequence[str]) -> list[Driver]:
    time = frame.time_column(argument, wanted, counter or "")
    stamps = None if time is None else frame.stamps(time, argument)
    names = [name for name in frame.columns if name not in (time, *frame.parts_of(time)) or frame.is_column]
    names = [name for name in names if name in wanted] or names
    require(names, f"{argument} has no column beside its dates.")
    drivers = []
    for index, column in enumerate(names):
        name = column or "x1"
        where = f"The column {name!r} of {argument}"
        drivers.append(column_driver(name, frame.columns[column], where, f"{_POINTERS[argument]}/{index}", stamps))
    return drivers


def read_driver(name: str, values: Any, where: str, counter: str | None, pointer: str) -> Driver:
    if isinstance(values, Column):
        return Driver(name, values, pointer=pointer)
    if isinstance(values, Regressor):
        return _from_regressor(name, values, where, counter, pointer)
    cells, stamps = _one_column(values, where, counter)
    return column_driver(name, cells, where, pointer, stamps)


def column_driver(name: str, cells: Cells, where: str, pointer: str, stamps: Stamps | None = None) -> Driver:
    if not isinstance(cells, Stamps) and are_labels(cells):
        labels, codes = coded(cells)
        return Driver(name, codes, stamps, labels, pointer)
    return Driver(name, as_column(cells, where, f"{pointer}/values"), stamps, pointer=pointer)


def _one_column(values: Any, where: str, counter: str | None) -> tuple[Cells, Stamps | None]:
    frame = open_frame(values, where)
    time = frame.time_column(where, (), counter or "")
    columns = [cells for each, cells in frame.columns.items() if each != time or frame.is_column]
    require(len(columns) == 1, f"{where} has {len(columns)} columns. Give each regressor one.")
    return columns[0], None if time is None else frame.stamps(time, where)


def _from_regressor(name: str, given: Regressor, where: str, counter: str | None, pointer: str) -> Driver:
    if given.labels is None:
        driver = read_driver(name, given.values, where, counter, pointer)
    else:
        cells, stamps = _one_column(given.labels, where, counter)
        labels, codes = coded(cells.values if isinstance(cells, Stamps) else cells)
        driver = Driver(name, codes, stamps, labels, pointer)
    if given.times is None:
        return driver
    frame = with_times(Frame({"": driver.values.doubles}), given.times, f"times of {where}", f"{pointer}/times")
    return replace(driver, stamps=frame.stamps("times", where))
