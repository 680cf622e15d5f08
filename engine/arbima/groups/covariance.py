"""The covariance of many series' forecast errors, shrunk towards its diagonal (Schäfer and Strimmer 2005).

From T errors of each series the sample covariance has rank T at most. So the shrunk one is a diagonal plus T outer
products, and is never formed: time and memory grow linearly with the count of series.
"""

from typing import NamedTuple

import numpy as np

from arbima.model.inputs.numbers import FloatArray

MOST_ERRORS = 150  # of each series, the latest
_FEWEST_ERRORS = 4  # with fewer, a series is taken to be uncorrelated with the others
_LEAST_SHRINKAGE = 0.05  # which keeps the covariance well away from singular


class Covariance(NamedTuple):
    """diag(own) + shared @ shared.T"""

    own: FloatArray  # [series]
    shared: FloatArray  # [series, time]


def shrunk_covariance(errors: FloatArray, std_errors: FloatArray) -> Covariance:
    """Returns the covariance with these standard errors, and with the shrunk correlations of `errors`.

    `errors` is [series, time], with NaN where an error is unknown.
    """
    unit_rows = _unit_rows(errors)
    kept = 1 - shrinkage(unit_rows)
    shared = np.sqrt(kept) * unit_rows * std_errors[:, None]
    return Covariance(std_errors**2 - (shared**2).sum(axis=1), shared)


def shrinkage(unit_rows: FloatArray) -> float:
    """Returns the sum of the correlations' sampling variances over the sum of their squares, off the diagonal."""
    count = unit_rows.shape[1]
    if count < _FEWEST_ERRORS:
        return 1.0
    squares = unit_rows**2
    squared_correlations = ((unit_rows.T @ unit_rows) ** 2).sum() - (squares.sum(axis=1) ** 2).sum()
    squared_products = (squares.sum(axis=0) ** 2).sum() - (squares**2).sum()
    variances = (count * squared_products - squared_correlations) / (count - 1)
    if variances >= squared_correlations or squared_correlations <= 0:
        return 1.0
    return max(float(variances / squared_correlations), _LEAST_SHRINKAGE)


def _unit_rows(errors: FloatArray) -> FloatArray:
    """Returns rows whose products are correlations. An unknown error counts as 0."""
    is_known = np.isfinite(errors)
    rows = np.where(is_known, errors, 0)[:, is_known.any(axis=0)]
    rows[is_known.sum(axis=1) < _FEWEST_ERRORS] = 0
    lengths = np.linalg.norm(rows, axis=1, keepdims=True)
    return np.asarray(rows / np.where(lengths > 0, lengths, 1))
