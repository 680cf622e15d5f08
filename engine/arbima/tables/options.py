"""What a caller can say about a file."""

from typing import Literal, TypeAlias

from pydantic import BaseModel, ConfigDict, Field

from arbima.preparation.merging import Absent, Merge

Delimiter: TypeAlias = Literal["comma", "semicolon", "tab", "pipe", "spaces", "none"]
DecimalMark: TypeAlias = Literal["point", "comma"]
DateOrder: TypeAlias = Literal["day_first", "month_first", "year_first"]
Bounds: TypeAlias = Literal["gap", "limit", "half", "zero"]
Orientation: TypeAlias = Literal["tall", "wide"]
Format: TypeAlias = Literal["text", "xlsx", "xls", "xlsb", "ods", "parquet", "json"]
Archive: TypeAlias = Literal["gzip", "zip"]
RowOrder: TypeAlias = Literal["oldest_first", "newest_first", "unsorted"]

WORKBOOKS = ("xlsx", "xls", "xlsb", "ods")


class Part(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", use_attribute_docstrings=True)


class TableOptions(Part):
    """How to read a file. Whatever is left out is read from the file itself."""

    sheet: str | None = None
    """A workbook's sheet, a zip's file, or a JSON object's list. Default: the first visible sheet with data."""
    encoding: str | None = None
    """The encoding of a text file, such as `utf-8` or `cp1250`."""
    delimiter: Delimiter | None = None
    """What separates the columns; `none` for a single column."""
    decimal: DecimalMark | None = None
    """The decimal mark: `1,234` is 1234 with `point`, and 1.234 with `comma`."""
    skip_rows: int = Field(0, ge=0)
    """How many lines to pass over at the top. Titles are passed over without it."""
    header: bool | None = None
    """Whether the table's first row holds the names of the columns."""
    missing: list[str] = Field(default_factory=list)
    """Further spellings of a gap, such as `-999`."""
    corrections: list[str] = Field(default_factory=list)
    """Cells to read as something else, each as `OLD=NEW`, such as `1O24=1024`."""
    dashes: Literal["gap", "zero"] | None = None
    """What a lone dash stands for. Default: 0 among amounts of money that have no other 0, and otherwise a gap."""
    empty_rows: Literal["skip", "gaps"] = "skip"
    """What an empty row between values stands for, in a table without dates."""
    time_column: str | None = None
    """The name of the column of dates, or `none` to take the rows in the file's order."""
    date_order: DateOrder | None = None
    """How to read a date such as `01/02/03`."""
    frequency: str | None = None
    """The spacing of the series, as in `series.frequency`. Each date is taken to its period."""
    repeated_dates: Merge | None = None
    """How to make one value of the rows that share a period. Default: refuse them."""
    absent: Absent | None = None
    """What a period with no row is. Default: a gap, or 0 where rows are counted."""
    split_by: str | None = None
    """The columns that say which series each row belongs to, with commas between their names, or `none`."""
    layout: Orientation | None = None
    """Whether a series runs down a column (`tall`) or along a row (`wide`)."""
    keep: str | None = None
    """Columns to read as series although they look like ids, flags or years, with commas between their names."""
    sentinels: Literal["gaps", "keep"] = "gaps"
    """What becomes of a number such as -999 that lies far outside the other values."""
    bounds: Bounds = "gap"
    """What `<1` stands for: a gap, 1 (`limit`), 0.5 (`half`) or 0 (`zero`). `>9` is 9 with any but `gap`."""
    time_zone: str | None = None
    """The zone of local times, such as `Europe/Berlin`, or `none` for a clock that never changes."""
