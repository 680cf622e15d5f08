"""A model as the JSON document that is stored, with every digit of its numbers."""

import json
from collections.abc import Mapping
from dataclasses import fields, is_dataclass
from decimal import Decimal
from functools import cache
from json.encoder import encode_basestring_ascii
from typing import Any

from arbima.model.errors import invalid
from arbima.model.inputs.numbers import as_decimal

# Empty coefficients or lags say something, as in a random walk. These say nothing when they are empty.
_NEEDLESS_IF_EMPTY = ("fixed", "fourier", "events", "calendar", "transfers", "occasions", "estimate_decay")


def as_document(node: Any, is_text: bool = False) -> Any:
    """Dicts, lists, texts and Decimals."""
    if is_dataclass(node):
        members = ((name, getattr(node, name), holds_text) for name, holds_text, _ in _fields(node.__class__))
        return {
            name: as_document(value, holds_text)
            for name, value, holds_text in members
            if value is not None and (name not in _NEEDLESS_IF_EMPTY or value)
        }
    if isinstance(node, Mapping):
        return {name: as_document(value) for name, value in node.items()}
    if node is None or isinstance(node, bool) or (is_text and isinstance(node, str)):
        return node
    if isinstance(node, str) or not hasattr(node, "__len__"):
        return as_decimal(node)
    return [as_document(item, is_text) for item in node]


def canonical(node: Any) -> str:
    """Returns a text that ignores the order of names, the spelling of numbers, and fields at their defaults.

    Numbers count to the digits of a double, which is all that some clients keep.
    """
    if isinstance(node, float | int | Decimal):
        return repr(float(node) + 0.0)
    if node is None or isinstance(node, str):
        return repr(node) if node is None else encode_basestring_ascii(node)
    if is_dataclass(node):
        members = ((name, getattr(node, name), default) for name, _, default in _fields(node.__class__))
        node = {name: value for name, value, default in members if not _is_default(value, default)}
    if isinstance(node, Mapping):
        return "{" + ",".join(f"{name!a}:{canonical(node[name])}" for name in sorted(node)) + "}"
    return "[" + ",".join(map(canonical, node)) + "]"


def _is_default(value: Any, default: Any) -> bool:
    return not value if default == () else bool(value == default)


@cache
def _fields(owner: Any) -> list[tuple[str, bool, Any]]:
    """Returns each field's name, whether its text is text and not the digits of a number, and its default."""
    return [(field.name, "Decimal" not in str(field.type), field.default) for field in fields(owner)]


def as_json(node: Any) -> str:
    if isinstance(node, dict):
        return "{" + ",".join(f"{json.dumps(name)}:{as_json(value)}" for name, value in node.items()) + "}"
    if isinstance(node, list):
        return "[" + ",".join(map(as_json, node)) + "]"
    return str(node) if isinstance(node, Decimal) else json.dumps(node)


def parse(text: str | bytes) -> Any:
    """A number that a double does not hold to its last digit stays a Decimal."""
    try:
        return json.loads(text, parse_float=lambda x: float(x) if Decimal(repr(float(x))) == Decimal(x) else Decimal(x))
    except (ValueError, TypeError, ArithmeticError, RecursionError) as error:
        raise invalid(f"The model is not JSON: {error}. Pass the text that to_json gave.", "/model") from None
