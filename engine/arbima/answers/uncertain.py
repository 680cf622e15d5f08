"""Answers for uncertain data: the proof, and beside it how far the uncertainty moves each parameter."""

import math
from dataclasses import replace
from decimal import Decimal
from functools import partial
from typing import TypeVar

import numpy as np

from arbima.diagnostics.error_budget import transformed_uncertainties
from arbima.diagnostics.sensitivity import Probe, Reach, autocorrelation_refit, series_refit, with_sensitivities
from arbima.diagnostics.terrain import Terrain
from arbima.estimators.matching.series import MomentProblem
from arbima.estimators.protocol import Estimator
from arbima.hints.rounded import equations as hints
from arbima.hints.rounded.multipliers import multipliers
from arbima.hints.rounded.scout import scouts
from arbima.interval.enclosures.uncertain import (
    find_obstacle,
    pose_autocorrelations,
    pose_fit,
    prove_by_comparison,
    prove_fit,
    proving,
    require_supported,
    working_bits,
)
from arbima.interval.uncertain.box import Box
from arbima.interval.uncertain.comparison.scouting import Scouting
from arbima.interval.uncertain.comparison.search import affordable
from arbima.interval.uncertain.data import UncertainData
from arbima.model.estimate import Estimate
from arbima.model.inputs.autocorrelations import AutocorrelationOptions
from arbima.model.inputs.numbers import FloatArray, as_decimal
from arbima.model.inputs.options import Deadline, FitOptions, ProofOptions
from arbima.model.results.autocorrelations import AutocorrelationFit
from arbima.model.results.fits import Fit
from arbima.model.results.parts import Notice, Parameter, Quantity, Reason, Status, Unproved
from arbima.preparation.design import Design
from arbima.preparation.layout import Layout

Answer = TypeVar("Answer", Fit, AutocorrelationFit)

_LOOSE = 1.8  # an enclosure's width over the attained range, beyond which a second proof is tried
_SHARE = 0.95  # of the time that remains; the rest is for the step in hand to end, and for the answer


def widen_fit(
    fit: Fit, design: Design, found: Estimate, estimator: Estimator, options: FitOptions, deadline: Deadline
) -> Fit:
    """`fit` has the estimates of the data as written, and no enclosure."""
    try:
        require_supported(design)
    except Unproved as failure:
        return _without_sensitivity(fit, failure, options)
    deadline = Deadline.after(deadline.remaining * _SHARE)
    data = UncertainData(design)
    layout = design.layout
    bits = working_bits(options.digits, design)
    obstacle = find_obstacle(found, options)
    refit = series_refit(design, fit, estimator, options, deadline)
    reached = None
    terrain = Terrain.around(data, found, options, deadline)
    try:
        with proving(bits, deadline):
            atlas, ranges = pose_fit(data, found, options, hints)
            radii = transformed_uncertainties(design) / design.scale
            probe = Probe(atlas.origin, _estimates(fit.parameters, layout), radii, data.scales(), deadline)
    except Unproved as failure:
        # Where the estimate does not solve the equations, their Hessian says nothing of a ridge.
        cause = obstacle if obstacle and failure.reason is Reason.SINGULAR else failure
        result = _without_sensitivity(fit, cause, options)
    else:
        result = prove_fit(fit, data, found, ranges, options, deadline) if options.certify else fit
        if obstacle:
            probe.measure_slopes(refit)
        reached = probe.ranges(refit, terrain.gradients if terrain and not obstacle else None)
    if options.certify and _worth_comparing(result, data, options, reached):
        plain = replace(fit, warnings=result.warnings)
        seen = _moves_seen(found.arma[layout.free_arma], reached)
        scouting = Scouting(partial(scouts, seen=seen), multipliers)
        result = _better(result, prove_by_comparison(plain, data, found, scouting, options, deadline))
    if reached is not None:
        result = replace(result, parameters=with_sensitivities(result.parameters, layout, reached))
    return replace(result, warnings=result.warnings + (terrain.rival_warnings(result) if terrain else []))


