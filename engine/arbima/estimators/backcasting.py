"""Unconditional least squares with a finite backcast: the minimiser of Σa² over the backcasts and the series.

The backcasts are those at which Box and Jenkins' backward and forward passes settle, so the sum tends to the exact
one as their number grows. σ² is the sum over n. The number is chosen in doubles, and the proof is about the sum with
that number: a zero of its gradient at which the Hessian is positive definite.
"""

import math
from dataclasses import replace

import numpy as np

from arbima.estimators.optimising import listed, optimise
from arbima.estimators.optimum_warnings import curvature_warnings, root_warnings, search_warnings
from arbima.floating.criterion import Criterion
from arbima.floating.likelihood.backcasts import backcasts
from arbima.floating.roots import ON_CIRCLE, check_roots, radius
from arbima.floating.search.backcast_search import BackcastSum
from arbima.floating.search.optima import Optimum
from arbima.model.errors import ArbimaError, require
from arbima.model.estimate import Estimate
from arbima.model.inputs.numbers import FloatArray
from arbima.model.inputs.options import Backcasting, Deadline, FitOptions
from arbima.model.results.fits import LocalOptimum
from arbima.model.results.parts import Notice
from arbima.model.results.traces import Backcasts
from arbima.preparation.design import Design
from arbima.preparation.polynomials import expanded

_MAX_ITERATIONS = 200
_DISTANCE = 1e-8  # from the minimum, in standard errors
_STARTS = 3  # of the exact sum's optima
_DISTINCT = 1e-4
_ROUND_OFF = 1e-12


def estimate(design: Design, options: FitOptions, deadline: Deadline) -> Estimate:
    settings = _checked(design, options)
    total, optima, wanted = _search(design, settings, options, deadline)
    best = replace(optima[0], covariance=total.covariance(optima[0].arma) if optima[0].sum_of_squares else None)
    warnings = search_warnings(replace(best, cut_short=deadline.remaining <= 0), options)
    warnings += root_warnings(check_roots(design.layout, best.arma))
    warnings += curvature_warnings(design.layout, best)
    if wanted > total.count:
        warnings.append(_cut_short(total.count))
    shocks = total.regress(best.arma)[0]
    values = _backcasts(design, best.arma, best.beta, total.count) * design.scale + _mean(design, best.beta)
    return Estimate(
        arma=best.arma,
        beta=best.beta,
        sigma2=best.sum_of_squares / design.observations,
        sum_of_squares=best.sum_of_squares,
        covariance=best.covariance,
        residuals=shocks[total.count :],
        warnings=warnings,
        optima=[listed(design, Criterion.EXACT_SUM, optimum) for optimum in optima],
        backcasting=Backcasts(total.count, values.tolist(), (shocks[: total.count] * design.scale).tolist()),
    )


def _checked(design: Design, options: FitOptions) -> Backcasting:
    settings = options.backcasting or Backcasting()
    detail = "Backcasting cannot estimate a denominator or a decay. Leave it out, for the exact sum of squares."
    require(design.drives is None, detail, "/backcasting")
    detail = "Backcasting cannot fix the constant while it estimates AR terms. Leave it out, for the exact sum."
    require(design.layout.constant is None, detail, "/backcasting")
    whole = settings.max_backcasts >= 0 and settings.max_backcasts % 1 == 0
    require(whole, "max_backcasts is a whole number, 0 or more.", "/backcasting/max_backcasts")
    require(0 <= settings.tolerance < math.inf, "The tolerance is 0 or more.", "/backcasting/tolerance")
    advice = "Leave backcasting out for the exact sum of squares, or use maximum_likelihood."
    require(not len(design.gaps), f"Backcasting cannot take a series with gaps. {advice}", "/backcasting")
    return Backcasting(int(settings.max_backcasts), float(settings.tolerance))


def _search(
    design: Design, settings: Backcasting, options: FitOptions, deadline: Deadline
) -> tuple[BackcastSum, list[Optimum], int]:
    """The sum, its optima, and how many backcasts the best one calls for.

    The count depends on the coefficients and they on it, so the two are found in turn. Where they would alternate,
    the larger count stands.
    """
    starts, wanted = _starts(design, settings, options, deadline)
    most = options.max_iterations or _MAX_ITERATIONS
    distance = math.sqrt(options.tolerance * design.observations) if options.tolerance else _DISTANCE
    tried: set[int] = set()
    while True:
        total = BackcastSum(design, min(wanted, settings.max_backcasts))
        tried.add(total.count)
        optima = _distinct([total.descend(start, most, distance, deadline) for start in starts])
        starts = [optimum.arma for optimum in optima]
        wanted = _wanted(design, optima[0], settings)
        count = min(wanted, settings.max_backcasts)
        if count <= total.count and count in tried:
            return total, optima, wanted


