"""What a caller can overrule in an automatic forecast."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import Any

from arbima.model.errors import invalid, require
from arbima.model.inputs.allowed import Level
from arbima.model.inputs.auto_model import AutoModel, Bounds
from arbima.model.inputs.conform import conform
from arbima.model.inputs.numbers import Number, as_decimal
from arbima.model.inputs.occasions import Occasion, check_occasions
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
    bounds: Bounds | None = None
    """Values that the series cannot pass. Forecasts, prediction limits and paths approach them and never pass them."""
    occasions: Sequence[Occasion] = ()
    """Recurring days of your own, past and future, treated as holidays are. Beside a stored model, further dates."""

    def __post_init__(self) -> None:
        conform(self)
        check_terms((), (), self.calendar or (), "")
        check_occasions(self.occasions, "")
        if self.opens_bounds:
            detail = "With bounds the members model a logit, so box_cox cannot apply. Leave one of them out."
            require(self.box_cox is None or self.box_cox.power in (None, 1), detail, "/box_cox")
        require(self.box_cox is None or abs(as_decimal(self.box_cox.power or 0)) <= 10, _POWER, "/box_cox/power")
        require(len(self.periods or ()) <= _MOST_PERIODS, f"Give at most {_MOST_PERIODS} periods.", "/periods")
        for index, period in enumerate(self.periods or ()):
            inside = 2 <= as_decimal(period, f"/periods/{index}") <= 10**9
            require(inside, "A period lies between 2 and 1e9. For no period, give an empty list.", f"/periods/{index}")

    @property
    def opens_bounds(self) -> bool:
        """Whether the bounds need a transform. A lower bound of zero alone only holds the forecast there."""
        bounds = self.bounds
        return bounds is not None and (bounds.upper is not None or bool(as_decimal(bounds.lower or 0)))

    def choices(self) -> dict[str, Any]:
        """Returns, by name, the choices that are not left at their defaults."""
        values = ((field, getattr(self, field.name)) for field in fields(AutoChoices))
        return {
            field.name: value for field, value in values if value != field.default and (value or field.default != ())
        }


@dataclass(frozen=True, kw_only=True)
class AutoOptions(AutoChoices, ProofOptions):
    """Whatever is None is found from the series."""

    model: AutoModel | None = None
    """A stored automatic model. Nothing is searched for or estimated. The series may have grown, or lost old values."""
    history: bool = False
    """Whether to judge each value: its expectation from the others, its p value, and whether it is an anomaly."""
    anomaly_level: Level = 0.995
    """The level of the prediction limits in `history`. A value outside them is an anomaly."""
    components: bool = False
    """Whether to split the series and its forecast into parts that add up."""

    def __post_init__(self) -> None:
        ProofOptions.__post_init__(self)
        AutoChoices.__post_init__(self)
        for name in self.choices() if self.model is not None else ():
            detail = f"A stored model is not searched for again, so {name} cannot apply. Leave out {name}, or model."
            require(name == "occasions", detail, f"/{name}")
        if not self.history and float(self.anomaly_level) != AutoOptions.anomaly_level:
            raise invalid("anomaly_level is the level of the limits in history. Ask for history too.", "/anomaly_level")
