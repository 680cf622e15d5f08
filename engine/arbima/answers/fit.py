"""From an estimate in doubles to a whole answer, as yet unproved."""

import math
from dataclasses import replace
from functools import partial

import numpy as np

from arbima.answers.equation import equation
from arbima.answers.responses import response_warnings, responses
from arbima.diagnostics.checks import diagnose
from arbima.diagnostics.error_budget import precision_warnings
from arbima.floating.criterion import Criterion
from arbima.floating.likelihood.evaluate import evaluate
from arbima.forecasting.doubles import DOUBLES
from arbima.forecasting.prediction import every_beta
from arbima.forecasting.table import forecast_in_doubles
from arbima.interval.enclosures import report
from arbima.interval.enclosures.report import Table, covariance_table
from arbima.model.estimate import Estimate
from arbima.model.inputs.options import Deadline, FitOptions, Method
from arbima.model.inputs.spec import Model, with_estimates
from arbima.model.results.diagnostics import Diagnostics
from arbima.model.results.fits import Fit
from arbima.model.results.parts import NOT_REQUESTED, Notice, Parameter, Quantity, Status
from arbima.preparation.design import Design
from arbima.preparation.layout import Layout
from arbima.preparation.origins import with_origin
from arbima.preparation.transfers import with_decays


def describe(design: Design, found: Estimate, options: FitOptions, deadline: Deadline) -> Fit:
    layout = design.layout
    unit = design.scale**2
    arma = found.arma.tolist()
    beta = every_beta(design, found.beta)
    delta = design.delta.tolist()
    values = arma + beta + delta
    covariance = natural_covariance(design, found) if options.wants("parameters", "covariance", "responses") else None
    variances = [covariance[i][i] if covariance else None for i in range(len(layout.slots))]
    degrees = options.degrees_of_freedom(design.observations, layout.estimated)
    parameters = [
        report.parameter(DOUBLES, slot, values[slot.index], variance, options.confidence, 1.0, degrees)
        for slot, variance in zip(layout.slots, variances, strict=True)
    ]
    sigma2 = DOUBLES.quantity(found.sigma2 * unit)
    likelihood = exact_log_likelihood(design, found)
    fitted = fitted_model(design, parameters, sigma2)
    forecast = None
    notices = found.warnings + response_warnings(design) + _short_series(design)
    if found.sigma2:
        notices += precision_warnings(design, found.arma)
    if options.forecast is not None and options.wants("forecast"):
        forecast, more = forecast_in_doubles(design, found, fitted, options.forecast, deadline)
        notices += more
    return Fit(
        model=fitted,
        method=Method(options.method),
        equation=equation(design.model, layout, values) if options.wants("equation") else "",
        observations=design.observations,
        parameters=parameters,
        intervals=options.intervals,
        degrees_of_freedom=degrees,
        covariance=covariance,
        constant=DOUBLES.quantity(report.constant(layout, arma, beta)),
        sigma2=sigma2,
        sum_of_squares=DOUBLES.quantity(found.sum_of_squares * unit),
        log_likelihood=None if likelihood is None else Quantity(likelihood),
        certificate=NOT_REQUESTED,
        forecast=forecast,
        warnings=notices,
        optima=found.optima,
        moments=found.moments,
        backcasting=found.backcasting,
        responses=responses(layout, beta, delta, covariance),
        _diagnose=partial(diagnostics, design, found, likelihood, layout),
    )


def fitted_model(design: Design, parameters: list[Parameter], sigma2: Quantity) -> Model:
    model = with_origin(design.model, design.series)
    coefficients = {parameter.name: parameter.value.estimate for parameter in parameters}
    if design.layout.constant is not None:
        del coefficients["mean"]  # the constant implies it exactly, and this rounded one would contradict that
    model = with_decays(model, coefficients) if model.events else model
    return with_estimates(model, coefficients, sigma2.estimate)


def exact_log_likelihood(design: Design, found: Estimate) -> float | None:
    """None for a perfect fit, and where doubles break down."""
    if found.optima and found.optima[0].log_likelihood is not None:
        return found.optima[0].log_likelihood
    if not found.sigma2:
        return None
    exact = evaluate(design, Criterion.LIKELIHOOD, found.arma, found.beta)
    usable = exact.sum_of_squares > 0 and math.isfinite(exact.sum_of_squares + exact.log_det)
    return design.log_likelihood(exact.sum_of_squares, exact.log_det) if usable else None


def diagnostics(design: Design, found: Estimate, likelihood: float | None, layout: Layout) -> Diagnostics:
    """The free parameters of `layout` are those that cost degrees of freedom."""
    return diagnose(design, found, likelihood, layout.estimated, len(layout.free_arma))


def natural_covariance(design: Design, found: Estimate) -> Table | None:
    if found.covariance is None:
        return None
    matrix = found.covariance
    if len(found.beta):
        matrix = matrix.copy()
        first = len(design.layout.free_arma)
        jacobian = design.jacobian(found.beta)
        with np.errstate(over="ignore", invalid="ignore"):
            matrix[first:] = jacobian @ matrix[first:]
            matrix[:, first:] = matrix[:, first:] @ jacobian.T
    return covariance_table(design.layout, matrix.tolist())


def _short_series(design: Design) -> list[Notice]:
    layout = design.layout
    n = design.observations
    wanted = max(20, 5 * len(layout.free), 2 * layout.period if any(layout.orders[2:]) else 0)
    if n >= wanted:
        return []
    message = (
        f"Only {n} observations are usable, and this model wants {wanted} or more. Standard errors, tests and "
        "limits rest on large-sample theory, so treat them as rough, or choose a smaller model."
    )
    return [Notice("short_series", message)]


def restated(fit: Fit, design: Design, found: Estimate) -> Fit:
    """The stored model, the equation and the criteria, from the proved figures."""
    layout = design.layout
    likelihood = fit.log_likelihood
    if fit.certificate.status is not Status.PROVED or likelihood is None:
        return fit
    values = [0.0] * layout.size
    for slot, parameter in zip(layout.slots, fit.parameters, strict=True):
        values[slot.index] = slot.sign * parameter.value.estimate + 0.0
    return replace(
        fit,
        model=fitted_model(design, fit.parameters, fit.sigma2),
        equation=fit.equation and equation(design.model, layout, values),
        _diagnose=partial(diagnostics, design, found, likelihood.estimate, layout),
    )
