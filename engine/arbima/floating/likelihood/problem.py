"""From a design to the arrays that the kernels take."""

from bisect import bisect_right
from dataclasses import replace
from itertools import accumulate

import numpy as np
from numpy.typing import NDArray

from arbima.floating.criterion import Criterion
from arbima.floating.likelihood.arrays import Problem, polynomial_length
from arbima.floating.likelihood.passes import run
from arbima.model.errors import ArbimaError, invalid
from arbima.model.inputs.numbers import FloatArray, IntArray
from arbima.preparation.design import Design
from arbima.preparation.drives import TAP

_NONE_MISSING = np.zeros(0, dtype=np.bool_)
_NO_INPUTS = np.zeros((0, 0))
_NO_TAPS = np.zeros(0, dtype=TAP)
# Of an array of doubles: what gaps' rows may always take, and what the Kalman filter's covariance may never pass.
_FEW_CELLS = 5_000_000
_MOST_CELLS = 25_000_000


def pose(design: Design, criterion: Criterion, beta: FloatArray | None = None) -> Problem:
    """With `beta` given, the regression is taken out of the response and has no rows."""
    rows = _data_rows(design, beta)
    if len(design.gaps) and criterion.conditional:
        raise invalid(
            "Conditional least squares cannot take a series with gaps. Use maximum_likelihood or "
            "unconditional_least_squares.",
            "/method",
        )
    if len(design.gaps) and not rows_are_cheaper(design):
        return _filtered(design, criterion, rows, design.gaps)
    return _problem(design, criterion, rows, design.gaps, _NONE_MISSING)


def pose_search(design: Design, criterion: Criterion) -> Problem:
    """The same, with the denominators as further factors if any is to be estimated. A point is then arma and delta."""
    drives = design.drives
    if drives is None:
        return pose(design, criterion)
    problem = pose(replace(design, columns=drives.rows[:-1], response=drives.rows[-1]), criterion)
    ends = [design.layout.arma_size + filter_.deltas.stop for filter_ in drives.filters]
    return problem._replace(bounds=np.append(problem.bounds, ends), inputs=drives.inputs, taps=drives.taps)


def pose_future(design: Design, beta: FloatArray, horizon: int) -> Problem:
    """The likelihood with `horizon` more gaps at its end, for the Kalman filter."""
    rows = _data_rows(design, beta)
    gaps = np.concatenate([design.gaps, len(design.series) + np.arange(horizon)])
    return _filtered(design, Criterion.LIKELIHOOD, np.hstack([rows, np.zeros((1, horizon))]), gaps)


def head(problem: Problem, length: int) -> Problem | None:
    """The problem of the first `length` values, less the rows that these do not determine. None if most are gaps."""
    rows = problem.rows[:, :length]
    missing = problem.missing[:length]
    terms = length - int(missing.sum()) - problem.first
    if terms < max(length // 4, 2 * len(rows)):
        return None
    keep = np.ones(len(rows), dtype=np.bool_)
    if len(rows) > 1:
        shorter = problem._replace(rows=rows.copy(), missing=missing)
        *_, norms, _ = run(shorter, np.zeros(problem.bounds[-1]), True)
        keep[:-1] = norms[:-1] > 1e-8
    flat = int(keep[: problem.flat].sum())
    return problem._replace(rows=rows[keep], flat=flat, missing=missing, terms=terms - flat)


def pass_cost(problem: Problem) -> int:
    """Roughly, in multiplications."""
    count, length = problem.rows.shape
    width = max(polynomial_length(problem, 0), polynomial_length(problem, 1))
    gain_cost = 2 * width
    if len(problem.missing):
        width += len(problem.differencing)
        gain_cost = (2 + width) * width
    return int(length * (gain_cost + count * width + count * count))


def factors_of(problem: Problem, places: IntArray) -> list[int]:
    """The factor that each of these places of a point belongs to."""
    bounds = problem.bounds.tolist()
    return [bisect_right(bounds, place) - 1 for place in places.tolist()]


def _data_rows(design: Design, beta: FloatArray | None) -> FloatArray:
    if beta is None:
        return np.concatenate((design.columns, design.response[None]))
    if not len(beta):
        return design.response[None].copy()
    return np.asarray(design.response - beta @ design.columns)[None]


def degrees(design: Design) -> tuple[int, int]:
    """Of the AR and MA polynomials, multiplied out."""
    p, q, seasonal_p, seasonal_q = design.layout.orders
    return p + seasonal_p * design.layout.period, q + seasonal_q * design.layout.period


def rows_are_cheaper(design: Design) -> bool:
    """A few gaps are cheapest as regressors, at O(g·(r + g)) a step; the Kalman filter takes any number at O(r²)."""
    ar, ma = degrees(design)
    count = len(design.gaps)
    state = max(ar + design.model.lost, ma) + 1
    quicker = count * (max(ar, ma) + 8 + count / 4) < state * (state + 8)
    small_enough = count * len(design.response) < max(_FEW_CELLS, 3 * state**2)
    return quicker and small_enough


def _filtered(design: Design, criterion: Criterion, rows: FloatArray, gaps: IntArray) -> Problem:
    """Gaps among the values that differencing uses up have no step of their own, so they remain regressors."""
    lost = design.model.lost
    ar, ma = degrees(design)
    if max(ar + lost, ma) ** 2 > _MOST_CELLS:
        raise ArbimaError(
            "too_large",
            f"{design.model} reaches back too far for a series with {len(design.gaps):,} gaps. Use Fourier terms in "
            "place of the seasonal ones.",
            "/model/seasonal_order",
        )
    missing = np.zeros(rows.shape[1], dtype=np.bool_)
    missing[gaps[gaps >= lost] - lost] = True
    return _problem(design, criterion, rows, gaps[gaps < lost], missing)


def _problem(
    design: Design, criterion: Criterion, rows: FloatArray, flat: IntArray, missing: NDArray[np.bool_]
) -> Problem:
    if len(flat):
        rows = np.concatenate((gap_effects(design.differencing, flat, rows.shape[1]), rows))
    first = degrees(design)[0] if criterion is Criterion.CONDITIONAL else 0
    if first >= design.observations:
        raise ArbimaError(
            "too_few_observations",
            f"The conditional sum starts after {first} values of the differenced series, which has only "
            f'{design.observations}. Give more values, or use presample "zeros" or maximum_likelihood.',
            "/series/values",
        )
    return Problem(
        rows=rows,
        flat=len(flat),
        missing=missing,
        differencing=design.differencing,
        bounds=np.array([0, *accumulate(design.layout.orders)]),
        period=int(design.layout.period),
        exact=not criterion.conditional,
        determinant=criterion is Criterion.LIKELIHOOD,
        first=first,
        terms=design.observations - first,
        inputs=_NO_INPUTS,
        taps=_NO_TAPS,
    )


def gap_effects(differencing: FloatArray, gaps: IntArray, length: int) -> FloatArray:
    effects = np.zeros((len(gaps), length))
    for lag in np.flatnonzero(differencing):
        places = gaps - (len(differencing) - 1) + lag
        inside = (places >= 0) & (places < length)
        effects[inside, places[inside]] = differencing[lag]
    return effects
