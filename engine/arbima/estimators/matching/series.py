"""What both moment methods do around their work on autocorrelations: refusals, the mean, variances and errors."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from arbima.estimators.matching.equations import MomentEstimate, covariance
from arbima.floating.criterion import Criterion
from arbima.floating.likelihood.evaluate import evaluate
from arbima.interval.forms.moment_equations import mean_variance
from arbima.model.errors import require
from arbima.model.estimate import Estimate
from arbima.model.inputs.numbers import FloatArray
from arbima.model.inputs.options import FitOptions
from arbima.model.inputs.spec import Model
from arbima.model.results.parts import Quantity
from arbima.model.results.traces import MomentTrace
from arbima.preparation.design import Design
from arbima.preparation.layout import Layout

_ANY_OPTIMISER = "maximum_likelihood, unconditional_least_squares or conditional_least_squares"


@dataclass(frozen=True)
class MomentProblem:
    layout: Layout
    observations: int
    options: FitOptions

    @property
    def p(self) -> int:
        return self.layout.orders[0]


# A method, from autocorrelations at lags 0…p + q.
Fitter: TypeAlias = Callable[[FloatArray, MomentProblem], MomentEstimate]


def check_model(model: Model, layout: Layout, method: str) -> None:
    """The moment equations are those of a plain ARMA model with every coefficient free."""
    p, q, sp, sq = layout.orders
    fixed = any(slot.fixed is not None and slot.index < layout.arma_size for slot in layout.slots)
    obstacles = (
        (sp or sq, "seasonal AR or MA terms", "/model/seasonal_order"),
        (model.ar_lags is not None and len(model.ar_lags) < p, "a subset of lags", "/model/ar_lags"),
        (model.ma_lags is not None and len(model.ma_lags) < q, "a subset of lags", "/model/ma_lags"),
        (fixed, "fixed AR or MA coefficients", "/model/fixed"),
        (layout.constant, "a fixed constant beside free AR terms", "/model/fixed/constant"),
        (model.fourier, "Fourier terms", "/model/fourier"),
        (model.has_terms, "event or calendar terms", "/model"),
        (layout.regression_slots, "regressors", "/series/regressors"),
    )
    for present, what, pointer in obstacles:
        require(not present, f"The method {method} cannot take {what}. Use {_ANY_OPTIMISER} on the series.", pointer)


def check_options(options: FitOptions) -> None:
    for name in ("starts", "initial"):
        detail = f"{name} does not apply to the method {options.method}. Leave it out, or use {_ANY_OPTIMISER}."
        require(not getattr(options, name), detail, f"/{name}")


def estimate_series(design: Design, options: FitOptions, fit_correlations: Fitter) -> Estimate:
    layout = design.layout
    n = design.observations
    check_model(design.model, layout, options.method)
    detail = f"The method {options.method} cannot take gaps. Use maximum_likelihood or unconditional_least_squares."
    require(not len(design.gaps), detail, "/series/values")
    beta = np.array([design.response.mean()] if design.free_mean else [])
    deviations = design.response - beta.sum()
    sample = np.array([deviations[lag:] @ deviations[: n - lag] for lag in range(layout.arma_size + 2)]) / n
    variance = float(sample[0])
    found = fit_correlations(sample[:-1] / variance, MomentProblem(layout, n, options))
    model = found.model
    matrix, warnings = covariance(model, layout, n)
    if design.free_mean:
        matrix = np.pad(matrix, (0, 1))
        matrix[-1, -1] = variance * mean_variance(model.rho, model.ar, n)
    autocovariances = [Quantity(value * design.scale**2) for value in sample.tolist()]
    return Estimate(
        arma=model.arma,
        beta=beta,
        sigma2=variance * model.variance_ratio,
        sum_of_squares=evaluate(design, Criterion.EXACT_SUM, model.arma, beta).sum_of_squares,
        covariance=matrix,
        warnings=found.warnings + warnings,
        moments=MomentTrace(autocovariances, found.iterations, found.stop_reason),
    )
