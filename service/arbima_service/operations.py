"""The JSON routes as functions from bytes to bytes, for a worker or the command line to run."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

from pydantic import ValidationError

from arbima_service.faults import guarded
from arbima_service.limits import Limits
from arbima_service.problems import Reply
from arbima_service.schemas.catalogue import OPERATIONS
from arbima_service.schemas.lean import wanted
from arbima_service.schemas.sizes import check_sizes
from arbima_service.schemas.text.reading import readings
from arbima_service.schemas.text.writing import write_answer
from arbima_service.schemas.validation import invalid_request

# The rest of a job's time is for ending the step in hand and writing the answer, before the worker is killed.
_ENGINE_SHARE = 0.9


def run(
    name: str, body: bytes, limits: Limits, seconds: float, on_result: Callable[[Any], None] | None = None
) -> Reply:
    """Reads, checks, computes and writes. It never raises. `seconds` is the job's hard limit.

    `on_result` is given the library's result once its answer is written.
    """
    return Call(name, body, limits, seconds, on_result=on_result)()


class Asked(NamedTuple):
    arguments: list[Any]
    parts: frozenset[str] | None


def read(name: str, body: bytes, limits: Limits, seconds: float) -> Asked | Reply:
    """Returns the arguments of the engine. The parsed JSON is freed on return, before the engine starts."""
    operation = OPERATIONS[name]
    deadline = time.monotonic() + _ENGINE_SHARE * seconds
    for document in readings(body, limits, has_items="items" in operation.request.model_fields):
        try:
            request = operation.request.model_validate(document)
        except ValidationError as error:
            return invalid_request(error.errors(), operation.request)
        check_sizes(request, limits)
        parts = wanted(request.include, operation.result)
    return Asked(request.arguments(deadline), parts)


@dataclass
class Call:
    """`run`, as data that can cross to a worker, and whose request can be read ahead."""

    name: str
    body: bytes
    limits: Limits
    seconds: float
    on_time_limit: Callable[[float], None] | None = None  # is told the hard limit that follows from `time_limit`
    on_result: Callable[[Any], None] | None = None
    _asked: Asked | Reply | None = None

    def read_ahead(self) -> None:
        self._asked = guarded(self._read)

    def __call__(self) -> Reply:
        return guarded(self._answer)

    def _read(self) -> Asked | Reply:
        return read(self.name, self.body, self.limits, self.seconds)

    def _answer(self) -> Reply:
        asked = self._asked or self._read()
        if isinstance(asked, Reply):
            return asked
        if self.on_time_limit and (own := getattr(asked.arguments[-1], "time_limit", None)):
            self.on_time_limit(own / _ENGINE_SHARE)
        result = OPERATIONS[self.name].function()(*asked.arguments)
        certificate = getattr(getattr(result, "fit", result), "certificate", None)
        reply = Reply(200, write_answer(result, asked.parts), certificate and certificate.status.value)
        if self.on_result:
            self.on_result(result)
        return reply
