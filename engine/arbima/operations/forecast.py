"""Forecasting from a stored or hand-written model, without refitting."""

from dataclasses import replace

import numpy as np

from arbima.answers.fit import diagnostics, exact_log_likelihood
from arbima.answers.responses import history_warnings
from arbima.forecasting.misfit import misfit_warnings
from arbima.forecasting.open_days import open_steps
from arbima.forecasting.table import forecast_in_doubles
from arbima.interval.enclosures.forecast import certified_projection
from arbima.interval.enclosures.stationarity import require_stationary
from arbima.model.estimate import Estimate
from arbima.model.inputs.numbers import Values
from arbima.model.inputs.options import Deadline, ForecastOptions, ProofOptions
from arbima.model.inputs.series import Series
from arbima.model.inputs.spec import Model
from arbima.model.results.fits import Projection
from arbima.model.results.parts import NOT_REQUESTED
from arbima.operations.clock import start_clock
from arbima.preparation.layout import Layout
from arbima.preparation.origins import on_model_clock, origin_warnings
from arbima.preparation.prepare import checked, prepare_fitted, shock_variance
from arbima.selection.advice import advice


def forecast(
    series: "Series | Values", model: Model, options: ForecastOptions, proof: ProofOptions | None = None
) -> Projection:
    """`model` needs `coefficients` and `sigma2`. The series may have grown or slid since it was fitted."""
    series = checked(series, options, model.transfers)
    proof = proof or ProofOptions()
    deadline = start_clock(proof.time_limit)
    steps = open_steps(series, model.holidays, options, model.transfers, every_holiday=model.is_early_format)
    if steps is None:
        return _forecast(series, model, options, proof, deadline)
    whole = _forecast(series, model, steps.options(), proof, deadline)
    whole.warnings.extend(steps.warnings())
    return replace(whole, forecast=steps.thinned(whole.forecast))


def _forecast(
    series: Series, model: Model, options: ForecastOptions, proof: ProofOptions, deadline: Deadline
) -> Projection:
    """The series is checked, and the forecast runs through every step."""
    if model.coefficients is None and model.sigma2 is not None:
        model = replace(model, coefficients={})  # a random walk has none to give
    design = prepare_fitted(on_model_clock(series, model), model)
    require_stationary(design, "/model/coefficients")
    sigma2 = float(shock_variance(model)) / design.scale**2
    given = Estimate(arma=design.layout.fixed_arma, beta=np.zeros(0), sigma2=sigma2, sum_of_squares=0, covariance=None)
    table, notices = forecast_in_doubles(design, given, model, options, deadline)
    notices += origin_warnings(series, model) + history_warnings(design)
    notices += misfit_warnings(design, given) + advice(design, given, table)
    # The coefficients were estimated at some time, so the tests count them as a fit would.
    estimated = Layout.of(replace(design.model, fixed=model.fixed), list(series.regressors))
    checks = diagnostics(design, given, exact_log_likelihood(design, given), estimated)
    result = Projection(forecast=table, diagnostics=checks, certificate=NOT_REQUESTED, warnings=notices)
    return certified_projection(result, design, options, proof, deadline) if proof.certify else result
