"""Sums of squares, innovations and predictions at given coefficients, in the standardised units of a design."""

import math
from dataclasses import dataclass

import numpy as np

from arbima.floating.criterion import Criterion
from arbima.floating.likelihood.passes import equalise, recursive_residuals, run
from arbima.floating.likelihood.prediction import by_gains, by_kalman, gains_are_cheaper
from arbima.floating.likelihood.problem import pose
from arbima.floating.process import as_vector
from arbima.model.inputs.numbers import FloatArray
from arbima.preparation.design import Design


@dataclass(frozen=True, slots=True)
class Evaluation:
    beta: FloatArray
    sum_of_squares: float
    log_det: float  # of Γ/σ², and of the gaps' normal matrix; 0 for a conditional sum


def evaluate(design: Design, criterion: Criterion, arma: FloatArray, beta: FloatArray | None = None) -> Evaluation:
    """Without `beta`, it is found by generalised least squares.

    S and log_det are NaN where an exact sum does not exist or doubles cannot reach it, as for an AR root on the circle.
    """
    problem = pose(design, criterion, beta)
    _, _, _, mix, norms, log_det = run(problem, as_vector(arma), True)
    total = math.nan if math.isnan(log_det) else float(norms[-1])
    return Evaluation(-mix[-1, problem.flat : -1] if beta is None else beta, total, log_det)


def innovations(design: Design, arma: FloatArray, beta: FloatArray) -> FloatArray:
    """One-step errors scaled to equal variance. NaN for gaps, and for values that only fix the differencing."""
    problem = pose(design, Criterion.LIKELIHOOD, beta)
    errors, weights, _, _, _, _ = run(problem, as_vector(arma), False)
    equalise(errors, weights)
    scaled = errors[:, : len(weights)]
    return recursive_residuals(np.ascontiguousarray(scaled.T)) if problem.flat else scaled[0]


def conditional_residuals(design: Design, criterion: Criterion, arma: FloatArray, beta: FloatArray) -> FloatArray:
    """The terms of a conditional sum, after NaN for the values that it starts from."""
    errors, weights, _, _, _, _ = run(pose(design, criterion, beta), as_vector(arma), False)
    return np.where(weights > 0, errors[0, : len(weights)], np.nan)


def predict(design: Design, arma: FloatArray, beta: FloatArray, horizon: int) -> tuple[FloatArray, FloatArray]:
    """The conditional mean and variance/σ² of the corrections to `horizon` placeholders whose response is zero."""
    route = by_gains if gains_are_cheaper(design, horizon) else by_kalman
    return route(design, as_vector(arma), beta, horizon)
