"""Simulated daily series of the kinds that the automatic forecast treats apart."""

from functools import cache

import numpy as np

import arbima

MONDAY = np.datetime64("2023-01-02")
WEEK = np.array([0.8, 0.9, 0.9, 1.0, 1.1, 1.4, 0.9])
LENGTH = 210  # of the part that a model is found on; 42 more values follow
OPTIONS = {"shares": {"bounds": (0, 100)}}


@cache
def _values(kind):
    rng = np.random.default_rng(11)
    days = np.arange(LENGTH + 42)
    shape = WEEK[days % 7] * np.exp(np.cumsum(rng.normal(0, 0.005, len(days))))
    sales = (300 * shape * np.exp(rng.normal(0, 0.03, len(days)))).round(2)
    return {
        "sales": sales,
        "zero on Sundays": np.where(days % 7 == 6, 0, sales),
        "null on Sundays": np.where(days % 7 == 6, np.nan, sales),
        "counts": rng.poisson(1.5 * shape).astype(float),
        "shares": (100 / (1 + 0.05 * shape**-3 * np.exp(rng.normal(0, 0.5, len(days))))).round(2),
    }[kind]


KINDS = ["sales", "zero on Sundays", "null on Sundays", "counts", "shares"]


def values(kind="sales"):
    return _values(kind).copy()


def days(values, first=0, **keywords):
    return arbima.Series(values, start=str(MONDAY + first), frequency="day", **keywords)


@cache
def found(kind="sales"):
    """The automatic forecast of the first `LENGTH` values, 14 steps ahead."""
    return arbima.auto_forecast(days(values(kind)[:LENGTH]), 14, certify=False, **OPTIONS.get(kind, {}))


def asked(series, model, horizon=14, **keywords):
    return arbima.auto_forecast(series, horizon, model=model, **{"certify": False} | keywords)


def means(result):
    return np.array([step.mean.estimate for step in result.forecast.steps])


def codes(result):
    return [warning.code for warning in result.warnings]
