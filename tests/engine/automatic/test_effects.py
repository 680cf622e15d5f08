"""Holidays, special days and regressors, on simulated daily sales whose true signal is known."""

import numpy as np
import pytest

import arbima

WEEK = np.array([0.9, 0.85, 0.9, 1.0, 1.2, 1.35, 0.8])
DAYS = np.arange("2021-01-04", "2024-12-31", dtype="datetime64[D]")
DATES = np.array([str(day)[5:] for day in DAYS])
USUAL = 500 * WEEK[np.arange(len(DAYS)) % 7]
HORIZON = 42


def forecast(signal, regressors=None, **options):
    """Returns the result, and its largest relative error."""
    length = len(signal) - HORIZON
    values = signal[:length] * np.random.default_rng(1).lognormal(0, 0.03, length)
    past = {name: each[:length] for name, each in (regressors or {}).items()}
    future = {name: each[length:] for name, each in (regressors or {}).items()}
    series = arbima.Series(values, past, start=str(DAYS[0]), frequency="day")
    wanted = arbima.ForecastOptions(HORIZON, regressors=future)
    result = arbima.auto_forecast(series, wanted, arbima.AutoOptions(certify=False, **options))
    means = np.array([step.mean.estimate for step in result.forecast.steps])
    return result, np.abs(means - signal[length:]).max() / 500


def sizes(result):
    return {effect.name: effect.size for effect in result.findings.effects}


def test_each_holiday_has_its_own_effect():
    signal = USUAL * np.select([DATES == "12-25", DATES == "07-04"], [0.3, 1.5], 1)
    result, error = forecast(signal, holidays=arbima.Holidays("US"))
    found = sizes(result)
    assert error < 0.06
    assert (found["Christmas Day"], found["Independence Day"]) == pytest.approx((-350, 250), abs=30)


def test_a_run_up_and_black_friday_are_found_without_a_country():
    is_black_friday = (DATES >= "11-23") & (DATES <= "11-29") & (np.arange(len(DAYS)) % 7 == 4)
    days_left = np.array([24 - int(date[3:]) if date.startswith("12") else -1 for date in DATES])
    run_up = np.where((days_left >= 0) & (days_left < 10), 1.5 - 0.05 * days_left, 1)
    result, error = forecast(USUAL * run_up * np.where(is_black_friday, 2, 1))
    assert (error < 0.2, result.findings.outliers) == (True, [])


def test_the_first_of_the_month_is_found():
    result, error = forecast(USUAL * np.where(np.char.endswith(DATES, "-01"), 1.6, 1))
    assert (error < 0.05, sizes(result)["day 1 of the month"]) == (True, pytest.approx(300, abs=25))


def test_plain_sales_have_no_special_days():
    result, error = forecast(USUAL)
    assert (result.findings.effects, result.findings.periods, error < 0.02) == ([], [7], True)


def test_one_past_date_of_an_occasion_is_enough_and_none_is_not():
    fairs = ["2024-03-12", "2024-12-03"]
    signal = USUAL * np.where(np.isin(DAYS, np.array(fairs, "datetime64[D]")), 1.8, 1)
    result, error = forecast(signal, occasions=[arbima.Occasion("fair", fairs), arbima.Occasion("new", ["2024-12-10"])])
    assert (error < 0.12, [notice.code for notice in result.warnings]) == (True, ["occasion_not_seen"])


def test_a_promotion_acts_late_and_the_weather_both_ways():
    rng = np.random.default_rng(2)
    promotion = (rng.random(500) < 0.1).astype(float)
    temperature = 15 + 8 * rng.standard_normal(500).clip(-2, 2)
    signal = USUAL[:500] * (1 + 0.4 * np.roll(promotion, 2)) * np.exp(0.02 * np.abs(temperature - 15))
    result, error = forecast(signal, {"promotion": promotion, "temperature": temperature, "idle": rng.random(500)})
    assert (error < 0.1, sizes(result)["promotion"]) == (True, pytest.approx(200, abs=30))
    assert [notice.code for notice in result.warnings] == ["regressor_left_out"]


def test_a_closed_day_is_forecast_as_zero():
    result, error = forecast(np.where((DATES == "12-25") | (np.arange(len(DAYS)) % 7 == 6), 0, USUAL))
    assert (error < 0.03, result.findings.outliers) == (True, [])


@pytest.mark.parametrize(("wanders", "codes"), [(True, []), (False, ["regressor_out_of_range"])])
def test_only_a_regressor_that_wanders_is_followed_beyond_its_range(wanders, codes):
    steps = np.random.default_rng(3).standard_normal(142)
    driver = steps.cumsum() if wanders else steps
    driver[-1] = driver.max() + 3
    result, error = forecast(USUAL[:142] + 20 * driver, {"x": driver})
    assert ([notice.code for notice in result.warnings], error < 0.08) == (codes, wanders)
