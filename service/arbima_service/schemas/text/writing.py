"""The engine's results as JSON, straight from their dataclasses. `answers` describes the same text."""

import json
import re
from dataclasses import is_dataclass
from decimal import Decimal
from functools import cache, lru_cache
from typing import Any, get_args, get_type_hints

from pydantic import ConfigDict, TypeAdapter
from pydantic_core import SchemaSerializer, to_json

from arbima import AutoModel, Model
from arbima_service.schemas.lean import INNER, answer_fields

_STORED = (Model, AutoModel)  # each writes its own document, in which an exact number is no string
_NOT_FINITE = re.compile(rb'(?:[^"NI]++|"(?:[^"\\]++|\\.)*+")*+[NI]')


def write_answer(result: object, parts: frozenset[str] | None = None) -> bytes:
    """These parts, or all. Raises FloatingPointError for a NaN or an infinity, which no answer may hold."""
    # Inside a string a quotation mark is escaped, so this can match only the field itself.
    body = _members(result, parts).replace(b',"enclosure":null', b"")
    if (b"NaN" in body or b"Infinity" in body) and _NOT_FINITE.match(body):
        raise FloatingPointError("A result is not finite.")
    return body


def write_exact(node: Any) -> bytes:
    """JSON in which a Decimal is a number, with all its digits."""
    if isinstance(node, Decimal):
        return str(node).encode()
    if isinstance(node, _STORED):
        return node.to_json().encode()
    if isinstance(node, dict):
        return b"{%b}" % b",".join(b"%b:%b" % (write_exact(name), write_exact(value)) for name, value in node.items())
    if isinstance(node, list | tuple):
        return b"[%b]" % b",".join(map(write_exact, node))
    return json.dumps(node).encode()


def _write(value: object) -> bytes:
    if isinstance(value, _STORED):
        return write_exact(value)
    if isinstance(value, list) and value and _is_compound(value[0].__class__):
        return b"[%b]" % b",".join(map(_write, value))
    kind: type = type(value)
    if _is_compound(kind):
        return _members(value)
    if is_dataclass(kind):
        return _serializer(kind).to_json([value], warnings=False)[1:-1]
    return to_json(value, inf_nan_mode="constants")


@cache
def _serializer(kind: Any) -> SchemaSerializer:
    """Three times as quick as finding each type anew. It writes a list, since a dataclass alone takes no config."""
    return TypeAdapter(list[kind], config=ConfigDict(ser_json_inf_nan="constants")).serializer


def _members(result: object, parts: frozenset[str] | None = None) -> bytes:
    kind: type = type(result)
    members = [
        key + (_members(getattr(result, name), parts) if name == INNER else _write(getattr(result, name)))
        for name, key in _keys(kind, parts)
    ]
    return b"{%b}" % b",".join(members)


@lru_cache(256)
def _keys(kind: type, parts: frozenset[str] | None) -> list[tuple[str, bytes]]:
    names = [name for name in answer_fields(kind) if parts is None or name in parts or name == INNER]
    return [(name, f'"{name}":'.encode()) for name in names]


@cache
def _is_compound(kind: type) -> bool:
    """Whether pydantic cannot write it whole: it holds a stored model, or has private or late fields."""
    if not is_dataclass(kind):
        return False
    hints = get_type_hints(kind)
    holds_a_model = any(part in _STORED for hint in hints.values() for part in (hint, *get_args(hint)))
    return holds_a_model or list(hints) != answer_fields(kind)
