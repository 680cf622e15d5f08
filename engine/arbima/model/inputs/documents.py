"""A model as the JSON document that is stored, with every digit of its numbers."""

import json
from collections.abc import Mapping
from dataclasses import fields, is_dataclass
from decimal import Decimal
from typing import Any

from arbima.model.errors import invalid
from arbima.model.inputs.numbers import as_decimal

# Empty coefficients or lags say something, as in a random walk. These say nothing when they are empty.
_NEEDLESS_IF_EMPTY = ("fixed", "fourier", "events", "calendar", "transfers", "occasions", "estimate_decay")
_TEXTS = ("ma_sign", "calendar", "kind", "time", "frequency", "country", "subdivision", "regressor", "name", "dates")


def as_document(node: Any, is_text: bool = False) -> Any:
    """Dicts, lists, texts and Decimals."""
    if is_dataclass(node):
        members = ((field.name, getattr(node, field.name)) for field in fields(node))
        return {
            name: as_document(value, name in _TEXTS)
            for name, value in members
            if value is not None and (name not in _NEEDLESS_IF_EMPTY or value)
        }
    if isinstance(node, Mapping):
        return {name: as_document(value) for name, value in node.items()}
    if isinstance(node, bool) or (is_text and isinstance(node, str)):
        return node
    if isinstance(node, str) or not hasattr(node, "__len__"):
        return as_decimal(node)
    return [as_document(item, is_text) for item in node]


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
