"""When a series began, and what its zeros mean: low demand, or that nothing could be sold."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from arbima.automatic.occasions import EASTER
from arbima.automatic.zeros import holds
from arbima.model.inputs.auto_model import Closure, Zeros
from arbima.model.inputs.effects import Days
from arbima.model.inputs.numbers import FloatArray
from arbima.preparation.dates import calendar_of
from arbima.preparation.frequency import Frequency
from arbima.preparation.timeline import Timeline

_UNLIKELY = 1e-3  # the chance of a run of zeros, below which it needs an explanation
_SMALL_COUNT = 10  # a mean, below which whole numbers are counts
_AS_A_RULE = 0.75  # the share of zeros that makes a closure
_FEWEST_SALES = 3


def launch_position(values: FloatArray) -> int:
    """Returns the position of the first sale, if the zeros before it are too many for chance; or else 0."""
    seen = np.flatnonzero(~np.isnan(values))
    sales = np.flatnonzero(values[seen])
    if not len(sales) or np.nanmin(values) < 0:
        return 0
    later = len(seen) - sales[0]
    if later < 2:
        return 0
    # Laplace's rule of succession, for each of the leading zeros in turn. The first sale was bound to be one.
    zeros = later - len(sales)
    log_chance = sum(math.log((zeros + 1 + run) / (later + 1 + run)) for run in range(min(sales[0], 1000)))
    return int(seen[sales[0]]) if log_chance < math.log(_UNLIKELY) else 0


def are_small_counts(values: FloatArray) -> bool:
    """Whole numbers that are small and scatter as counts do, or a sale or two among zeros."""
    present = values[~np.isnan(values)]
    if present.min() < 0 or (present % 1).any() or not present.any():
        return False
    if present.mean() >= _SMALL_COUNT:
        return bool(np.count_nonzero(present) < min(_FEWEST_SALES, len(present) / 2))
    scatter = np.mean(np.diff(present) ** 2) / 2
    return bool(scatter > 0.3 * present.mean())


def zeros_stand_apart(values: FloatArray) -> bool:
    """Whether there are zeros, and hardly any values near them."""
    present = values[~np.isnan(values)]
    sales = present[present != 0]
    if len(sales) == len(present) or len(sales) < _FEWEST_SALES or sales.min() < 0:
        return False
    usual = float(np.median(sales))
    if not (sales % 1).any() and usual < _SMALL_COUNT:
        # A Poisson count of this size is zero so often.
        zeros = len(present) - len(sales)
        return bool(np.mean(sales == 1) < 0.1 and zeros > 3 + 5 * len(present) * math.exp(-usual))
    return are_far_from_zero(sales)


def are_far_from_zero(sales: FloatArray) -> bool:
    return bool(np.mean(sales < np.median(sales) / 10) < 0.03)


def find_zeros(timeline: Timeline, values: FloatArray) -> Zeros:
    """Returns the rules that explain the zeros, chosen greedily, and the chance of one that they do not explain."""
    zero = values == 0
    left = ~np.isnan(values)
    left[np.flatnonzero(left & ~zero)[-1] + 1 :] = False  # a final run of zeros is no rule
    rules = [(closure, holds(closure, timeline)) for closure in _rules(timeline, zero, left)]
    closures = []
    while rules and (zero & left).any():
        gains = [_gain(zero[left], applies[left]) for _, applies in rules]
        best = int(np.argmax(gains))
        if gains[best] < math.log(len(rules) + 1):
            break
        closure, applies = rules.pop(best)
        closures.append(replace(closure, chance=round(float(zero[left & applies].mean()), 4)))
        left &= ~applies
    return Zeros(tuple(closures), _stray_chance(zero[left]))


def _gain(zero: NDArray[np.bool_], applies: NDArray[np.bool_]) -> float:
    """Returns the log-likelihood that a rule gains, if it applies more than once and seldom fails."""
    count = np.count_nonzero(applies)
    if count < 2 or count == len(zero) or zero[applies].mean() < _AS_A_RULE:
        return 0.0
    return _log_likelihood(zero[applies]) + _log_likelihood(zero[~applies]) - _log_likelihood(zero)


def _log_likelihood(zero: NDArray[np.bool_]) -> float:
    counts = (np.count_nonzero(zero), np.count_nonzero(~zero))
    return sum(count * math.log(count / len(zero)) for count in counts if count)


def _stray_chance(zero: NDArray[np.bool_]) -> float:
    """A long run, such as a refit or a lockdown, is one event: only its first three zeros count."""
    in_long_run = np.zeros(len(zero), dtype=np.bool_)
    if len(zero) > 3 and np.mean(zero[1:] & ~zero[:-1]) < 0.05:
        in_long_run[3:] = zero[3:] & zero[2:-1] & zero[1:-2] & zero[:-3]
    return round(float(zero[~in_long_run].mean()), 4)


def _rules(timeline: Timeline, zero: NDArray[np.bool_], seen: NDArray[np.bool_]) -> Iterator[Closure]:
    series = timeline.series
    for name, column in series.regressors.items():
        levels = np.unique(column.doubles)
        if len(levels) == 2:
            yield from (Closure(f"{name} is {level:g}", 1, regressor=name, value=level) for level in levels.tolist())
    cycles = Frequency.parse(series.frequency).cycles if series.frequency else [7, 12, 24]
    for period in [int(cycle) for cycle in cycles if cycle % 1 == 0 and 2 * cycle <= len(series)]:
        phases = timeline.clock[seen] % period
        totals = np.bincount(phases, minlength=period)
        zeros = np.bincount(phases, zero[seen], period)
        closed = np.flatnonzero((totals >= 2) & (zeros >= 0.9 * totals))
        by_chance = period * float(zero[seen].mean()) ** float(totals[closed].sum())
        if len(closed) and by_chance < _UNLIKELY * period:
            yield Closure(f"the same steps of every {period}", 1, period=period, phases=tuple(closed.tolist()))
    calendar = calendar_of(series)
    if calendar is None or calendar.months:
        return
    yield from (Closure(name, 1, Days(occasion=name)) for name in timeline.occasions)
    if EASTER in timeline.occasions:
        yield Closure("Good Friday", 1, Days(occasion=EASTER, first=-2, last=-2))
        yield Closure("Easter Monday", 1, Days(occasion=EASTER, first=1, last=1))
    days = np.unique(timeline.day_spans[0][zero]).astype("datetime64[D]")
    dates, years = np.unique([str(day)[-5:] for day in days], return_counts=True)
    if len(days) < np.ptp(timeline.day_spans[0]) / 3:
        yield from (Closure(f"{date} of each year", 1, Days(yearly=date)) for date in dates[years >= 2].tolist())
