"""What every request shares, and how it becomes the arguments of the engine."""

import time
from collections.abc import Callable, Iterator
from typing import Any

from arbima import ProofOptions
from arbima_service.declarations import Option, options_of
from arbima_service.schemas.derived import Schema, with_options
from arbima_service.schemas.fields import Convertible

_COMMON = ("certify", "digits", "time_limit", "include")  # every route accepts these
_IDLE = "Accepted as on every route, so that one client can always send it. It has no effect here."
_LEAST_SECONDS = 1e-6


class Request(Convertible):
    """A whole body. The engine takes its series and its model, and then the other fields as one `engine_type`."""

    def arguments(self, deadline: float) -> list[Any]:
        """`deadline` is on the monotonic clock."""
        fields = self.given()
        options = options_of(type(self).engine_type)  # a stored automatic model is one of them
        leading = [fields.pop(name) for name in ("series", "model") if name in fields and name not in options]
        return [*leading, *self._options(fields, deadline)]

    def _options(self, fields: dict[str, Any], deadline: float) -> list[Any]:
        engine_type = type(self).engine_type
        left = max(deadline - time.monotonic(), _LEAST_SECONDS)
        fields["time_limit"] = min(left, fields.get("time_limit", left))
        known = options_of(engine_type)
        return [engine_type(**{name: value for name, value in fields.items() if name in known})]


def request_for(engine_type: type, common_after: str | None = None, **types: Any) -> Callable[[Schema], Schema]:
    """Gives a request the fields of the library's options, and those that every route accepts.

    A generated client may take fields by position, so the common ones stay where they were released: after the field
    `common_after`, or else last. `types` are for the fields that JSON holds in another form than Python does.
    """
    own = [option for option in options_of(engine_type).values() if option.name not in _COMMON]
    place = len(own) if common_after is None else [option.name for option in own].index(common_after) + 1
    options = [*own[:place], *_common_options(engine_type), *own[place:]]
    return lambda schema: with_options(schema, engine_type, options, types)


def _common_options(engine_type: type) -> Iterator[Option]:
    used = options_of(engine_type)
    for name in _COMMON:
        option = used.get(name) or options_of(ProofOptions)[name]
        if name == "time_limit":
            text = f"{option.description} The default, and the most, is the service's own limit."
            option = option._replace(default=None, description=text)
        yield option if name in used or name == "include" else option._replace(description=_IDLE)
