"""Adding enclosures to a fit."""

import math
from dataclasses import replace

from flint import arb

from arbima.interval.arithmetic.ladder import climb
from arbima.interval.arithmetic.roots import require_proved_stationary, verdicts
from arbima.interval.claims import (
    NoOptimum,
    forecast_remarks,
)
from arbima.interval.data import BallDesign, Coefficients
from arbima.interval.enclosures import report
from arbima.interval.enclosures.forecast import forecast_in_balls
from arbima.interval.enclosures.report import Balls, covariance_table
from arbima.interval.forms.exact.sums import ExactSums
from arbima.interval.forms.likelihood import log_likelihood
from arbima.interval.solutions.methods import prove_estimate
from arbima.interval.solutions.optimum import Hinter
from arbima.interval.solutions.solution import Solution
from arbima.interval.transfers import gain
from arbima.model.estimate import Estimate
from arbima.model.inputs.options import Deadline, FitOptions
from arbima.model.results.fits import Fit, Response
from arbima.model.results.parts import Parameter, Unproved, Verdict
from arbima.preparation.design import Design


def proved_fit(
    fit: Fit, design: Design, found: Estimate, hinter: Hinter, options: FitOptions, deadline: Deadline
) -> Fit:
    """`fit` with every figure replaced by its proved value. Raises Unproved if that fails."""

    def attempt() -> Fit:
        data = BallDesign(design)
        return _enclosed(fit, data, prove_estimate(data, found, hinter, options), options)

    return climb(attempt, options.digits, deadline)


def unproved_fit(fit: Fit, failure: Unproved) -> Fit:
    return replace(fit, certificate=failure.certificate, _claim=NoOptimum(failure.why))


def _enclosed(fit: Fit, data: BallDesign, solution: Solution, options: FitOptions) -> Fit:
    design = data.design
    balls = Balls(options.digits)
    coefficients = data.at(solution.free)
    arma = [x.value for x in coefficients.arma]
    beta = [x.value for x in coefficients.beta]
    delta = [x.value for x in coefficients.delta]
    stationarity, invertibility = verdicts(data.layout, arma)
    require_proved_stationary(stationarity)
    parameters = _parameters(fit.parameters, data, arma + beta + delta, solution, options, balls)
    if options.wants("sum_of_squares", "log_likelihood", "diagnostics") or solution.log_likelihood is not None:
        total, likelihood = _sum_and_likelihood(data, coefficients, solution)
        fit = replace(
            fit, sum_of_squares=balls.quantity(total, design.scale**2), log_likelihood=balls.quantity(likelihood, 1.0)
        )
    forecast = fit.forecast
    if forecast is not None and options.forecast is not None:
        forecast = forecast_in_balls(data, coefficients, solution.sigma2, options.forecast, forecast, balls)
    invertibility = Verdict.DISPROVED if solution.on_circle else invertibility
    remarks = () if forecast is None else forecast_remarks(data.model, options.forecast)
    claim = replace(solution.claim, remarks=solution.claim.remarks + remarks)
    return replace(
        fit,
        parameters=parameters,
        covariance=_covariance(fit, data, solution),
        constant=balls.quantity(arb(report.constant(data.layout, arma, beta)), design.scale),
        sigma2=balls.quantity(solution.sigma2, design.scale**2),
        certificate=claim.certificate(stationarity, invertibility),
        _claim=claim,
        forecast=forecast,
        moments=solution.moments or fit.moments,
        responses=_responses(fit.responses, data, coefficients, balls),
    )


def _responses(plain: list[Response], data: BallDesign, coefficients: Coefficients, balls: Balls) -> list[Response]:
    """Each gain has the natural size of its largest free ω."""
    if not plain:
        return plain
    layout = data.layout
    scales = dict(zip(layout.free, data.scales(), strict=True))
    responses = []
    for response, filter_ in zip(plain, layout.filters, strict=True):
        assert response.regressor == filter_.name
        scale = max(scales.get(layout.beta_slots[place], 0.0) for place in filter_.omegas) or 1.0
        value = gain(filter_, coefficients.beta, coefficients.delta).value
        responses.append(replace(response, gain=balls.quantity(value, scale)))
    return responses


def _sum_and_likelihood(data: BallDesign, coefficients: Coefficients, solution: Solution) -> tuple[arb, arb]:
    if solution.sum_of_squares is not None and solution.log_likelihood is not None:
        return solution.sum_of_squares, solution.log_likelihood
    form = ExactSums(data, coefficients)
    exact = form.sum_of_squares.value
    total = exact if solution.sum_of_squares is None else solution.sum_of_squares
    return total, log_likelihood(exact, form.log_det.value, data.design.observations)


def _parameters(
    plain: list[Parameter], data: BallDesign, values: list[arb], solution: Solution, options: FitOptions, balls: Balls
) -> list[Parameter]:
    """An error that was withheld in doubles stays withheld; one that the method cannot prove stays a double."""
    layout = data.layout
    rows = {slot.index: row for row, slot in enumerate(layout.free)}
    scales = data.scales()
    degrees = options.degrees_of_freedom(data.design.observations, layout.estimated)
    result = []
    for slot, before in zip(layout.slots, plain, strict=True):
        row = rows.get(slot.index)
        variance = None
        if row is not None and solution.covariance is not None and before.std_error is not None:
            variance = solution.covariance[row, row]
        scale = 1.0 if row is None else scales[row]
        proved = report.parameter(balls, slot, values[slot.index], variance, options.confidence, scale, degrees)
        result.append(replace(before, value=proved.value) if variance is None else proved)
    return result


def _covariance(fit: Fit, data: BallDesign, solution: Solution) -> list[list[float | None]] | None:
    if solution.covariance is None or fit.covariance is None:
        return fit.covariance
    matrix = [[float(entry) for entry in row] for row in solution.covariance.tolist()]
    for row, parameter in enumerate(parameter for parameter in fit.parameters if not parameter.fixed):
        if parameter.std_error is None:
            matrix[row][row] = math.nan
    return covariance_table(data.layout, matrix)
