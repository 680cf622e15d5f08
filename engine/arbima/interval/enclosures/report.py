"""The figures that follow from an estimate, written once for doubles and for balls."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from decimal import MAX_PREC, Context, Decimal
from functools import cached_property
from typing import Any, Generic, Protocol, TypeVar

from flint import arb

from arbima.interval.arithmetic import balls
from arbima.interval.enclosures.student import student_quantile
from arbima.model.errors import ArbimaError
from arbima.model.inputs.numbers import Number, as_decimal
from arbima.model.inputs.options import ForecastOptions
from arbima.model.results.forecasts import Forecast, Origin, Quantile, Step
from arbima.model.results.parts import Limits, Parameter, Quantity
from arbima.preparation.layout import Layout, Slot

T = TypeVar("T", float, arb)

_LARGEST_LOG = 700  # of a double, with room to spare
_EXACT = Context(prec=MAX_PREC)  # sums and products are not rounded


class Arithmetic(Protocol[T]):
    def number(self, value: Number) -> T: ...
    def sqrt(self, value: T) -> T: ...
    def exp(self, value: T) -> T: ...
    def log1p(self, value: T) -> T: ...
    def positive(self, value: T) -> bool: ...

    def quantile(self, level: Number) -> T:
        """The z for which a standard normal variable lies within ±z with probability `level`."""

    def quantity(self, value: T, scale: float) -> Quantity: ...


class Balls:
    """Each operation raises Unproved rather than guess."""

    def __init__(self, digits: int) -> None:
        self.digits = digits
        self._quantiles: dict[Decimal, arb] = {}

    def number(self, value: Number) -> arb:
        return balls.ball(value)

    def sqrt(self, value: arb) -> arb:
        return value.sqrt()

    def exp(self, value: arb) -> arb:
        return value.exp()

    def log1p(self, value: arb) -> arb:
        return value.log1p()

    def positive(self, value: arb) -> bool:
        if not (value > 0 or value <= 0):
            raise balls.too_wide("a forecast could not be told from the edge of the Box-Cox transform")
        return bool(value > 0)

    def quantile(self, level: Number) -> arb:
        level = as_decimal(level)  # a float equals its binary value, but stands for its repr
        if level not in self._quantiles:
            self._quantiles[level] = balls.ball(level).erfinv() * arb(2).sqrt()
        return self._quantiles[level]

    def quantity(self, value: arb, scale: float) -> Quantity:
        return balls.quantity(value, self.digits, scale)


def parameter(
    arithmetic: Arithmetic[T],
    slot: Slot,
    value: T,
    variance: T | None,
    level: Number,
    scale: float,
    degrees: int | None = None,
) -> Parameter:
    """`value` is in the engine's sign. With `degrees` of freedom, the limits and the p value are Student's."""
    value = value * slot.sign
    estimate = arithmetic.quantity(value, scale)
    if variance is None:
        return Parameter(slot.name, estimate, fixed=slot.fixed is not None)
    error = arithmetic.sqrt(variance)
    quantile = arithmetic.quantile(level) if degrees is None else _student(value, as_decimal(level), degrees)
    std_error = arithmetic.quantity(error, scale)
    margin = quantile * error
    limits = Limits(
        float(level), arithmetic.quantity(value - margin, scale), arithmetic.quantity(value + margin, scale)
    )
    t = estimate.estimate / std_error.estimate if std_error.estimate else None
    return Parameter(slot.name, estimate, std_error, t, None if t is None else _p_value(t, degrees), limits)


def _student(like: T, level: Decimal, degrees: int) -> T:
    if isinstance(like, arb):
        return student_quantile(balls.ball(level), degrees)
    from scipy.special import stdtrit  # slow to import, and seldom needed

    return -float(stdtrit(degrees, float((1 - level) / 2)))


def _p_value(t: float, degrees: int | None) -> float:
    if degrees is None:
        return math.erfc(abs(t) / math.sqrt(2))
    from scipy.special import stdtr

    return 2 * float(stdtr(degrees, -abs(t)))


def constant(layout: Layout, arma: Sequence[Any], beta: Sequence[Any]) -> Any:
    """μφ(1)Φ(1), or the integer 0."""
    ar, _, sar, _ = layout.split(arma)
    return beta[0] * (1 - sum(ar)) * (1 - sum(sar)) if layout.has_mean else 0


@dataclass(frozen=True)
class Steps(Generic[T]):
    """Turns means and standard errors on the transformed scale into steps on the scale of the series."""

    arithmetic: Arithmetic[T]
    options: ForecastOptions
    power: Decimal | None
    scale: float

    def step(self, lead: int, time: str | None, mean: T, error: T) -> Step:
        limits = []
        for level, quantile in self._levels:
            margin = quantile * error
            limits.append(Limits(level, self._end(mean - margin), self._end(mean + margin)))
        quantiles = [Quantile(probability, self._end(mean + score * error)) for probability, score in self._scores]
        point, spread = self.point(lead, mean, error)
        quantity = self.arithmetic.quantity
        return Step(lead, time, quantity(point, self.scale), quantity(spread, self.scale), limits, quantiles)

    @cached_property
    def _scores(self) -> list[tuple[float, T]]:
        """Each probability p, and its normal quantile: an end of the central interval of level |2p − 1|."""
        scores = []
        for probability in map(as_decimal, self.options.quantiles):
            signed_level = _EXACT.fma(2, probability, -1)
            size = self.arithmetic.quantile(signed_level.copy_abs())
            scores.append((float(probability), -size if signed_level < 0 else size))
        return scores

    @cached_property
    def _levels(self) -> list[tuple[float, T]]:
        return [(float(as_decimal(level)), self.arithmetic.quantile(level)) for level in self.options.levels]

    def _end(self, value: T) -> Quantity | None:
        end = value if self.power is None else self.untransformed(value)
        return None if end is None else self.arithmetic.quantity(end, self.scale)

    def point(self, lead: int, mean: T, error: T) -> tuple[T, T]:
        """The point forecast, and the standard error times the slope of the inverse transform at the median."""
        if self.power is None:
            return mean, error
        median = self.untransformed(mean)
        power = self.arithmetic.number(self.power)
        if median is None:
            raise out_of_range(f"The forecast at lead {lead}")
        if not self.arithmetic.positive(1 + power * mean):
            self._check_corner(1 + power * mean, error, self.power)
            return median, median  # at the lower end of the transform, zero
        relative = error / (1 + power * mean)
        if self.options.point == "median":
            return median, median * relative
        # Exact for the logarithm; for other powers, the usual second-order formula.
        bias = relative * relative * (1 - power) / 2
        return median * (1 + bias if self.power else self.arithmetic.exp(bias)), median * relative

    def _check_corner(self, base: T, error: T, power: Decimal) -> None:
        """The inverse transform is base^(1/power) down to 0, and then 0. At 0 its derivatives may not exist."""
        smooth = power < (Decimal("0.5") if self.options.point == "mean" else 1)
        if isinstance(base, arb) and not (smooth or base < 0 or error == 0):
            raise balls.too_wide("a forecast lies at the edge of the Box-Cox transform, where its inverse has a corner")

    def untransformed(self, value: T) -> T | None:
        """None where the result is unbounded, or too large for a double."""
        if self.power is None:
            return value
        if self.power:
            power = self.arithmetic.number(self.power)
            if not self.arithmetic.positive(1 + power * value):
                return self.arithmetic.number(0) if self.power > 0 else None
            value = self.arithmetic.log1p(power * value) / power
        return self.arithmetic.exp(value) if self.arithmetic.positive(_LARGEST_LOG - value) else None


def at_every_origin(table: Forecast, length: int, enclose: Callable[[int, list[Step]], list[Step]]) -> Forecast:
    """Limits that do not come from the model are statistics of doubles, and get no enclosure."""
    origins = [Origin(origin.origin, enclose(origin.origin, origin.steps)) for origin in table.origins]
    steps = origins[-1].steps if origins else enclose(length, table.steps)
    if table.limits_from != "model":
        pairs = zip(steps, table.steps, strict=True)
        steps = [replace(step, limits=plain.limits, quantiles=plain.quantiles) for step, plain in pairs]
    return replace(table, steps=steps, origins=origins)


def out_of_range(what: str) -> ArbimaError:
    advice = "Try a shorter horizon, another Box-Cox power or a larger unit."
    return ArbimaError("out_of_range", f"{what} is unbounded, or too large for a double. {advice}")


Table = list[list[float | None]]


def covariance_table(layout: Layout, free: list[list[float]]) -> Table:
    """Over every parameter and in the user's signs, from a matrix over the free ones that has NaN for no error."""
    rows = iter(range(len(free)))
    places = [(next(rows) if slot.fixed is None else None, slot.sign) for slot in layout.slots]
    places = [(i if i is not None and 0 < free[i][i] < math.inf else None, sign) for i, sign in places]
    return [
        [None if i is None or j is None else free[min(i, j)][max(i, j)] * s * t + 0.0 for j, t in places]
        for i, s in places
    ]