def _starts(
    design: Design, settings: Backcasting, options: FitOptions, deadline: Deadline
) -> tuple[list[FloatArray], int]:
    """The sum lies between those with endless backcasts and with none, so their optima are the places to start."""
    exact = optimise(design, Criterion.EXACT_SUM, options, deadline)
    invertible = all(radius(part) < 1 + ON_CIRCLE for part in design.layout.split(exact.arma.tolist())[1::2])
    detail = "Backcasting needs an invertible model, and the fixed MA coefficients put a root inside the unit circle."
    require(invertible, f"{detail} Change them, or leave backcasting out.", "/model/fixed")
    starts = [exact.arma]
    if options.starts != 1:
        starts.append(optimise(design, Criterion.CONDITIONAL_ZEROS, options, deadline).arma)
    wanted = _wanted(design, exact, settings)
    shocks = BackcastSum(design, min(wanted, settings.max_backcasts)).regress(exact.arma)[0] * design.scale
    # The sum is never less than the exact one, so an optimum whose exact sum is already larger cannot win.
    rivals = [optimum for optimum in exact.optima[1:_STARTS] if optimum.sum_of_squares < shocks @ shocks]
    return starts + [_arma(design, optimum) for optimum in rivals], wanted


def _arma(design: Design, optimum: LocalOptimum) -> FloatArray:
    arma = design.layout.fixed_arma.copy()
    for index, value in design.layout.read(optimum.coefficients, "").items():
        arma[index] = float(value)
    return arma


def _wanted(design: Design, found: Optimum | Estimate, settings: Backcasting) -> int:
    """The last backcast that is beyond the tolerance, so that one which merely crosses the mean does not end them."""
    ar, ma = expanded(design.layout, found.arma)
    horizon = settings.max_backcasts + max(len(ar), len(ma))
    spread = np.std(design.response - found.beta @ design.columns)
    large = np.abs(_backcasts(design, found.arma, found.beta, horizon)) > max(settings.tolerance, _ROUND_OFF) * spread
    last = horizon - int(large.argmax()) if large.any() else 0
    # With no tolerance, only a pure MA model's backcasts end: they are zero past its degree.
    return last if settings.tolerance else max(last, settings.max_backcasts if len(ar) > 1 else len(ma) - 1)


def _backcasts(design: Design, arma: FloatArray, beta: FloatArray, count: int) -> FloatArray:
    with np.errstate(all="ignore"):
        try:
            deviations = design.response - beta @ design.columns
            return np.asarray(backcasts(*expanded(design.layout, arma), deviations[None], count)[0])
        except np.linalg.LinAlgError:
            raise _ill_conditioned() from None


def _distinct(optima: list[Optimum]) -> list[Optimum]:
    """Best first. Only the best is kept if it did not converge."""
    finite = [optimum for optimum in optima if math.isfinite(optimum.sum_of_squares)]
    if not finite:
        raise _ill_conditioned()
    least = min(optimum.sum_of_squares for optimum in finite) * (1 + 1e-12)
    kept: list[Optimum] = []
    for optimum in sorted(finite, key=lambda found: (max(found.sum_of_squares, least), not found.converged)):
        new = all(np.abs(optimum.arma - other.arma).max(initial=0) > _DISTINCT for other in kept)
        if not kept or (new and optimum.converged):
            kept.append(optimum)
    return kept


def _mean(design: Design, beta: FloatArray) -> float:
    if design.free_mean:
        return float(design.natural_beta(beta)[0])
    return float(design.layout.beta_slots[0].fixed or 0) if design.layout.has_mean else 0.0


def _cut_short(count: int) -> Notice:
    message = (
        f"The backcasts had not died out at max_backcasts = {count}, so this sum is larger than the exact one and the "
        "estimates differ from its minimiser. Raise max_backcasts, or leave backcasting out."
    )
    return Notice("backcasts_cut_short", message)


def _ill_conditioned() -> ArbimaError:
    detail = "The backcasts cannot be computed in doubles for this model. Leave backcasting out, or lower the orders."
    return ArbimaError("ill_conditioned", detail, "/backcasting")
