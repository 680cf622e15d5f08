"""From text to a grid. The text is measured first, and is never held as a list of all its lines."""

import io
import re
from collections.abc import Callable, Iterator
from itertools import chain, islice

import numpy as np

from arbima.tables.formats.aligned import realigned
from arbima.tables.formats.detection import detect
from arbima.tables.formats.splitting import CHARACTERS, batches
from arbima.tables.grid import Grid, Rows, quote, unreadable
from arbima.tables.limits import TableLimits
from arbima.tables.options import Delimiter, TableOptions

_PIECE = 2**20
_HEAD = 500  # lines that may be titles and comments
_SHEET_ROWS = 2**20  # all of which a spreadsheet may save, though they are empty
_NO_CONTENT = bytes(code for code in range(256) if code != ord("\n") and not bytes([code]).isalnum())
_FILLED = re.compile(r"^.*\S.*", re.MULTILINE)
_BLANK = re.compile(r"^[ \t,;|]*+\n", re.MULTILINE)
_WITH_FIGURE = re.compile(r"^(?!#)[^\d\n]*+\d", re.MULTILINE)


def read(text: str, encoding: str, options: TableOptions, limits: TableLimits, preview: Callable[[Grid], None]) -> Grid:
    text = text.replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text
    _check_blank_lines(text, limits)
    text = _tidied(text, options.skip_rows)
    text, declared = _without_sep_line(text)
    delimiter = options.delimiter or declared or detect(_sample(text, 120), options)
    head = [line[:2000].rstrip("\n") for line in islice(_lines(text), _HEAD)]
    _check_cells(text, delimiter, limits)
    most = limits.max_values + _HEAD
    if text.count("\n") > most and next(islice(_WITH_FIGURE.finditer(text), most, None), None):
        lines = [line + "\n" for line in (*head, *_spread(text, sum(map(len, head)) + len(head), 200, 2))]
        preview(Grid(Rows.gather(batches(lines, delimiter)), delimiter=delimiter, head=head))
    room = text.count("\n") + 1 + (text.count(CHARACTERS[delimiter]) if delimiter not in ("none", "spaces") else 0)
    rows = Rows.gather(batches(_lines(text), delimiter), min(room, limits.max_cells))
    if delimiter == "spaces":
        rows = realigned(rows, _lines(text), limits)
    return Grid(rows, "text", delimiter, encoding, head=head)


def _check_blank_lines(text: str, limits: TableLimits) -> None:
    """Lines with no letter or digit make no cells, and yet take time."""
    most = max(limits.max_values, _SHEET_ROWS)
    if text.count("\n") <= most:
        return
    blank = filled = 0
    for piece in _pieces(text):
        ends = np.frombuffer(("\n" + piece).encode(errors="replace").translate(None, _NO_CONTENT), np.uint8) == ord(
            "\n"
        )
        empty = int(np.count_nonzero(ends[1:] & ends[:-1]))
        blank += empty
        filled += piece.count("\n") - empty
        if blank > most + filled:
            raise limits.exceeded("max_values", f"By line {blank + filled:,} the file has {blank:,} empty lines")


def _tidied(text: str, skip_rows: int) -> str:
    if listed := re.fullmatch(r"\s*+(?:\[|c\()([^][()]*+)[])]\s*+", text):
        text = listed[1].replace("\n", " ")  # a list, as JSON, Python or R writes it
    # Lines are blanked, not removed, so that the others keep their numbers.
    if skip_rows:
        skipped = min(skip_rows, text.count("\n") + 1)
        text = "\n" * skipped + text[sum(map(len, islice(_lines(text), skipped))) :]
    if "```" in text:
        text = re.sub(r"(?m)^```.*", "", text)
    # A quotation mark in a comment opens no cell.
    comments = re.match(r"(?:#.*\n|\s*\n)*+", text)
    if comments and '"' in comments[0]:
        lines = (line.replace('"', "'") if line.count('"') % 2 else line for line in comments[0].split("\n"))
        text = "\n".join(lines) + text[comments.end() :]
    return text


def _without_sep_line(text: str) -> tuple[str, Delimiter | None]:
    found = re.match(r'((?:[ \t]*+\n)*+)"?sep=(\\t|.)"?[ ,;\t]*$', text, re.IGNORECASE | re.MULTILINE)
    if found is None:
        return text, None
    for name, character in CHARACTERS.items():
        if character == found[2].replace("\\t", "\t"):
            return found[1] + text[found.end() :], name
    raise unreadable(f"The sep= line names {quote(found[2])}. Save the file with commas, semicolons or tabs.")


def _pieces(text: str) -> Iterator[str]:
    """Of whole lines, each with its newline."""
    start = 0
    while start < len(text):
        end = text.find("\n", start + _PIECE) + 1 or len(text)
        piece = text[start:end]
        yield piece if piece.endswith("\n") else piece + "\n"
        start = end


def _lines(text: str) -> Iterator[str]:
    return chain.from_iterable(
        io.StringIO(piece) if len(piece) < 2 * _PIECE else _long(piece) for piece in _pieces(text)
    )


def _long(piece: str) -> list[str]:
    """StringIO would take four bytes for each character."""
    return re.findall(r".*\n", piece)


def _sample(text: str, count: int) -> list[str]:
    """The first lines that hold something, and then some from all through the rest."""
    first = list(islice(_FILLED.finditer(text), 4 * count))
    lines = [line[0][:2000] for line in first]
    if len(lines) <= count:
        return lines
    return lines[: count // 4] + list(_spread(text, first[count // 4].start(), count))


def _spread(text: str, start: int, count: int, together: int = 1) -> Iterator[str]:
    """Lines that come together show whether a date repeats."""
    step = (len(text) - start) // count + 1
    while lines := list(islice(_FILLED.finditer(text, start), together)):
        yield from (line[0][:2000] for line in lines)
        start = max(lines[-1].end(), start + step)


def _check_cells(text: str, delimiter: Delimiter, limits: TableLimits) -> None:
    """Counts the cells without making them."""
    character = CHARACTERS.get(delimiter, "\n")
    if len(text) <= min(limits.max_cells, limits.max_values):
        return
    longest = max(limits.max_values, limits.max_series)
    cells = 0
    line = 0
    doubtful = sum(map(text.count, {character, "\n", "\t"})) >= limits.max_cells
    for piece in _pieces(text):
        line += piece.count("\n")
        if len(piece) > longest and _count(piece[piece.rfind("\n", 0, -1) + 1 :], delimiter, longest) > longest:
            raise limits.exceeded("max_values", f"Line {line:,} has more than {longest:,} cells")
        if doubtful:
            # A spreadsheet may save its empty rows, by the million.
            has_blank = piece[0] in (character, "\n") or f"\n{character * 2}" in piece or "\n\n" in piece
            cells += _count(_BLANK.sub("", piece) if has_blank else piece, delimiter, limits.max_cells)
        if cells > limits.max_cells:
            raise limits.exceeded("max_cells", f"By line {line:,} the file has {cells:,} cells")


def _count(text: str, delimiter: Delimiter, enough: int) -> int:
    if delimiter == "spaces":
        return len(text.split(maxsplit=enough))
    if delimiter == "none":
        return text.count("\n")
    bare = "".join(text.split('"', 2 * enough)[::2]) if '"' in text else text
    return bare.count(CHARACTERS[delimiter]) + bare.count("\n")
