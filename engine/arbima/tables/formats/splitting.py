"""From lines of text to rows of cells."""

import csv
import re
from collections.abc import Iterable, Iterator
from itertools import islice

import numpy as np

from arbima.model.inputs.numbers import IntArray
from arbima.tables.grid import CHUNK, unreadable
from arbima.tables.options import Delimiter
from arbima.tables.time.dates import is_clock, is_date, month_number
from arbima.tables.values.numbers import is_number

# In order of preference, where two split a file equally well.
CHARACTERS: dict[Delimiter, str] = {"tab": "\t", "semicolon": ";", "pipe": "|", "comma": ",", "spaces": " "}
# Most lines are numbers, perhaps after a day and its time, and need none of the care that the others get.
_PLAIN_LINE = re.compile(
    r"[ \t]*(?:(\d++[-/.]\d++[-/.]\d++)[ \t]++(?:(\d\d?:\d\d(?::\d\d)?)[ \t]++)?)?((?:-?\d++(?:\.\d++)?[ \t\n]++)++)"
)
_STARTS_DATE = re.compile(r"\d|[a-z]{1,7}\d|(mon|tue|wed|thu|fri|sat|sun|q|w|kw|[hsmt]$)|\w+[.,]", re.IGNORECASE)
_DECIMAL = re.compile(r"-?\d+[.,]\d+")
# In fixed widths, a minus may take the only space: 23.4-99.9.
_RUN_TOGETHER = re.compile(r"(?<![^ \t])-?\d+\.\d+(?:-\d+\.\d+)+(?!\S)|^ *\d{4}(?:-\d+\.\d+)+(?!\S)")


def batches(lines: Iterable[str], delimiter: Delimiter) -> Iterator[tuple[IntArray, list[list[str]]]]:
    """Rows, beside the line on which each starts. The lines end in a newline."""
    reader = csv.reader(lines, delimiter=CHARACTERS.get(delimiter, ","), skipinitialspace=True)
    by_hand = delimiter in ("none", "spaces")
    rows = (_cells(line, delimiter) for line in lines) if by_hand else reader
    first = 1
    count = 1
    while True:
        batch: list[list[str]] = []
        try:
            batch.extend(islice(rows, count))
        except csv.Error:
            line = _lines(batch, first, delimiter)[-1]
            raise unreadable(f"Line {line} has a cell that is too long, or a quotation mark left open.") from None
        if not batch:
            return
        simple = by_hand or reader.line_num - first + 1 == len(batch)
        yield (np.arange(first, first + len(batch)) if simple else _lines(batch, first, delimiter)[:-1]), batch
        first = first + len(batch) if by_hand else reader.line_num + 1
        # Few enough to stay in the cache, however wide the rows turn out to be.
        count = min(2 * count, 512, 1 + CHUNK // (1 + len(batch[-1])))


def split_line(line: str, delimiter: Delimiter) -> list[str]:
    if delimiter in ("none", "spaces"):
        return _cells(line + "\n", delimiter)
    return [cell.strip() for cell in next(csv.reader([line], delimiter=CHARACTERS[delimiter], skipinitialspace=True))]


def _cells(line: str, delimiter: Delimiter) -> list[str]:
    if delimiter == "spaces" and (plain := _PLAIN_LINE.fullmatch(line)):
        day, clock, numbers = plain.groups()
        return ([f"{day} {clock}" if clock else day] if day else []) + numbers.split()
    cells = [line.strip()] if delimiter == "none" else _words(line[:-1])
    # An empty cell in quotes is how a single column keeps its gaps.
    return ["NA" if cell == '""' else _unquote(cell) for cell in cells] if '"' in line else cells


def _lines(batch: list[list[str]], first: int, delimiter: Delimiter) -> IntArray:
    """The line of each row and of the next, where a cell in quotes may take several."""
    lines = [first]
    for cells in batch:
        if breaks := sum(cell.count("\n") for cell in cells):
            _check_closed(cells, lines[-1], CHARACTERS[delimiter])
        lines.append(lines[-1] + 1 + breaks)
    return np.array(lines)


def _check_closed(cells: list[str], line: int, character: str) -> None:
    """A stray quotation mark swallows the rows below it."""
    for cell in cells:
        for inner in cell.split("\n")[1:]:
            parts = inner.split(character)
            if len(parts) >= len(cells) and any(is_number(part.strip()) for part in parts):
                raise unreadable(
                    f"Line {line} opens a quotation mark that takes in the rows below. Close or remove it."
                )


def _unquote(cell: str) -> str:
    return cell[1:-1].replace('""', '"').strip() if len(cell) > 1 and cell[0] == cell[-1] == '"' else cell


def _words(line: str) -> list[str]:
    """Split at spaces, but not inside a leading date, nor inside names that are set further apart."""
    if "-" in line:
        line = _RUN_TOGETHER.sub(lambda found: found[0].replace("-", " -"), line)
    words: list[str] = re.findall(r'"[^"]*"|[^ \t]+', line)
    if not any(word[0].isdigit() or word[0] in '-"' for word in words) and re.search(r"\S(  |\t)\s*\S", line):
        return re.split(r" *\t[ \t]*|  +", line.strip())
    if len(words) < 2 or (is_number(words[0]) and is_number(words[1])):
        return words
    if (_STARTS_DATE.match(words[0]) or month_number(words[0])) and (is_clock(words[1]) or not is_date(words[0])):
        # A value is left over, lest "Jan 2020 12" be read as the twelfth.
        for count in range(min(len(words) - 1, 6), 1, -1):
            if not _DECIMAL.fullmatch(words[count - 1]) and is_date(joined := " ".join(words[:count])):
                return [joined, *words[count:]]
    return words
