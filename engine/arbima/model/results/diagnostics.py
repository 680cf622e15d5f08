"""The shape of the checks on a fitted model."""

from dataclasses import dataclass, field
from typing import Literal


@dataclass(frozen=True, slots=True)
class Portmanteau:
    """A test that the residuals' correlations up to one lag are all zero."""

    lag: int
    """The last lag in the test."""
    statistic: float
    """With gaps, each lag is weighted by the pairs of residuals that it has."""
    degrees_of_freedom: int
    """The lags, less the estimated AR and MA coefficients."""
    p_value: float
    """From the chi-squared distribution. A small value speaks against the model."""


@dataclass(frozen=True, slots=True)
class InputCheck:
    """Tests that the residuals are independent of a regressor that has a transfer, after it is prewhitened."""

    regressor: str
    """The regressor's name."""
    response: Portmanteau | None
    """Against its present and past, less a degree of freedom for each ω and δ. Null if that leaves none."""
    feedback: Portmanteau
    """Against its later values. A small p value says that the series drives the regressor."""


@dataclass(frozen=True, slots=True)
class Normality:
    """The Jarque-Bera test of the residuals."""

    statistic: float
    """Chi-squared with two degrees of freedom, for many normal residuals."""
    p_value: float
    """A small value says that the residuals are not normal."""
    skewness: float
    """Zero for a normal distribution."""
    excess_kurtosis: float
    """Zero for a normal distribution, and positive for heavier tails."""


@dataclass(frozen=True, slots=True)
class Root:
    """A root in B. A seasonal factor of order P has P times s of them."""

    polynomial: Literal["ar", "ma", "sar", "sma"]
    """The factor that has this root."""
    real: float
    """The real part."""
    imaginary: float
    """The imaginary part."""
    modulus: float
    """Above 1 for every root of a stationary and invertible model."""


@dataclass(frozen=True, slots=True)
class ResidualVerdict:
    """Whether the model has left autocorrelation in its residuals."""

    white_noise: bool | None
    """Null where there is nothing to test: a perfect fit, or too few residuals."""
    lags: list[int]
    """The lags at fault, the worst first. Empty when the residuals pass."""
    summary: str
    """The finding in plain words, and what to try."""


@dataclass(frozen=True, kw_only=True)
class Diagnostics:
    """Checks on the residuals and the roots, in doubles."""

    residuals: list[float | None]
    """One for each input value, after any Box-Cox transform; null for gaps and for values lost to differencing."""
    fitted_values: list[float | None]
    """Each value as predicted from those before it, on the scale of the series; null where there is no residual."""
    residual_acf: list[float]
    """From lag 1 to lag 48 or two seasons, as the length allows. Empty when the residuals do not vary."""
    residual_pacf: list[float]
    """At the same lags."""
    white_noise_band: float | None
    """White noise keeps about 95% of its autocorrelations within this distance of zero."""
    ljung_box: list[Portmanteau]
    """At lags 12, 24, 36 and 48, as the length and the degrees of freedom allow."""
    box_pierce: list[Portmanteau]
    """At the same lags."""
    normality: Normality | None
    """Null with fewer than eight residuals, or when they do not vary."""
    verdict: ResidualVerdict
    """What the checks of the residuals add up to."""
    autocovariances: list[float]
    """Of the differenced series less its regressors, for lags 0 to p + q + 1, with divisor n. They are about the sample
    mean where the model estimates one, and otherwise about its own. Differences that involve a gap are left out."""
    r_squared: float | None
    """The share of the differenced series' variance that the model explains. Null where it has no variance."""
    aic: float | None
    """From the exact log-likelihood, with σ² counted as a parameter. Null when the fit is perfect."""
    aicc: float | None
    """AIC corrected for a small sample. Null also where the series is too short for the correction."""
    bic: float | None
    """From the same log-likelihood and the same count."""
    roots: list[Root]
    """Of the AR and MA polynomials, without the differencing."""
    stationary: bool
    """Whether every AR root lies outside the unit circle. The certificate has the proved verdict."""
    invertible: bool
    """Whether every MA root lies outside the unit circle. The certificate has the proved verdict."""
    inputs: list[InputCheck] = field(default_factory=list)
    """One for each regressor with a transfer, unless it is a trend or a pure cycle, or the residuals are under 24."""


@dataclass(frozen=True, kw_only=True)
class ExtraTerm:
    """The model refitted with one more coefficient."""

    name: str
    """The added coefficient, such as `ar2`."""
    order: list[int]
    """[p, d, q] of the larger model."""
    needed: bool | None = None
    """Whether `p_value` is below 0.05. Null where the refit failed."""
    estimate: float | None = None
    """The added coefficient, in the sign that `ma_sign` asks for."""
    std_error: float | None = None
    """Null where it would mean nothing."""
    log_likelihood: float | None = None
    """Of the larger model, for maximum likelihood."""
    aicc: float | None = None
    """Of the larger model, for maximum likelihood."""
    statistic: float | None = None
    """The likelihood ratio, or its like for least squares; for a moment method, the squared t statistic."""
    p_value: float | None = None
    """From the chi-squared distribution with one degree of freedom."""
    failure: str | None = None
    """Why the term could not be tested."""


@dataclass(frozen=True, kw_only=True)
class Overfit:
    """Whether one more AR or MA term is needed."""

    ar: ExtraTerm
    """The refit with one more AR term."""
    ma: ExtraTerm
    """The refit with one more MA term."""
    summary: str
    """The finding in plain words."""
