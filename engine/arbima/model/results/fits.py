"""The shape of a fit."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

from arbima.model.inputs.options import Method
from arbima.model.inputs.spec import Model
from arbima.model.results.diagnostics import Diagnostics, Overfit
from arbima.model.results.forecasts import Forecast
from arbima.model.results.parts import Certificate, Notice, Parameter, Quantity
from arbima.model.results.traces import Backcasts, MomentTrace


@dataclass(frozen=True, slots=True)
class LocalOptimum:
    """One of the distinct optima that the search found."""

    coefficients: dict[str, float]
    """The AR and MA coefficients, and the denominators of the transfers if any was estimated."""
    log_likelihood: float | None
    """For maximum likelihood."""
    sum_of_squares: float
    """The method's sum of squares."""
    on_unit_circle: bool
    """Whether an MA root lies on the unit circle."""


@dataclass(frozen=True, slots=True)
class Response:
    """How the series answers a regressor that has a transfer, or an event whose decay was estimated."""

    regressor: str
    """The name of the regressor, or of the event."""
    gain: Quantity | None
    """ω(1)/δ(1): the whole effect of a rise of 1 that lasts. Null, with a warning, if the response does not die out."""
    weights: list[float]
    """The effect of a rise of 1 for one step, at lags 0, 1, 2 and so on, until it has all but died out."""
    gain_std_error: float | None = None
    """By the delta method. Null where a parameter of the response has no standard error."""


@dataclass(frozen=True, kw_only=True)
class Fit:
    """A fitted model. The fields are those of the answer to `POST /v1/fit`."""

    model: Model
    """The fitted model, to store and to give back as it is."""
    method: Method
    """How it was estimated."""
    equation: str
    """The fitted equation as text, signs included."""
    observations: int
    """How many values are usable after differencing and gaps."""
    parameters: list[Parameter]
    """The AR and MA coefficients, the mean, the regressors and the Fourier terms."""
    covariance: list[list[float | None]] | None
    """Rows and columns in the order of `parameters`; null where there is no standard error."""
    constant: Quantity
    """μ φ(1) Φ(1)."""
    sigma2: Quantity
    """The variance of the shocks, as the method estimates it."""
    sum_of_squares: Quantity
    """The method's sum of squares."""
    log_likelihood: Quantity | None
    """The exact one at these coefficients, with σ² profiled out. Null, with a warning, for a perfect fit."""
    certificate: Certificate
    """What was proved, or why nothing was."""
    forecast: Forecast | None
    """Null unless asked for."""
    warnings: list[Notice]
    """What to know before relying on this answer."""
    optima: list[LocalOptimum]
    """The distinct optima that the search found, best first. Empty for the moment methods."""
    moments: MomentTrace | None = None
    """Null but for the moment methods."""
    backcasting: Backcasts | None = None
    """Null unless asked for."""
    overfit: Overfit | None = None
    """Null unless asked for."""
    intervals: Literal["wald", "student", "profile"] = "wald"
    """Where the parameters' confidence intervals and p values come from."""
    degrees_of_freedom: int | None = None
    """Of Student's t: the observations less the estimated parameters. Null for other intervals."""
    responses: list[Response] = field(default_factory=list)
    """One for each regressor with a transfer, in the series' order, and then for each estimated decay."""
    _diagnose: Callable[[], Diagnostics] = field(repr=False, compare=False)
    # The certificate as data, for a proof that adds to it.
    _claim: object = field(default=None, repr=False, compare=False)

    @cached_property
    def diagnostics(self) -> Diagnostics:
        """Checks on the residuals and the roots."""
        # Computed on first use, since a caller who fits thousands of series may never look.
        return self._diagnose()


@dataclass(frozen=True, kw_only=True)
class Projection:
    """Forecasts from a stored model. The fields are those of the answer to `POST /v1/forecast`."""

    forecast: Forecast
    """From the end of the series, at the coefficients as written."""
    diagnostics: Diagnostics
    """How well the model suits this series."""
    certificate: Certificate
    """What was proved, or why nothing was."""
    warnings: list[Notice]
    """What to know before relying on this answer."""
