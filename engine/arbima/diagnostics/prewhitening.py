"""Autoregressions that turn a series into white noise, and correlations with that noise (Box and Jenkins, ch. 11)."""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from arbima.model.inputs.numbers import FloatArray, IntArray

_USUAL_ORDER = 10
_HIGHEST_ORDER = 60
_VALUES_A_LAG = 5
_RIDGE = 1e-12  # of the mean square, so that a series that repeats exactly still has a solution
_PREDICTABLE = 1e-9  # a share of the variance that leaves no noise to speak of


@dataclass(frozen=True)
class Autoregression:
    coefficients: FloatArray
    unexplained: float  # the share of the variance that it leaves

    @classmethod
    def of(cls, values: FloatArray, period: int = 1) -> "Autoregression":
        """Fits it by least squares with an intercept, at the order that AICc prefers. NaN is a gap."""
        wanted = max(_USUAL_ORDER, period + 2) if period + 2 <= _HIGHEST_ORDER else _USUAL_ORDER
        rows = _complete_rows(values, wanted)
        count, width = rows.shape
        # The lags come in order and the value last, so one factorisation fits every order.
        rows = np.roll(rows[:, ::-1], -1, axis=1)
        rows -= rows.mean(axis=0)
        gram = rows.T @ rows
        if not gram[-1, -1] > 0:
            return cls(np.zeros(0), 0.0)
        lower = np.linalg.cholesky(gram + _RIDGE * gram.trace() * np.eye(width))
        sums = np.cumsum(lower[-1, ::-1] ** 2)[::-1]
        parameters = np.arange(width) + 2
        scores = count * np.log(sums) + 2 * parameters * count / np.maximum(count - parameters - 1, 1e-9)
        order = int(scores.argmin())
        coefficients = np.linalg.solve(lower[:order, :order].T, lower[-1, :order])
        return cls(coefficients, float(sums[order] / sums[0]))

    @property
    def leaves_noise(self) -> bool:
        """False for a constant, a trend or a pure cycle."""
        return self.unexplained > _PREDICTABLE

    def filtered(self, values: FloatArray) -> FloatArray:
        """Returns as many values, with NaN where the filter meets a gap or hangs over the start."""
        padded = np.concatenate([np.full(len(self.coefficients), np.nan), values])
        return np.convolve(padded, np.append(1.0, -self.coefficients), "valid")


@dataclass(frozen=True)
class CrossCorrelogram:
    """At a positive lag, the input comes before the output."""

    lags: IntArray
    values: FloatArray
    pairs: FloatArray  # at each lag
    count: int  # the pairs at lag 0

    @classmethod
    def of(cls, input_: FloatArray, output: FloatArray, reach: int) -> "CrossCorrelogram | None":
        """Covers the lags from −reach to reach. NaN is a gap. Returns None if either series does not vary."""
        has_input = ~np.isnan(input_)
        has_output = ~np.isnan(output)
        count = int((has_input & has_output).sum())
        if count < 2 or not (np.nanstd(input_) > 0 and np.nanstd(output) > 0):
            return None
        products = _lagged_products(np.nan_to_num(standardised(input_)), np.nan_to_num(standardised(output)), reach)
        pairs = _lagged_products(has_input.astype(np.float64), has_output.astype(np.float64), reach).round()
        return cls(np.arange(-reach, reach + 1), np.clip(products / count, -1, 1), pairs, count)

    @property
    def scores(self) -> FloatArray:
        """Each correlation over its standard error, for a white input and an output that does not depend on it."""
        return np.asarray(self.values * self.count / np.sqrt(np.maximum(self.pairs, 1)))


def standardised(values: FloatArray) -> FloatArray:
    """Returns them with mean 0 and variance 1, or all 0 if they are equal. No square of them overflows."""
    centred = values - np.nanmean(values)
    size = np.nanmax(np.abs(centred))
    if not size > 0:
        return centred
    return np.asarray(centred / size / np.nanstd(centred / size))


def _complete_rows(values: FloatArray, order: int) -> FloatArray:
    """Returns the runs of values without a gap, for the highest order up to that one which leaves enough of them."""
    for width in range(min(order, len(values) // (_VALUES_A_LAG + 1)) + 1, 1, -1):
        windows = sliding_window_view(values, width)
        complete = ~np.isnan(windows).any(axis=1)
        if complete.sum() >= _VALUES_A_LAG * (width - 1):
            return np.asarray(windows[complete])
    return values[~np.isnan(values), None]


def _lagged_products(first: FloatArray, second: FloatArray, reach: int) -> FloatArray:
    """Σ first[t]·second[t + k] for k = −reach…reach."""
    size = 1 << (len(first) + reach).bit_length()
    products = np.fft.irfft(np.fft.rfft(first, size).conj() * np.fft.rfft(second, size), size)
    return np.asarray(products[np.arange(-reach, reach + 1)])