def _moves_seen(arma: FloatArray, reached: list[Reach] | None) -> Box:
    """How far the refits moved the free AR and MA coefficients."""
    if reached is None:
        return Box.at(np.zeros(len(arma)))
    lower = np.array([reach.lower for reach in reached[: len(arma)]])
    upper = np.array([reach.upper for reach in reached[: len(arma)]])
    return Box(lower - arma, upper - arma)


def _worth_comparing(first: Fit, data: UncertainData, options: FitOptions, reached: list[Reach] | None) -> bool:
    """Whether the proof by comparison may do better than that by the equations."""
    count = len(data.layout.free_arma)
    if not (options.optimises and data.degrees[1] and options.backcasting is None):
        return False
    if not affordable(len(data.levels) + sum(data.degrees), count):
        return False
    if first.certificate.status is not Status.PROVED or reached is None:
        return first.certificate.reason in (Reason.UNCERTAINTY_TOO_LARGE, Reason.ON_BOUNDARY, Reason.SINGULAR)
    widths = [_width(parameter.value) for parameter in first.parameters if not parameter.fixed]
    pairs = zip(widths[:count], reached[:count], strict=True)
    loose = any(width > _LOOSE * (reach.upper - reach.lower) for width, reach in pairs)
    return loose or math.inf in map(_width, _steps(first))


def _better(first: Fit, second: Fit) -> Fit:
    """The two may enclose different optima, so their enclosures are never mixed."""
    if second.certificate.status is not Status.PROVED:
        late = second.certificate.reason is Reason.TIME_LIMIT and first.certificate.status is not Status.PROVED
        return second if late else first
    pairs = zip(_enclosed(first), _enclosed(second), strict=True)
    return second if all(_width(after) <= _width(before) for before, after in pairs) else first


def _enclosed(fit: Fit) -> list[Quantity]:
    totals = [fit.constant, fit.sigma2, fit.sum_of_squares, *filter(None, [fit.log_likelihood])]
    return [*(parameter.value for parameter in fit.parameters), *totals, *_steps(fit)]


def _steps(fit: Fit) -> list[Quantity]:
    if fit.forecast is None:
        return []
    steps = [*fit.forecast.steps, *(step for origin in fit.forecast.origins or [] for step in origin.steps)]
    return [x for step in steps for x in (step.mean, step.std_error)]


def _width(quantity: Quantity) -> float:
    bounds = quantity.enclosure
    return float(Decimal(bounds.upper) - Decimal(bounds.lower)) if bounds else math.inf


def widen_autocorrelations(
    fit: AutocorrelationFit,
    r: list[Decimal],
    problem: MomentProblem,
    options: AutocorrelationOptions,
    deadline: Deadline,
) -> AutocorrelationFit:
    """`r` starts at lag 0."""
    layout = problem.layout
    radius = as_decimal(options.uncertainty or 0)
    bits = working_bits(options.digits)
    estimates = _estimates(fit.parameters, layout)
    try:
        with proving(bits, deadline):
            atlas, prove = pose_autocorrelations(fit, r, layout, estimates, options, hints)
            ones = np.ones(len(estimates))
            probe = Probe(atlas.origin, estimates, ones * float(radius), ones.tolist(), deadline)
    except Unproved as failure:
        return _without_sensitivity(fit, failure, options)
    result = prove(deadline) if options.certify else fit
    reached = probe.ranges(autocorrelation_refit(r, radius, problem))
    return replace(result, parameters=with_sensitivities(result.parameters, layout, reached))


def _estimates(parameters: list[Parameter], layout: Layout) -> FloatArray:
    """Of the free parameters, in the engine's sign."""
    pairs = zip(parameters, layout.slots, strict=True)
    return np.array([parameter.value.estimate * slot.sign for parameter, slot in pairs if slot.fixed is None])


def _without_sensitivity(fit: Answer, failure: Unproved, options: ProofOptions) -> Answer:
    notice = Notice("no_sensitivity", f"The effect of the uncertainty was not worked out: {failure.why}.")
    certificate = failure.certificate if options.certify else fit.certificate
    return replace(fit, certificate=certificate, warnings=[*fit.warnings, notice])
