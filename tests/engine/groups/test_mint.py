"""Against the dense textbook formulas, and against scipy's bounded least squares."""

import numpy as np
import pytest
from scipy import sparse
from scipy.optimize import lsq_linear

from arbima.groups.covariance import shrunk_covariance
from arbima.groups.mint import Reconciler

# Two regions crossed with three products, and the total.
MEMBERSHIP = np.vstack([np.ones(6), np.kron(np.eye(2), np.ones(3)), np.kron(np.ones(2), np.eye(3))])
SUMMING = np.vstack([np.eye(6), MEMBERSHIP])
FREE = np.full(6, np.inf)


def simulated(seed):
    rng = np.random.default_rng(seed)
    errors = SUMMING @ (rng.normal(size=(6, 30)) + rng.normal(size=30)) + rng.normal(size=(12, 30))
    return errors, rng.uniform(0.5, 3, 12), rng.normal(1, 3, 12)


def dense_covariance(errors, std_errors):
    count = errors.shape[1]
    scaled = errors / np.sqrt((errors**2).mean(axis=1, keepdims=True))
    products = scaled[:, None] * scaled[None]
    correlations = products.mean(axis=2)
    variances = products.var(axis=2, ddof=1) / count
    apart = ~np.eye(len(errors), dtype=bool)
    shrinkage = variances[apart].sum() / (correlations[apart] ** 2).sum()
    assert 0.05 < shrinkage < 1
    return np.where(apart, (1 - shrinkage) * correlations, 1) * np.outer(std_errors, std_errors)


def reconciler(errors, std_errors):
    return Reconciler(sparse.csr_array(MEMBERSHIP), shrunk_covariance(errors, std_errors))


@pytest.mark.parametrize("seed", range(3))
def test_it_is_generalised_least_squares(seed):
    errors, std_errors, base = simulated(seed)
    weights = SUMMING.T @ np.linalg.inv(dense_covariance(errors, std_errors))
    expected = np.linalg.solve(weights @ SUMMING, weights @ base)
    assert reconciler(errors, std_errors).reconciled(base, -FREE, FREE) == pytest.approx(expected, abs=1e-7)


@pytest.mark.parametrize("seed", range(20))
def test_within_bounds_it_is_bounded_least_squares(seed):
    errors, std_errors, base = simulated(seed)
    whiten = np.linalg.inv(np.linalg.cholesky(dense_covariance(errors, std_errors)))
    expected = lsq_linear(whiten @ SUMMING, whiten @ base, (0, 1.5), method="bvls").x
    found = reconciler(errors, std_errors).reconciled(base, np.zeros(6), np.full(6, 1.5))
    assert found == pytest.approx(expected, abs=1e-7)


def test_series_without_error_stay_as_they_are():
    errors, std_errors, base = simulated(0)
    std_errors[[0, 1, 2, 7]] = 0  # a whole region, and its group
    base[7] = base[:3].sum()
    assert reconciler(errors, std_errors).reconciled(base, -FREE, FREE)[:3] == pytest.approx(base[:3])
    assert reconciler(0 * errors, 0 * std_errors).reconciled(base, -FREE, FREE) == pytest.approx(base[:6])
