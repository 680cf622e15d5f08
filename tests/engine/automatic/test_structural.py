"""The filter and the smoother against the dense covariance matrix of the same model."""

import numpy as np
import pytest

from arbima.automatic.structural import Filter, Smoothed, extra_for_gaps


def test_scores_and_left_out_values_match_dense_algebra():
    length = 25
    variances = white, level, slope, memory, phi = np.array([0.4, 0.2, 0.01, 0.39, 0.6])
    values = np.random.default_rng(0).standard_normal(length).cumsum()
    values[[7, 8, 20]] = np.nan
    ages = np.subtract.outer(np.arange(length), np.arange(length))
    shapes = [ages == 0, ages >= 0, np.maximum(ages, 0)]
    signal = level * shapes[1][:, 1:].astype(float) @ shapes[1][:, 1:].T + slope * shapes[2][:, 1:] @ shapes[2][:, 1:].T
    signal += memory / (1 - phi**2) * phi ** np.abs(ages) + 1e7 * (1 + np.outer(ages[:, 0], ages[:, 0]))
    seen = ~np.isnan(values)
    inverse = np.linalg.inv((signal + white * np.eye(length))[np.ix_(seen, seen)])
    smoothed = Smoothed(values, Filter(variances, extra_for_gaps(values)))
    for kind, shape in enumerate(shapes):
        columns = shape[seen].astype(float)
        assert smoothed.scores[kind] == pytest.approx(columns.T @ inverse @ values[seen], abs=1e-4)
        assert smoothed.noise.information[:, kind] == pytest.approx(np.diag(columns.T @ inverse @ columns), abs=1e-3)
    expected, _ = smoothed.left_out()
    assert expected[seen] == pytest.approx(values[seen] - inverse @ values[seen] / np.diag(inverse), abs=1e-4)
    filled = signal[np.ix_(~seen, seen)] @ np.linalg.solve(
        (signal + white * np.eye(length))[np.ix_(seen, seen)], values[seen]
    )
    assert expected[~seen] == pytest.approx(filled, abs=1e-3)
