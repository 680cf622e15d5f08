"""Fitting a model: estimate in doubles, then prove."""

from dataclasses import replace
from functools import partial

from arbima.answers.fit import describe, restated
from arbima.answers.global_scope import prove_globally
from arbima.answers.local_scope import prove_locally
from arbima.answers.profiles.guesses import enclose_profile_ends
from arbima.answers.profiles.held import Profile
from arbima.answers.profiles.intervals import profile_parameters
from arbima.answers.uncertain import widen_fit
from arbima.diagnostics.overfit import overfit
from arbima.estimators.perfect_fit import perfect_estimate
from arbima.estimators.protocol import estimator_for
from arbima.forecasting.open_days import open_steps
from arbima.hints.failures import NO_OPTIMUM
from arbima.model.estimate import Estimate
from arbima.model.inputs.numbers import Values
from arbima.model.inputs.options import Deadline, FitOptions
from arbima.model.inputs.series import Series
from arbima.model.inputs.spec import Model
from arbima.model.results.fits import Fit
from arbima.model.results.parts import Notice
from arbima.operations.clock import start_clock
from arbima.preparation.design import Design
from arbima.preparation.prepare import checked, prepare
from arbima.selection.advice import advice

_DEFAULTS = FitOptions()
_PROFILE_SHARE = 0.6  # of the time that remains; the proof comes after it
_REFITTED = Notice(
    "coefficients_refitted",
    "The model came with coefficients, and they were estimated afresh. "
    "To keep them, ask for a forecast; to start from them, give them as initial.",
)


def fit(series: "Series | Values", model: Model, options: FitOptions | None = None) -> Fit:
    """Fits `model`, and proves the result unless `options.certify` is off.

    A failed proof is no error: the certificate says why. Raises ArbimaError for a request that cannot be served.
    """
    options = options or _DEFAULTS
    deadline = start_clock(options.time_limit)
    series = checked(series, options.forecast, model.transfers)
    steps = open_steps(series, model.holidays, options.forecast, model.transfers)
    if steps is None:
        return _fit(series, model, options, deadline)
    whole = _fit(series, model, replace(options, forecast=steps.options()), deadline)
    whole.warnings.extend(steps.warnings())
    return replace(whole, forecast=whole.forecast and steps.thinned(whole.forecast))


def _fit(series: Series, model: Model, options: FitOptions, deadline: Deadline) -> Fit:
    """The series is checked, and a forecast runs through every step."""
    design = prepare(series, model)
    if perfect := perfect_estimate(design, options):
        result = _described(design, deadline, perfect, options)
        return replace(result, certificate=NO_OPTIMUM.certificate) if options.certify else result
    found = estimator_for(options).estimate(design, options, deadline)
    design = design.at(found.delta)
    if options.scope == "local":
        return _answer(design, deadline, found, options)
    result, found = prove_globally(partial(_answer, design, deadline), design, found, options, deadline)
    return enclose_profile_ends(result, design, found, options, deadline)


def _described(design: Design, deadline: Deadline, found: Estimate, options: FitOptions) -> Fit:
    result = describe(design, found, options, deadline)
    if found.optima or found.moments:
        result.warnings.extend(advice(design, found, result.forecast))
    if design.model.coefficients is not None:
        result.warnings.append(_REFITTED)
    return result


def _answer(design: Design, deadline: Deadline, found: Estimate, options: FitOptions) -> Fit:
    """All that follows from one estimate, its local proof included."""
    result = _described(design, deadline, found, options)
    if options.overfit and options.wants("overfit"):
        result = replace(result, overfit=overfit(design, found, estimator_for(options), options, deadline))
    if options.intervals != "profile" or not options.wants("parameters"):
        return _proved(result, design, found, options, deadline)
    share = Deadline.after(deadline.remaining * _PROFILE_SHARE) if options.certify else deadline
    profiled = profile_parameters(Profile(design, found, options, share), result.parameters)
    return profiled.applied(_proved(result, design, found, options, deadline))


def _proved(result: Fit, design: Design, found: Estimate, options: FitOptions, deadline: Deadline) -> Fit:
    if design.series.uncertainties is not None:
        return widen_fit(result, design, found, estimator_for(options), options, deadline)
    if options.certify:
        return restated(prove_locally(result, design, found, options, deadline), design, found)
    return result
