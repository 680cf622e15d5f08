"""The schemas of requests, derived from the library's dataclasses."""

import inspect
import operator
from collections.abc import Callable, Iterable, Mapping
from dataclasses import is_dataclass
from decimal import Decimal
from enum import Enum
from functools import reduce
from typing import Annotated, Any, TypeVar, cast, get_origin

from pydantic import Field, create_model

from arbima_service.declarations import Kind, Option, options_of
from arbima_service.schemas.fields import DOUBLE, WHOLE, Convertible, Level, Number

Schema = TypeVar("Schema", bound=type[Convertible])

PARTS: dict[type, type[Convertible]] = {}  # the schema of each dataclass that stands inside a request


def part_for(engine_type: type, **types: Any) -> Callable[[Schema], Schema]:
    """Makes a class the schema of a dataclass, and gives it the fields that it does not declare itself.

    `types` are for the fields that JSON holds in another form than Python does.
    """

    def register(schema: Schema) -> Schema:
        options = sorted(options_of(engine_type).values(), key=lambda option: option.name not in schema.leading)
        options = [option._replace(required=option.required or option.name in schema.required) for option in options]
        whole = with_options(schema, engine_type, options, types)
        PARTS[engine_type] = whole
        return whole

    return register


def part(engine_type: type) -> type[Convertible]:
    """Returns the schema of a dataclass. Most need no class of their own."""
    if engine_type not in PARTS:
        part_for(engine_type)(create_model(engine_type.__name__, __base__=Convertible))
    return PARTS[engine_type]


def with_options(schema: Schema, engine_type: type, options: Iterable[Option], types: Mapping[str, Any]) -> Schema:
    """Returns the schema with these fields after its own."""
    base: Any = schema
    added: dict[str, Any] = {
        option.name: _field(option, types.get(option.name))
        for option in options
        if option.name not in base.model_fields
    }
    text = inspect.cleandoc(schema.__doc__ or engine_type.__doc__ or "")
    whole = cast(Schema, create_model(schema.__name__, __base__=base, __doc__=text, **added))
    whole.engine_type = engine_type
    return whole


def _field(option: Option, own_type: Any) -> tuple[Any, Any]:
    annotation = _annotation(option.kind) if own_type is None else own_type
    if option.required:
        return annotation, Field(description=option.description)
    if option.default is None or option.kind.nullable:
        annotation = annotation | None
    return annotation, Field(option.default, description=option.description)


def _annotation(kind: Kind) -> Any:
    """Returns the type that reads this kind from JSON."""
    base = kind.base
    origin = get_origin(base)
    if base is Decimal:
        return Level if kind.limits == {"gt": 0, "lt": 1} else Number  # the library checks any other limits
    if base in (int, float):
        return Annotated[base, Field(**kind.limits), WHOLE if base is int else DOUBLE]
    if kind.is_list:
        return Annotated[list[_inner(kind.item)], Field(fail_fast=True, **kind.limits)]  # type: ignore[misc]
    if origin in (Mapping, dict):
        return dict[str, _inner(kind.item)]  # type: ignore[misc]
    if kind.alternatives:
        return reduce(operator.or_, map(_annotation, kind.alternatives))
    if isinstance(base, type) and is_dataclass(base):
        return part(base)
    if isinstance(base, type) and issubclass(base, Enum):
        return Annotated[base, Field(strict=False)]  # strict would want the enum's member, not its text
    return Annotated[base, Field(**kind.limits)] if kind.limits else base


def _inner(kind: Kind) -> Any:
    return _annotation(kind) | None if kind.nullable else _annotation(kind)
