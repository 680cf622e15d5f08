"""Warnings that belong to no one feature's tests. Each is shown to come when it should, and only then."""

import numpy as np
import pandas as pd
import pytest

import arbima
from arbima import Holidays, Model, Series
from arbima.answers.profiles import guesses
from arbima.selection import identification
from tests.support.simulate import simulate


def said(result, code):
    """The message, or an empty one."""
    return " ".join(notice.message for notice in result.warnings if notice.code == code)


def test_the_coefficients_of_a_stored_model_are_refitted():
    y = simulate(1, 40, ar=[0.5])
    plain = arbima.fit(y, Model((1, 0, 0)), certify=False)
    again = arbima.fit(y, Model((1, 0, 0), coefficients={"ar1": -0.9, "mean": 7}), certify=False)
    assert again.params == plain.params
    assert said(again, "coefficients_refitted")
    assert not said(plain, "coefficients_refitted")


def test_a_search_that_runs_out_of_time_says_so():
    y = simulate(1, 200, ar=[0.5])
    assert "Raise time_limit" in said(arbima.fit(y, order=(1, 0, 1), starts=900, time_limit=1e-9), "search_cut_short")
    assert not said(arbima.fit(y, order=(1, 0, 1), certify=False), "search_cut_short")


def test_an_ma_root_near_the_circle_keeps_its_error_and_is_named():
    fit = arbima.fit(simulate(1, 3000, ma=[0.995]), order=(0, 0, 1), include_mean=False, certify=False)
    assert f"modulus {1 / fit.params['ma1']:.9g}" in said(fit, "ma_root_near_unit_circle")
    assert fit.parameters[0].std_error is not None


def test_profiling_a_poor_fit_meets_the_better_one():
    y = [9, 0.5, -7, 0, -1, 0, -6]  # its likelihood has a peak on each side of zero
    model = Model((0, 0, 1), include_mean=False)
    best = arbima.fit(y, model, intervals="profile", certify=False)
    poor = arbima.fit(y, model, intervals="profile", certify=False, starts=1, initial={"ma1": 0.5})
    assert poor.log_likelihood.estimate < best.log_likelihood.estimate
    assert said(poor, "better_optimum_exists")
    assert not said(best, "better_optimum_exists")


def test_a_profile_limit_that_is_not_enclosed_is_named(monkeypatch):
    def fit():
        return arbima.fit(simulate(1, 40, ar=[0.5]), order=(1, 0, 0), scope="global", intervals="profile")

    assert not said(fit(), "profile_not_enclosed")
    monkeypatch.setattr(guesses, "_INSIDE", -0.1)  # the guesses at an inner model now lie outside the interval
    result = fit()
    assert "ar1" in said(result, "profile_not_enclosed")
    assert result.parameters[0].confidence_interval.lower.enclosure is None


def test_the_default_lags_are_limited(monkeypatch):
    monkeypatch.setattr(identification, "_MOST_DEFAULT_LAGS", 10)
    y = simulate(1, 60)
    limited = arbima.identify(y, certify=False)
    assert len(limited.acf) == 10
    assert "lag 10" in said(limited, "lags_limited")
    assert not said(arbima.identify(y, lags=20, certify=False), "lags_limited")


@pytest.mark.parametrize(("subdivision", "warned"), [(None, True), ("ENG", False)])
def test_a_country_whose_holidays_are_mostly_regional(subdivision, warned):
    series = Series(simulate(1, 60), start="2023-12-01", frequency="day")
    fit = arbima.fit(series, Model(holidays=Holidays("GB", subdivision)), certify=False)
    assert ("ENG" in said(fit, "holidays_need_subdivision")) == warned


@pytest.mark.parametrize(("start", "warned"), [("2023-03-01", True), ("2023-12-01", False)])
def test_a_series_that_meets_no_holiday(start, warned):
    series = Series(simulate(1, 40), start=start, frequency="day")
    fit = arbima.fit(series, Model(holidays=Holidays("US")), certify=False)
    assert bool(said(fit, "holidays_not_seen")) == warned


def test_regressors_on_rows_that_are_summed():
    days = pd.date_range("2024-01-01", periods=30).repeat(2)
    price = np.random.default_rng(0).integers(1, 9, 60)
    sales = pd.Series(simulate(1, 60) + 2 * price, days)
    fit = arbima.fit(sales, regressors={"price": price}, order=(0, 0, 0), repeated_dates="sum", certify=False)
    assert "price" in said(fit, "regressors_summed")
    assert fit.params["price"] == pytest.approx(2, abs=0.2)


def test_a_category_with_one_label_has_no_term():
    fit = arbima.fit(simulate(1, 30), regressors={"shop": ["north"] * 30}, order=(0, 0, 0), certify=False)
    assert "always 'north'" in said(fit, "single_label")
    assert list(fit.params) == ["mean"]


def test_columns_that_play_no_part_are_named():
    months = pd.date_range("2020-01-01", periods=12, freq="MS")
    frame = pd.DataFrame({"unique_id": "a", "ds": months, "y": simulate(1, 12, mean=9), "price": simulate(2, 12)})
    assert "(columns_unused): These columns play no part: 'price'" in str(arbima.forecast_many(frame, 1, workers=1))


def test_a_member_with_far_larger_errors_is_left_out():
    series = [simulate(seed, 72, ar=[0.9], sar=[-0.8], period=12, d=1, mean=1) + 500 for seed in range(3)]
    members = [member for y in series for member in arbima.auto_forecast(y, 6, periods=[12], certify=False).members]
    reasons = [member.reason for member in members if member.reason and member.reason.code == "larger_errors"]
    assert reasons
    assert all("times those of the best members" in reason.message for reason in reasons)
