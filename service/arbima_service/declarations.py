"""Reading the library's declarations: each option's type, default, limits and description.

The schemas, the flags and the manual's tables are all made from these.
"""

import ast
import inspect
import operator
import sys
from collections.abc import Collection, Sequence
from dataclasses import MISSING, fields, is_dataclass
from decimal import Decimal
from enum import Enum
from functools import cache, reduce
from itertools import pairwise
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, NamedTuple, Union, cast, get_args, get_origin

from annotated_types import GroupedMetadata

_LIMITS = ("ge", "gt", "le", "lt", "min_length", "max_length")


class Kind(NamedTuple):
    """An annotation, taken apart."""

    base: Any  # without None and the limits. It is Decimal for an exact number, and an enum for that or its text
    limits: dict[str, Any]  # by their names in `annotated_types`
    nullable: bool

    @property
    def choices(self) -> list[str]:
        if isinstance(self.base, type) and issubclass(self.base, Enum):
            return [member.value for member in self.base]
        return list(get_args(self.base)) if get_origin(self.base) is Literal else []

    @property
    def is_list(self) -> bool:
        return get_origin(self.base) in (Sequence, Collection, list)

    @property
    def alternatives(self) -> list["Kind"]:
        """The kinds of a union, or none."""
        return list(map(kind_of, get_args(self.base))) if get_origin(self.base) in (Union, UnionType) else []

    @property
    def item(self) -> "Kind":
        """The kind of a sequence's items, or of a mapping's values."""
        return kind_of(get_args(self.base)[-1])


class Option(NamedTuple):
    name: str
    kind: Kind
    default: Any  # as JSON has it, and None for an empty list too
    required: bool
    description: str


@cache
def options_of(owner: Any) -> dict[str, Option]:
    """Returns the fields of one of the library's dataclasses or pydantic models, by name."""
    if not is_dataclass(owner):
        return {name: _of_pydantic(name, field) for name, field in owner.model_fields.items()}
    options = {}
    for field in fields(owner):
        required = field.default is MISSING and field.default_factory is MISSING
        text = description(cast(type, owner), field.name) or ""
        options[field.name] = Option(field.name, kind_of(field.type), _as_json(field.default), required, text)
    return options


def kind_of(hint: Any) -> Kind:
    parts = get_args(hint)
    if get_origin(hint) is Annotated:
        inner = kind_of(parts[0])
        return inner._replace(limits=inner.limits | _limits(parts[1:]))
    if get_origin(hint) not in (Union, UnionType):
        return Kind(hint, {}, False)
    others = [part for part in parts if part is not NoneType]
    nullable = NoneType in parts
    if Decimal in others:
        return Kind(Decimal, {}, nullable)
    if len(others) == 1 or (isinstance(others[0], type) and issubclass(others[0], Enum)):
        return kind_of(others[0])._replace(nullable=nullable)
    return Kind(reduce(operator.or_, others), {}, nullable)


def description(owner: type, name: str) -> str | None:
    """Returns the docstring under a field, from the nearest class that gives it one."""
    made = getattr(owner, "__dataclass_fields__", {}).get(name)
    if made and "description" in made.metadata:  # of a dataclass that has no source
        return cast(str, made.metadata["description"])
    declaring = [kind for kind in owner.__mro__ if name in inspect.get_annotations(kind)]
    texts = (_attribute_docstrings(kind.__module__).get((kind.__name__, name)) for kind in declaring)
    return next(filter(None, texts), None)


def _of_pydantic(name: str, field: Any) -> Option:
    kind = kind_of(field.annotation)._replace(limits=_limits(field.metadata))
    default = None if field.default_factory or field.is_required() else field.default
    return Option(name, kind, default, field.is_required(), field.description)


def _limits(metadata: Any) -> dict[str, Any]:
    limits: dict[str, Any] = {}
    for each in metadata:
        if isinstance(each, GroupedMetadata):
            limits |= _limits(each)
        else:
            limits |= {name: getattr(each, name) for name in _LIMITS if hasattr(each, name)}
    return limits


def _as_json(default: Any) -> Any:
    if isinstance(default, tuple):
        return list(default) or None
    return None if default is MISSING else default


@cache
def _attribute_docstrings(module: str) -> dict[tuple[str, str], str]:
    docstrings = {}
    for kind in ast.parse(inspect.getsource(sys.modules[module])).body:
        if isinstance(kind, ast.ClassDef):
            for pair in pairwise(kind.body):
                match pair:
                    case ast.AnnAssign(target=ast.Name(id=name)), ast.Expr(value=ast.Constant(value=str(text))):
                        docstrings[kind.name, name] = inspect.cleandoc(text)
    return docstrings
