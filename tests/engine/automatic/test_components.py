"""The parts that add up to a series and its forecast."""

import numpy as np
import pytest

import arbima
from tests.support.shops import KINDS, LENGTH, asked, days, found, means, values


def of_kind(result, kind):
    return np.sum([part.values for part in result.components if part.kind == kind], axis=0)


@pytest.mark.parametrize("point", ["median", "mean"])
@pytest.mark.parametrize("kind", KINDS)
def test_they_add_up_to_each_value_and_then_to_each_mean(kind, point):
    y = values(kind)[45:]
    result = asked(days(y, 45), found(kind).model, components=True, point=point)
    whole = np.append(y, means(result))
    sums = np.sum([part.values for part in result.components], axis=0)
    assert np.isfinite(sums).all()
    assert sums[~np.isnan(whole)] == pytest.approx(whole[~np.isnan(whole)], abs=1e-9)
    assert [value is None for value in result.seasonally_adjusted] == np.isnan(y).tolist()


@pytest.mark.parametrize("kind", ["sales", "zero on Sundays"])
def test_the_seasonally_adjusted_series_has_no_weekly_shape(kind):
    adjusted = found(kind).predict(1, components=True).seasonally_adjusted
    by_weekday = np.reshape(adjusted, (-1, 7)).mean(axis=0)
    assert np.ptp(by_weekday) < 0.03 * by_weekday.mean()


def test_each_cause_lands_in_its_own_part():
    rng = np.random.default_rng(4)
    steps = np.arange(LENGTH + 7)
    offer = (rng.random(len(steps)) < 0.2).astype(float)
    trend = 200 + 0.1 * steps + 40 * (steps >= 120)
    season = 15 * np.sin(2 * np.pi * steps / 7)
    y = trend + season + 25 * offer + rng.normal(0, 1, len(steps))
    y[60] += 80
    series = days(y[:LENGTH], regressors={"offer": offer[:LENGTH]})
    result = arbima.auto_forecast(
        series, 7, future_regressors={"offer": offer[LENGTH:]}, components=True, box_cox=False, certify=False
    )
    assert of_kind(result, "season") == pytest.approx(season, abs=1)
    assert of_kind(result, "regressor") == pytest.approx(25 * offer, abs=1.5)
    assert of_kind(result, "trend") == pytest.approx(trend, abs=2.5)
    assert of_kind(result, "outlier") == pytest.approx(80 * (steps == 60), abs=4)
