"""From a workbook to grids: xlsx, xlsb, xls and ods."""

import io
import struct
import unicodedata
import zipfile
from collections.abc import Iterable, Iterator
from dataclasses import replace
from datetime import date, datetime, timedelta
from itertools import islice
from typing import Any

import numpy as np

from arbima.model.errors import ArbimaError
from arbima.model.inputs.numbers import IntArray
from arbima.tables.formats import spans
from arbima.tables.formats.archive import DAMAGE, ZIP, read_member, workbook_format
from arbima.tables.grid import Grid, Rows, listed, quote, unreadable
from arbima.tables.limits import TableLimits
from arbima.tables.options import Format

_OLD_FORMAT = b"\xd0\xcf\x11\xe0"
_CHECKS = {"xlsx": spans.check_xlsx, "xlsb": spans.check_xlsb, "ods": spans.check_ods}


def is_workbook(data: bytes) -> bool:
    return data.startswith((*ZIP, _OLD_FORMAT))


def sheets(data: bytes, wanted: str | None, limits: TableLimits) -> Iterator[Grid]:
    """The sheet that is wanted, or else each visible one."""
    from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    try:
        kind, file = _checked(data, limits)
        book = CalamineWorkbook.from_filelike(file)
        found = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
        names = [sheet.name for sheet in found]
        if wanted is not None and wanted not in names:
            raise unreadable(f"There is no sheet {quote(wanted)}, only {listed(names, 20)}.", "sheet")
        for name in [wanted] if wanted else [s.name for s in found if s.visible == SheetVisibleEnum.Visible]:
            yield Grid(_rows(book.get_sheet_by_name(name)), kind, sheet=name, sheets=names)
    except ArbimaError:
        raise
    except (CalamineError, struct.error, IndexError, *DAMAGE):
        raise unreadable("The workbook is damaged or has a password. Save it again as plain xlsx, or as CSV.") from None


def _checked(data: bytes, limits: TableLimits) -> tuple[Format, io.BytesIO]:
    """An archive is packed anew, so that calamine gets only what was measured."""
    if data.startswith(_OLD_FORMAT):
        spans.check_xls(data, limits)
        return "xls", io.BytesIO(data)
    with zipfile.ZipFile(io.BytesIO(data)) as source:
        entries = source.infolist()
        kind = workbook_format(source)
        limits.check("max_unpacked_bytes", sum(entry.file_size for entry in entries), "The workbook's unpacked size")
        if kind is None:
            raise unreadable("The file is an archive within an archive. Unpack it first.")
        parts = {entry.filename: read_member(source, entry) for entry in entries}
    _CHECKS[kind](parts, limits)
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as target:
        for name, part in parts.items():
            target.writestr(name, part)
    packed.seek(0)
    return kind, packed


def _rows(sheet: Any) -> Rows:
    stored = [np.zeros(0, bool)]

    def batches(rows: Iterable[tuple[int, list[object]]]) -> Iterator[tuple[IntArray, list[list[str]]]]:
        filled = ((line, cells, texts) for line, cells in rows if any(texts := list(map(_text, cells))))
        while batch := list(islice(filled, 64)):
            stored.append(np.array([type(cell) in (int, float) for _, cells, _ in batch for cell in cells]))
            yield np.array([line for line, _, _ in batch]), [texts for _, _, texts in batch]

    # The rows come from the sheet's first line, and from its first filled column.
    rows = Rows.gather(batches(enumerate(sheet.iter_rows() if sheet.start else (), 1)))
    return replace(rows, stored=np.concatenate(stored))


def _text(cell: object) -> str:
    if isinstance(cell, int | float) and not isinstance(cell, bool):
        # A cell holds a double, and its shortest spelling is what was typed.
        return repr(cell).removesuffix(".0")
    if isinstance(cell, datetime):
        # A fraction of a day falls a little short of the second that was meant.
        return (cell + timedelta(milliseconds=500)).isoformat(timespec="seconds")
    return cell.isoformat() if isinstance(cell, date) else unicodedata.normalize("NFC", str(cell).strip())
