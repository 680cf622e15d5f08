"""The shape of an automatic forecast."""

from dataclasses import dataclass, field
from typing import Literal, TypeAlias

from arbima.model.inputs.auto_model import AutoModel
from arbima.model.inputs.spec import Model
from arbima.model.results.forecasts import Forecast
from arbima.model.results.parts import Certificate, Notice
from arbima.model.results.selection import Outlier

ComponentKind: TypeAlias = Literal["trend", "season", "calendar", "holiday", "regressor", "outlier", "remainder"]


@dataclass(frozen=True, slots=True)
class NamedEffect:
    """A holiday, a day beside one, an occasion, a special day or a regressor that was kept."""

    name: str
    """Such as `Christmas Day`, `the 3 days before Easter`, or the name of a regressor."""
    kind: Literal["holiday", "calendar", "regressor"]
    """The kind of its component. Occasions count as holidays."""
    size: float
    """In the series' units, at today's level. For a regressor, the lasting change from its 10% to its 90% point, or
    from off to on."""


@dataclass(frozen=True, slots=True)
class HistoryRow:
    """One value of the series, beside what was to be expected of it."""

    index: int
    """Its place in the series, from 0."""
    time: str | None
    """ISO 8601, when the series has dates."""
    value: float | None
    """Null at a gap."""
    expected: float
    """From the other values, before and after, with outliers left out. So a gap is filled."""
    lower: float
    """Of the prediction limits at `anomaly_level`."""
    upper: float
    """Of the same."""
    p_value: float | None
    """The chance of a value at least as far from what was expected. Null at a gap."""
    anomaly: bool
    """Whether the value lies outside the limits."""


@dataclass(frozen=True, slots=True)
class Component:
    """One of the parts that add up to each value, and then to each step's `mean`."""

    name: str
    """Such as `trend`, `cycle of 12 months`, or the name of a regressor."""
    kind: ComponentKind
    """Level shifts belong to the trend, and closures to the calendar."""
    values: list[float]
    """Over the series and then the steps of the forecast, in the series' units. At a gap the remainder is 0."""


@dataclass(frozen=True, slots=True)
class Transform:
    """A Box-Cox transform."""

    power: float
    """0 for logarithms."""


@dataclass(frozen=True, kw_only=True)
class Findings:
    """What was found in the series, or was given. These choices are made in doubles, and are not proved."""

    periods: list[float]
    """The lengths of its cycles, in steps, shortest first."""
    box_cox: Transform | None
    """The scale that suits it best; null for its own. Unless the evidence is strong, some members use another."""
    outliers: list[Outlier]
    """By date. Their sizes are in the units of the series."""
    calendar: list[Literal["easter", "trading_days", "month_length"]]
    """The calendar effects that were kept."""
    non_negative: bool
    """Whether the forecasts and their limits are held at zero or above."""
    summary: str
    """All this in plain sentences."""
    effects: list[NamedEffect] = field(default_factory=list)
    """The holidays, occasions, special days and regressors that were kept: by kind, the largest first."""


@dataclass(frozen=True, kw_only=True)
class Member:
    """One of the models that were tried for the combination."""

    name: str
    """Such as `damped trend on logarithms`."""
    model: Model | None
    """Stored, for `POST /v1/forecast` with the same series. Null where it could not be fitted, or has `bounds`."""
    reason: Notice | None
    """Why it was left out. Null for a member of the combination."""


@dataclass(frozen=True, kw_only=True)
class AutoForecast:
    """A combined forecast. The fields are those of the answer to `POST /v1/auto-forecast`."""

    forecast: Forecast
    """At each lead the median of the members' forecasts, with limits scaled by their errors on the series itself."""
    findings: Findings
    """Periods, transform, outliers and calendar effects."""
    members: list[Member]
    """The models that were combined, and then those that were left out."""
    certificate: Certificate
    """What was proved, or why nothing was."""
    warnings: list[Notice]
    """What to know before relying on this answer."""
    model: AutoModel | None = None
    """All that was found and estimated. Store it, and give it back to forecast without a search."""
    history: list[HistoryRow] | None = None
    """One for each value, if asked for."""
    components: list[Component] | None = None
    """If asked for."""
    seasonally_adjusted: list[float | None] | None = None
    """With `components`: the values less the seasons, the calendar and the holidays. Null at a gap."""
