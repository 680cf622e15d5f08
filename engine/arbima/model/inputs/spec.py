"""The specification of a model, and with `coefficients` and `sigma2` the fitted model itself."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from typing import Annotated, Literal

from annotated_types import MaxLen, MinLen

from arbima.model.errors import invalid, require
from arbima.model.inputs import documents
from arbima.model.inputs.allowed import Count, PositiveCount, Wording
from arbima.model.inputs.conform import conform, refuse_unknown
from arbima.model.inputs.effects import ADJUSTMENT, Adjustment
from arbima.model.inputs.numbers import Number, as_decimal
from arbima.model.inputs.occasions import Occasion, check_occasions
from arbima.model.inputs.origins import ModelOrigin
from arbima.model.inputs.terms import Effect, Event, Fourier, Holidays, check_terms, effect_names
from arbima.model.inputs.transfers import Transfer, check_transfers

__all__ = ["BoxCox", "Fourier", "Model"]

_ORDER = Wording("order is three whole numbers, [p, d, q].")
_SEASONAL_ORDER = Wording("seasonal_order is four whole numbers, [P, D, Q, s].")
_LATEST_FORMAT = 3


@dataclass(frozen=True)
class BoxCox:
    """The transform (y^power − 1)/power, or log y at power 0."""

    power: Number | None = None
    """From -10 to 10. Leave it out to have it chosen."""


@dataclass(frozen=True)
class Model:
    """φ(B)Φ(Bˢ)(w − μ) = θ(B)Θ(Bˢ)a, where w is the differenced series less its differenced regressors.

    With `coefficients` and `sigma2` it is a fitted model, which can be stored and given back as it is.
    """

    order: Annotated[Sequence[Count], MinLen(3), MaxLen(3), _ORDER] = (0, 0, 0)
    """[p, d, q]: the AR order, the number of differences, and the MA order."""
    seasonal_order: Annotated[Sequence[Count], MinLen(4), MaxLen(4), _SEASONAL_ORDER] | None = None
    """[P, D, Q, s]: the same for the season, and its period."""
    include_mean: bool | None = None
    """Whether μ is a parameter; after one difference it is a drift. Default: true when d + D = 0."""
    ar_lags: Sequence[PositiveCount] | None = None
    """For a subset model, the lags up to p that are free. The others are zero."""
    ma_lags: Sequence[PositiveCount] | None = None
    """For a subset model, the lags up to q that are free. The others are zero."""
    fixed: Mapping[str, Number] = field(default_factory=dict)
    """Parameters that are given and not estimated, by name. `constant` may stand for `mean`."""
    box_cox: BoxCox | None = None
    """A transform of the series before it is differenced."""
    fourier: Sequence[Fourier] = ()
    """Cycles that are too long, too many or too fractional for `seasonal_order`."""
    ma_sign: Literal["minus", "plus"] = "minus"
    """`minus` is θ(B) = 1 − θ₁B − …, as in Box and Jenkins. `plus` is the sign of R and statsmodels."""
    coefficients: Mapping[str, Number] | None = None
    """By name: `ar1`, `ma1`, `sar1`, `sma1`, `mean`, each regressor, and Fourier terms such as `sin1_12`."""
    sigma2: Number | None = None
    """The variance of the shocks a."""
    format: PositiveCount = 1
    """The version of this document. It is set to the oldest one that has every field in use."""
    events: Sequence[Event] = ()
    """Spikes, level shifts, fading shocks and ramps, estimated like regressors."""
    calendar: Sequence[Effect] = ()
    """Effects of the calendar, estimated like regressors. They need the dates of the series."""
    holidays: Holidays | None = None
    """Adds the regressor `holidays`, and makes a business-day forecast skip them. It needs the dates of the series."""
    transfers: Sequence[Transfer] = ()
    """The regressors that act after a delay, or gradually."""
    origin: ModelOrigin | None = None
    """Set by a fit to a dated series. It lines the model's terms up with a series that starts at another time."""
    occasions: Sequence[Occasion] = ()
    """Your own recurring days, past and future. Each adds a regressor of its name, as `holidays` does."""
    adjustment: Adjustment | None = None
    """Set on a member of an automatic forecast: its effects, as one term whose coefficient `adjustment` is 1."""

    def __post_init__(self) -> None:
        if isinstance(self.seasonal_order, list | tuple) and len(self.seasonal_order) == 4:
            require_whole_period(self.seasonal_order[3], "/model/seasonal_order")
        conform(self, "/model")
        if self.seasonal_order is not None:
            pointer = "/model/seasonal_order"
            *orders, period = self.seasonal_order
            require(period >= 2 or not any(orders), "Seasonal terms need a period s of 2 or more.", pointer)
        _check_lags("ar_lags", self.ar_lags, self.order[0])
        _check_lags("ma_lags", self.ma_lags, self.order[2])
        check_terms(self.fourier, self.events, self.calendar, "/model")
        check_transfers(self.transfers)
        check_occasions(self.occasions, "/model")
        known = self.format in range(1, _LATEST_FORMAT + 1)
        require(known, f"This release reads models of formats 1 to {_LATEST_FORMAT}.", "/model/format")
        object.__setattr__(self, "format", self._oldest_format())
        require(
            self.power is None or abs(self.power) <= 10,
            "A Box-Cox power lies between -10 and 10.",
            "/model/box_cox/power",
        )

    def _oldest_format(self) -> int:
        if self.adjustment or self.occasions or (self.holidays and self.holidays.listed):
            return 3
        if self.origin or self.has_filters or any(event.kind == "ramp" for event in self.events):
            return 3
        return 2 if self.events or self.calendar or self.holidays else 1

    @property
    def is_early_format(self) -> bool:
        """Whether, with coefficients, it ignores changes of the clocks and skips every holiday among business days.

        A fit to a dated series stores its origin, so a model with terms and without one was fitted by those rules.
        """
        return self.format < 3

    @property
    def has_filters(self) -> bool:
        """Whether a regressor has a transfer, or an event an estimated decay."""
        return bool(self.transfers) or any(event.estimate_decay for event in self.events)

    @cached_property
    def seasonal(self) -> Sequence[int]:
        """[P, D, Q, s], with period 1 for a model without seasonal terms."""
        given = self.seasonal_order
        return given if given is not None and any(given[:3]) else (0, 0, 0, 1)

    @cached_property
    def lost(self) -> int:
        """How many values differencing uses up."""
        return self.order[1] + self.seasonal[1] * self.seasonal[3]

    @property
    def has_mean(self) -> bool:
        return self.lost == 0 if self.include_mean is None else self.include_mean

    @property
    def power(self) -> Decimal | None:
        if self.box_cox is None or self.box_cox.power is None:
            return None
        return as_decimal(self.box_cox.power, "/model/box_cox/power")

    @cached_property
    def waves(self) -> list[tuple[str, Fraction, bool]]:
        """Each Fourier term's name, its turns a step, and whether it is a sine.

        Periods such as 24 and 168 share terms. The first listed keeps them, unless the caller gave one a value.
        """
        valued = {*self.fixed, *(self.coefficients or ())}
        first = dict[tuple[Fraction, bool], str]()
        waves = {}
        for cycle in self.fourier:
            turns = 1 / Fraction(as_decimal(cycle.period))
            for name, harmonic, sine in cycle.waves():
                owner = first.setdefault((turns * harmonic, sine), name)
                if owner == name or name in valued or (owner in valued and self.coefficients is None):
                    waves[name] = (name, turns * harmonic, sine)
        return list(waves.values())

    @property
    def has_terms(self) -> bool:
        return bool(self.fourier or self.events or self.calendar or self.holidays or self.occasions or self.adjustment)

    @property
    def counts_from_start(self) -> bool:
        """Whether a term depends on which value is the first."""
        return bool(self.fourier) or any(event.time is None for event in self.events)

    @property
    def term_names(self) -> list[str]:
        """Of the regressors that the model builds, in their order."""
        effects = [name for effect in self.calendar for name in effect_names(effect)]
        names = [name for name, _, _ in self.waves] + [event.name for event in self.events] + effects
        return names + self.day_terms + ([ADJUSTMENT] if self.adjustment else [])

    @property
    def day_terms(self) -> list[str]:
        """The names of the terms that count days: the holidays, and then each occasion."""
        names = [occasion.name for occasion in self.occasions]
        return names if self.holidays is None else ["holidays", *names]

    def to_json(self) -> str:
        """The document that the service stores and takes."""
        return documents.as_json(documents.as_document(self))

    @classmethod
    def from_json(cls, text: str | bytes) -> "Model":
        """Reads a document of any release."""
        members = documents.parse(text)
        advice = "A model is a JSON object with an order. Of a fit's answer, pass the field model alone."
        require(isinstance(members, dict) and "order" in members, advice, "/model")
        refuse_unknown(members, [field.name for field in fields(cls)], "A model")
        return cls(**{name: value for name, value in members.items() if value is not None})

    def __eq__(self, other: object) -> bool:
        """Models are equal when their documents are."""
        return isinstance(other, Model) and bool(documents.as_document(self) == documents.as_document(other))

    def __str__(self) -> str:
        label = "ARIMA({},{},{})".format(*self.order)
        return label + "({},{},{})[{}]".format(*self.seasonal) if self.seasonal[3] > 1 else label


