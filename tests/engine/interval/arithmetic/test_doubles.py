"""The rounding-error bounds, against exact rationals."""

from fractions import Fraction

import numpy as np
import pytest
from flint import arb
from mpmath import mp, mpf

from arbima.interval.arithmetic.doubles import (
    UNIT,
    Doubles,
    above,
    inner_products,
    lengths,
    log_product,
    product,
    rounded_down,
    rounded_up,
    spectral_norm,
)
from arbima.interval.arithmetic.ladder import working

exact = np.vectorize(Fraction, otypes=[object])


def drawn(rng, shape, radius):
    """Doubles, and a corner of them."""
    mid = rng.standard_normal(shape) * 10.0 ** rng.integers(-8, 8, shape)
    rad = np.abs(mid) * radius
    return Doubles(mid, rad), exact(mid) + exact(rad) * rng.choice([-1, 1], shape)


@pytest.mark.parametrize("radius", [0, 1e-16, 0.5])
def test_a_formula_holds_its_exact_value(radius):
    rng = np.random.default_rng(0)
    for _ in range(10):
        (a, x), (b, y), plain = drawn(rng, (4, 4), radius), drawn(rng, (4, 4), radius), rng.standard_normal((4, 4))
        z = exact(plain)
        for found, true in [
            (a + b, x + y),
            (a - plain, x - z),
            (a * b, x * y),
            (a @ b, x @ y),
            (plain @ a, z @ x),
            (a.sum(), x.sum(axis=-1)),
            (inner_products(a, b), x.T @ y),
            (product(np.convolve, a[0], b[0], 4), np.convolve(x[0], y[0])),
            (a.mT @ a - b @ plain * 0.1, x.T @ x - y @ z * Fraction(0.1)),
        ]:
            assert (abs(exact(found.mid) - true) <= exact(found.rad)).all()
            assert ((exact(found.lower) <= true) & (true <= exact(found.upper))).all()
            assert (abs(true) <= exact(found.magnitude)).all()


def test_underflow_and_balls_are_held():
    tiny = Doubles.of([1e-200]) * 1e-200
    assert tiny.rad[0] > 0
    with working(256):
        third = Doubles.holding([arb(1) / 3])
    assert abs(Fraction(third.mid[0]) - Fraction(1, 3)) <= Fraction(third.rad[0]) < 1e-16


def test_logarithms_hold_their_value():
    rng = np.random.default_rng(1)
    cases = [[0.5], [1.0], [1 - 2**-53], [5e-324], [1e308] * 3, rng.uniform(0.5, 2, 1500), *rng.uniform(0, 9, (200, 1))]
    with mp.workdps(40):
        for values in cases:
            found = log_product(np.array(values))
            assert abs(mp.fsum(mp.log(mpf(v)) for v in values) - float(found.mid)) <= float(found.rad) < 1e-11


def test_a_sum_that_loses_every_small_term_is_held():
    """Added from the left, each small term is rounded away, which nearly attains the allowance."""
    terms = np.array([1.0] + [UNIT] * 200)
    true = exact(terms).sum()
    found = product(lambda a, b: np.cumsum(a * b)[-1], Doubles.of(terms), np.ones(201), 201)
    assert found.mid == 1
    assert 0.98 * found.rad < true - 1 <= Fraction(found.rad)
    assert Fraction(above(np.cumsum(terms))[-1]) >= true


def test_an_underflow_that_is_then_magnified_is_held():
    found = Doubles.of([1e-310 / 3]) * 1.1e300
    assert abs(Fraction(found.mid[0]) - Fraction(1e-310 / 3) * Fraction(1.1e300)) <= Fraction(found.rad[0])


@pytest.mark.parametrize("scale", [1.0, 1e-170, 1e150])
def test_lengths_and_norms_are_upper_bounds(scale):
    columns = np.random.default_rng(3).standard_normal((9, 40)) * scale
    assert (exact(lengths(columns)) ** 2 >= (exact(columns) ** 2).sum(axis=0)).all()
    # The norm of a constant matrix is its order times the entry.
    entry = columns[0, 0]
    bound = spectral_norm(Doubles(np.full((7, 7), entry), np.full((7, 7), scale)))
    assert Fraction(bound) >= 7 * (abs(Fraction(entry)) + Fraction(scale))


@pytest.mark.parametrize("value", [Fraction(1, 3), Fraction(-7, 10), Fraction(1, 10**330), Fraction(10**300, 7)])
def test_a_ball_is_rounded_outward(value):
    with working(256):
        ball = arb(value.numerator) / value.denominator
        assert Fraction(rounded_down(ball)) <= value <= Fraction(rounded_up(ball))
        held = Doubles.holding([ball])
    assert abs(Fraction(held.mid[0]) - value) <= Fraction(held.rad[0])


def test_what_is_not_finite_has_no_bound():
    with np.errstate(all="ignore"):
        overflowed = Doubles.of([1e200]) * 1e200
        assert (overflowed.lower[0], overflowed.upper[0]) == (-np.inf, np.inf)
    assert (rounded_down(arb.nan()), rounded_up(arb.nan())) == (-np.inf, np.inf)
