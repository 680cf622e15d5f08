"""Bounds on quadratic functions of the errors, against exact rationals at every corner of the box."""

import itertools
from fractions import Fraction

import numpy as np
import pytest
from flint import arb

from arbima.hints.rounded.equations import ascend
from arbima.interval.arithmetic.balls import ball
from arbima.interval.arithmetic.doubles import Doubles
from arbima.interval.arithmetic.ladder import working
from arbima.interval.uncertain.bounds.statistics import Statistic, Statistics

exact = np.vectorize(lambda x: Fraction(float(x)), otypes=[object])


def wild(statistics, slope, lags, peak):
    return np.random.default_rng(0).standard_normal(slope.shape)


@pytest.mark.parametrize("centred", [False, True])
@pytest.mark.parametrize(("bend", "hint"), [(0, ascend), (Fraction(1, 1000), ascend), (1, ascend), (1, wild)])
def test_a_combination_is_bounded_at_every_corner_whatever_the_hint(centred, bend, hint):
    rng = np.random.default_rng(1)
    radii = exact(rng.integers(1, 9, 6)) / 70
    linear = exact(rng.integers(-99, 99, (2, 6))) / 3
    lags = exact(rng.integers(-99, 99, (2, 3))) / 7 * bend
    weights = rng.standard_normal((3, 2))
    with working(128):
        each = [Statistic([*map(ball, a)], [*map(ball, b)]) for a, b in zip(linear, lags, strict=True)]
        statistics = Statistics([*map(ball, radii)], 2, each, centred)
        upper = statistics.upper(Doubles.of(weights), hint)
        spread = statistics.spread(Doubles.of(weights))
    values = []
    for signs in itertools.product([-1, 1], repeat=6):
        errors = radii * signs
        v = errors - errors.sum() / 6 if centred else errors
        values.append(exact(weights) @ (linear @ errors + lags @ [v[lag:] @ v[: 6 - lag] for lag in range(3)]))
    highest = np.max(values, axis=0)
    assert (highest <= exact(upper)).all()
    assert (np.abs(values).max(axis=0) <= exact(spread)).all()
    if bend < 1:
        assert upper == pytest.approx(highest.astype(float), rel=1e-4)


def test_a_statistic_that_underflows_is_still_bounded():
    statistics = Statistics([arb(1)], 1, [Statistic([arb("1e-330")])])
    assert statistics.upper(Doubles.of([[1e100]]), ascend)[0] >= 1e-230
