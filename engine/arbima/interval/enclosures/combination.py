"""Enclosing the median of several stored models' forecasts.

A median, and its larger with zero, never fall when an argument rises. So those of the members' lower bounds and of
their upper bounds enclose those of their exact forecasts.
"""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from statistics import median
from typing import cast

from flint import arb

from arbima.interval.arithmetic.balls import ball, quantity
from arbima.interval.arithmetic.ladder import certified, working
from arbima.interval.arithmetic.roots import require_proved_stationary, verdicts
from arbima.interval.claims import (
    Claim,
    Inputs,
    MedianOfForecasts,
    forecast_remarks,
)
from arbima.interval.data import BallDesign
from arbima.interval.enclosures.forecast import forecast_in_balls
from arbima.interval.enclosures.report import Balls
from arbima.interval.enclosures.uncertain import widen_projection
from arbima.interval.enclosures.widening import widened
from arbima.model.inputs.options import Deadline, ForecastOptions, ProofOptions
from arbima.model.results.automatic import AutoForecast
from arbima.model.results.fits import Projection
from arbima.model.results.forecasts import Forecast
from arbima.model.results.parts import Quantity, Status, Verdict
from arbima.preparation.design import Design
from arbima.preparation.prepare import shock_variance

_SPARE = 8  # digits of each member beyond those of the median and of a double


def certified_combination(
    plain: AutoForecast, designs: Sequence[Design], options: ForecastOptions, proof: ProofOptions, deadline: Deadline
) -> AutoForecast:
    """`designs` are those of the members with every coefficient fixed. Only the point forecasts are enclosed."""
    options, digits = replace(options, levels=()), max(proof.digits, 17) + _SPARE
    bare = replace(plain.forecast, steps=[replace(step, limits=[]) for step in plain.forecast.steps])
    if designs[0].series.uncertainties is not None:
        return _widened(plain, bare, designs, options, proof, deadline)

    def attempt() -> AutoForecast:
        ranges = _medians([_exact(design, bare, options, digits) for design in designs], plain.findings.non_negative)
        scale = plain.forecast.steps[0].std_error.estimate or 1.0
        means = [quantity(value, proof.digits, scale) for value in ranges]
        return _proved(plain, means, designs, options, Inputs())

    return certified(plain, attempt, digits, deadline)


def _exact(design: Design, table: Forecast, options: ForecastOptions, digits: int) -> Forecast:
    data = BallDesign(design)
    coefficients = data.at([])
    require_proved_stationary(verdicts(data.layout, [x.value for x in coefficients.arma])[0])
    return forecast_in_balls(data, coefficients, ball(shock_variance(design.model)), options, table, Balls(digits))


def _widened(
    plain: AutoForecast,
    bare: Forecast,
    designs: Sequence[Design],
    options: ForecastOptions,
    proof: ProofOptions,
    deadline: Deadline,
) -> AutoForecast:
    tables = []
    for design in designs:
        # Only the forecast and the certificate of a projection are used.
        member = widen_projection(cast(Projection, replace(plain, forecast=bare)), design, options, proof, deadline)
        if member.certificate.status is not Status.PROVED:
            return replace(plain, certificate=member.certificate)
        tables.append(member.forecast)
    with working(64 + 4 * proof.digits):
        pairs = zip(plain.forecast.steps, _medians(tables, plain.findings.non_negative), strict=True)
        means = [widened(step.mean, value, proof.digits, not plain.findings.non_negative) for step, value in pairs]
    return _proved(plain, means, designs, options, Inputs(uncertain=True))


def _medians(tables: Sequence[Forecast], non_negative: bool) -> list[arb]:
    ranges = []
    for steps in zip(*(table.steps for table in tables), strict=True):
        bounds = [step.mean.enclosure for step in steps if step.mean.enclosure is not None]
        assert len(bounds) == len(tables)
        ends = median(Fraction(each.lower) for each in bounds), median(Fraction(each.upper) for each in bounds)
        lower, upper = (ball(max(end, Fraction(0)) if non_negative else end) for end in ends)
        ranges.append(lower.union(upper))
    return ranges


def _proved(
    plain: AutoForecast, means: list[Quantity], designs: Sequence[Design], options: ForecastOptions, inputs: Inputs
) -> AutoForecast:
    remarks = max((forecast_remarks(design.model, options) for design in designs), key=len)
    claim = Claim(MedianOfForecasts(not remarks, plain.findings.non_negative), inputs, remarks)
    steps = [replace(step, mean=mean) for step, mean in zip(plain.forecast.steps, means, strict=True)]
    certificate = claim.certificate(Verdict.PROVED)
    return replace(plain, forecast=replace(plain.forecast, steps=steps), certificate=certificate)
