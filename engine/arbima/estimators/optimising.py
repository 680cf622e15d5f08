"""What maximum likelihood and the least-squares methods share: the search, and an honest account of how it ended."""

import math
from bisect import bisect_left
from collections.abc import Sequence

import numpy as np

from arbima.estimators.no_maximum import no_maximum
from arbima.estimators.optimum_warnings import (
    EXACT_RECURRENCE,
    curvature_warnings,
    edge_warnings,
    root_warnings,
    search_warnings,
)
from arbima.floating.criterion import Criterion
from arbima.floating.likelihood.evaluate import conditional_residuals
from arbima.floating.likelihood.problem import degrees
from arbima.floating.roots import FACTORS, check_roots
from arbima.floating.search.optima import Optimum, search
from arbima.floating.search.region import factor_slices
from arbima.model.errors import ArbimaError, require
from arbima.model.estimate import Estimate
from arbima.model.inputs.numbers import FloatArray
from arbima.model.inputs.options import Deadline, FitOptions, Method
from arbima.model.results.fits import LocalOptimum
from arbima.model.results.parts import Notice
from arbima.preparation.design import Design
from arbima.preparation.layout import Layout
from arbima.preparation.transfers import is_stable

# A mean square below this share of the data's own is round-off.
_PERFECT = 1e-26


def optimise(
    design: Design,
    criterion: Criterion,
    options: FitOptions,
    deadline: Deadline,
    seeds: Sequence[FloatArray] = (),
    rivals: bool = False,
) -> Estimate:
    """The best optimum of the criterion. It is never worse than any of `seeds`, which are whole arma vectors.

    With `rivals`, the optima behind the best are followed to their ends.
    """
    layout = design.layout
    terms = term_count(design, criterion)
    initial = _initial(layout, options)
    studied = rivals or _rivals_are_studied(design, options)
    optima = search(
        _at_initial_delta(design, initial),
        criterion,
        starts=options.starts,
        initial={index: value for index, value in initial.items() if index < layout.arma_size},
        seeds=seeds,
        max_iterations=options.max_iterations,
        tolerance=options.tolerance,
        deadline=deadline,
        rivals=studied,
    )
    if not (studied or options.wants("optima")):
        del optima[1:]
    best = optima[0]
    design = design.at(best.delta)
    if not math.isfinite(best.sum_of_squares + best.log_det):
        raise ArbimaError(
            "ill_conditioned",
            "The criterion cannot be computed in doubles, since the fixed coefficients put roots too near the unit "
            "circle or inside it. Change them, or difference the series in place of an AR root near 1.",
            "/model/fixed",
        )
    residuals = conditional_residuals(design, criterion, best.arma, best.beta) if criterion.conditional else None
    covariance: FloatArray | None = None
    warnings = [EXACT_RECURRENCE]
    if best.sum_of_squares > _PERFECT * terms:
        meeting = no_maximum(design, best) if criterion is Criterion.LIKELIHOOD else []
        covariance, warnings = _assess(layout, best, advise=not meeting)
        warnings = meeting + search_warnings(best, options) + warnings
    return Estimate(
        arma=best.arma,
        beta=best.beta,
        delta=design.delta,
        sigma2=best.sum_of_squares / terms,
        sum_of_squares=best.sum_of_squares,
        covariance=covariance,
        residuals=residuals,
        warnings=warnings,
        optima=[listed(design, criterion, optimum) for optimum in optima],
    )


def _rivals_are_studied(design: Design, options: FitOptions) -> bool:
    """Whether a later step starts from the optima behind the best."""
    if options.intervals == "profile" or options.scope == "global":
        return True
    return options.backcasting is not None or design.series.uncertainties is not None


def criterion_of(options: FitOptions) -> Criterion:
    if options.method == Method.CONDITIONAL_LEAST_SQUARES:
        return Criterion.CONDITIONAL_ZEROS if options.presample == "zeros" else Criterion.CONDITIONAL
    return Criterion.LIKELIHOOD if options.method == Method.MAXIMUM_LIKELIHOOD else Criterion.EXACT_SUM


