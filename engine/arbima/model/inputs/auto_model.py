"""The stored automatic model: all that was found and estimated, so that a forecast needs no search."""

import hashlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Literal

from arbima.model.errors import require
from arbima.model.inputs import documents
from arbima.model.inputs.conform import conform, refuse_unknown
from arbima.model.inputs.effects import Days, Term, check_effects
from arbima.model.inputs.numbers import Number, as_decimal
from arbima.model.inputs.occasions import Occasion
from arbima.model.inputs.terms import Holidays

_FORMAT = 3


@dataclass(frozen=True)
class Bounds:
    """Values that the series cannot pass, such as 0 and 100 for a percentage."""

    lower: Number | None = None
    """The least possible value."""
    upper: Number | None = None
    """The greatest possible value."""

    def __post_init__(self) -> None:
        conform(self, "/bounds")
        ends = [as_decimal(end, "/bounds") for end in (self.lower, self.upper) if end is not None]
        require(ends, "bounds needs a lower bound, an upper bound, or both.", "/bounds")
        require(len(ends) == 1 or ends[0] < ends[1], "The lower bound must be less than the upper.", "/bounds")


@dataclass(frozen=True)
class Arima:
    """One member: an ARIMA model of the transformed series less the terms of its scale."""

    name: str
    """Such as `damped trend on logarithms`."""
    order: Sequence[int]
    """[p, d, q]."""
    coefficients: Mapping[str, Number]
    """By name, in the sign of Box and Jenkins. The model has a mean if `mean` is among them."""
    sigma2: Number
    """The variance of its shocks."""
    seasonal_order: Sequence[int] | None = None
    """[P, D, Q, s]."""


@dataclass(frozen=True)
class Scale:
    """The members that share one transform, and the effects that they share."""

    terms: Sequence[Term]
    """Their sum is taken out of the transformed series."""
    members: Sequence[Arima]
    """The forecast is the median of the members of all scales."""
    power: Number | None = None
    """Of the Box-Cox transform. Null for the series' own scale."""


@dataclass(frozen=True)
class Closure:
    """Steps at which the series is zero as a rule."""

    name: str
    """In words."""
    chance: Number
    """Of a zero at such a step."""
    days: Days | None = None
    """The steps on these days."""
    regressor: str | None = None
    """The steps at which this regressor has `value`."""
    value: Number = 0
    """That value."""
    period: int | None = None
    """The steps that leave one of `phases` when divided by this."""
    phases: Sequence[int] = ()
    """Those remainders."""


@dataclass(frozen=True)
class Zeros:
    """For a series whose zeros stand apart from its other values. The members take them for gaps."""

    closures: Sequence[Closure]
    """The first that holds at a step gives its chance of a zero."""
    chance: Number
    """Of a zero at any other step."""


@dataclass(frozen=True)
class Noise:
    """A level, its slope and an AR(1), seen through white noise. It gives the history and the trend."""

    white: float
    """The variance of the white noise, on the first scale."""
    level: float
    """The variance of a step of the level."""
    slope: float
    """The variance of a step of the slope."""
    memory: float
    """The variance of the AR(1)'s shocks."""
    persistence: float
    """The coefficient of the AR(1)."""


@dataclass(frozen=True)
class Errors:
    """The distribution of the forecast's errors."""

    family: Literal["student", "negative_binomial"]
    """Student's t with a side for falls and one for rises, or a distribution of counts."""
    leads: Sequence[int]
    """The leads that `sizes` are for. Between them and beyond them the sizes follow powers of the lead."""
    sizes: Sequence[float]
    """The scale of the errors, where the forecast is `level`."""
    freedom: float
    """The degrees of freedom of Student's t."""
    level: float
    """The usual size of a forecast."""
    growth: float
    """Errors grow as this power of the forecast."""
    lean: float
    """From 0, for errors that add to the forecast, to 1, for those that add to its square root."""
    fall: float
    """The factor of the scale below the forecast."""
    rise: float
    """The factor of the scale above it."""
    by_phase: Sequence[float]
    """The factor of the scale at each step of a cycle, counted from the origin."""
    disagreement: float
    """The share of the members' mean distance from their median that is a further error."""
    by_effect: float
    """The share of the effect of a special day that is a further error."""
    common: float
    """The share of the variance that all leads have in common, beside what the members imply."""
    unsettled: float
    """A further error, from a jump at the end of the series that may last or not."""


