"""Against exact rationals."""

from fractions import Fraction

import numpy as np

from arbima.floating.double_double import filtered, inverse, product


def pairs(rng, *shape):
    return rng.uniform(-1, 1, shape) * (1 + 2.0**-55 * 1j * rng.uniform(-1, 1, shape))


def exact(array):
    return np.vectorize(lambda x: Fraction(x.real) + Fraction(x.imag), otypes=[object])(array)


def test_a_product_and_an_inverse():
    rows = pairs(np.random.default_rng(0), 4, 30)
    gram = product(rows, rows.T)
    assert abs(exact(gram) - exact(rows) @ exact(rows).T).max() < 1e-30
    assert abs(exact(inverse(gram)) @ exact(gram) - np.eye(4, dtype=int)).max() < 1e-30


def test_a_filtered_row_solves_its_difference_equation():
    rng = np.random.default_rng(1)
    top = pairs(rng, 3)
    bottom = np.array([1, 0.3, 0, -0.4], dtype=complex)
    rows = pairs(rng, 2, 25)
    for row, result in zip(exact(rows), exact(filtered(top, bottom, rows)), strict=True):
        assert abs(np.convolve(exact(bottom), result)[:25] - np.convolve(exact(top), row)[:25]).max() < 1e-30
