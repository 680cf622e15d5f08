"""What every request shares, and how it becomes the arguments of the engine."""

import time
from typing import Annotated, Any, ClassVar, TypeAlias

from pydantic import Field

from arbima import (
    Method,
)
from arbima_service.schemas.fields import Convertible, Digits, Positive

MethodName: TypeAlias = Annotated[Method, Field(strict=False)]  # strict would want the enum's member, not its text
TimeLimit: TypeAlias = Annotated[
    Positive | None,
    Field(
        description="Seconds to spend. When they run out, the answer keeps what is done: a fit keeps its estimates, "
        "and is `unproved`. The default, and the most, is the service's own limit."
    ),
]
Certify: TypeAlias = Annotated[bool, Field(description="Whether to prove the results. False is much quicker.")]
ProvedDigits: TypeAlias = Annotated[Digits, Field(description="How many significant digits each enclosure is to fix.")]

_LEAST_SECONDS = 1e-6


class Request(Convertible):
    """A whole body. The engine takes its series and its model, and then the other fields as one `engine_type`."""

    idle: ClassVar[tuple[str, ...]] = ()  # fields that every route accepts, and for which this one has no use

    include: Annotated[list[str], Field(fail_fast=True)] | None = None
    """The top-level parts of the answer that are wanted, such as `["forecast"]`. `certificate` and `warnings` always
    come. Default: all."""

    def arguments(self, deadline: float) -> list[Any]:
        """`deadline` is on the monotonic clock."""
        fields = self.given()
        leading = [fields.pop(name) for name in ("series", "model") if name in fields]
        return [*leading, *self._options(fields, deadline)]

    def _options(self, fields: dict[str, Any], deadline: float) -> list[Any]:
        left = max(deadline - time.monotonic(), _LEAST_SECONDS)
        if not hasattr(type(self).engine_type, "include"):  # then its parts cost too little to leave out
            fields.pop("include", None)
        fields["time_limit"] = min(left, fields.get("time_limit", left))
        return [type(self).engine_type(**{name: value for name, value in fields.items() if name not in self.idle})]
