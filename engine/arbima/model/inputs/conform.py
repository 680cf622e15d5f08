"""Arguments as Python users write them, taken to the types that a dataclass declares, or refused by name.

So `box_cox=0` is `BoxCox(0)`, `levels=0.8` is `(0.8,)`, a dict stands for a dataclass, and a date for its ISO text.
"""

import reprlib
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import MISSING, fields, is_dataclass
from datetime import date
from decimal import Decimal, InvalidOperation
from difflib import get_close_matches
from functools import cache, partial
from numbers import Real
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, NamedTuple, Union, get_args, get_origin

import numpy as np

from arbima.model.errors import invalid
from arbima.model.inputs.allowed import Check, checks_of


class _Wrong(Exception):
    """A value is not of the kind that was tried."""


class _Kind(NamedTuple):
    words: str
    convert: Callable[[Any], Any]
    exact: frozenset[type] = frozenset()  # the types that need no look


def conform(instance: Any, pointer: str = "") -> None:
    """For the top of `__post_init__`. A value of the declared type is left as it is, if its field allows it."""
    for name, default, kind, checks in _plan(instance.__class__):
        value = getattr(instance, name)
        if value is default:
            continue
        if type(value) not in kind.exact:
            value = _converted(kind, value, name, pointer)
            object.__setattr__(instance, name, value)
        _check(checks, value, name, pointer)


def conformed(value: Any, hint: Any, name: str, pointer: str = "") -> Any:
    """The same for one argument of a function."""
    value = _converted(_kind(hint), value, name, pointer)
    _check(checks_of(hint), value, name, pointer)
    return value


def shown(value: object) -> str:
    """A value as a message quotes it."""
    plain = value is None or isinstance(value, str | Real | Decimal | tuple | list | dict)
    return reprlib.repr(value) if plain else f"an object of type {type(value).__name__}"


def refuse_unknown(names: Iterable[str], known: Sequence[str], owner: str) -> None:
    for name in names:
        if name not in known:
            nearest = get_close_matches(str(name), known, n=1)
            advice = f"Did you mean {nearest[0]}?" if nearest else f"It takes {', '.join(known)}."
            raise invalid(f"{owner} takes no {name!r}. {advice}")


def iso_text(moment: Any) -> Any:
    """A date, a Timestamp, a Period or a datetime64 in ISO 8601. Anything else is returned as it is."""
    if hasattr(moment, "to_timestamp") and hasattr(moment, "ordinal"):
        moment = moment.to_timestamp()
    if isinstance(moment, np.datetime64):
        moment = moment.astype("datetime64[us]").item()
    if not isinstance(moment, date):
        return moment
    return moment.isoformat().removesuffix("T00:00:00")


def _converted(kind: _Kind, value: Any, name: str, pointer: str) -> Any:
    try:
        return kind.convert(value)
    except _Wrong:
        raise invalid(f"{name} takes {kind.words}, not {shown(value)}.", f"{pointer}/{name}") from None


def _check(checks: Sequence[Check], value: Any, name: str, pointer: str) -> None:
    if value is not None:
        for check in checks:
            check(value, name, f"{pointer}/{name}")


@cache
def _plan(owner: Any) -> list[tuple[str, Any, _Kind, Sequence[Check]]]:
    declared: Sequence[Any] = fields(owner)
    return [(field.name, field.default, _kind(field.type), checks_of(field.type)) for field in declared]


