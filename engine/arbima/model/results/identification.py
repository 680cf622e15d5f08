"""What a caller can ask of identification, and the shape of its answer."""

from dataclasses import dataclass, field

from arbima.model.inputs.spec import Model
from arbima.model.inputs.transfers import Transfer
from arbima.model.results.parts import Certificate, Notice, Quantity


@dataclass(frozen=True, slots=True)
class Summary:
    """Summary statistics of the transformed and differenced values, in doubles."""

    observations: int
    """How many values are left after differencing and gaps."""
    gaps: int
    """How many are missing. A difference is missing when any of its terms is."""
    mean: float
    """The arithmetic mean."""
    variance: float
    """With divisor `observations`, as the autocovariances have."""
    std_deviation: float
    """The square root of `variance`."""
    minimum: float
    """The least value."""
    lower_quartile: float
    """The value a quarter of the way through the sorted ones, interpolated as R and numpy do by default."""
    median: float
    """The middle value."""
    upper_quartile: float
    """The value three quarters of the way through."""
    maximum: float
    """The greatest value."""
    skewness: float | None
    """Null when the values are constant."""
    excess_kurtosis: float | None
    """Zero for a normal distribution. Null when the values are constant."""


@dataclass(frozen=True, slots=True)
class Bands:
    """Half-widths of bands around zero, for reading the ACF and the PACF."""

    level: float
    """The probability that each band is meant to cover."""
    white_noise: float
    """For the ACF of white noise, and for the PACF past the order of an AR model."""
    bartlett: list[float]
    """For the ACF at each lag from 1, if the true ACF is zero from that lag on."""


@dataclass(frozen=True, slots=True)
class UnitRootTest:
    """A test of whether the series needs another difference."""

    statistic: float
    """The test statistic."""
    lags: int
    """The lags of the long-run variance (KPSS), or of the lagged differences (ADF)."""
    p_value: float
    """For KPSS it is read from a table, and so held between 0.01 and 0.1."""
    critical_value: float
    """At the 5% level."""
    stationary: bool
    """Whether, at the 5% level, the test points to a series that needs no further difference."""


@dataclass(frozen=True, slots=True)
class Differencing:
    """How often to difference the series as it was given, and why."""

    differences: int
    """The order d."""
    seasonal_differences: int
    """The seasonal order D."""
    reason: str
    """The evidence, in plain sentences."""


@dataclass(frozen=True, slots=True)
class Suggestion:
    """A model that the ACF and the PACF point to."""

    name: str
    """Such as `ARIMA(0,1,1)(0,1,1)[12]`, or `ARIMA(1,1,0) with drift`."""
    order: list[int]
    """[p, d, q], as a model takes it."""
    seasonal_order: list[int] | None
    """[P, D, Q, s]; null without seasonal terms."""
    include_mean: bool
    """True without differencing; after it, only where the differences show a drift."""
    reason: str
    """What points to it, in a sentence."""


@dataclass(frozen=True, kw_only=True)
class CrossCorrelations:
    """How the series is correlated with one regressor, once both have been through the filter that whitens it."""

    regressor: str
    """The regressor's name."""
    prewhitening: Model
    """The autoregression of the regressor, with the same differencing as the series."""
    lags: list[int]
    """At a positive lag the regressor comes first. At a negative one the series does, which points to feedback."""
    values: list[float]
    """The correlation at each lag, in doubles. They are in proportion to the weights of the response."""
    band: float
    """If the two are independent, about 95% of the values lie within this distance of zero."""
    suggested: Transfer | None
    """As a model's `transfers` takes it. Null if no correlation stands out from chance."""


@dataclass(frozen=True, kw_only=True)
class Identification:
    """What a series looks like after the differencing that was asked for, and which models to try."""

    period: int
    """The seasonal period that was used; 1 for none."""
    box_cox_power: float | None
    """The power that was applied before differencing, if any."""
    summary: Summary
    """Of the differenced values."""
    acf: list[Quantity]
    """Sample autocorrelations from lag 1. Empty when the differenced values are constant."""
    pacf: list[Quantity]
    """Sample partial autocorrelations from lag 1, by the Durbin-Levinson recursion on `acf`."""
    bands: Bands
    """Correlations inside these cannot be told from zero."""
    kpss: UnitRootTest | None
    """Its hypothesis is stationarity about a level. Null for too few or constant values."""
    adf: UnitRootTest | None
    """The augmented Dickey-Fuller test with a constant, whose hypothesis is a unit root. Null as for `kpss`."""
    seasonal_strength: float | None
    """From 0 to 1: the seasonal share of the variance about the trend. Null without a period, or two full cycles."""
    suggested_differencing: Differencing
    """In all: it includes the differences that were asked for."""
    suggested_models: list[Suggestion]
    """Read from the ACF and the PACF after `suggested_differencing`, likeliest first."""
    certificate: Certificate
    """What was proved of `acf` and `pacf`."""
    warnings: list[Notice]
    """What to know before relying on this answer."""
    cross_correlations: list[CrossCorrelations] = field(default_factory=list)
    """One for each regressor, unless a warning says why not."""