_FIELDS = [field.name for field in fields(Model)]


def with_estimates(model: Model, coefficients: dict[str, float], sigma2: float) -> Model:
    """The fitted model. A fit's doubles need no checks, which would take a twentieth of a short fit's time."""
    return _unchecked(model, include_mean=model.has_mean, coefficients=coefficients, sigma2=sigma2)


def with_orders(model: Model, order: Sequence[int], seasonal_order: Sequence[int] | None, include_mean: bool) -> Model:
    """A candidate of a search, for a model with no subset of lags. Checks would take a tenth of the search's time."""
    return _unchecked(model, order=order, seasonal_order=seasonal_order, include_mean=include_mean)


def _unchecked(model: Model, **changes: object) -> Model:
    changed = object.__new__(Model)
    vars(changed).update({name: getattr(model, name) for name in _FIELDS}, **changes)
    return changed


def require_whole_period(period: object, pointer: str) -> None:
    if isinstance(period, float | Decimal) and period > 2 and period % 1:
        advice = f'use fourier, as in [{{"period": {period}, "terms": 3}}]'
        raise invalid(f"A seasonal period is a whole number. For a period of {period}, {advice}.", pointer)


def _check_lags(name: str, lags: Sequence[int] | None, order: int) -> None:
    if lags is not None:
        valid = len(set(lags)) == len(lags) and all(lag in range(1, order + 1) for lag in lags)
        require(valid, f"{name} must be distinct lags from 1 to the order, which is {order}.", f"/model/{name}")
