"""The caller's own recurring days."""

from collections.abc import Sequence
from dataclasses import dataclass

from arbima.model.errors import require
from arbima.model.inputs.conform import conform


@dataclass(frozen=True)
class Occasion:
    """Days of your own that recur, such as a sale or a festival. They are treated as holidays are."""

    name: str
    """The name of its term."""
    dates: Sequence[str]
    """Its days in ISO 8601, past and future."""

    def __post_init__(self) -> None:
        conform(self, "/occasions")
        require(self.name.strip(), "An occasion needs a name.", "/occasions")
        require(self.dates, f"The occasion {self.name!r} has no dates.", "/occasions")
