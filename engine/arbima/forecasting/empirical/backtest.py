"""Prediction limits scaled by the errors that the model made on the series itself, from origins in its later half.

Each error is divided by the model's own standard error for it. Their mean square at a lead scales that lead's
distribution, and the number of independent errors that it is worth sets the degrees of freedom of Student's t.
"""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from arbima.floating.criterion import Criterion
from arbima.floating.search.optima import search
from arbima.forecasting.empirical.basis import LimitsBasis, NoEmpiricalLimits, student_scores
from arbima.forecasting.empirical.losses import FEWEST_ERRORS, extrapolation_warnings, shrunk_means
from arbima.forecasting.empirical.symmetric import Margins
from arbima.forecasting.prediction import predict_levels
from arbima.model.errors import ArbimaError
from arbima.model.inputs.numbers import FloatArray
from arbima.model.inputs.options import Deadline
from arbima.model.results.parts import Notice
from arbima.preparation import box_cox
from arbima.preparation.prepare import prepare

# Past so many observations refits move the coefficients little, and past such a lag they cost too much.
_LONGEST_REFITTED = 400
_LONGEST_LAG = 120
_MOST_ORIGINS = 2000
_ROUND_OFF = 1e-26  # of a standardised mean square


def backtest_margins(basis: LimitsBasis, deadline: Deadline, notices: list[Notice]) -> Margins:
    """Returns what gives the half-widths: never less than `student_margins` with σ² taken from the residuals."""
    residuals = basis.residuals
    if len(residuals) < 2 * FEWEST_ERRORS:
        raise NoEmpiricalLimits(f"they need {2 * FEWEST_ERRORS} residuals, and there are {len(residuals)}")
    sigma2 = float(residuals @ residuals) / len(residuals)
    if sigma2 <= _ROUND_OFF:
        return basis.student_margins
    _, std_error = basis.predict(basis.arma, basis.beta, basis.design.delta, sigma2)
    basis = replace(basis, sigma2=sigma2, normal=replace(basis.normal, std_error=std_error))
    horizon = basis.options.horizon
    psi = basis.errors_from(np.eye(1, min(horizon, _MOST_ORIGINS))[0])
    scores = None
    if basis.design.layout.free and len(residuals) <= _LONGEST_REFITTED and basis.longest_lag <= _LONGEST_LAG:
        scores = _refitted_scores(basis, deadline, notices)
    error = std_error
    if scores is None:
        scores = _fixed_scores(basis, residuals, psi)
        error = basis.whole_error  # those scores leave out the parameters' own errors
    squares, worth = shrunk_means(scores**2, psi)
    notices += extrapolation_warnings(len(squares), horizon)

    def margins(tails: FloatArray) -> FloatArray:
        factors = np.sqrt(squares) * student_scores(tails, np.minimum(worth, basis.freedom))
        measured = np.pad(factors, ((0, 0), (0, horizon - len(squares))), "edge") * error
        # A calm stretch is no promise, and what the model misses at one lead it also misses at the next.
        ratios = np.maximum(measured, basis.student_margins(tails)) / std_error
        return np.asarray(np.maximum.accumulate(ratios, axis=1) * std_error)

    return margins


def _refitted_scores(basis: LimitsBasis, deadline: Deadline, notices: list[Notice]) -> FloatArray | None:
    """Errors over their standard errors, as [origin, lead] with the newest origin first; NaN for none."""
    design = basis.design
    series = design.series
    values = box_cox.transform(series.values.doubles, design.model.power)
    first = design.model.lost + max(design.observations // 2, 2 * len(design.layout.free) + 2)
    origins = np.flatnonzero(~np.isnan(values))[first:][::-1].tolist()
    scores = np.full((max(1, len(origins)), min(basis.options.horizon, len(series))), np.nan)
    start = {index: basis.arma[index] for index in design.layout.free_arma.tolist()}
    for row, origin in zip(scores, origins, strict=False):
        outcomes = values[origin : origin + len(row)]
        future = {name: column[origin : origin + len(outcomes)] for name, column in series.regressors.items()}
        with suppress(ArbimaError):  # as when a regressor has not varied yet; the other origins still count
            past = prepare(series.head(origin), design.model).at(design.delta)
            best = search(past, Criterion.LIKELIHOOD, starts=1, initial=start, deadline=deadline)[0]
            sigma2 = basis.sigma2 * (design.scale / past.scale) ** 2
            mean, error = predict_levels(past.at(best.delta), best.arma, best.beta, sigma2, len(outcomes), future)
            row[: len(outcomes)] = (outcomes - mean) / error
        if deadline.remaining <= 0:
            notices.append(_not_refitted("Time ran out for refitting the model at each origin"))
            return None
    if np.count_nonzero(~np.isnan(scores[:, 0])) < FEWEST_ERRORS:
        notices.append(_not_refitted(f"The model could be refitted at fewer than {FEWEST_ERRORS} origins"))
        return None
    return scores


def _not_refitted(why: str) -> Notice:
    message = f"{why}, so the backtest limits come from errors with the final coefficients, and may be too narrow."
    return Notice("limits_not_refitted", message)


def _fixed_scores(basis: LimitsBasis, residuals: FloatArray, psi: FloatArray) -> FloatArray:
    """The same with the coefficients kept. An error is then a sum of the residuals that follow its origin."""
    origins = min(len(residuals) // 2, _MOST_ORIGINS)
    scores = np.full((origins, len(psi)), np.nan)
    for age, row in enumerate(scores, 1):
        errors = basis.errors_from(residuals[-age:][: len(psi)])
        row[: len(errors)] = errors
    return np.asarray(scores / np.sqrt(basis.sigma2 * np.cumsum(psi * psi)))
