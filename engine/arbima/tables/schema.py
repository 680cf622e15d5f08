"""The series of a file, and how it was read."""

from collections.abc import Sequence
from decimal import Decimal
from difflib import get_close_matches
from functools import cached_property
from typing import Annotated

from pydantic import PlainSerializer, WithJsonSchema

from arbima.model.errors import invalid
from arbima.model.inputs.series import Series
from arbima.model.results.parts import Notice
from arbima.tables.grid import listed
from arbima.tables.options import Archive, DateOrder, DecimalMark, Delimiter, Format, Orientation, Part, RowOrder
from arbima.tables.values.literals import Literals

_NUMBERS = WithJsonSchema({"type": "array", "items": {"anyOf": [{"type": "number"}, {"type": "null"}]}})


class TableSeries(Part):
    """A series that the other routes take as it is."""

    values: Annotated[Sequence[Decimal | None], PlainSerializer(list), _NUMBERS]
    """Oldest first, with every digit of the file; null for a gap."""
    start: str | None = None
    """The time of the first value, in ISO 8601. Absent without a time column."""
    frequency: str | None = None
    """The spacing of the values. Absent without a time column."""
    time_zone: str | None = None
    """The zone that was given, where the steps cross its changes of the clocks."""


class TableColumn(Part):
    """One series: a column of numbers, a row of a wide table, or the rows that share a label."""

    name: str
    """From the header or the labels, or `column N` without them. No two columns share a name."""
    series: TableSeries
    """All the columns of a table have the same length and times."""
    gaps: int
    """How many of the values are null."""
    keys: dict[str, str] | None = None
    """In a long or wide table, its label in each column that tells the series apart, or groups them."""
    measure: str | None = None
    """In a long table, the column that its values came from."""


class TableReading(Part):
    """How the file was read. A field that does not apply to the file is absent."""

    format: Format
    """The kind of file."""
    archive: Archive | None = None
    """What the file was packed in."""
    sheet: str | None = None
    """The sheet that was read."""
    sheets: list[str] | None = None
    """All the sheets of the workbook."""
    encoding: str | None = None
    """The encoding of a text file."""
    delimiter: Delimiter | None = None
    """What separates the columns of a text file."""
    decimal: DecimalMark
    """The decimal mark."""
    layout: Orientation = "tall"
    """Whether each series runs down a column or along a row."""
    header_line: int | None = None
    """The line or row of the names, from 1."""
    rows: int
    """How many rows of data were read."""
    time_column: str | None = None
    """The column of dates."""
    split_by: list[str] | None = None
    """The columns whose labels name the series."""
    date_order: DateOrder | None = None
    """How dates written in figures were read."""
    frequency: str | None = None
    """The spacing of the dates."""
    row_order: RowOrder | None = None
    """The order of the dates in the file."""
    missing_dates: int = 0
    """How many periods had no row, and became gaps or zeros."""
    ignored_columns: list[str]
    """The columns that hold text, ids, flags, further dates, or nothing."""
    summary: str
    """All this in words."""


class Table(Part):
    """The series of a file."""

    columns: list[TableColumn]
    """The columns of numbers, from the left."""
    times: list[str] | None = None
    """The time of each value, in ISO 8601. Absent without a time column."""
    period: int | None = None
    """The usual seasonal period at this frequency, such as 12 for months."""
    reading: TableReading
    """How the file was read."""
    warnings: list[Notice]
    """What was left out or assumed."""

    @property
    def names(self) -> list[str]:
        return [column.name for column in self.columns]

    @cached_property
    def _by_name(self) -> dict[str, TableColumn]:
        return {column.name: column for column in self.columns}

    def __contains__(self, name: object) -> bool:
        return name in self._by_name

    def __getitem__(self, name: str | int) -> Series:
        """A column by its name or its place, from its first value to its last."""
        series = self.column(name).series
        span = self.span(name)
        start = self.times[span.start] if self.times else None
        return Series(series.values[span], start=start, frequency=series.frequency, time_zone=series.time_zone)

    def span(self, name: str | int) -> slice:
        """Where a column's own values lie, without the gaps before and after them."""
        return Literals.of(self.column(name).series.values).span

    def column(self, name: str | int) -> TableColumn:
        if isinstance(name, int) and -len(self.columns) <= name < len(self.columns):
            return self.columns[name]
        if name in self:
            return self._by_name[str(name)]
        nearest = ", ".join(map(repr, get_close_matches(str(name), self.names, n=5, cutoff=0)))
        raise invalid(f"The table has no series {name!r}. Nearest: {nearest}.")

    def to_json(self) -> str:
        """The answer of `POST /v1/tables`. Each value is a JSON number with every digit of the file."""
        # pydantic writes a Decimal as a string, so the values are spliced in.
        without = {"columns": {"__all__": {"series": {"values"}}}}
        # Inside a JSON string the quotes would be escaped, so no name can imitate this.
        head, *tails = self.model_dump_json(exclude_none=True, exclude=without).split('"series":{')
        parts = [head]
        for column, tail in zip(self.columns, tails, strict=True):
            numbers = Literals.of(column.series.values).text
            parts += ['"series":{"values":[', numbers, "]" if tail[0] == "}" else "],", tail]
        return "".join(parts)

    def __repr__(self) -> str:
        length = len(self.columns[0].series.values)
        dates = f", {self.times[0]} to {self.times[-1]}" if self.times else ""
        names = listed(self.names)
        head = f"Table of {len(self.columns):,} series of {length:,} values{dates}: {names}"
        return "\n".join([head, self.reading.summary, *(f"Warning: {notice.message}" for notice in self.warnings)])

    __str__ = __repr__
