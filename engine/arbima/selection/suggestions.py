"""Reading candidate models from where the ACF and the PACF cut off or tail off."""

import math
from itertools import product
from statistics import NormalDist

import numpy as np

from arbima.diagnostics.correlogram import lagged_products, partial_autocorrelations
from arbima.model.inputs.numbers import FloatArray
from arbima.model.inputs.spec import Model
from arbima.model.results.identification import Bands, Differencing, Suggestion

_LEVEL = 0.95
_QUANTILE = NormalDist().inv_cdf((1 + _LEVEL) / 2)
_READ = 10  # ordinary lags that are looked at
_LONGEST = 4  # a function that lasts longer than this is said to tail off
_SEASONS_READ = 3
_LONGEST_SEASONAL = 2
_STANDS_OUT = 1.5  # times its band: a correlation that counts even after a quiet lag
_ROUND_OFF = 1e-12  # of standardised values

Reading = tuple[int, int, str]  # the AR order, the MA order, and why


def sample_acf(values: FloatArray, lags: int) -> FloatArray:
    """From lag 1. NaN is a gap: the sums run over the pairs that are there, and all share one divisor."""
    products = lagged_products(np.nan_to_num(values - np.nanmean(values)), lags)
    return np.asarray(products[1:] / products[0])


def bands(acf: FloatArray, observations: int) -> Bands:
    white = _QUANTILE / math.sqrt(observations)
    return Bands(_LEVEL, white, (white * np.sqrt(1 + 2 * (np.cumsum(acf**2) - acf**2).clip(0))).tolist())


def suggest(values: FloatArray, period: int, differencing: Differencing) -> list[Suggestion]:
    """`values` have had `differencing`, and have NaN at the gaps."""
    drift = _drifts(values, differencing.differences + differencing.seasonal_differences)
    return [_suggestion(*pair, period, differencing, drift) for pair in _reading_pairs(values, period)]


def _drifts(values: FloatArray, differences: int) -> bool:
    """Whether the mean of the differences stands out from its error, which allows for their autocorrelation."""
    present = values[~np.isnan(values)]
    if not differences or len(present) < 2:
        return False
    size = abs(float(present.mean()))
    if np.ptp(present) < _ROUND_OFF:
        return size > _ROUND_OFF
    lags = math.isqrt(len(present))
    weights = 1 - np.arange(1, lags + 1) / (lags + 1)  # Bartlett's, which keep the variance from being negative
    variance = float(present.var() * (1 + 2 * weights @ sample_acf(values, lags))) / len(present)
    return differences == 1 and size**2 > _QUANTILE**2 * variance


def _reading_pairs(values: FloatArray, period: int) -> list[tuple[Reading, Reading | None]]:
    """Each is an ordinary reading and a seasonal one."""
    present = values[~np.isnan(values)]
    if len(present) < 2 or np.ptp(present) < _ROUND_OFF:
        return [((0, 0, "nothing that varies is left to model"), None)]
    acf = sample_acf(values, min(max(_READ, _SEASONS_READ * period), len(values) // 2))
    widths = bands(acf, len(present))
    sizes = np.array([acf / widths.bartlett, partial_autocorrelations(acf) / widths.white_noise])
    # A seasonal term also shows at the lags beside its own, so the ordinary terms are read short of those.
    ordinary = _readings(sizes[:, : _READ if period < 4 else min(_READ, max(2, period - 2))], _LONGEST, 1)
    if period == 1 or len(acf) < period:
        return [(reading, None) for reading in ordinary]
    seasonal = _readings(sizes[:, period - 1 :: period][:, :_SEASONS_READ], _LONGEST_SEASONAL, period)
    return [*product(ordinary, seasonal[:1]), *product(ordinary[:1], seasonal[1:])]


def _readings(sizes: FloatArray, longest: int, step: int) -> list[Reading]:
    """`sizes` holds the ACF and the PACF over their bands, at lags `step` apart. The likeliest reading comes first."""
    q, p = (_last_lag(row) for row in np.abs(sizes))
    if p == q == 0:
        return [(0, 0, "neither the ACF nor the PACF stands out from its band")]
    readings = []
    if 0 < q <= longest:
        readings.append((0, q, f"the ACF cuts off after lag {q * step}{_beside('PACF', p, q, step)}"))
    if 0 < p <= longest:
        readings.append((p, 0, f"the PACF cuts off after lag {p * step}{_beside('ACF', q, p, step)}"))
    # Between equal orders the sign decides: a negative first correlation is the usual mark of an MA term.
    if p < q or (p == q and sizes[0, 0] > 0):
        readings.reverse()
    if min(p, q) > 1 or not readings:
        mixed = (1, 1, "the ACF and the PACF can both be read as tailing off")
        readings.insert(0 if min(p, q) > 2 else len(readings), mixed)
    return readings


def _last_lag(sizes: FloatArray) -> int:
    """One lag in twenty crosses its band by chance, so a lone crossing after a quiet lag must be a clear one."""
    last = 0
    for lag, size in enumerate(sizes.tolist(), 1):
        if size > (1 if lag == last + 1 else _STANDS_OUT):
            last = lag
    return last


def _beside(name: str, other: int, cut: int, step: int) -> str:
    return f" while the {name} tails off to lag {other * step}" if other > cut else ""


def _suggestion(
    ordinary: Reading, seasonal: Reading | None, period: int, differencing: Differencing, drift: bool
) -> Suggestion:
    p, q, reason = ordinary
    sp, sq, seasonal_reason = seasonal or (0, 0, "")
    order = [p, differencing.differences, q]
    terms = [sp, differencing.seasonal_differences, sq]
    seasonal_order = [*terms, period] if any(terms) else None
    differenced = bool(order[1] or terms[1])
    lead = "After differencing," if differenced else "Without differencing,"
    tail = f"; at the multiples of {period}, {seasonal_reason}" if seasonal else ""
    name = str(Model(order, seasonal_order))
    if drift:
        tail += "; the mean of the differences stands out from zero"
        name += " with drift"
    return Suggestion(name, order, seasonal_order, drift or not differenced, f"{lead} {reason}{tail}.")
