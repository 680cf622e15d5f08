"""How much memory a workbook would take. calamine fills each sheet's whole rectangle, so it is measured first."""

import io
import re
import struct
from collections import Counter
from collections.abc import Iterator
from xml.parsers import expat

from arbima.tables.limits import TableLimits

_TAG = rb"<(?:\w{1,20}:)?"
# Only cells with content: a formatted empty cell far away is harmless, and common.
_FILLED_CELL = re.compile(_TAG + rb"""c\s[^<>]*?\br\s*=\s*["']([A-Za-z]{1,7})(\d{1,10})["'][^<>]*(?<!/)>""")
_UNPLACED_CELL = re.compile(_TAG + rb"c(?:\s(?![^<>]*?\br\s*=)|>)")
_ROW = re.compile(_TAG + rb"""row\b(?:[^<>]*?\br\s*=\s*["'](\d{1,10}))?""")
_SHARED_CELL = re.compile(rb"""\bt\s*=\s*["']s["'][^<>]{0,200}>\s*""" + _TAG + rb"v>\s*(\d{1,9})")
_XLSB_RECORD = re.compile(rb"([\x80-\xff]?[\x00-\x7f])([\x80-\xff]{0,3}[\x00-\x7f])")
_XLS_CELLS = {0x6, 0xBD, 0xD6, 0xFD, 0x203, 0x204, 0x205, 0x27E}
_SHARED_TEXT = re.compile(_TAG + rb"si\b")


def check_xlsx(parts: dict[str, bytes], limits: TableLimits) -> None:
    """A shared text is copied into each cell that uses it."""
    shared = b"".join(part for name, part in parts.items() if name.lower().endswith("sharedstrings.xml"))
    sizes = dict(enumerate(len(text) for text in _SHARED_TEXT.split(shared)[1:]))
    for part in parts.values():
        if b"sheetData" in part:
            copied = sum(sizes.get(int(cell[1]), 0) for cell in _SHARED_CELL.finditer(part))
            _check(_area(part), copied, limits)


def _check(area: int, text: int, limits: TableLimits) -> None:
    limits.check("max_cells", area, "The number of cells that a sheet spans")
    limits.check("max_unpacked_bytes", text, "The size of a sheet's text")


def _area(sheet: bytes) -> int:
    letters = set()
    rows = {1}
    for cell in _FILLED_CELL.finditer(sheet):
        letters.add(cell[1].upper())
        rows.add(int(cell[2]))
    columns = (sum((letter - 64) * 26**place for place, letter in enumerate(name[::-1])) for name in letters)
    width = max(columns, default=0)
    height = max(rows)
    if _UNPLACED_CELL.search(sheet):
        # A cell or a row without an address follows the one before it.
        pieces = _ROW.split(sheet)
        width += max(len(_UNPLACED_CELL.findall(row)) for row in pieces[::2])
        numbers = pieces[1::2]
        height = max([height, *(int(number) for number in numbers if number)]) + numbers.count(None)
    return width * height


def check_xlsb(parts: dict[str, bytes], limits: TableLimits) -> None:
    shared = b"".join(part for name, part in parts.items() if name.lower().endswith("sharedstrings.bin"))
    sizes = dict(enumerate(size for kind, _, size in _xlsb_records(shared) if kind == 19))
    for part in (part for name, part in parts.items() if name.endswith(".bin") and "sheet" in name.lower()):
        row = height = width = text = 0
        for kind, start, size in _xlsb_records(part):
            first = int.from_bytes(part[start : start + 4], "little")
            if kind == 0:  # a row
                row = first
            elif 2 <= kind <= 11 and size > 8:  # a cell with a value
                height = max(height, row + 1)
                width = max(width, first + 1)
                text += sizes.get(int.from_bytes(part[start + 8 : start + 12], "little"), 0) if kind == 7 else 0
        _check(height * width, text, limits)


def _xlsb_records(part: bytes) -> Iterator[tuple[int, int, int]]:
    """The kind of each record, and where its content starts and how long it is."""
    at = 0
    while found := _XLSB_RECORD.match(part, at):
        kind, size = (sum((byte & 127) << 7 * place for place, byte in enumerate(each)) for each in found.groups())
        yield kind, found.end(), size
        at = found.end() + size


def check_xls(data: bytes, limits: TableLimits) -> None:
    """All its sheets are filled as it opens, so they count together."""
    import olefile

    with olefile.OleFileIO(io.BytesIO(data)) as file:
        stream = file.openstream("Workbook" if file.exists("Workbook") else "Book").read()
    at = area = height = width = 0
    uses: Counter[bytes] = Counter()
    shared = 0
    while at + 10 <= len(stream):
        kind, size, row, column = struct.unpack_from("<4H", stream, at)
        if kind in _XLS_CELLS:
            height = max(height, row + 1)
            width = max(width, column + 1 + (size // 6 if kind == 0xBD else 0))
            if kind == 0xFD:  # a cell that uses a shared text
                uses[stream[at + 10 : at + 14]] += 1
        elif kind == 0x809:  # the next sheet
            area = area + height * width
            height = 0
            width = 0
        elif kind in (0xFC, 0x3C):  # shared texts
            shared += size
        at += 4 + size
    # A shared text is copied into each cell that uses it. This goes by their mean length.
    _check(area + height * width, uses.total() * min(shared // max(len(uses), 1), 32767), limits)


def check_ods(parts: dict[str, bytes], limits: TableLimits) -> None:
    """A row or a cell may say that it repeats a million times, which is harmless only if it is empty."""
    sheet = _OdsSheets()
    parser = expat.ParserCreate()
    parser.StartElementHandler = sheet.start
    parser.CharacterDataHandler = sheet.write
    try:
        parser.Parse(parts["content.xml"], True)
    except expat.ExpatError as error:
        raise ValueError from error
    _check(sheet.earlier + sheet.height * sheet.width, sheet.text, limits)


class _OdsSheets:
    def __init__(self) -> None:
        self.earlier = self.height = self.width = self.text = 0
        self.row = self.column = self.rows = self.copies = 0

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "table:table":
            self.earlier = self.earlier + self.height * self.width
            self.height = 0
            self.width = 0
            self.row = 0
        elif tag == "table:table-row":
            self.rows = abs(int(attributes.get("table:number-rows-repeated", 1)))
            self.row = self.row + self.rows
            self.column = 0
        elif tag.endswith("table-cell"):
            count = abs(int(attributes.get("table:number-columns-repeated", 1)))
            self.column = self.column + count
            self.copies = count * self.rows
            if any(name.startswith("office:") or name == "table:formula" for name in attributes):
                self.height = self.row
                self.width = max(self.width, self.column)
                self.write(attributes.get("office:string-value", ""))
        elif tag == "text:s":
            self.text += self.copies * abs(int(attributes.get("text:c", 1)))

    def write(self, text: str) -> None:
        self.text += self.copies * len(text)
