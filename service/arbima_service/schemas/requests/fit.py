"""The requests that estimate a model."""

from typing import Any, Literal

from arbima import (
    AutocorrelationOptions,
    FitOptions,
    Method,
    ProofOptions,
)
from arbima_service.schemas.examples import examples
from arbima_service.schemas.fields import Level, NonNegative, Number, Numbers, PositiveCount
from arbima_service.schemas.parts import (
    Backcasting,
    ForecastOptions,
    Model,
)
from arbima_service.schemas.requests.base import Certify, MethodName, ProvedDigits, Request, TimeLimit
from arbima_service.schemas.series import Series


class FitRequest(Request):
    """A series, and the model to fit to it."""

    model_config = examples("fit")
    engine_type = FitOptions

    series: Series
    """The data."""
    model: Model
    """What to fit. A stored model is fitted afresh."""
    method: MethodName = Method.MAXIMUM_LIKELIHOOD
    """What is estimated, and so what the enclosures hold."""
    forecast: ForecastOptions | None = None
    """Also forecast from the fitted model."""
    confidence: Level = 0.95
    """The level of the parameters' confidence intervals."""
    starts: PositiveCount | None = None
    """How many local searches to make. Default: a search for the best optimum."""
    initial: dict[str, Number] | None = None
    """Starting values, by name."""
    max_iterations: PositiveCount | None = None
    """Of each local search, or of a moment method, where the default is 100."""
    tolerance: NonNegative | None = None
    """The convergence tolerance of the iteration. 0 means the default."""
    presample: Literal["observed", "zeros"] = "observed"
    """For `conditional_least_squares`: condition on the first p values, or on zeros before the series."""
    backcasting: Backcasting | None = None
    """For `unconditional_least_squares`: minimise the sum with a finite backcast."""
    overfit: bool = False
    """Also refit with one more AR and one more MA term, and say whether either is needed."""
    certify: Certify = True
    digits: ProvedDigits = ProofOptions.digits
    time_limit: TimeLimit = None
    scope: Literal["local", "global"] = "local"
    """For `maximum_likelihood`: `global` also proves that no other model of this order is more likely."""
    intervals: Literal["wald", "student", "profile"] = "wald"
    """Confidence intervals and p values from the normal distribution, from Student's t, or from the likelihood."""


class FitAutocorrelationsRequest(Request):
    """Published autocorrelations, and the model to fit to them."""

    model_config = examples("fit_autocorrelations")
    engine_type = AutocorrelationOptions

    autocorrelations: Numbers
    """From lag 1; at least p + q of them."""
    observations: PositiveCount
    """The length of the differenced series that they came from."""
    model: Model
    """What to fit."""
    method: Literal["moments", "modified_moments"] = "moments"
    """The method of moments, or its bias-corrected iteration."""
    uncertainty: Number | None = None
    """Each true autocorrelation lies within this distance of the written one."""
    confidence: Level = 0.95
    """The level of the parameters' confidence intervals."""
    max_iterations: PositiveCount | None = None
    """Of the method's iteration. Default: 100."""
    tolerance: NonNegative | None = None
    """The width of a step at which the iteration stops. 0 means the default."""
    certify: Certify = True
    digits: ProvedDigits = ProofOptions.digits
    time_limit: TimeLimit = None
    intervals: Literal["wald", "student"] = "wald"
    """Confidence intervals and p values from the normal distribution, or from Student's t."""

    def arguments(self, deadline: float) -> list[Any]:
        options = self._options(self.given("autocorrelations", "observations", "model"), deadline)
        return [self.autocorrelations.decimals(), self.observations, self.model.to_engine(), *options]
