"""What a caller can overrule in an automatic forecast."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import Any

from arbima.model.errors import require
from arbima.model.inputs.conform import conform
from arbima.model.inputs.numbers import Number, as_decimal
from arbima.model.inputs.options import ProofOptions
from arbima.model.inputs.spec import BoxCox
from arbima.model.inputs.terms import Effect, Holidays, check_terms

_MOST_PERIODS = 6
_POWER = "A Box-Cox power lies between -10 and 10."


@dataclass(frozen=True, kw_only=True)
class AutoChoices:
    """What steers the search for an automatic model. Whatever is None is found from the series."""

    periods: Sequence[Number] | None = None
    """The lengths of the cycles, in steps: up to six, whole or not. An empty list for none. Default: found."""
    box_cox: BoxCox | None = None
    """The one scale of every member. Power 1 is the series' own. Default: found."""
    outliers: bool = True
    """Whether to look for outliers."""
    calendar: Sequence[Effect] | None = None
    """The calendar effects to take in. An empty list for none. Default: found."""
    holidays: Holidays | None = None
    """Public holidays to take in. A business-day forecast skips them."""
    non_negative: bool | None = None
    """Whether to hold the forecasts and their prediction limits at zero or above. Default: true if no value is
    negative."""

    def __post_init__(self) -> None:
        conform(self)
        check_terms((), (), self.calendar or (), "")
        require(self.box_cox is None or abs(as_decimal(self.box_cox.power or 0)) <= 10, _POWER, "/box_cox/power")
        require(len(self.periods or ()) <= _MOST_PERIODS, f"Give at most {_MOST_PERIODS} periods.", "/periods")
        for index, period in enumerate(self.periods or ()):
            inside = 2 <= as_decimal(period, f"/periods/{index}") <= 10**9
            require(inside, "A period lies between 2 and 1e9. For no period, give an empty list.", f"/periods/{index}")

    def choices(self) -> dict[str, Any]:
        """Returns, by name, the choices that are not left at their defaults."""
        values = ((field, getattr(self, field.name)) for field in fields(AutoChoices))
        return {field.name: value for field, value in values if value != field.default}


@dataclass(frozen=True, kw_only=True)
class AutoOptions(AutoChoices, ProofOptions):
    """Whatever is None is found from the series."""

    def __post_init__(self) -> None:
        ProofOptions.__post_init__(self)
        AutoChoices.__post_init__(self)
