"""Errors as RFC 9457 problem documents, and the reply that crosses back from a worker."""

import json
from collections.abc import Sequence
from http import HTTPStatus
from typing import NamedTuple

from pydantic import BaseModel, ConfigDict, Field

from arbima import ArbimaError
from arbima_service.logs import request_id

MEDIA_TYPE = "application/problem+json"

# Every other code is a request that was understood and cannot be served, which is 422.
STATUSES = {
    "unauthorized": 401,
    "not_found": 404,
    "method_not_allowed": 405,
    "too_large": 413,
    "computation_failed": 500,
    "internal_error": 500,
    "overloaded": 503,
    "time_limit": 504,
}


class Reply(NamedTuple):
    """A finished answer: JSON when the status is 200, and a problem document otherwise."""

    status: int
    body: bytes
    proof: str | None = None  # the certificate's status, where the answer has one


class RepliedError(ArbimaError):
    """A refusal whose problem document is already written."""

    def __init__(self, reply: Reply) -> None:
        document = json.loads(reply.body)
        super().__init__(document["code"], document["detail"])
        self.reply = reply

    def __reduce__(self) -> tuple[type, tuple[Reply]]:
        return type(self), (self.reply,)


class FieldError(BaseModel):
    """What is wrong with one field."""

    model_config = ConfigDict(use_attribute_docstrings=True)

    pointer: str
    """The JSON pointer of the field in the request, such as `/model/order`."""
    detail: str
    """The cause, and what to try."""


class Problem(BaseModel):
    """An error, as RFC 9457 lays it out."""

    model_config = ConfigDict(use_attribute_docstrings=True)

    type: str
    """Always `about:blank`; `code` tells the errors apart."""
    title: str
    """The name of the HTTP status."""
    status: int
    """The HTTP status."""
    code: str
    """Stable, such as `invalid_request` or `too_few_observations`. Later releases may add codes."""
    detail: str
    """The cause, and what to try."""
    errors: list[FieldError]
    """The fields at fault, if any."""
    request_id: str | None = Field(default_factory=lambda: None)
    """Only with the status 500: the id under which the log has the traceback."""


def problem(code: str, detail: str, *, status: int | None = None, errors: Sequence[tuple[str, str]] = ()) -> Reply:
    """`errors` holds pairs of a pointer and a detail. The status is that of the code, unless given."""
    status = status or STATUSES.get(code, 422)
    document = Problem(
        type="about:blank",
        title=HTTPStatus(status).phrase,
        status=status,
        code=code,
        detail=_encodable(detail),
        errors=[FieldError(pointer=_encodable(pointer), detail=_encodable(text)) for pointer, text in errors],
        request_id=request_id.get() if status == 500 else None,
    )
    return Reply(status, document.model_dump_json(exclude_none=True).encode())


def invalid(detail: str, pointer: str | None = None) -> ArbimaError:
    return ArbimaError("invalid_request", detail, pointer)


def require(condition: object, detail: str, pointer: str | None = None) -> None:
    if not condition:
        raise invalid(detail, pointer)


def refusal(error: ArbimaError) -> Reply:
    return problem(error.code, error.detail, errors=[] if error.pointer is None else [(error.pointer, error.detail)])


def _encodable(text: str) -> str:
    """A message may quote a lone surrogate, which UTF-8 cannot carry."""
    return text.encode(errors="backslashreplace").decode()
