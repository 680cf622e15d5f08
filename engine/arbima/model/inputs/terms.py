"""The regressors that a model builds for itself, for the past and the future alike."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Annotated, Literal, TypeAlias, get_args

from annotated_types import Le

from arbima.model.errors import require
from arbima.model.inputs.allowed import Count, PositiveCount, ShortText
from arbima.model.inputs.conform import conform
from arbima.model.inputs.numbers import Number, as_decimal
from arbima.model.inputs.occasions import Occasion

OutlierKind: TypeAlias = Literal["spike", "level_shift", "decay"]
EventKind: TypeAlias = Literal[OutlierKind, "ramp"]
Effect: TypeAlias = Literal["easter", "trading_days", "month_length"]

USUAL_DECAY = Decimal("0.7")
# Each counts that weekday less the Sundays, since the seven counts add up to the length of the month.
TRADING_DAYS = tuple(f"trading_{day}" for day in ("mon", "tue", "wed", "thu", "fri", "sat"))


@dataclass(frozen=True)
class Fourier:
    """`terms` pairs of sines and cosines of one period, with time 1 at the first value of the series."""

    period: Number
    """2 or more, and not always whole: 365.25."""
    terms: PositiveCount
    """How many pairs of a sine and a cosine; at most half the period."""

    def waves(self) -> list[tuple[str, int, bool]]:
        """Each wave's name, its harmonic, and whether it is a sine. A sine of period 2 is zero, and left out."""
        period = as_decimal(self.period)
        label = f"{period:f}".rstrip("0").rstrip(".") if "." in f"{period:f}" else f"{period:f}"
        return [
            (f"{kind}{harmonic}_{label}", harmonic, kind == "sin")
            for harmonic in range(1, self.terms + 1)
            for kind in ("sin", "cos")
            if kind == "cos" or 2 * harmonic != period
        ]


@dataclass(frozen=True)
class Event:
    """Something that happened at one `index` (from 0) or one `time`.

    Its term is 1 there. Afterwards that of a `spike` is 0, that of a `level_shift` stays 1, that of a `decay` fades by
    `decay` a step, and that of a `ramp` grows by 1 a step.
    """

    kind: EventKind
    """It lasts for one step, lasts for good, fades, or grows."""
    index: Count | None = None
    """Its place in the series, from 0."""
    time: ShortText | None = None
    """In place of `index`, a time within its step, in ISO 8601. It needs the dates of the series."""
    decay: Number | None = None
    """For the kind `decay`, the share of the effect that each step leaves. Default: 0.7."""
    estimate_decay: bool = False
    """Whether to fit `decay`, as the parameter `<name>_delta1`. A level shift or a ramp then sets in gradually."""

    def __post_init__(self) -> None:
        conform(self, "/model/events")

    @property
    def name(self) -> str:
        return f"{self.kind}_{self.index if self.time is None else self.time}"

    @property
    def rate(self) -> Decimal:
        """The share of the term that each step leaves. A ramp adds up such steps, and a fitted decay filters them."""
        if self.kind in ("level_shift", "ramp"):
            return Decimal(1)
        if self.kind == "spike" or self.estimate_decay:
            return Decimal(0)
        return USUAL_DECAY if self.decay is None else as_decimal(self.decay)


@dataclass(frozen=True)
class HolidayList:
    """The holidays of some years, as they were known when a model was fitted."""

    first_year: Annotated[PositiveCount, Le(9999)]
    """The first year that it covers."""
    last_year: Annotated[PositiveCount, Le(9999)]
    """The last."""
    days: Sequence[Occasion]
    """Each holiday of those years, with its dates."""

    def __post_init__(self) -> None:
        conform(self, "/model/holidays/listed")
        object.__setattr__(self, "days", tuple(self.days))  # so that it can be a key


@dataclass(frozen=True)
class Holidays:
    """The public holidays of a place."""

    country: ShortText
    """Its ISO 3166 code, such as `US`, or the code of a market, such as `NYSE`."""
    subdivision: ShortText | None = None
    """The code of a state or a region, such as `CA`."""
    listed: HolidayList | None = None
    """Set by a fit, so that its forecasts stay the same when the published lists change. Leave it out to use those."""


def effect_names(effect: Effect) -> tuple[str, ...]:
    return TRADING_DAYS if effect == "trading_days" else (effect,)


def check_terms(fourier: Sequence[Fourier], events: Sequence[Event], calendar: Sequence[str], parent: str) -> None:
    for index, cycle in enumerate(fourier):
        _check_fourier(cycle, f"{parent}/fourier/{index}")
    names: set[str] = set()
    for index, event in enumerate(events):
        _check_event(event, f"{parent}/events/{index}")
        require(event.name not in names, f"The event {event.name} is listed twice.", f"{parent}/events/{index}")
        names.add(event.name)
    if calendar:
        known = get_args(Effect)
        valid = all(effect in known for effect in calendar) and len(set(calendar)) == len(calendar)
        require(valid, f"calendar is a list of different effects from {', '.join(known)}.", f"{parent}/calendar")


def _check_fourier(cycle: Fourier, pointer: str) -> None:
    period = as_decimal(cycle.period, f"{pointer}/period")
    require(period >= 2, "A Fourier period is 2 or more.", f"{pointer}/period")
    most = int(period) // 2
    require(1 <= cycle.terms <= most, f"Period {period} has room for 1 to {most} terms.", f"{pointer}/terms")


def _check_event(event: Event, pointer: str) -> None:
    require((event.index is None) != (event.time is None), "An event has an index or a time, and not both.", pointer)
    if event.estimate_decay:
        advice = "A spike has no decay to estimate. Use the kind decay."
        require(event.kind != "spike", advice, f"{pointer}/estimate_decay")
    if event.decay is None:
        return
    rate = as_decimal(event.decay, f"{pointer}/decay")
    if event.estimate_decay:
        require(-1 < rate < 1, "An estimated decay lies strictly between -1 and 1.", f"{pointer}/decay")
    else:
        require(event.kind == "decay", "Only an event of the kind decay has a decay.", f"{pointer}/decay")
        require(0 < rate < 1, "A decay lies strictly between 0 and 1, as 0.7 does.", f"{pointer}/decay")
