"""Reading a file."""

from typing import Any, Unpack

import numpy as np

from arbima.calls.keyword_types import ReadTableKeywords
from arbima.calls.series import Series, named
from arbima.frames.axis import Axis
from arbima.frames.inputs.reading import cut_warnings
from arbima.frames.records import numbers
from arbima.frames.writing import write_frame
from arbima.preparation.dates import calendar_of, read_calendar
from arbima.tables import reader, schema
from arbima.tables.limits import TableLimits
from arbima.tables.source import File


class Table(schema.Table):
    """The series of a file."""

    def __getitem__(self, name: str | int) -> Series:
        """A column by its name or its place, from its first value to its last."""
        column = self.column(name)
        plain = super().__getitem__(name)
        axis = Axis(calendar_of(plain), positions=np.array([-self.span(name).start]))
        return named(plain, column.name, cut_warnings(self.span(name), len(column.series.values), axis))

    def to_frame(self) -> Any:
        """A column for each series, as doubles, after a column of times if the file has dates."""
        columns: dict[str, Any] = {column.name: numbers(column.series.values) for column in self.columns}
        first = self.columns[0].series
        if calendar := read_calendar(first.start, first.frequency, first.time_zone):
            times = Axis(calendar).times(np.arange(len(first.values)))
            columns = {"time_" if "time" in columns else "time": times} | columns
        return write_frame(columns, None)


def read_table(file: File, *, limits: TableLimits | None = None, **options: Unpack[ReadTableKeywords]) -> Table:
    """Reads a text file, a workbook or the like, given by its path, as its bytes or open.

    The keywords are the fields of `TableOptions`. `table["sales"]` is one of its series.
    """
    return Table.model_construct(**dict(reader.read_table(file, limits=limits, **options)))
