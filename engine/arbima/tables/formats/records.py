"""From JSON to a grid: records, JSON lines, columns, or rows. Each record counts as one line."""

import json
import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, TypeAlias

import numpy as np

from arbima.tables.grid import Grid, Rows, ambiguous, listed, quote, unreadable
from arbima.tables.limits import TableLimits

Record: TypeAlias = dict[str, Any]

_START = re.compile(r'(?:\[\s*+\[|(?:\[\s*+)?\{\s*+")')
_BETWEEN = re.compile(r"(?:[\s,]++|//.*+|```\w*+)*+")  # documents may have comments or a code fence around them
_USUAL = ("data", "records", "results", "rows", "observations", "values")  # names of the member that holds a table
_DEEPEST = 4  # objects within objects, of which each gives a part of a column's name


class _Numeral(str):
    """A number, with every digit that the file has."""


_DECODER = json.JSONDecoder(parse_float=_Numeral, parse_int=_Numeral, parse_constant=_Numeral)


def is_json(text: str) -> bool:
    return _START.match(text, _after_separators(text, 0)) is not None


def read(text: str, encoding: str, wanted: str | None, limits: TableLimits) -> Grid:
    """`wanted` names the member that holds the table, where an object has several lists."""
    limits.check("max_cells", text.count(",") + text.count("{") + text.count("["), "The number of items in the file")
    documents = list(_documents(text))
    records = _records(documents[0] if len(documents) == 1 else documents, wanted)
    flat = [dict(_flattened(record)) for record in records]
    names = list(dict.fromkeys(name for record in flat for name in record))
    limits.check("max_series", len(names), "The number of columns")
    limits.check("max_cells", len(names) * len(flat), "The number of cells in the table")
    cells = [[record.get(name) for name in names] for record in flat]
    texts = [[_text(name) for name in names], *([_text(cell) for cell in row] for row in cells)]
    rows = Rows.gather([(np.arange(len(texts)), texts)])
    stored = [False] * len(names) + [isinstance(cell, _Numeral) for row in cells for cell in row]
    if len(stored) != len(rows.cells) or not flat:
        raise unreadable("The JSON holds no table. Give a list of records, each with a date and a value.")
    return Grid(replace(rows, stored=np.array(stored)), "json", encoding=encoding)


def _documents(text: str) -> Iterator[Any]:
    """One, or for JSON lines many."""
    position = 0
    while (position := _after_separators(text, position)) < len(text):
        try:
            document, position = _DECODER.raw_decode(text, position)
        except json.JSONDecodeError as error:
            raise unreadable(f"Line {error.lineno}, at character {error.colno}, is not JSON: {error.msg}.") from None
        except RecursionError:
            raise unreadable("The JSON is nested too deeply to be a table.") from None
        yield document


def _after_separators(text: str, position: int) -> int:
    found = _BETWEEN.match(text, position)
    return found.end() if found else position


def _records(node: Any, wanted: str | None, depth: int = 0) -> list[Record]:
    if isinstance(node, list):
        return _from_list(node)
    if not isinstance(node, dict) or depth > _DEEPEST:
        return []
    if isinstance(node.get("columns"), list) and isinstance(node.get("data"), list):
        return _from_split(node)
    tables = _tables(node)
    chosen = [name for name in tables if name == wanted] or [name for name in tables if name in _USUAL] or tables
    if len(chosen) == 1:
        return _records(node[chosen[0]], wanted, depth + 1)
    if tables:
        raise ambiguous(f"The JSON holds several tables. Set sheet to one of {listed(tables, 20)}.", "sheet")
    columns = {name: member for name, member in node.items() if isinstance(member, list)}
    return _from_columns(columns) if columns else _from_keys(node)


def _tables(node: Record) -> list[str]:
    """The members that hold a whole table, as `data` does beside some facts about it."""

    def is_table(member: Any) -> bool:
        if isinstance(member, list):
            return bool(member) and isinstance(member[0], dict | list)
        return isinstance(member, dict) and any(isinstance(inner, dict | list) for inner in member.values())

    return [] if _is_keyed_by_time(node) else [name for name, member in node.items() if is_table(member)]


def _from_list(items: list[Any]) -> list[Record]:
    lists = [item for item in items if isinstance(item, list)]
    if len(lists) == 1 and lists[0] and isinstance(lists[0][0], dict):  # the records, after a page's facts
        return _from_list(lists[0])
    if lists and len(lists) == len(items):
        has_names = all(type(cell) is str for cell in lists[0]) and any(type(cell) is not str for cell in lists[-1])
        return _from_rows(lists[0], lists[1:]) if has_names else _from_rows([], lists)
    return [item if isinstance(item, dict) else {"value": item} for item in items]


def _from_rows(names: list[Any], rows: list[Any]) -> list[Record]:
    named = {place: _text(name) for place, name in enumerate(names)}
    listed_rows = (row if isinstance(row, list) else [row] for row in rows)
    return [{named.get(place, f"column {place + 1}"): cell for place, cell in enumerate(row)} for row in listed_rows]


def _from_split(node: Record) -> list[Record]:
    """The names apart from the rows, and perhaps an index."""
    records = _from_rows(node["columns"], node["data"])
    index = node.get("index")
    if not isinstance(index, list) or len(index) != len(records):
        return records
    return [{"index": label, **record} for label, record in zip(index, records, strict=True)]


def _from_columns(columns: dict[str, list[Any]]) -> list[Record]:
    first, *others = columns
    for name in others:
        if len(columns[name]) != len(columns[first]):
            counts = f"{len(columns[name]):,} items, and {quote(first)} has {len(columns[first]):,}"
            raise unreadable(f"The list {quote(name)} has {counts}. Give every column the same length.")
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


def _from_keys(node: Record) -> list[Record]:
    """Values under their times, or columns that each have them so."""
    if _is_keyed_by_time(node):
        return [{"index": key, **(row if isinstance(row, dict) else {"value": row})} for key, row in node.items()]
    records: dict[str, Record] = {}
    for name, column in node.items():
        for key, cell in column.items() if isinstance(column, dict) and _is_keyed_by_time(column) else ():
            records.setdefault(key, {"index": key})[name] = cell
    return list(records.values())


def _is_keyed_by_time(node: Record) -> bool:
    return len(node) > 1 and all(key[:1].isdigit() and not key[-4:].isalpha() for key in node)


def _flattened(record: Record, prefix: str = "", depth: int = 0) -> Iterator[tuple[str, Any]]:
    for name, member in record.items():
        if isinstance(member, dict) and depth < _DEEPEST:
            yield from _flattened(member, f"{prefix}{name}.", depth + 1)
        else:
            yield prefix + name, member


def _text(cell: Any) -> str:
    """A gap is written NA, since a row of empty cells would be passed over."""
    if isinstance(cell, list | dict):
        return "(a list)"
    text = "" if cell is None else str(cell).strip()
    return text.encode(errors="replace").decode() or "NA"
