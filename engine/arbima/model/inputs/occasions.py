"""The caller's own recurring days."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated

from annotated_types import MaxLen

from arbima.model.errors import require
from arbima.model.inputs.allowed import ShortText
from arbima.model.inputs.conform import conform


@dataclass(frozen=True)
class Occasion:
    """Days of your own that recur, such as a sale or a festival. They are treated as holidays are."""

    name: Annotated[str, MaxLen(200)]
    """The name of its term."""
    dates: Sequence[ShortText]
    """Its days in ISO 8601, past and future."""

    def __post_init__(self) -> None:
        conform(self, "/occasions")
        require(self.name.strip(), "An occasion needs a name.", "/occasions")
        require(self.dates, f"The occasion {self.name!r} has no dates.", "/occasions")
        object.__setattr__(self, "dates", tuple(self.dates))  # so that it can be a key


def check_occasions(occasions: Sequence[Occasion], parent: str) -> None:
    names = set()
    for index, occasion in enumerate(occasions):
        detail = f"Two occasions are named {occasion.name!r}. Join their dates, or rename one."
        require(occasion.name not in names, detail, f"{parent}/occasions/{index}/name")
        names.add(occasion.name)
