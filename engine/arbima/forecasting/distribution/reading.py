"""Reading the forecast that a caller asked for from a distribution."""

import math
from collections.abc import Sequence
from typing import Literal

import numpy as np

from arbima.forecasting.distribution.probabilities import Probabilities
from arbima.forecasting.distribution.protocol import Distribution
from arbima.forecasting.doubles import DOUBLES
from arbima.interval.enclosures.report import out_of_range
from arbima.model.inputs.numbers import as_decimal
from arbima.model.inputs.options import ForecastOptions, Span
from arbima.model.results.forecasts import Forecast, Quantile, Step, Total
from arbima.model.results.parts import Limits, Quantity

_VALUES_AT_ONCE = 1_000_000


def read_forecast(
    distribution: Distribution,
    options: ForecastOptions,
    times: Sequence[str | None],
    *,
    point: Literal["mean", "median"],
    limits_from: Literal["model", "bootstrap", "backtest"],
) -> Forecast:
    """The forecast, unproved. `point` and `limits_from` are its labels.

    The distribution and `times` cover `options.horizon` steps. Where some of these are skipped, totals and paths
    leave them out at once, and `OpenSteps.thinned` takes them from the steps afterwards.
    """
    reader = _Reader(distribution, options)
    with np.errstate(all="ignore"):  # an overflow shows in the results, which are checked
        steps = reader.steps(times)
        totals = [reader.total(span, steps) for span in options.totals]
        paths = reader.paths()
    return Forecast(steps, [], [], point, limits_from, totals, paths)


def read_steps(distribution: Distribution, options: ForecastOptions, times: Sequence[str | None]) -> list[Step]:
    """The steps of that forecast alone."""
    with np.errstate(all="ignore"):
        return _Reader(distribution, options).steps(times)


def probabilities_asked(options: ForecastOptions) -> Probabilities:
    """Those of the quantiles, and then those of the prediction limits."""
    return Probabilities.of(options.quantiles, options.levels)


class _Reader:
    def __init__(self, distribution: Distribution, options: ForecastOptions) -> None:
        self.distribution = distribution
        self.options = options
        self.asked = probabilities_asked(options)
        self.probabilities = [float(as_decimal(probability)) for probability in options.quantiles]
        self.levels = [float(as_decimal(level)) for level in options.levels]

    def steps(self, times: Sequence[str | None]) -> list[Step]:
        points = self.distribution.point.tolist()
        errors = self.distribution.std_error.tolist()
        quantiles = self.distribution.quantiles(self.asked).T.tolist()
        rows = zip(times, points, errors, quantiles, strict=True)
        return [
            Step(lead, time, DOUBLES.quantity(point), DOUBLES.quantity(error), *self._labelled(values))
            for lead, (time, point, error, values) in enumerate(rows, 1)
        ]

    def total(self, span: Span, steps: list[Step]) -> Total:
        summed = list(self.options.steps_in(span))
        if len(summed) == 1:
            step = steps[summed[0]]
            return Total(span.first, span.last, step.mean, step.std_error, step.limits, step.quantiles)
        total = self.distribution.total(summed, self.asked)
        mean = DOUBLES.quantity(total.point)
        std_error = DOUBLES.quantity(total.std_error)
        return Total(span.first, span.last, mean, std_error, *self._labelled(total.quantiles.tolist()))

    def paths(self) -> list[list[float]]:
        options = self.options
        if not options.paths:
            return []
        rng = np.random.default_rng(options.seed)
        batch = max(1, _VALUES_AT_ONCE // options.horizon)  # skipped steps are simulated too, and can be most
        paths: list[list[float]] = []
        while len(paths) < options.paths:
            count = min(batch, options.paths - len(paths))
            drawn = self.distribution.paths(count, rng)[:, options.reported]
            if not np.isfinite(drawn).all():
                raise out_of_range("A simulated path")
            paths += drawn.astype(np.float64).tolist()
        return paths

    def _labelled(self, values: list[float]) -> tuple[list[Limits], list[Quantile]]:
        """The prediction limits and the quantiles, from a value for each of the probabilities asked."""
        ends = iter([_unless_unbounded(value) for value in values])
        quantiles = [Quantile(probability, next(ends)) for probability in self.probabilities]
        limits = [Limits(level, next(ends), next(ends)) for level in self.levels]
        return limits, quantiles


def _unless_unbounded(value: float) -> Quantity | None:
    return None if value == math.inf else DOUBLES.quantity(value)
