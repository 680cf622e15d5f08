"""Choosing the segments, and refusing at once a proof that would be too large or too slow. No proof rests on this."""

from collections.abc import Sequence

import numpy as np
from flint import ctx

from arbima.interval.arithmetic.balls import check_size
from arbima.interval.arithmetic.ladder import check_time
from arbima.interval.data import BallDesign, Coefficients
from arbima.interval.forms.exact.segments import LONG_PRESAMPLE
from arbima.model.results.parts import Reason, Unproved

# Costs are counted in products of two balls within a matrix product.
_SECONDS = 1e-8  # of one, on a quick machine
_INVERSE = 4  # products of matrices, for an inverse
_STEPS = 2  # of Newton's method, before the second derivatives
_CALL = 150  # of any operation on matrices
_ENTRY = 4  # of handling one entry in Python
_LARGEST_STEP = 4e8  # FLINT cannot be interrupted, so no single step may take more than seconds
_LENGTHS = [24 * 3**power // 2**power for power in range(24)]


def plan(data: BallDesign, coefficients: Coefficients, count: int, gaps: Sequence[int]) -> list[int]:
    """Where the segments end, counted back from the end of e: the last is 0."""
    p, q = data.degrees
    lost = data.model.lost
    variables = len({key for jet in coefficients.arma for key in jet.linear})
    # Whoever asks for first derivatives will need the second too.
    parts = (variables + 1) * (variables + 2) // 2
    pairs = (variables + 1) * (2 * variables + 1)
    steps = _STEPS if any(jet.order == 1 for jet in coefficients.arma) else 0
    check_size(4 * (parts + 2 * sum(bool(jet.linear) for jet in [*coefficients.beta, *coefficients.delta])) * count)
    if not gaps:
        cubes = p**3 + q**3 if variables else q**3
        _check(max(p, q) ** 3, cubes * (_INVERSE * (1 + steps) + variables))
        return [0]
    places = np.array(gaps) - lost
    state = max(q, p + lost)
    presample = max(q, lost - gaps[0])
    least = max(_identified(data, gaps, count + lost) - lost, p)
    choices = []
    for length in [length for length in _LENGTHS if length <= count - least] + [count + 1]:
        ends = np.arange(count, min(least, count) - 1, -length)[::-1]
        first, *later = np.diff(places.searchsorted(ends), prepend=0).tolist()
        size = presample + first
        width = presample + int(ends[0])
        written = size if presample < LONG_PRESAMPLE else first  # the rows that are written out
        largest = max(written * written * width, size**3)
        cost = written * (written + 2 * _ENTRY) * width / 2 + (1 + _INVERSE / pairs) * size**3
        if later:
            own = np.array(later, dtype=float)
            largest = max(largest, state * state * max(length, state), max(later) ** 2 * length)
            cost += 2 * state * state * length + len(later) * (14 * _CALL + (4 + _INVERSE / pairs) * state**3)
            cost += float(own @ ((own / 2 + state + _ENTRY) * length * 0.6 + 3 * state * (state + own)))
        choices.append(
            (largest > _LARGEST_STEP, cost, largest, max(written * width, size * size), (ends - count).tolist())
        )
    _, cost, largest, entries, best = min(choices)
    _check(largest, cost * (pairs + steps * (2 * variables + 1)))
    check_size(2 * parts * entries)
    return best  # type: ignore[no-any-return]


def _identified(data: BallDesign, gaps: Sequence[int], length: int) -> int:
    """A stretch from the start whose values settle all that the differencing leaves open, or the whole series."""
    _, seasonal, _, period = data.model.seasonal
    period = period if seasonal else 1
    needed = data.model.order[1] + seasonal
    seen = np.delete(np.arange(length), gaps)
    seasons = [seen[seen % period == season] for season in range(period if needed else 0)]
    return max((int(times[needed - 1]) + 1 if len(times) >= needed else length for times in seasons), default=0)


def _check(largest: float, products: float) -> None:
    if largest > _LARGEST_STEP:
        raise Unproved(Reason.TOO_LARGE, "the period, or the number of gaps, makes the proof's matrices too large")
    check_time(products * _SECONDS * max(1, ctx.prec / 256))
