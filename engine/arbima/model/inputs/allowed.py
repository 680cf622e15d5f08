"""The values that an option allows, as its annotation declares them.

`Annotated[int, Ge(1)]`, `Annotated[Sequence[str], MaxLen(2)]` and `Literal["aic", "bic"]` are checked here for the
library. The service's schema and the command line read the same annotations.
"""

import operator
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum
from functools import cache, partial
from types import UnionType
from typing import Annotated, Any, Literal, TypeAlias, Union, get_args, get_origin

from annotated_types import Ge, GroupedMetadata, Gt, Le, Lt, MaxLen, MinLen

from arbima.model.errors import ArbimaError, invalid, require
from arbima.model.inputs.numbers import Number, as_decimal


@dataclass(frozen=True)
class Chance(GroupedMetadata):
    """Strictly between 0 and 1, in doubles too. `noun` is what a refusal calls it."""

    noun: str

    def __iter__(self) -> Iterator[object]:
        yield Gt(0)
        yield Lt(1)


@dataclass(frozen=True)
class Wording:
    """After an option's limits: what to say when any of them is passed, where the usual words would help less."""

    text: str


Count: TypeAlias = Annotated[int, Ge(0)]
PositiveCount: TypeAlias = Annotated[int, Ge(1)]
Positive: TypeAlias = Annotated[float, Gt(0)]
NonNegative: TypeAlias = Annotated[float, Ge(0)]
Level: TypeAlias = Annotated[Number, Chance("level")]
Probability: TypeAlias = Annotated[Number, Chance("probability")]
ShortText: TypeAlias = Annotated[str, MaxLen(100)]

Check: TypeAlias = Callable[[Any, str, str], None]  # of a value, the name of its option, and its pointer

_BOUNDS: dict[type, tuple[str, Callable[[Any, Any], bool], str]] = {
    Ge: ("ge", operator.ge, "{} or more"),
    Gt: ("gt", operator.gt, "above {}"),
    Le: ("le", operator.le, "at most {}"),
    Lt: ("lt", operator.lt, "below {}"),
}


@cache
def checks_of(hint: Any) -> tuple[Check, ...]:
    """Returns the checks for a value of this type that is not None."""
    origin = get_origin(hint)
    parts = get_args(hint)
    if origin is Annotated:
        limits = [limit for limit in parts[1:] if not isinstance(limit, Wording)]
        checks = (*map(_check_of_limit, limits), *checks_of(parts[0]))
        return (partial(_check_all, checks, parts[-1].text),) if isinstance(parts[-1], Wording) else checks
    if origin in (Union, UnionType):
        return tuple(check for part in parts for check in checks_of(part))
    if origin is Literal:
        return (partial(_check_choice, parts),)
    if isinstance(hint, type) and issubclass(hint, StrEnum):
        return (partial(_check_choice, tuple(hint)),)
    if origin in (Sequence, Mapping) and (inner := checks_of(parts[-1])):
        return (partial(_check_items, inner),)
    return ()


def check_level(level: Number, pointer: str, noun: str = "level") -> None:
    exact = as_decimal(level, pointer)
    require(0 < exact < 1, f"A {noun} lies strictly between 0 and 1, as 0.95 does; {level} does not.", pointer)
    detail = f"The {noun} {level} is too near 0 or 1 for a double. Use a less extreme one."
    require(0 < float(exact) < 1, detail, pointer)


def _check_of_limit(limit: Any) -> Check:
    if isinstance(limit, Chance):
        return lambda value, _, pointer: check_level(value, pointer, limit.noun)
    if isinstance(limit, MinLen | MaxLen):
        return partial(_check_length, limit)
    attribute, holds, words = _BOUNDS[type(limit)]
    return partial(_check_bound, getattr(limit, attribute), holds, words)


def _check_all(checks: Sequence[Check], text: str, value: Any, name: str, pointer: str) -> None:
    try:
        for check in checks:
            check(value, name, pointer)
    except ArbimaError:
        raise invalid(text, pointer) from None


def _check_bound(
    bound: float, holds: Callable[[Any, Any], bool], words: str, value: Any, name: str, pointer: str
) -> None:
    number = value if isinstance(value, int | float) else as_decimal(value, pointer)
    if not holds(number, bound):
        raise invalid(f"{name} is {words.format(bound)}, not {value}.", pointer)


def _check_length(limit: MinLen | MaxLen, value: Any, name: str, pointer: str) -> None:
    unit = "characters" if isinstance(value, str) else "items"
    if isinstance(limit, MinLen) and len(value) < limit.min_length:
        raise invalid(f"{name} has too few {unit}: {len(value):,}, where it needs {limit.min_length:,}.", pointer)
    if isinstance(limit, MaxLen) and len(value) > limit.max_length:
        raise invalid(f"{name} takes at most {limit.max_length:,} {unit}, not {len(value):,}.", pointer)


def _check_choice(choices: Sequence[str], value: Any, name: str, pointer: str) -> None:
    if value not in choices:
        raise invalid(f"{name} is one of {', '.join(choices)}; not {value!r}.", pointer)


def _check_items(checks: Sequence[Check], items: Any, name: str, pointer: str) -> None:
    for key, item in items.items() if isinstance(items, Mapping) else enumerate(items):
        for check in checks:
            check(item, f"Each item of {name}", f"{pointer}/{key}")
