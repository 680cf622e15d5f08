"""Against the sums written out in whole numbers."""

import numpy as np
import pytest
from flint import arb, arb_poly

from arbima.interval.arithmetic.delays import delayed_dots, leading_dots
from arbima.interval.arithmetic.ladder import working
from arbima.interval.arithmetic.sequences import Bounds, Terms


def cut(values, kept):
    """All but the first `kept` terms are left to the bound on the remainder."""
    sizes = [arb(int(np.abs(part).sum())) for part in (values[:kept], values[kept:])]
    return Terms(arb_poly(values[:kept].tolist()), len(values), Bounds(*sizes))


@pytest.mark.parametrize(("count", "length", "kept"), [(7, 20, 25), (3, 25, 25), (9, 6, 25), (1, 5, 25), (6, 20, 17)])
def test_dots_of_delayed_copies(count, length, kept):
    a, b = np.random.default_rng(count).integers(-9, 10, (2, 25))
    delays = [0, 2, 5, 19, 23]
    with working(100):
        sequences = cut(a, kept), cut(b, kept)
        leading = leading_dots(*sequences, count, length)
        delayed = delayed_dots(*sequences, count, delays, length).tolist()
    for i in range(count):
        for j, found in zip([*range(count), *delays], leading[i] + delayed[i], strict=True):
            exact = sum(int(a[t - i] * b[t - j]) for t in range(max(i, j), length))
            assert found.contains(exact)
            assert found.is_exact() or kept < 25
