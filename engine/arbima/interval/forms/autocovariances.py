"""Sample autocovariances in balls."""

from collections.abc import Sequence

from flint import arb, arb_poly

from arbima.interval.arithmetic.balls import total
from arbima.interval.arithmetic.ladder import check_time

_BLOCK = 4096  # FLINT cannot be interrupted, so a long series is multiplied a block at a time


def sample_mean(values: Sequence[arb]) -> arb:
    return total(values) / len(values)


def sample_autocovariances(values: Sequence[arb], lags: int, centre: arb | None = None) -> list[arb]:
    """Σ(x[t] − centre)(x[t + k] − centre)/n for k = 0…lags. The centre is the sample mean unless given."""
    centre = sample_mean(values) if centre is None else centre
    deviations = [value - centre for value in values]
    sums = arb_poly()
    size = max(_BLOCK, 2 * lags)
    for start in range(0, len(deviations), size):
        check_time()
        block = deviations[start : start + size]
        product = arb_poly(block[::-1]) * arb_poly(deviations[start : start + size + lags])
        sums += product.right_shift(len(block) - 1).truncate(lags + 1)
    return [sums[lag] / len(values) for lag in range(lags + 1)]
