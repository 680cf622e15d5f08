"""Where a stored model's series began."""

from dataclasses import dataclass

from arbima.model.inputs.conform import conform


@dataclass(frozen=True)
class ModelOrigin:
    """The start of the series that a model was fitted to. Fourier terms and an event's `index` count from there."""

    time: str
    """The time of that series' first value, in ISO 8601."""
    frequency: str
    """The spacing of its values. A series with another is refused."""

    def __post_init__(self) -> None:
        conform(self, "/model/origin")
