"""Backcasts in doubles: the means of the values before a series, given the series.

Repeated backward and forward passes converge to them, but ever more slowly as an MA root nears the unit circle.
They are solved for directly here, as in interval/backcasting.py.
"""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from arbima.floating.process import arma_filter, psi_weights
from arbima.model.inputs.numbers import FloatArray

_ONE = np.ones(1)
_NEGLIGIBLE = 1e-20


def backcasts(ar: FloatArray, ma: FloatArray, rows: FloatArray, count: int) -> FloatArray:
    """`count` values before each row, oldest first. `ar` and `ma` are polynomials from lag 0."""
    p = len(ar) - 1
    q = len(ma) - 1
    presample = max(q, p - rows.shape[1])
    result = np.zeros((len(rows), count))
    for x, row in zip(_first_values(ar, ma, rows, presample), result, strict=True):
        impulses = np.concatenate([arma_filter(ar, _ONE, x[:p][::-1]), np.zeros(count + q)])
        past = np.concatenate([arma_filter(_ONE, ar, impulses)[p:][::-1], x[:presample]])
        row[:] = arma_filter(ma, _ONE, past)[q + presample :]
    return result


def backcast_shocks(ar: FloatArray, ma: FloatArray, rows: FloatArray, count: int) -> FloatArray:
    """For each row, the shocks at its `count` backcasts and then at its own values."""
    return _filtered(ar, ma, np.hstack([backcasts(ar, ma, rows, count), rows]))


def _first_values(ar: FloatArray, ma: FloatArray, rows: FloatArray, presample: int) -> FloatArray:
    """The start of the AR process x = w/θ(B), at its mean given each row, from `presample` steps before it."""
    p = len(ar) - 1
    kept = max(p, presample)
    if not presample:
        return rows[:, :kept]
    weights = psi_weights(ma, _ONE, presample + rows.shape[1])
    length = min(len(weights), int(np.flatnonzero(~(np.abs(weights) < _NEGLIGIBLE))[-1]) + presample + p + 1)
    x = _filtered(_ONE, ma, np.hstack([np.zeros((len(rows), presample)), rows[:, : length - presample]]))
    effects = _delays(weights[:kept], presample)
    shocks = _delays(arma_filter(ar, _ONE, weights[:length]), presample)
    hankel = np.concatenate([ar, np.zeros(p)])[1 + np.add.outer(np.arange(p), np.arange(p))]
    corner = effects[:, :p] @ hankel
    normal = shocks @ shocks.T - corner @ corner.T
    cross = shocks @ _filtered(ar, _ONE, x).T - corner @ (hankel @ x[:, :p].T)
    return np.asarray(x[:, :kept] - np.linalg.solve(normal, cross).T @ effects)


def _delays(values: FloatArray, count: int) -> FloatArray:
    """Row i is `values` after i zeros."""
    return np.ascontiguousarray(sliding_window_view(np.concatenate([np.zeros(count - 1), values]), len(values))[::-1])


def _filtered(numerator: FloatArray, denominator: FloatArray, rows: FloatArray) -> FloatArray:
    return np.array([arma_filter(numerator, denominator, row) for row in rows])
