"""The options of a look at a model's own behaviour, without data."""

from dataclasses import dataclass

from arbima.model.inputs.allowed import Count, PositiveCount
from arbima.model.inputs.conform import conform


@dataclass(frozen=True)
class Simulation:
    """A simulated series, with normal shocks."""

    length: PositiveCount
    """How many values to simulate."""
    seed: Count = 0
    """The same seed gives the same series."""

    def __post_init__(self) -> None:
        conform(self, "/simulate")


@dataclass(frozen=True, kw_only=True)
class ProcessOptions:
    lags: PositiveCount | None = None
    """How many correlations and weights. Default: 24, or three seasons if that is more."""
    simulate: Simulation | None = None
    """Also simulate a series."""

    def __post_init__(self) -> None:
        conform(self)
