"""From the bytes of any kind of file to its grids."""

from collections.abc import Callable, Iterator
from dataclasses import replace

from arbima.model.results.parts import Notice
from arbima.tables.formats import archive, delimited, parquet, records, workbook
from arbima.tables.formats.encoding import decode
from arbima.tables.grid import Grid
from arbima.tables.limits import TableLimits
from arbima.tables.options import TableOptions


def grids(
    data: bytes, options: TableOptions, limits: TableLimits, preview: Callable[[Grid], None], warnings: list[Notice]
) -> Iterator[Grid]:
    """One for each sheet that may hold the table. `preview` sees a sample of a very long file, and may refuse it."""
    unpacked = archive.unpack(data, options.sheet, limits, warnings)
    data = unpacked.data
    packed = unpacked.archive
    if workbook.is_workbook(data):
        sheet = None if options.sheet == unpacked.member else options.sheet
        yield from (replace(grid, archive=packed) for grid in workbook.sheets(data, sheet, limits))
        return
    if parquet.is_parquet(data):
        grid = parquet.read(data, limits, preview)
    else:
        text, encoding = decode(data, options.encoding, warnings)
        if options.delimiter is None and records.is_json(text):
            grid = records.read(text, encoding, options.sheet, limits)
        else:
            grid = delimited.read(text, encoding, options, limits, preview)
        del text  # so that it is not held while the series are built
    yield replace(grid, archive=packed, sheet=unpacked.member, sheets=unpacked.members)
