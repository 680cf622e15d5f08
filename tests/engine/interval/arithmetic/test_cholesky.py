"""Checked Cholesky factors, against exact rationals."""

from fractions import Fraction

import numpy as np
import pytest
import scipy.linalg.lapack

from arbima.interval.arithmetic.cholesky import band_pivots, factor_above, factor_below
from arbima.interval.arithmetic.doubles import Doubles

exact = np.vectorize(Fraction, otypes=[object])


def exact_pivots(matrix):
    """The squares of the Cholesky diagonal, or None if the matrix is not positive definite."""
    rest, pivots = matrix.copy(), []
    while len(rest):
        if rest[0, 0] <= 0:
            return None
        pivots.append(rest[0, 0])
        rest = rest[1:, 1:] - np.outer(rest[1:, 0], rest[0, 1:]) / rest[0, 0]
    return pivots


def test_dense_pivots_are_below_the_exact_ones_or_refused():
    rng, refused = np.random.default_rng(2), 0
    for _ in range(120):
        thin = rng.standard_normal((4, 3))
        mid = thin @ thin.T + np.eye(4) * 10.0 ** rng.integers(-18, -10)
        mid = np.maximum(mid, mid.T)
        rad = np.full((4, 4), rng.choice([0, 1e-14]))
        signs = np.sign(np.linalg.eigh(mid)[1][:, 0]).astype(int)
        pivots, worst = (
            factor_below(Doubles(mid, rad)).diagonal(),
            exact_pivots(exact(mid) - exact(rad) * np.outer(signs, signs)),
        )
        if np.isfinite(pivots).all():
            assert (exact(pivots) ** 2 <= worst).all()
        else:
            refused += 1
    assert 20 < refused < 100


@pytest.mark.parametrize("radius", [0, 1e-6])
def test_band_pivots_are_below_the_exact_ones(radius):
    leading, n = np.array([[1.0, -2, 1], [-2, 5, -4], [1, -4, 6]]), 12  # a double root on the circle
    lower = np.eye(n, dtype=int) - 2 * np.eye(n, k=-1, dtype=int) + np.eye(n, k=-2, dtype=int)
    lags = np.subtract.outer(range(n), range(n))
    worst = exact((lower @ lower.T).astype(float)) - Fraction(radius) * (abs(lags) <= 2).astype(object)
    pivots = band_pivots(Doubles(leading, np.full((3, 3), float(radius))), n)
    assert (exact(pivots) ** 2 <= exact_pivots(worst)).all()
    assert pivots.min() > 0.98


def test_an_indefinite_band_is_refused():
    assert np.isnan(band_pivots(Doubles.of([[1.0, -0.51], [-0.51, 1]]), 100)).all()


@pytest.mark.parametrize("seed", range(4))
def test_factors_bound_a_matrix_whose_rows_differ_in_scale(seed):
    rng = np.random.default_rng(seed)
    half = rng.standard_normal((5, 6)) * 10.0 ** rng.integers(-30, 30, (5, 1))
    matrix = Doubles.of(half) @ half.T
    true = exact(half) @ exact(half).T
    below = exact(factor_below(matrix))
    above = exact(factor_above(matrix))
    assert exact_pivots(true - below @ below.T)
    assert exact_pivots(above @ above.T - true)
    assert above.diagonal().astype(float) == pytest.approx(below.diagonal().astype(float), rel=1e-9)


@pytest.mark.parametrize("place", [(0, 3), (1, 3)])
def test_a_wrong_band_factor_from_lapack_is_refused(monkeypatch, place):
    honest = scipy.linalg.lapack.dpbtrf

    def wrong(band, **options):
        factor, failed = honest(band, **options)
        factor[place] *= 1 + 1e-12
        return factor, failed

    leading = Doubles.of([[2.0, -1], [-1, 2]])
    assert np.isfinite(band_pivots(leading, 8)).all()
    monkeypatch.setattr(scipy.linalg.lapack, "dpbtrf", wrong)
    assert np.isnan(band_pivots(leading, 8)).all()


@pytest.mark.parametrize("place", [(1, 1), (1, 0)])
def test_a_wrong_dense_factor_from_lapack_is_refused(monkeypatch, place):
    matrix = np.array([[2.0, -1], [-1, 2]])
    assert np.isfinite(factor_below(Doubles.of(matrix))).all()
    wrong = np.linalg.cholesky(matrix)
    wrong[place] *= 1 + 1e-12
    monkeypatch.setattr(scipy.linalg.lapack, "dpotrf", lambda *_, **__: (wrong, 0))
    assert np.isnan(factor_below(Doubles.of(matrix))).all()
