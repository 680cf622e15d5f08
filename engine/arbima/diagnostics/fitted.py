"""One-step fitted values: what the model predicts for each value from those before it."""

import numpy as np

from arbima.floating.criterion import Criterion
from arbima.floating.likelihood.passes import run
from arbima.floating.likelihood.problem import pose
from arbima.model.inputs.numbers import FloatArray
from arbima.preparation import box_cox
from arbima.preparation.design import Design

_EXPLAINED = 1e-8  # what is left of a gap's effect is round-off below this


def prediction_errors(design: Design, arma: FloatArray, beta: FloatArray) -> FloatArray:
    """The innovations before they are scaled to equal variance. Those that have no residual mean nothing."""
    problem = pose(design, Criterion.LIKELIHOOD, beta)
    errors, weights, _, _, _, _ = run(problem, np.array(arma, dtype=np.float64), False)
    errors = np.where(weights > 0, errors[:, : len(weights)], 0.0)
    for _ in range(problem.flat):
        errors, weights = _without_gap(errors[0], errors[1:], weights)
    return np.asarray(errors[0])


def fitted_values(design: Design, errors: FloatArray) -> FloatArray:
    """On the scale of the series, from standardised errors. After a Box-Cox transform they are medians."""
    values = design.series.values.doubles
    power = design.model.power
    with np.errstate(all="ignore"):
        errors = np.concatenate([np.full(design.model.lost, np.nan), errors * design.scale])
        return box_cox.inverse(box_cox.transform(values, power) - errors, power)


def _without_gap(effect: FloatArray, rows: FloatArray, weights: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Takes a gap's effect out of each row, by the regression on all earlier times."""
    effect = effect * np.logical_or.accumulate(np.abs(effect) * np.sqrt(weights) > _EXPLAINED)
    information = weights * effect**2
    known = _earlier_sums(information)
    slopes = _earlier_sums(weights * effect * rows) / np.where(known > 0, known, 1.0)
    total = known + information
    return rows - slopes * effect, weights * np.divide(known, total, out=np.ones(len(total)), where=total > 0)


def _earlier_sums(terms: FloatArray) -> FloatArray:
    sums = np.zeros_like(terms)
    np.cumsum(terms[..., :-1], axis=-1, out=sums[..., 1:])
    return sums
