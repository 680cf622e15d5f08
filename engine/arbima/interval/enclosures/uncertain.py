"""Enclosures that hold for every input within the stated distance: which equations are posed, and their proof."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from decimal import Decimal
from functools import partial
from typing import TypeVar

import numpy as np
from flint import arb

from arbima.interval.arithmetic.balls import ball
from arbima.interval.arithmetic.ladder import working
from arbima.interval.arithmetic.roots import require_proved_stationary, verdicts
from arbima.interval.claims import (
    forecast_claim,
)
from arbima.interval.data import require_no_uncertain_filter
from arbima.interval.enclosures.widening import (
    widened_autocorrelation_fit,
    widened_fit,
    widened_forecast,
)
from arbima.interval.forms.reflection import reflected
from arbima.interval.uncertain.bounds.expansion import Atlas
from arbima.interval.uncertain.bounds.hinting import Hints
from arbima.interval.uncertain.comparison.results import compared_ranges
from arbima.interval.uncertain.comparison.scouting import Scouting
from arbima.interval.uncertain.comparison.search import cost
from arbima.interval.uncertain.data import UncertainData, too_uncertain
from arbima.interval.uncertain.equations.minimum import Sum
from arbima.interval.uncertain.equations.moments import Moments
from arbima.interval.uncertain.equations.sample import observed, published
from arbima.interval.uncertain.fits import Ranges, minimum_ranges, moment_ranges, pose_minimum
from arbima.interval.uncertain.prediction import ParameterBox
from arbima.model.estimate import Estimate
from arbima.model.inputs.autocorrelations import AutocorrelationOptions
from arbima.model.inputs.numbers import FloatArray
from arbima.model.inputs.options import Deadline, FitOptions, ForecastOptions, Method, ProofOptions
from arbima.model.results.autocorrelations import AutocorrelationFit
from arbima.model.results.fits import Fit, Projection
from arbima.model.results.parts import Reason, Unproved
from arbima.preparation.design import Design
from arbima.preparation.layout import Layout

Certified = TypeVar("Certified", Fit, AutocorrelationFit, Projection)

_BACKCASTING = "a finite backcast is not proved for uncertain data; leave backcasting out for the exact sum"
_ON_CIRCLE = "an MA root lies on the unit circle, and an optimum there could not be proved over the uncertainty"


def prove_fit(
    fit: Fit,
    data: UncertainData,
    found: Estimate,
    ranges: Callable[[], Ranges],
    options: FitOptions,
    deadline: Deadline,
) -> Fit:
    """`ranges` comes from `pose_fit`."""

    def prove() -> Fit:
        if obstacle := find_obstacle(found, options):
            raise obstacle
        require_supported(data.design)
        data.require_domain()
        return widened_fit(fit, data, ranges(), options)

    return _attempted(fit, prove, working_bits(options.digits, data.design), deadline)


def prove_by_comparison(
    fit: Fit, data: UncertainData, found: Estimate, scouting: Scouting, options: FitOptions, deadline: Deadline
) -> Fit:
    """Slower than `prove_fit`, but it bears a far larger uncertainty with MA terms, and reaches the unit circle."""

    def prove() -> Fit:
        require_supported(data.design)
        data.require_domain()
        start = data.start(found.arma, found.beta)
        return widened_fit(fit, data, compared_ranges(data, start, sum_of(options), scouting), options)

    # The work on one cell cannot be interrupted.
    one_cell = cost(len(data.levels) + sum(data.degrees), len(data.layout.free_arma))
    early = Deadline(deadline.end - 2 * one_cell)
    return _attempted(fit, prove, working_bits(options.digits, data.design), early)


def pose_autocorrelations(
    fit: AutocorrelationFit,
    r: list[Decimal],
    layout: Layout,
    start: FloatArray,
    options: AutocorrelationOptions,
    hints: Hints,
) -> tuple[Atlas, Callable[[Deadline], AutocorrelationFit]]:
    """The equations, and the proof that is still to be made of them. `r` starts at lag 0."""
    corrected_for = fit.observations if fit.method is Method.MODIFIED_MOMENTS else None
    sample = published([ball(value) for value in r], ball(options.uncertainty or 0))
    equations = Moments(sample, layout, [arb(x) for x in start.tolist()], corrected_for)
    atlas = Atlas(equations)

    def prove() -> AutocorrelationFit:
        return widened_autocorrelation_fit(fit, layout, moment_ranges(equations, atlas, False, hints), options.digits)

    return atlas, partial(_attempted, fit, prove, working_bits(options.digits))


def widen_projection(
    projection: Projection, design: Design, options: ForecastOptions, proof: ProofOptions, deadline: Deadline
) -> Projection:
    data = UncertainData(design)

    def prove() -> Projection:
        data.require_domain()
        stationarity, invertibility = verdicts(data.layout, [x.value for x in data.at([]).arma])
        require_proved_stationary(stationarity)
        coefficients, factor = reflected(data, data.at([]))
        given = (coefficients, ParameterBox(lambda _: [], []))
        sigma2 = ball(design.model.sigma2 or 0) * factor
        table = widened_forecast(projection.forecast, data, given, sigma2, options, proof.digits)
        if any(step.mean.enclosure is None for step in table.steps):
            raise too_uncertain("the forecasts could not be bounded over the uncertainty")
        certificate = forecast_claim(design, options).certificate(stationarity, invertibility)
        return replace(projection, forecast=table, certificate=certificate)

    return _attempted(projection, prove, 2 * working_bits(proof.digits, design), deadline)


def _attempted(plain: Certified, prove: Callable[[], Certified], bits: int, deadline: Deadline) -> Certified:
    try:
        with proving(bits, deadline):
            return prove()
    except Unproved as failure:
        return replace(plain, certificate=failure.certificate)


@contextmanager
def proving(bits: int, deadline: Deadline) -> Iterator[None]:
    """The width here is that of the uncertainty, which no further precision would narrow."""
    with working(bits, deadline), np.errstate(all="ignore"):
        try:
            yield
        except np.linalg.LinAlgError:
            raise too_uncertain("over the uncertainty, the equations could not be told from singular ones") from None
        except Unproved as failure:
            if failure.reason is Reason.PRECISION_EXHAUSTED:
                raise too_uncertain(f"over the uncertainty, {failure.why}") from None
            raise


def working_bits(digits: int, design: Design | None = None) -> int:
    """Enough for what differencing and the mean cancel, too."""
    lost = 0
    if design is not None:
        lost = math.frexp(np.nanmax(np.abs(design.series.values.doubles)))[1] - math.frexp(design.scale)[1]
    return 160 + 4 * digits + 2 * max(lost, 0)


def require_supported(design: Design) -> None:
    """Both proofs take the entries of beta to be independent of the other parameters."""
    require_no_uncertain_filter(design)
    if design.layout.constant is not None:
        why = "a fixed constant beside free AR terms is proved only for data without an uncertainty"
        raise Unproved(Reason.UNSUPPORTED, why)


def find_obstacle(found: Estimate, options: FitOptions) -> Unproved | None:
    """Where the estimate does not solve the equations that are posed."""
    if any(notice.code == "not_converged" for notice in found.warnings):
        return Unproved(Reason.NOT_CONVERGED, "the search stopped before it reached an optimum")
    if options.backcasting is not None:
        return Unproved(Reason.UNSUPPORTED, _BACKCASTING)
    return Unproved(Reason.ON_BOUNDARY, _ON_CIRCLE) if found.optima and found.optima[0].on_unit_circle else None


def pose_fit(
    data: UncertainData, found: Estimate, options: FitOptions, hints: Hints
) -> tuple[Atlas, Callable[[], Ranges]]:
    design = data.design
    start = data.start(found.arma, found.beta)
    if found.moments is not None:
        corrected_for = design.observations if options.method == Method.MODIFIED_MOMENTS else None
        sample = observed(data, len(found.moments.autocovariances) - 1)
        moments = Moments(sample, data.layout, start[: len(found.arma)], corrected_for)
        atlas = Atlas(moments)
        return atlas, partial(moment_ranges, moments, atlas, design.free_mean, hints)
    kind = sum_of(options)
    minimum = pose_minimum(data, start, kind)
    atlas = Atlas(minimum)
    return atlas, partial(minimum_ranges, minimum, atlas, kind, hints)


def sum_of(options: FitOptions) -> Sum:
    if options.method == Method.CONDITIONAL_LEAST_SQUARES:
        return Sum.ZEROS if options.presample == "zeros" else Sum.CONDITIONAL
    return Sum.LIKELIHOOD if options.method == Method.MAXIMUM_LIKELIHOOD else Sum.EXACT
