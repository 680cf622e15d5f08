"""What a caller can ask of many series at once."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated

from annotated_types import MaxLen

from arbima.model.errors import require
from arbima.model.inputs.automatic import AutoOptions
from arbima.model.inputs.options import ForecastOptions

_IN_DOUBLES = "Forecasts are made to add up in doubles, so they are not proved. Leave out certify, or groups."
_OF_ONE_SERIES = "would not agree with the forecasts once these are made to add up. Leave it out, or groups."


@dataclass(frozen=True, kw_only=True)
class ManyOptions(AutoOptions):
    """The options of the automatic forecast for every item, and the ways to add the items up."""

    certify: bool = False
    groups: Annotated[Sequence[Sequence[str]], MaxLen(64)] = ()
    """The ways to add the items up, each a list of the names of keys. `[]` is the grand total. With any, each `mean`
    is an expected value, and a group's is the sum of its items'."""

    def __post_init__(self) -> None:
        super().__post_init__()
        seen: set[frozenset[str]] = set()
        for index, names in enumerate(self.groups):
            pointer = f"/groups/{index}"
            require(len(set(names)) == len(names), f"The group {list(names)} names a key twice.", pointer)
            require(frozenset(names) not in seen, f"The group {list(names)} is listed twice.", pointer)
            seen.add(frozenset(names))
        if self.groups:
            require(not self.certify, _IN_DOUBLES, "/certify")
            require(not self.components, f"components {_OF_ONE_SERIES}", "/components")
            require(self.model is None, "A stored model is of one series, so it cannot go with groups.", "/model")

    def check_forecast(self, forecast: ForecastOptions) -> None:
        """Refuses what cannot go with the groups."""
        if self.groups:
            require(not forecast.paths, f"paths {_OF_ONE_SERIES}", "/forecast/paths")
            detail = f"backward_origin {_OF_ONE_SERIES}"
            require(not forecast.backward_origin, detail, "/forecast/backward_origin")
