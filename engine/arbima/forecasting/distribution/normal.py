"""The distribution that a model gives its own forecasts, and the same with its Box-Cox transform undone."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property

import numpy as np

from arbima.forecasting.distribution.errors import ForecastErrors
from arbima.forecasting.distribution.probabilities import Probabilities
from arbima.forecasting.distribution.protocol import Distribution, Sum
from arbima.forecasting.distribution.sampling import SampledTotals
from arbima.forecasting.doubles import DOUBLES
from arbima.interval.enclosures.report import Steps
from arbima.model.inputs.numbers import FloatArray
from arbima.model.inputs.options import ForecastOptions
from arbima.preparation import box_cox


@dataclass(frozen=True)
class Normal:
    """Jointly normal forecasts, on the transformed scale."""

    point: FloatArray
    std_error: FloatArray
    find_errors: Callable[[], ForecastErrors]  # called only for totals and paths

    @cached_property
    def errors(self) -> ForecastErrors:
        return self.find_errors()

    def quantiles(self, probabilities: Probabilities) -> FloatArray:
        return np.asarray(self.point + probabilities.normal_scores[:, None] * self.std_error)

    def paths(self, count: int, rng: np.random.Generator) -> FloatArray:
        return np.asarray(self.point + self.errors.scores(count, rng) * self.std_error)

    def total(self, steps: list[int], probabilities: Probabilities) -> Sum:
        point = math.fsum(self.point[steps])
        std_error = self.errors.std_error_of_sum(self.std_error, steps)
        return Sum(point, std_error, point + probabilities.normal_scores * std_error)


class AroundNormal(SampledTotals):
    """A base for empirical distributions. Their point forecasts and standard errors stay the model's."""

    def __init__(self, normal: Normal) -> None:
        self.normal = normal

    @property
    def point(self) -> FloatArray:
        return self.normal.point

    @property
    def std_error(self) -> FloatArray:
        return self.normal.std_error

    def std_error_of_total(self, steps: list[int]) -> float:
        return self.normal.errors.std_error_of_sum(self.std_error, steps)


class Untransformed(AroundNormal):
    """A distribution on the Box-Cox scale, taken to that of the series. Standard errors are to first order."""

    def __init__(self, normal: Normal, transformed: Distribution, power: Decimal, options: ForecastOptions) -> None:
        super().__init__(normal)
        self.transformed = transformed
        self.power = power
        # The formulas of the proof, so that an enclosure is of the very figure that it stands beside.
        self.formulas = Steps(DOUBLES, options, power, 1.0)
        moments = zip(normal.point.tolist(), normal.std_error.tolist(), strict=True)
        rows = [self.formulas.point(lead, mean, error) for lead, (mean, error) in enumerate(moments, 1)]
        self._point, self._std_error = np.array(rows).T

    @property
    def point(self) -> FloatArray:
        return np.asarray(self._point)

    @property
    def std_error(self) -> FloatArray:
        return np.asarray(self._std_error)

    def quantiles(self, probabilities: Probabilities) -> FloatArray:
        transformed = self.transformed.quantiles(probabilities)
        values = map(self.formulas.untransformed, transformed.ravel().tolist())
        return np.reshape([math.inf if value is None else value for value in values], transformed.shape)

    def paths(self, count: int, rng: np.random.Generator) -> FloatArray:
        return box_cox.inverse(self.transformed.paths(count, rng), self.power)
