"""The kinds of field that requests are made of. Each takes what `read_json` gives, and converts nothing else."""

import math
import sys
from collections.abc import Callable, Iterator
from decimal import Decimal
from typing import TYPE_CHECKING, Annotated, Any, ClassVar, TypeAlias

import numpy as np
from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, GetPydanticSchema, WithJsonSchema
from pydantic_core import PydanticCustomError, core_schema

from arbima import Column

_KINDS = {
    bool: "true or false",
    str: "a string",
    type(None): "null",
    list: "an array",
    Column: "an array",
    dict: "an object",
}


class Part(BaseModel):
    """A part of a request."""

    model_config = ConfigDict(strict=True, extra="forbid", frozen=True, use_attribute_docstrings=True)

    def __iter__(self) -> Iterator[tuple[str, Any]]:  # type: ignore[override]
        """As pydantic's, but quicker: a part has no extra or private members to sort out."""
        return iter(self.__dict__.items())


class Convertible(Part):
    """A part whose fields have the names of the engine's."""

    engine_type: ClassVar[Callable[..., Any]]
    leading: ClassVar[tuple[str, ...]] = ()  # the engine's fields that come first here
    required: ClassVar[tuple[str, ...]] = ()  # those that have a default only in Python

    if TYPE_CHECKING:

        def __getattr__(self, name: str) -> Any:
            """The fields that `derived` adds."""

    def to_engine(self) -> Any:
        return type(self).engine_type(**self.given())

    def given(self, *but: str) -> dict[str, Any]:
        """The fields as the engine takes them. A null is left out, so that the engine's default holds."""
        return {name: _convert(value) for name, value in self if value is not None and name not in but}


_PLAIN = {bool, int, float, str}


def _convert(value: object) -> object:
    if type(value) in _PLAIN:  # asked first, since pydantic's isinstance is slow
        return value
    if isinstance(value, list):
        return [_convert(item) for item in value]
    return value.to_engine() if isinstance(value, Convertible) else value


def fault(message: str, **context: int) -> PydanticCustomError:
    return PydanticCustomError("field", "{message}", {"message": message, **context})


def _why_not_a_number(value: Any, largest: float = sys.float_info.max) -> str | None:
    if type(value) in _KINDS:
        advice = " Write it without quotes." if isinstance(value, str) else ""
        return f"A number belongs here, not {_KINDS[type(value)]}.{advice}"
    if isinstance(value, float) and not math.isfinite(value):
        return "NaN and Infinity are not JSON numbers. A gap in a series is written null."
    if abs(float(value)) > largest:
        return f"The number is larger than {largest:g}. Use a larger unit."
    return None


def _decimal(value: Any) -> Decimal:
    if reason := _why_not_a_number(value):
        raise fault(reason)
    return Decimal(str(value))


def _whole(value: Any) -> int:
    """To JSON Schema 2.0 is an integer, and some clients cannot write it otherwise."""
    if type(value) is int:
        return value
    number = _decimal(value)
    if number != int(number):
        raise fault("A whole number belongs here.")
    return int(number)


def _column(values: Any, gaps: bool) -> Column:
    if isinstance(values, Column):
        if not (np.abs(values.doubles) > Column.LARGEST).any() and (gaps or not np.isnan(values.doubles).any()):
            return values
        values = values.decimals()
    if not isinstance(values, list):
        raise fault("An array of numbers belongs here.")
    for index, value in enumerate(values):
        if (value is not None or not gaps) and (reason := _why_not_a_number(value, Column.LARGEST)):
            raise fault(reason, index=index)
    return Column.of(values)


def _plain(read: Callable[[Any], object]) -> GetPydanticSchema:
    return GetPydanticSchema(lambda *_: core_schema.no_info_plain_validator_function(read))


def _level(value: Any) -> Decimal:
    level = _decimal(value)
    if not 0 < level < 1:
        raise fault("A level lies strictly between 0 and 1, as 0.95 does.")
    return level


_NUMBER = {"type": "number"}
WHOLE = BeforeValidator(_whole)
DOUBLE = BeforeValidator(lambda value: float(_decimal(value)))

Number: TypeAlias = Annotated[Decimal | float, _plain(_decimal), WithJsonSchema(_NUMBER)]
Level: TypeAlias = Annotated[
    Decimal | float, _plain(_level), WithJsonSchema({**_NUMBER, "exclusiveMinimum": 0, "exclusiveMaximum": 1})
]
PositiveCount: TypeAlias = Annotated[int, Field(ge=1), WHOLE]
Numbers: TypeAlias = Annotated[
    Column, _plain(lambda values: _column(values, gaps=False)), WithJsonSchema({"type": "array", "items": _NUMBER})
]
NumbersWithGaps: TypeAlias = Annotated[
    Column,
    _plain(lambda values: _column(values, gaps=True)),
    WithJsonSchema({"type": "array", "items": {"anyOf": [_NUMBER, {"type": "null"}]}}),
]
