"""Each value beside what was to be expected of it."""

import numpy as np
import scipy  # its submodules load on first use

from arbima.automatic.asking.counts import NegativeBinomial
from arbima.automatic.asking.past import Past
from arbima.forecasting.distribution.probabilities import Probabilities
from arbima.model.inputs.numbers import LARGEST, FloatArray, Number, as_decimal
from arbima.model.results.automatic import HistoryRow
from arbima.preparation.dates import future_times

_Judged = tuple[FloatArray, FloatArray, FloatArray, FloatArray]  # the expectation, the two limits, and the p value
_ESTIMATES = 3  # of the noise, that cost degrees of freedom


def history(past: Past, level: Number) -> list[HistoryRow]:
    setting = past.setting
    values = setting.series.values.doubles
    tail = float((1 - as_decimal(level)) / 2)
    are_counts = setting.model.errors.family == "negative_binomial"
    expected, lower, upper, p_values = _as_counts(past, tail) if are_counts else _as_measurements(past, tail)
    lowest = -LARGEST if setting.model.lowest is None else 0.0
    chances = past.zero_chances
    is_closed = (chances >= 0.5) & ~(np.abs(values) > 0)
    is_idle_zero = setting.idle & (values == 0)
    expected = np.where(is_closed, 0.0, expected)
    lower = np.where(chances > tail, 0.0, lower)
    upper = np.where(is_closed & (chances > 1 - tail), 0.0, upper)
    p_values = np.where(is_idle_zero, np.minimum(2 * chances, 1), np.nan_to_num(p_values, nan=1.0))
    times = future_times(setting.series, 0, len(values))
    numbers = np.clip([expected, lower, upper], lowest, LARGEST).T.tolist()
    rows = []
    for index, (value, p_value) in enumerate(zip(values.tolist(), p_values.tolist(), strict=True)):
        mean, least, most = numbers[index]
        if np.isnan(value):
            rows.append(HistoryRow(index, times[index], None, mean, least, most, None, False))
        else:
            rows.append(HistoryRow(index, times[index], value, mean, least, most, p_value, p_value < 2 * tail))
    return rows


def _as_measurements(past: Past, tail: float) -> _Judged:
    best = past.setting.best
    means, errors = past.expected
    freedom = max(past.setting.model.length - _ESTIMATES, 1)
    margins = -scipy.special.stdtrit(freedom, tail) * errors
    p_values = 2 * scipy.special.stdtr(freedom, -np.abs(best.values - means) / errors)
    return best.in_units(means), best.in_units(means - margins), best.in_units(means + margins), p_values


def _as_counts(past: Past, tail: float) -> _Judged:
    model = past.setting.model
    rates = np.maximum(past.expected[0], float(model.lowest or 0))
    dispersion = model.errors.sizes[0] ** 2 / model.errors.level
    counts = NegativeBinomial.of(rates, rates * dispersion)
    lower, upper = counts.quantiles(Probabilities(np.full(2, tail), np.array([-1.0, 1.0])))
    values = np.nan_to_num(past.setting.values)
    p_values = 2 * np.minimum(counts.above(values - 1), 1 - counts.above(values))
    return rates, lower, upper, np.minimum(p_values, 1)