def term_count(design: Design, criterion: Criterion) -> int:
    """A conditional sum may have too few, though the series is long enough for the other methods."""
    if criterion is not Criterion.CONDITIONAL:
        return design.observations
    skipped = degrees(design)[0]
    needed = len(design.layout.free) + 2
    if design.observations - skipped < needed and not len(design.gaps):
        raise ArbimaError(
            "too_few_observations",
            f"Conditional least squares starts its sum after the first {skipped} differenced values, so {design.model} "
            f"needs at least {design.model.lost + skipped + needed} values. The series has {len(design.series)}. Give "
            'more values, or use presample "zeros" or maximum_likelihood.',
            "/series/values",
        )
    return design.observations - skipped


def _initial(layout: Layout, options: FitOptions) -> dict[int, float]:
    """The mean and the regressors need no start, since they are solved for exactly at every step."""
    if not options.initial:
        return {}
    given = layout.read(options.initial, "/initial")
    for slot in layout.slots:
        clash = slot.fixed is not None and given.get(slot.index, slot.fixed) != slot.fixed
        require(not clash, f"{slot.name!r} is fixed at another value. Leave it out of initial.", "/initial")
    return {index: float(value) for index, value in given.items()}


def _at_initial_delta(design: Design, initial: dict[int, float]) -> Design:
    layout = design.layout
    if not initial or not any(slot.index in initial for slot in layout.delta_slots):
        return design
    delta = np.array([initial.get(slot.index, float(slot.fixed or 0)) for slot in layout.delta_slots])
    for filter_ in layout.filters:
        detail = f"The initial response of {filter_.name!r} does not die out. Give smaller values of its delta."
        require(is_stable(delta[filter_.deltas]), detail, "/initial")
    return design.at(delta)


def _assess(layout: Layout, best: Optimum, advise: bool) -> tuple[FloatArray | None, list[Notice]]:
    """The covariance, less the errors that mean nothing, and the warnings about the roots and the curvature.

    On the unit circle an MA estimate is not normal, even in large samples. An AR root at a strict optimum is off the
    circle, however near.
    """
    roots = check_roots(layout, best.arma)
    covariance = best.covariance
    held = []
    if covariance is not None and (roots.on_circle or roots.near_circle):
        covariance = covariance.copy()
        free = layout.free_arma.tolist()
        for name, part in zip(FACTORS, factor_slices(layout), strict=True):
            rows = slice(bisect_left(free, part.start), bisect_left(free, part.stop))
            stopped = rows.stop > rows.start and math.isnan(covariance[rows.start, rows.start])
            if name in roots.on_circle and name.endswith("ma"):
                covariance[rows] = covariance[:, rows] = np.nan
            elif name in roots.on_circle and not stopped:
                roots.on_circle.remove(name)
                roots.near_circle.append(name)
            elif name in roots.near_circle and stopped:
                held.append(name)
    return covariance, root_warnings(roots, advise) + edge_warnings(held) + curvature_warnings(layout, best)


def listed(design: Design, criterion: Criterion, optimum: Optimum) -> LocalOptimum:
    arma = optimum.arma.tolist()
    total = optimum.sum_of_squares
    coefficients = {slot.name: slot.sign * arma[slot.index] for slot in design.layout.slots if slot.index < len(arma)}
    if len(optimum.delta):
        for slot, value in zip(design.layout.delta_slots, optimum.delta.tolist(), strict=True):
            coefficients[slot.name] = value
    scored = criterion is Criterion.LIKELIHOOD and total > _PERFECT * design.observations
    likelihood = design.log_likelihood(total, optimum.log_det) if scored else None
    return LocalOptimum(coefficients, likelihood, total * design.scale**2, optimum.on_circle)
