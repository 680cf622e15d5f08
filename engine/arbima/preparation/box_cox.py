"""The Box-Cox transform: its domain, its inverse, and the choice of its power."""

from decimal import Context, Decimal, localcontext
from typing import Any

import numpy as np
from numpy.typing import NDArray

from arbima.model.errors import invalid
from arbima.model.inputs.numbers import Column, FloatArray

_POWERS = np.arange(0, 151) / 100  # a negative power leaves upper limits unbounded, so none is chosen
_DIGITS = 80


def check_domain(values: Column, power: Decimal) -> None:
    """Raises ArbimaError at the first value that has no transform."""
    if power > 0:
        # The sign bit also marks a negative decimal that is too small for a double, and a harmless -0.
        signed = np.flatnonzero(np.signbit(values.doubles)).tolist()
        outside = [index for index in signed if values.decimals()[index]]
        domain = "of zero or more"
    else:
        outside = np.flatnonzero(values.doubles <= 0).tolist()
        domain = "above zero"
    if outside:
        first = outside[0]
        raise invalid(
            f"Box-Cox with power {power} needs values {domain}, but value {first + 1} is "
            f"{values.decimals()[first]:.6g}. Add a constant to the series, or leave box_cox out.",
            f"/series/values/{first}",
        )


def transform(values: NDArray[Any], power: Decimal | None) -> NDArray[Any]:
    """Returns the transform of doubles, or of decimals to 80 digits. Without a power, the values stay as they are."""
    if power is None:
        return values
    if values.dtype == object:
        return _transform_decimals(values, power)
    with np.errstate(divide="ignore", over="ignore"):
        logs = np.log(values)
        if power == 0:
            return np.asarray(logs)
        return np.asarray(np.expm1(float(power) * logs) / float(power))


def inverse(transformed: FloatArray, power: Decimal | None) -> FloatArray:
    """Returns the values that have these transforms.

    Past the end of the transform's range the result is 0 for a positive power, and infinity for a negative one.
    """
    if power is None:
        return transformed
    with np.errstate(divide="ignore", over="ignore"):
        if power == 0:
            return np.asarray(np.exp(transformed))
        scaled = np.maximum(float(power) * transformed, -1.0)
        return np.asarray(np.exp(np.log1p(scaled) / float(power)))


def choose_power(values: Column, period: int) -> Decimal:
    """Returns Guerrero's (1993) power, to two decimals: the one that makes the spread of each cycle most alike."""
    check_domain(values, Decimal(1))
    width = period if 2 <= period <= len(values) // 2 else 2
    cycles = values.doubles[len(values) % width :].reshape(-1, width)
    observed = np.count_nonzero(~np.isnan(cycles), axis=1)
    cycles = cycles[observed >= 2]
    means = np.nanmean(cycles, axis=1)
    spreads = np.nanstd(cycles, axis=1)
    if np.count_nonzero(spreads) < 2:
        return Decimal(1)
    positive = means > 0
    means = means[positive] / means.max()
    spreads = spreads[positive] / spreads.max()
    powers = _POWERS if np.nanmin(values.doubles) > 0 else _POWERS[1:]
    ratios = (spreads * means ** (power - 1) for power in powers)
    with np.errstate(over="ignore", invalid="ignore"):
        variation = np.nan_to_num([ratio.std() / ratio.mean() for ratio in ratios], nan=np.inf)
    return Decimal(f"{powers[variation.argmin()]:.2f}")


def _transform_decimals(values: NDArray[Any], power: Decimal) -> NDArray[Any]:
    if power == 0:
        with localcontext(Context(prec=_DIGITS)):
            return np.array([value.ln() for value in values])
    cancelled = max(0, -power.adjusted())  # the digits that a small power's "- 1" takes away
    with localcontext(Context(prec=_DIGITS + cancelled)):
        return np.array([(value**power - 1) / power for value in values])
