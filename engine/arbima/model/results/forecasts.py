"""The shape of a forecast."""

from dataclasses import dataclass, field
from typing import Literal

from arbima.model.results.parts import Limits, Quantity


@dataclass(frozen=True, slots=True)
class Quantile:
    """The value that the outcome stays at or below with some probability."""

    probability: float
    """As it was asked for."""
    value: Quantity | None
    """Null where a negative Box-Cox power leaves it unbounded."""


@dataclass(frozen=True, slots=True)
class Step:
    """The forecast of one future value, on the scale of the series."""

    lead: int
    """Steps past the origin, from 1."""
    time: str | None
    """ISO 8601, when the series has a `start` and a `frequency`."""
    mean: Quantity
    """The exact conditional mean; under Box-Cox, what `point` says."""
    std_error: Quantity
    """The model's standard error; under Box-Cox, times the slope of the inverse transform."""
    limits: list[Limits]
    """The prediction limits: one for each level asked for."""
    quantiles: list[Quantile] = field(default_factory=list)
    """One for each probability asked for."""


@dataclass(frozen=True, slots=True)
class Total:
    """The forecast of the sum over a span of leads. It allows for the correlation between their errors."""

    first: int
    """The first lead of the span."""
    last: int
    """The last lead of the span, which is included."""
    mean: Quantity
    """The sum of those steps' `mean`."""
    std_error: Quantity
    """The standard error of the sum."""
    limits: list[Limits]
    """The prediction limits: one for each level asked for."""
    quantiles: list[Quantile]
    """One for each probability asked for."""


@dataclass(frozen=True, slots=True)
class Origin:
    """Forecasts from an earlier point of the series, with the same coefficients."""

    origin: int
    """How many values of the series were used."""
    steps: list[Step]
    """One for each lead, with the model's prediction limits and quantiles."""


@dataclass(frozen=True, slots=True)
class Forecast:
    """Forecasts from the end of the series."""

    steps: list[Step]
    """One for each lead."""
    psi_weights: list[float]
    """ψ₁ to ψ_horizon of the whole model, differencing included."""
    origins: list[Origin]
    """With `backward_origin` = b, the b + 1 last origins, oldest first. Fewer, with a warning, if time ran out."""
    point: Literal["mean", "median"]
    """What each step's `mean` is."""
    limits_from: Literal["model", "bootstrap", "backtest"]
    """Where the distribution comes from. Only the model's prediction limits and quantiles have enclosures."""
    totals: list[Total] = field(default_factory=list)
    """One for each span asked for."""
    paths: list[list[float]] = field(default_factory=list)
    """As many simulated futures as were asked for, each with a value for every lead."""
