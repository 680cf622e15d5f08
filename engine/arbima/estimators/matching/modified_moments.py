"""The modified method of moments (Bora-Senta and Kounias, 1980): the limit of an iteration that corrects the
sample autocorrelations for their bias, each time with the model that the last ones gave.

Proved as the fixed point of a contraction, on an interval that an enclosed iterate is shown to enter.
"""

from dataclasses import replace

import numpy as np

from arbima.estimators.matching.equations import MomentEstimate, MomentModel, NoSolution, solve_moments
from arbima.estimators.matching.series import MomentProblem, check_options, estimate_series
from arbima.interval.forms.moment_equations import corrected, mean_variance
from arbima.interval.solutions.iterates import list_iterates, step_widths
from arbima.interval.solutions.moments import MOST_ITERATES
from arbima.model.estimate import Estimate
from arbima.model.inputs.numbers import FloatArray
from arbima.model.inputs.options import Deadline, FitOptions
from arbima.model.results.parts import Notice, Quantity
from arbima.model.results.traces import StopReason
from arbima.preparation.design import Design

_MAX_ITERATIONS = 100
_TOLERANCE = 1e-12
_ROUND_OFF = 1e-9  # steps that stop shrinking below this are rounding error
_OVERCORRECTED = Notice(
    "mean_not_estimated",
    "This method corrects for the bias that estimating the mean causes, and this model's mean is given or absent, "
    "so the correction is too large. Set include_mean to true and leave the mean free, or use moments.",
)


def estimate(design: Design, options: FitOptions, deadline: Deadline) -> Estimate:
    found = estimate_series(design, options, fit_correlations)
    return found if design.free_mean else replace(found, warnings=[*found.warnings, _OVERCORRECTED])


def fit_correlations(r: FloatArray, problem: MomentProblem) -> MomentEstimate:
    """The estimate is always the limit. `max_iterations` and `tolerance` end the list of iterates."""
    options = problem.options
    check_options(options)
    models = _until_settled(r, problem)
    widths = step_widths(models)
    last, reason = _stop(widths, options.max_iterations or _MAX_ITERATIONS, options.tolerance or _TOLERANCE)
    warnings = [_unfinished(last, widths[last - 1])] if reason is StopReason.MAX_ITERATIONS else []
    iterates = list_iterates(models[: last + 1], problem.layout, lambda value: Quantity(float(value) + 0.0))
    return MomentEstimate(models[-1], iterates, reason, warnings)


def _until_settled(r: FloatArray, problem: MomentProblem) -> list[MomentModel]:
    """Every iterate, until doubles can no longer tell one from the next."""
    models = [solve_moments(r, problem.p)]
    n = problem.observations
    before = np.inf
    for step in range(1, MOST_ITERATES):
        rho = corrected(r, mean_variance(models[-1].rho, models[-1].ar, n), n)
        try:
            models.append(solve_moments(rho, problem.p))
        except NoSolution as failure:
            raise _diverged(f"at step {step} of the iteration, {failure.why}") from None
        change = np.abs(rho - models[-2].rho).max()
        if change == 0 or before <= change < _ROUND_OFF:
            return models
        before = change
    raise _diverged(f"the iteration has not settled after {MOST_ITERATES} steps")


def _diverged(why: str) -> NoSolution:
    return NoSolution(why, "Try moments, maximum_likelihood on the series, or differencing.")


def _stop(widths: list[float], max_iterations: int, tolerance: float) -> tuple[int, StopReason]:
    """The last iterate to list. `widths` starts at iterate 1, and ends where the iterates settled."""
    for step, width in enumerate(widths[:max_iterations], 1):
        if 0 < width <= tolerance:
            return step, StopReason.WIDTH_REACHED
        if width == 0 or step == len(widths):
            return step, StopReason.ITERATES_COINCIDED
    return max_iterations, StopReason.MAX_ITERATIONS


def _unfinished(steps: int, width: float) -> Notice:
    message = (
        f"The iterates had not converged at max_iterations = {steps}: the last two are {width:.1e} apart. "
        "The estimates are not the last iterate, but the limit that later ones reach. Raise max_iterations to see them."
    )
    return Notice("max_iterations_reached", message)