@dataclass(frozen=True, kw_only=True)
class AutoModel:
    """All that an automatic forecast found and estimated. Store it whole, and give it back unchanged."""

    format: int = _FORMAT
    """Always 3."""
    origin: str | None = None
    """The time of the first value of the series that it was found on. Steps are counted from there."""
    frequency: str | None = None
    """Of that series."""
    length: int
    """Of that series."""
    last_values: Sequence[float | None] = ()
    """Of that series, if it had no dates. They show where a later series stands."""
    regressors: Sequence[str] = ()
    """The names of those that it needs."""
    periods: Sequence[Number] = ()
    """The lengths of its cycles, in steps."""
    holidays: Holidays | None = None
    """With their dates listed, so that no later list changes the forecast."""
    occasions: Sequence[Occasion] = ()
    """The caller's own, and Easter if it has an effect."""
    bounds: Bounds | None = None
    """The members model the logit of the value's place between these, or the logarithm of its distance from one."""
    margin: Number = 0
    """By which the bounds are widened in that transform, so that a value may lie on one."""
    lowest: Number | None = None
    """A smaller median of the members is raised to this."""
    launch: int | None = None
    """Values before this step play no part."""
    zeros: Zeros | None = None
    """Null where zeros are values like any other, and not closures."""
    power: Number | None = None
    """The Box-Cox power that the findings name."""
    scales: Sequence[Scale]
    """The one that suits the series best is first."""
    noise: Noise
    """What the effects leave on that scale."""
    errors: Errors
    """What the prediction limits, quantiles and paths are read from."""
    checksum: str
    """Of all the other fields."""

    def __post_init__(self) -> None:
        conform(self, "/model")
        require(self.format == _FORMAT, f"This release reads automatic models of format {_FORMAT}.", "/model/format")

    def sealed(self) -> "AutoModel":
        """Returns it with the checksum of its fields."""
        sealed = replace(self, checksum=self._digest)
        vars(sealed)["_digest"] = self._digest
        return sealed

    def check_whole(self) -> None:
        """Its parts were estimated together, so a model with one of them changed has no meaning."""
        detail = (
            "This automatic model was damaged or edited: its checksum does not match. Give it back as it was "
            "returned, with every digit of its numbers, or leave model out to find a new one."
        )
        require(self.checksum == self._digest, detail, "/model")
        for scale in self.scales:
            check_effects(scale.terms, "/model/scales")

    @cached_property
    def _digest(self) -> str:
        text = documents.canonical(replace(self, checksum=""))
        return hashlib.sha256(text.encode(errors="backslashreplace")).hexdigest()[:16]

    def to_json(self) -> str:
        """Returns the document that the service stores and takes."""
        return documents.as_json(documents.as_document(self))

    @classmethod
    def from_json(cls, text: str | bytes) -> "AutoModel":
        """Returns the model of a document that `to_json` or the service gave."""
        members = documents.parse(text)
        advice = "An automatic model is a JSON object with scales. Of an answer, pass the field model alone."
        require(isinstance(members, dict) and "scales" in members, advice, "/model")
        refuse_unknown(members, [field.name for field in fields(cls)], "An automatic model")
        for name in ("length", "noise", "errors", "checksum"):
            require(name in members, f"This automatic model was damaged: it has no {name}.", "/model")
        model = cls(**members)
        model.check_whole()
        return model

    def __eq__(self, other: object) -> bool:
        return isinstance(other, AutoModel) and self._digest == other._digest

    def __hash__(self) -> int:
        return hash(self._digest)

    def __repr__(self) -> str:
        count = sum(len(scale.members) for scale in self.scales)
        return f"<AutoModel of {count} members, found on {self.length} values>"
