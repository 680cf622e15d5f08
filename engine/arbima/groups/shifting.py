"""A forecast moved to its reconciled means.

Each series keeps the spread of its own forecast. MinT's formula would give a narrower one, which holds only if the
shrunk correlations were the true ones: they leave out most of what a group's errors share with its items'.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import TypeVar

import numpy as np

from arbima.model.inputs.numbers import FloatArray, IntArray
from arbima.model.results.forecasts import Forecast, Quantile, Step, Total
from arbima.model.results.parts import Limits, Quantity

Part = TypeVar("Part", Step, Total)


def at_leads(forecast: Forecast, leads: IntArray) -> Forecast:
    """Returns a forecast of every step with only these, from 0."""
    if len(leads) == len(forecast.steps):
        return forecast
    return replace(forecast, steps=[replace(forecast.steps[at], lead=lead) for lead, at in enumerate(leads, 1)])


def shifted(
    forecast: Forecast, means: FloatArray, lower: float, upper: float, stretch: FloatArray | None = None
) -> Forecast:
    """Returns the forecast with these means, and each step's spread times its `stretch`.

    Its quantiles stay within the bounds, and counts stay whole.
    """
    whole = all(value.estimate.is_integer() for step in forecast.steps for value in _ends(step))
    factors = np.ones(len(means)) if stretch is None else stretch
    moves = zip(forecast.steps, means.tolist(), factors.tolist(), strict=True)
    steps = [_moved(step, mean, factor, lower, upper, whole) for step, mean, factor in moves]
    totals = []
    for total in forecast.totals:
        span = slice(total.first - 1, total.last)
        count = len(means[span])
        factor = float(factors[span].mean())
        totals.append(_moved(total, float(means[span].sum()), factor, count * lower, count * upper, whole))
    return replace(forecast, steps=steps, totals=totals)


def _moved(part: Part, mean: float, factor: float, lower: float, upper: float, whole: bool) -> Part:
    own_mean = part.mean.estimate

    def moved(value: Quantity | None) -> Quantity | None:
        if value is None or value.estimate in (lower, upper):  # an outcome at a bound, such as no sale, stays possible
            return value
        shift = mean - own_mean + (factor - 1) * (value.estimate - own_mean)
        if whole and part.std_error.estimate > 0:
            shift = round(shift)
        return Quantity(min(max(value.estimate + shift, lower), upper))

    return replace(
        part,
        mean=Quantity(mean),
        std_error=Quantity(factor * part.std_error.estimate),
        limits=[Limits(each.level, moved(each.lower), moved(each.upper)) for each in part.limits],
        quantiles=[Quantile(each.probability, moved(each.value)) for each in part.quantiles],
    )


def _ends(step: Step) -> Sequence[Quantity]:
    values = [end for limits in step.limits for end in (limits.lower, limits.upper)]
    return [value for value in values + [each.value for each in step.quantiles] if value is not None]
