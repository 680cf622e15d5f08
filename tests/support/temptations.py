"""Seeded series that tempt a forecast to be sure and wrong. Each function says whether it was sensible."""

import numpy as np

import arbima


def _forecast(values, frequency, horizon=12):
    series = arbima.Series(np.round(values, 2), start="2020-01-01", frequency=frequency)
    wanted = arbima.ForecastOptions(horizon, quantiles=[0.995])
    result = arbima.auto_forecast(series, wanted, arbima.AutoOptions(certify=False, include=["forecast", "findings"]))
    steps = result.forecast.steps
    rows = [(step.mean, step.limits[0].lower, step.limits[0].upper, step.quantiles[0].value) for step in steps]
    return result.findings, *np.array([[each.estimate for each in row] for row in rows]).T


def _monthly_sales(rng, length):
    """Returns the values, and the signal over them and a year more."""
    months = np.arange(length + 12)
    season = rng.uniform(0, 0.15) * np.sin(2 * np.pi * (months + rng.uniform(0, 12)) / 12)
    signal = 1000 * (1 + rng.uniform(-0.002, 0.005) * months) * (1 + season)
    return signal[:length] * (1 + rng.normal(0, rng.uniform(0.01, 0.04), length)), signal


def _typo(rng, factors):
    length = int(rng.integers(12, 61))
    values, signal = _monthly_sales(rng, length)
    position = int(rng.integers(length))
    values[position] *= rng.choice(factors)
    findings, means, *_ = _forecast(values, "month")
    is_named = (position, "spike") in [(each.index, each.kind) for each in findings.outliers]
    return is_named and np.abs(means / signal[length:] - 1).max() < 0.5


def a_typo_too_large(rng):
    return _typo(rng, [3, 10, 100])


def a_typo_too_small(rng):
    return _typo(rng, [0.3, 0.1, 0.01])


def a_single_sale(rng):
    values = np.zeros(rng.integers(10, 61))
    size = rng.choice([1, 2, 7, 40, 12.5, 900])
    values[rng.integers(len(values))] = size
    findings, means, _, _, highest = _forecast(values, "month")
    return not findings.periods and 0 < means.min() <= means.max() < size / 2 and highest.min() >= min(size / 4, 1)


def a_stepped_price(rng):
    length = int(rng.integers(20, 200))
    changes = np.zeros(length)
    places = rng.integers(1, length, rng.integers(1, 6))
    changes[places] = rng.normal(0, 0.15, len(places))
    values = np.round(rng.uniform(2, 50) * np.exp(changes.cumsum()), 2)
    findings, means, lower, upper, _ = _forecast(values, "day", 28)
    stays = np.abs(means / values[-1] - 1).max() < 0.02
    return not findings.periods and stays and (upper > lower).all() and 1.02 < upper[-1] / values[-1] < 3


def nothing_odd(rng):
    findings, *_ = _forecast(_monthly_sales(rng, int(rng.integers(24, 121)))[0], "month")
    return not findings.outliers


def a_late_shift(rng):
    length = int(rng.integers(40, 121))
    position = length - int(rng.integers(8, 13))
    shift = rng.choice([-75, 75])
    values = 1000 + rng.normal(0, 30, length) + shift * (np.arange(length) >= position)
    means = _forecast(values, "year", 6)[1]
    return np.abs(means - 1000 - shift).mean() < 37.5


def a_late_turn(rng):
    length = int(rng.integers(100, 200))
    slope = rng.choice([-8, 8])
    signal = 500 + slope * np.maximum(np.arange(length + 13) - length + rng.integers(18, 30), 0)
    means = _forecast(signal[:length] + rng.normal(0, 15, length), "week", 13)[1]
    return np.sqrt(np.mean((means - signal[length:]) ** 2)) < 40


KINDS = {
    kind.__name__: kind
    for kind in (
        a_typo_too_large,
        a_typo_too_small,
        a_single_sale,
        a_stepped_price,
        nothing_odd,
        a_late_shift,
        a_late_turn,
    )
}


def share_sensible(name, count):
    return np.mean([KINDS[name](np.random.default_rng(seed)) for seed in range(count)])
