"""A file as rows and columns of text, before anything is known of what they mean.

Cells lie in numpy's string arrays, at 16 bytes each, and become Python strings a chunk or a sample at a time.
"""

from array import array
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import chain, compress, count
from typing import Any, ClassVar, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from arbima.model.errors import ArbimaError
from arbima.model.inputs.numbers import IntArray
from arbima.tables.options import Archive, Delimiter, Format

Texts: TypeAlias = NDArray[Any]
Mask: TypeAlias = NDArray[np.bool_]
Index: TypeAlias = IntArray | Mask | slice
CHUNK = 32768


def as_texts(items: Iterable[str]) -> Texts:
    return np.array(list(items), dtype=np.dtypes.StringDType())


def chunks(texts: Texts) -> Iterator[list[str]]:
    return (texts[start : start + CHUNK].tolist() for start in range(0, len(texts), CHUNK))


def spread(length: int, most: int = 100) -> slice:
    return slice(None, None, length // most + 1)


def numbering() -> defaultdict[str, int]:
    """Gives each new text the next number, from 0."""
    return defaultdict(count().__next__)


class Row(NamedTuple):
    line: int
    cells: list[str]

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""


@dataclass(frozen=True)
class Cells:
    """One column of the table, with the line of each cell."""

    name: str
    texts: Texts
    lines: IntArray
    stored: Mask | None = None  # where the file holds a number and not text, so that no decimal mark is in doubt
    noun: str = "column"

    # How the caller would have the rows taken in their own order.
    WITHOUT_DATES: ClassVar[str] = "set time_column to none"

    def __len__(self) -> int:
        return len(self.texts)

    def __iter__(self) -> Iterator[str]:
        return chain.from_iterable(chunks(self.texts))

    def take(self, rows: Index) -> "Cells":
        stored = None if self.stored is None else self.stored[rows]
        return type(self)(self.name, self.texts[rows], self.lines[rows], stored, self.noun)

    @cached_property
    def sample(self) -> list[str]:
        """Both ends too, since an even stride can fall in step with a table's own cycle."""
        if len(self) <= 140:
            return list(self)
        return [*self.texts[:20], *self.texts[20:-20][spread(len(self))], *self.texts[-20:]]

    def mostly(self, test: Callable[[str], object]) -> bool:
        return 5 * sum(bool(test(text)) for text in self.sample) >= 4 * len(self.sample)

    @cached_property
    def is_constant(self) -> bool:
        return len(set(self.sample)) == 1 and bool((self.texts == self.sample[0]).all())

    @cached_property
    def codes(self) -> IntArray:
        """A number for each distinct text, in the order of their first rows."""
        return np.fromiter(map(numbering().__getitem__, self), np.int64, len(self))

    @cached_property
    def integers(self) -> IntArray | None:
        """The column as whole numbers from 0, if that is all it holds."""
        if not all(text.isdecimal() for text in self.sample):
            return None
        try:
            return np.fromiter(map(int, self), np.int64, len(self))
        except (ValueError, OverflowError):
            return None

    def describe(self, index: int | np.integer[Any]) -> str:
        return f"Line {self.lines[index]} has {quote(self.texts[index])} in {self.noun} {quote(self.name)}"


@dataclass(frozen=True)
class Rows:
    """The rows that hold something. Their cells lie end to end."""

    cells: Texts
    stored: Mask | None
    starts: IntArray
    widths: IntArray
    lines: IntArray

    @classmethod
    def gather(cls, batches: Iterable[tuple[IntArray, list[list[str]]]], room: int = 0) -> "Rows":
        """From batches of rows, each beside their lines. With `room` for all the cells, none is copied."""
        cells = np.empty(room, np.dtypes.StringDType())
        used = 0
        widths = array("q")
        lines = array("q")
        for numbers, rows in batches:
            filled = list(map(bool, map(str.strip, map("".join, rows))))
            if not all(filled):
                numbers = numbers[filled]
                rows = list(compress(rows, filled))
            texts = list(map(str.strip, chain.from_iterable(rows)))
            if used + len(texts) > len(cells):
                earlier = cells
                cells = np.empty(3 * used // 2 + len(texts), earlier.dtype)
                cells[:used] = earlier[:used]
                del earlier
            cells[used : used + len(texts)] = texts
            used += len(texts)
            widths.extend(map(len, rows))
            lines.extend(numbers.tolist())
        width = np.asarray(widths)
        return cls(cells[:used], None, np.cumsum(width) - width, width, np.asarray(lines))

    def __len__(self) -> int:
        return len(self.lines)

    def __getitem__(self, index: int) -> Row:
        start = self.starts[index]
        return Row(int(self.lines[index]), self.cells[start : start + self.widths[index]].tolist())

    def __iter__(self) -> Iterator[Row]:
        return map(self.__getitem__, range(len(self)))

    def take(self, rows: Index) -> "Rows":
        return replace(self, starts=self.starts[rows], widths=self.widths[rows], lines=self.lines[rows])

    def column(self, column: int, name: str = "") -> Cells:
        if self._width > column:
            view = slice(self.starts[0] + column, self.starts[-1] + self._width, self._width)
            return Cells(name, self.cells[view], self.lines, None if self.stored is None else self.stored[view])
        return self._pick(name, self.starts + column, self.widths > column, self.lines)

    def across(self, index: int, columns: IntArray, name: str) -> Cells:
        """Some cells of one row, as if they were a column."""
        lines = np.broadcast_to(self.lines[index], len(columns))
        return replace(self._pick(name, self.starts[index] + columns, columns < self.widths[index], lines), noun="row")

    def _pick(self, name: str, places: IntArray, present: Mask, lines: IntArray) -> Cells:
        places = np.where(present, places, 0)
        texts = self.cells[places]
        texts[~present] = ""
        return Cells(name, texts, lines, None if self.stored is None else self.stored[places] & present)

    @cached_property
    def _width(self) -> int:
        """The width of rows that form a rectangle, whose columns need no copy. Otherwise 0."""
        width = int(self.widths[0]) if len(self) else 0
        return width if (self.widths == width).all() and (np.diff(self.starts) == width).all() else 0


@dataclass(frozen=True)
class Grid:
    """A workbook's grid has a sheet, and a text file's a delimiter."""

    rows: Rows
    format: Format = "text"
    delimiter: Delimiter | None = None
    encoding: str | None = None
    sheet: str | None = None
    sheets: list[str] | None = None
    archive: Archive | None = None
    head: list[str] = field(default_factory=list)  # the first lines of a text file, as they are written


def quote(text: str) -> str:
    """The user's text for a message: short, and with control characters escaped."""
    return repr(str(text) if len(text) <= 60 else text[:57] + "...")


def listed(names: list[str], most: int = 10) -> str:
    return ", ".join(map(quote, names[:most])) + (f" and {len(names) - most:,} more" if len(names) > most else "")


def unreadable(detail: str, option: str | None = None) -> ArbimaError:
    return ArbimaError("unreadable_table", detail, option and f"/{option}")


def ambiguous(detail: str, option: str) -> ArbimaError:
    return ArbimaError("ambiguous_table", detail, f"/{option}")