@cache
def _kind(hint: Any) -> _Kind:
    origin = get_origin(hint)
    parts = get_args(hint)
    if origin is Annotated:
        return _kind(parts[0])
    if origin in (Union, UnionType):
        # Beside Decimal, text is the digits of a number.
        kinds = [_kind(part) for part in parts if Decimal not in parts or part is not str]
        words = "a number" if Decimal in parts else " or ".join(dict.fromkeys(kind.words for kind in kinds))
        return _Kind(words, partial(_either, kinds), frozenset().union(*(kind.exact for kind in kinds)))
    if origin is Literal:
        return _kind(parts[0].__class__)._replace(words=f"one of {', '.join(map(repr, parts))}")
    if origin is Sequence:
        return _Kind(f"a list, each item {_kind(parts[0]).words}", partial(_sequence, _kind(parts[0])))
    if origin is Mapping and (values := _kind(parts[1])) is not _ANY:
        return _Kind(f"a dict from each name to {values.words}", partial(_mapping, values))
    if isinstance(hint, type) and is_dataclass(hint):
        call = f"arbima.{hint.__name__}({', '.join(field.name for field in fields(hint)[:2])})"
        return _Kind(call, partial(_part, hint), frozenset({hint}))
    return _SCALARS.get(str if isinstance(hint, type) and issubclass(hint, str) else hint, _ANY)


def _either(kinds: list[_Kind], value: Any) -> Any:
    if any(type(value) in kind.exact for kind in kinds):
        return value
    for kind in kinds:
        try:
            return kind.convert(value)
        except _Wrong:
            continue
    raise _Wrong


def _sequence(item: _Kind, value: Any) -> Any:
    if type(value) in (list, tuple) and item.exact.issuperset(map(type, value)):
        return value
    if value is None or value is False:
        return ()
    alone = isinstance(value, str | Mapping) or not np.iterable(value)
    return tuple(item.convert(each) for each in ([value] if alone else value))


def _mapping(item: _Kind, value: Any) -> Any:
    if type(value) is dict and item.exact.issuperset(map(type, value.values())):
        return value
    if value is not None and not hasattr(value, "items"):
        raise _Wrong
    return {} if value is None else {name: item.convert(each) for name, each in value.items()}


def _part(owner: Any, value: Any) -> Any:
    """From a dict of its fields, a tuple of them in order, or the first alone. True and "auto" leave them all out."""
    if isinstance(value, owner):
        return value
    names = [field.name for field in fields(owner)]
    if value is None or value is False or is_dataclass(value):
        raise _Wrong
    if isinstance(value, Mapping):
        refuse_unknown(value, names, owner.__name__)
    elif value is True or (isinstance(value, str) and value == "auto"):
        value = {}
    else:
        ordered = value if isinstance(value, tuple | list) else [value]
        if len(ordered) > len(names):
            raise _Wrong
        value = dict(zip(names, ordered, strict=False))
    if any(f.name not in value and f.default is f.default_factory is MISSING for f in fields(owner)):
        raise _Wrong
    return owner(**{name: kind.convert(value[name]) for name, _, kind, _ in _plan(owner) if name in value})


def _only(test: Callable[[Any], object], convert: Callable[[Any], Any], value: Any) -> Any:
    if not test(value):
        raise _Wrong
    return convert(value)


def _is_number(value: Any) -> bool:
    return isinstance(value, Real | Decimal) and not isinstance(value, bool)


def _is_whole(value: Any) -> bool:
    return isinstance(value, Real | Decimal) and abs(float(value)) < np.inf and value == int(float(value))


def _is_decimal(value: Any) -> bool:
    """Text, or a number of numpy's, stands for the decimal that it prints."""
    try:
        return isinstance(value, Decimal | np.number | str) and Decimal(str(value)) is not None
    except InvalidOperation:
        return False


def _scalar(words: str, exact: type, test: Callable[[Any], object], convert: Callable[[Any], Any]) -> _Kind:
    return _Kind(words, partial(_only, test, convert), frozenset({exact}))


_ANY = _Kind("anything", lambda value: value)
_SCALARS: dict[Any, _Kind] = {
    NoneType: _scalar("None", NoneType, lambda value: value is None, lambda _: None),
    bool: _scalar("True or False", bool, lambda value: isinstance(value, int | np.bool_ | np.integer), bool),
    int: _scalar("a whole number", int, lambda value: isinstance(value, int | np.integer) or _is_whole(value), int),
    float: _scalar("a number", float, _is_number, float),
    Decimal: _scalar("a number", Decimal, _is_decimal, lambda value: value),
    str: _scalar("text", str, lambda value: isinstance(iso_text(value), str), iso_text),
}
