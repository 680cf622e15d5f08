"""Stored models on series whose dates matter: an hourly one across a change of the clocks, and business days.

With a release's engine first on the path, this prints its record: python tests/released/dated_models.py
"""

import json

import numpy as np
import pandas as pd

import arbima

HORIZON = 30


def hourly(start, end):
    times = pd.date_range(start, end, freq="h", tz="Europe/Berlin")
    noise = np.random.default_rng(1).normal(size=len(times))
    return pd.Series(50 + 10 * np.sin(2 * np.pi * times.hour.to_numpy() / 24) + noise, times).round(2)


def open_on_holidays():
    days = pd.bdate_range("2023-05-01", "2023-12-20")
    return pd.Series(100 + np.random.default_rng(2).normal(size=len(days)), days).round(2)


DAILY_CYCLE = {"order": [1, 0, 0], "fourier": [{"period": 24, "terms": 1}]}
# Good Friday is before the change of 31 March 2024, and Easter Monday after it.
EASTER = {
    **DAILY_CYCLE,
    "holidays": {"country": "DE"},
    "events": [{"kind": "level_shift", "time": "2024-03-28T12:00"}],
}
CASES = {
    "the clocks went forward": (hourly("2024-03-27", "2024-04-03"), DAILY_CYCLE),
    "the clocks will go back": (hourly("2024-10-21", "2024-10-26 18:00"), DAILY_CYCLE),
    "holidays by the hour": (hourly("2024-03-27", "2024-04-01 12:00"), EASTER),
    "values on holidays": (open_on_holidays(), {"order": [1, 0, 0], "holidays": {"country": "US"}}),
}


def fitted(name):
    series, model = CASES[name]
    return arbima.fit(series, arbima.Model.from_json(json.dumps(model)), certify=False).model


def forecast(name, model, certify):
    return arbima.forecast(CASES[name][0], model, horizon=HORIZON, backward_origin=40, certify=certify)


def _record(name):
    model = fitted(name)
    result = forecast(name, model, certify=False)
    return {
        "model": json.loads(model.to_json()),
        "last_time": pd.Timestamp(result.forecast.steps[-1].time).timestamp(),
        "means": [step.mean.estimate for step in result.forecast.steps],
        "earliest_origin": [step.mean.estimate for step in result.forecast.origins[0].steps[-3:]],
    }


if __name__ == "__main__":
    print("{\n" + ",\n".join(f" {json.dumps(name)}: {json.dumps(_record(name))}" for name in CASES) + "\n}")
