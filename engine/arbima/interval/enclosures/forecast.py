"""Adding enclosures to a forecast."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from flint import arb

from arbima.interval.arithmetic.balls import ball, total
from arbima.interval.arithmetic.ladder import certified, check_time
from arbima.interval.arithmetic.roots import require_proved_stationary, verdicts
from arbima.interval.claims import (
    forecast_claim,
)
from arbima.interval.data import BallDesign, Coefficients
from arbima.interval.enclosures.report import Balls, Steps, at_every_origin
from arbima.interval.enclosures.totals import with_enclosed_totals
from arbima.interval.enclosures.uncertain import widen_projection
from arbima.interval.forms.prediction import predict_jointly, with_one_regressor
from arbima.model.inputs.options import Deadline, ForecastOptions, ProofOptions
from arbima.model.results.fits import Projection
from arbima.model.results.forecasts import Forecast, Step
from arbima.preparation.design import Design
from arbima.preparation.prepare import shock_variance


def forecast_in_balls(
    data: BallDesign, coefficients: Coefficients, sigma2: arb, options: ForecastOptions, table: Forecast, balls: Balls
) -> Forecast:
    """`table`, with enclosures."""
    series = data.design.series
    extended = series.extended(options.horizon, options.regressors)
    coefficients, regressors = with_one_regressor(data, coefficients, extended)
    builder = Steps(balls, options, data.model.power, _natural_scale(data.design, table))

    latest = predict_jointly(data, coefficients, len(series), options.horizon, regressors)

    def proved(origin: int, steps: list[Step]) -> list[Step]:
        prediction = latest
        if origin < len(series):
            prediction = predict_jointly(data, coefficients, origin, options.horizon, regressors)
        result = []
        for step, mean, variance in zip(steps, prediction.means, prediction.variances(), strict=True):
            check_time()
            result.append(builder.step(step.lead, step.time, mean, (sigma2 * variance).sqrt()))
        return result

    def proved_sum(plain: Step, summed: Sequence[int]) -> Step:
        mean = total(latest.means[step] for step in summed)
        return builder.step(plain.lead, None, mean, (sigma2 * latest.variance_of_sum(summed)).sqrt())

    table = at_every_origin(table, len(series), proved)
    return with_enclosed_totals(table, options, proved_sum) if data.model.power is None else table


def _natural_scale(design: Design, table: Forecast) -> float:
    """No more than the first standard error, or one wild value would let any forecast pass for zero."""
    spread = design.scale if design.model.box_cox is None else float(np.nanmax(design.series.values.doubles)) or 1.0
    return min(spread, table.steps[0].std_error.estimate or spread)


def certified_projection(
    plain: Projection, design: Design, options: ForecastOptions, proof: ProofOptions, deadline: Deadline
) -> Projection:
    if design.series.uncertainties is not None:
        return widen_projection(plain, design, options, proof, deadline)
    return certified(plain, lambda: _enclosed(plain, design, options, proof), proof.digits, deadline)


def _enclosed(plain: Projection, design: Design, options: ForecastOptions, proof: ProofOptions) -> Projection:
    data = BallDesign(design)
    coefficients = data.at([])
    stationarity, invertibility = verdicts(data.layout, [x.value for x in coefficients.arma])
    require_proved_stationary(stationarity)
    sigma2 = ball(shock_variance(design.model))
    table = forecast_in_balls(data, coefficients, sigma2, options, plain.forecast, Balls(proof.digits))
    certificate = forecast_claim(design, options).certificate(stationarity, invertibility)
    return replace(plain, forecast=table, certificate=certificate)
