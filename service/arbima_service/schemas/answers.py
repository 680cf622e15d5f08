"""The schemas of the answers, derived from the engine's result dataclasses and their attribute docstrings.

They describe what `writing` writes: every field is always there, null if need be, except an absent `enclosure`.
"""

import inspect
import operator
from dataclasses import is_dataclass
from functools import cache, reduce
from types import UnionType
from typing import Any, Union, get_args, get_origin, get_type_hints

from pydantic import BaseModel, ConfigDict, Field, create_model

from arbima import Enclosure, Notice
from arbima_service.declarations import description
from arbima_service.schemas import requests  # noqa: F401 (it fills PARTS)
from arbima_service.schemas.derived import PARTS
from arbima_service.schemas.lean import answer_fields, declared


class Answer(BaseModel):
    # Only the schema's generator needs these models, so a worker never builds them.
    model_config = ConfigDict(defer_build=True)


def absent_unless_given(text: str | None = None) -> Any:
    """A field that may be missing and is never null. A factory's default stays out of the schema."""
    return Field(default_factory=lambda: None, description=text)


@cache
def answer(result: type) -> type[Answer]:
    """The schema of one of the engine's results, under the same name."""
    if declared(result) is not result:
        return answer(declared(result))
    hints = get_type_hints(result)
    fields: dict[str, Any] = {}
    for name in answer_fields(result):
        if name not in hints:
            compute = getattr(result, name).func
            fields[name] = (_schema_type(get_type_hints(compute)["return"]), Field(description=inspect.getdoc(compute)))
        elif hints[name] == Enclosure | None:
            fields[name] = (answer(Enclosure), absent_unless_given(description(result, name)))
        else:
            fields[name] = (_schema_type(hints[name]), Field(description=description(result, name)))
    return create_model(result.__name__, __base__=Answer, __doc__=result.__doc__, **fields)


def _schema_type(hint: Any) -> Any:
    if isinstance(hint, type) and hint in PARTS:
        return PARTS[hint]  # the request's own, so that a generated client can post it back
    # A table's schema has Notice as it is, and a second class of that name would break the client generators.
    if isinstance(hint, type) and is_dataclass(hint) and hint is not Notice:
        return answer(hint)
    origin = get_origin(hint)
    if origin in (Union, UnionType):
        return reduce(operator.or_, map(_schema_type, get_args(hint)))
    return origin[tuple(map(_schema_type, get_args(hint)))] if origin in (list, dict) else hint
