"""From a Parquet file to a grid. It needs the extra `parquet`."""

import json
from collections.abc import Callable, Iterable
from dataclasses import replace
from itertools import chain
from typing import Any

import numpy as np

from arbima.model.errors import ArbimaError
from arbima.tables.formats.pandas_periods import period_starts
from arbima.tables.grid import CHUNK, Grid, Rows, unreadable
from arbima.tables.limits import TableLimits


def is_parquet(data: bytes) -> bool:
    return data.startswith(b"PAR1") and b"\0" in data[:4096]


def read(data: bytes, limits: TableLimits, preview: Callable[[Grid], None]) -> Grid:
    try:
        import pyarrow as pa
        import pyarrow.parquet as pq
    except ImportError:
        raise unreadable("A Parquet file needs pyarrow. Install arbima[parquet], or save the table as CSV.") from None
    try:
        about = pq.read_metadata(pa.BufferReader(data))
        limits.check("max_series", about.num_columns, "The number of columns")
        limits.check("max_cells", about.num_rows * about.num_columns, "The number of cells in the table")
        size = sum(about.row_group(group).total_byte_size for group in range(about.num_row_groups))
        limits.check("max_unpacked_bytes", size, "The file's unpacked size")
        names = [field.name for field in about.schema.to_arrow_schema() if not pa.types.is_nested(field.type)]
        # As dictionaries, so that a long text is not copied into each row before it is measured.
        table = pq.ParquetFile(pa.BufferReader(data), read_dictionary=names).read(names, use_threads=False)
        table = _with_periods_dated(table)
        limits.check("max_unpacked_bytes", sum(map(_text_size, table.columns)), "The size of the file's text")
        if len(table) > limits.max_values:
            some = np.linspace(0, len(table) - 2, 200).astype(np.int64)
            preview(_grid(table.take(np.union1d(np.arange(min(200, len(table))), [some, some + 1]))))
        return _grid(table)
    except ArbimaError:
        raise
    except (pa.ArrowInvalid, pa.ArrowNotImplementedError, OSError, ValueError, KeyError, TypeError):
        raise unreadable(
            "The Parquet file is damaged, or has a column that is neither text, numbers nor dates."
        ) from None


def _with_periods_dated(table: Any) -> Any:
    """A period's type is known to pyarrow only once pandas has used it. Otherwise the field's metadata name it."""
    import pyarrow as pa

    for place, field in enumerate(table.schema):
        metadata = field.metadata or {}
        if getattr(field.type, "extension_name", None) == "pandas.period":
            frequency = field.type.freq
            column = table.column(place).combine_chunks().storage
        elif metadata.get(b"ARROW:extension:name") == b"pandas.period":
            frequency = json.loads(metadata[b"ARROW:extension:metadata"])["freq"]
            column = table.column(place)
        else:
            continue
        starts = period_starts(np.array(column.fill_null(0).to_pylist(), np.int64), str(frequency))
        texts = np.where(column.is_null().to_pylist(), "NA", np.datetime_as_string(starts))
        table = table.set_column(place, field.name, pa.array(texts.tolist(), pa.string()))
    return table


def _text_size(column: Any) -> int:
    import pyarrow as pa
    import pyarrow.compute as pc

    coded = (chunk for chunk in column.chunks if pa.types.is_dictionary(chunk.type))
    sizes = (pc.binary_length(chunk.dictionary.cast(pa.string())).take(chunk.indices) for chunk in coded)
    return sum(pc.sum(each).as_py() or 0 for each in sizes)


def _grid(table: Any) -> Grid:
    import pyarrow as pa

    def texts(batch: Any) -> Iterable[tuple[str, ...]]:
        # NA, since a row of empty cells would be passed over.
        return zip(*(column.cast(pa.string()).fill_null("NA").to_pylist() for column in batch.columns), strict=True)

    batches = (list(map(list, texts(batch))) for batch in table.to_batches(1 + CHUNK // (1 + table.num_columns)))
    numbered = ((np.zeros(len(batch), np.int64), batch) for batch in chain([[table.column_names]], batches))
    rows = Rows.gather(numbered, (len(table) + 1) * table.num_columns)
    typed = [pa.types.is_floating(kind) or pa.types.is_decimal(kind) for kind in table.schema.types]
    stored = np.tile(np.array(typed, bool), len(rows))
    return Grid(replace(rows, stored=stored, lines=np.arange(1, len(rows) + 1)), "parquet")
