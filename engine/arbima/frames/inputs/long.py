"""A long frame, with a row for each series and time, as one frame for each series."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from arbima.frames.inputs.frame import Frame
from arbima.frames.stamps import Stamps
from arbima.model.errors import invalid, require


def split(frame: Frame, ids: Sequence[str], keep: Sequence[str] | None = None) -> dict[Any, Frame]:
    """By id, in the order of first appearance. With several columns of ids, an id is a tuple."""
    columns = [_ids(frame, name) for name in ids]
    numbers: dict[Any, int] = {}
    keys = columns[0] if len(ids) == 1 else zip(*columns, strict=True)
    try:
        codes = np.array([numbers.setdefault(key, len(numbers)) for key in keys], dtype=np.int64)
    except TypeError:
        raise invalid(f"The ids in {', '.join(ids)} are lists or the like. Use texts or numbers.") from None
    groups = np.split(np.argsort(codes, kind="stable"), np.cumsum(np.bincount(codes))[:-1])
    every = frame.levels | frame.columns
    kept = {name: cells for name, cells in every.items() if name in (frame.columns if keep is None else keep)}
    levels = {name: cells for name, cells in frame.levels.items() if keep is None and name not in ids}
    slim = replace(frame, columns={name: kept[name] for name in kept if name not in ids}, levels=levels)
    return {key: replace(slim.take(rows), rows=rows) for key, rows in zip(numbers, groups, strict=False)}


def _ids(frame: Frame, name: str) -> list[Any]:
    cells = frame.named(name, "id")
    ids = (cells.values if isinstance(cells, Stamps) else cells).tolist()
    unnamed = [row for row, key in enumerate(ids) if key is None or key != key][:1]
    require(not unnamed, f"Row {sum(unnamed)} has no id in {name!r}. Drop such rows, or give them one.")
    return list(ids)
