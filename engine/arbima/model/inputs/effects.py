"""What the automatic forecast takes out of a series before its members model the rest, as it is stored."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, TypeAlias

from arbima.model.errors import require
from arbima.model.inputs.conform import conform
from arbima.model.inputs.numbers import LARGEST, Number, as_decimal
from arbima.model.inputs.occasions import Occasion

EffectKind: TypeAlias = Literal["season", "calendar", "holiday", "regressor", "outlier"]

ADJUSTMENT = "adjustment"  # the name of its term in a model
_DATE = re.compile(r"(0[1-9]|1[0-2])-(0[1-9]|[12][0-9]|3[01])")
_FURTHEST_DAY = 366
_FURTHEST_STEP = 10**12
_MOST_TERMS = 2000
_MOST_HARMONICS = 200


@dataclass(frozen=True)
class Days:
    """Some days of the calendar. A step has the count of them that it holds, or 1 if it lies within one."""

    occasion: str | None = None
    """The days of this occasion. Without it and the next two, every day."""
    yearly: str | None = None
    """This date of each year, as `12-24`."""
    monthly: int | None = None
    """This day of each month. -1 is the last."""
    first: int = 0
    """Each of those days stands for a run of days, which begins this many days after it."""
    last: int = 0
    """The run ends this many days after it."""
    weekdays: Sequence[int] = ()
    """Only on these weekdays, with Monday as 0. Empty for all."""
    unless: str | None = None
    """Not on the days of this occasion."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "weekdays", tuple(self.weekdays))  # so that it can be a key


@dataclass(frozen=True)
class Driver:
    """A regressor as it acts. The fields apply in their order."""

    regressor: str
    """Its name. Before its first value it is taken always to have had that value."""
    lag: int = 0
    """The steps by which it is delayed."""
    memory: Number = 0
    """Exponential smoothing: the weight that the earlier values keep at each step."""
    logarithm: Number | None = None
    """Its logarithm is taken, after any smaller value has been raised to this."""
    above: Number | None = None
    """Smaller values are raised to this, so that only the part above it acts."""
    below: Number | None = None
    """Larger values are lowered to this."""
    centre: Number = 0
    """This is subtracted."""


@dataclass(frozen=True)
class Shock:
    """Something that happened once."""

    kind: Literal["spike", "level_shift", "turn"]
    """1 at its step alone; 1 from its step on; or the steps since then, up to `length`."""
    step: int
    """Counted from 0 at the origin."""
    length: int = 0
    """For how many steps a turn of the trend goes on."""


@dataclass(frozen=True)
class Harmonics:
    """A pattern that repeats, as Σ cosines[k − 1]·cos(2πkt/period) + sines[k − 1]·sin(2πkt/period)."""

    period: Number
    """In steps. t is 1 at the origin, and follows the wall clock."""
    cosines: Sequence[Number]
    """From the first harmonic."""
    sines: Sequence[Number]
    """As many as the cosines."""


@dataclass(frozen=True)
class Term:
    """The product of its factors: `coefficient` plus `harmonics`, and each of the others that it has."""

    name: str
    """The component that it belongs to."""
    kind: EffectKind
    """The kind of that component."""
    coefficient: Number = 0
    """On the transformed scale."""
    harmonics: Harmonics | None = None
    """A pattern that is added to the coefficient."""
    days: Days | None = None
    """It acts on these days alone."""
    driver: Driver | None = None
    """It is in proportion to this."""
    shock: Shock | None = None
    """It has this shape in time."""
    calendar: str | None = None
    """It is in proportion to this calendar term of a model, such as `easter` or `trading_mon`."""


@dataclass(frozen=True)
class Adjustment:
    """Effects of known size. A member of an automatic forecast models the transformed series less their sum."""

    terms: Sequence[Term] = ()
    """The effects."""
    occasions: Sequence[Occasion] = ()
    """The dates of each occasion that a term names."""
    origin: str | None = None
    """The time of step 0. Null for a series without dates."""
    skipped: int = 0
    """Without dates: the step of the first value of the series."""
    launch: int | None = None
    """Values before this step are taken for gaps."""
    zeros_are_gaps: bool = False
    """Whether a zero means that nothing could be sold or counted, and so is taken for a gap."""

    def __post_init__(self) -> None:
        pointer = "/model/adjustment"
        conform(self, pointer)
        require(max(abs(self.skipped), abs(self.launch or 0)) < _FURTHEST_STEP, "A step is out of range.", pointer)
        check_effects(self.terms, f"{pointer}/terms")


def check_effects(terms: Sequence[Term], pointer: str) -> None:
    require(len(terms) <= _MOST_TERMS, f"An adjustment has at most {_MOST_TERMS:,} terms.", pointer)
    for index, term in enumerate(terms):
        parts = {
            "coefficient": _are_finite([term.coefficient]),
            "harmonics": term.harmonics is None or _is_sound_pattern(term.harmonics),
            "days": term.days is None or _are_sound_days(term.days),
            "driver": term.driver is None or _is_sound_driver(term.driver),
            "shock": term.shock is None or _is_sound_shock(term.shock),
        }
        for name, is_sound in parts.items():
            detail = f"The {name} of term {index + 1} is out of range. Give the model back as it was returned."
            require(is_sound, detail, f"{pointer}/{index}/{name}")


def _are_finite(numbers: Sequence[Number]) -> bool:
    return all(abs(float(number)) <= LARGEST for number in numbers)


def _is_sound_pattern(harmonics: Harmonics) -> bool:
    is_paired = len(harmonics.cosines) == len(harmonics.sines) <= _MOST_HARMONICS
    is_finite = _are_finite([*harmonics.cosines, *harmonics.sines])
    return is_paired and is_finite and 2 <= as_decimal(harmonics.period) <= 10**9


def _are_sound_days(days: Days) -> bool:
    is_date = days.yearly is None or _DATE.fullmatch(days.yearly) is not None
    is_in_month = days.monthly is None or 0 < abs(days.monthly) <= 31
    is_run = -_FURTHEST_DAY <= days.first <= days.last <= min(_FURTHEST_DAY, days.first + 31)
    return is_date and is_in_month and is_run and all(0 <= day < 7 for day in days.weekdays)


def _is_sound_driver(driver: Driver) -> bool:
    knots = [knot for knot in (driver.logarithm, driver.above, driver.below, driver.centre) if knot is not None]
    has_logarithm = driver.logarithm is None or float(driver.logarithm) > 0
    return 0 <= driver.lag < _FURTHEST_STEP and 0 <= float(driver.memory) < 1 and has_logarithm and _are_finite(knots)


def _is_sound_shock(shock: Shock) -> bool:
    is_known = shock.kind in ("spike", "level_shift", "turn")
    return is_known and abs(shock.step) < _FURTHEST_STEP and 0 <= shock.length < _FURTHEST_STEP
