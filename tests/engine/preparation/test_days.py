"""Terms that follow the calendar: waves on the wall clock, holidays that are stored, and occasions."""

from datetime import date
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest

import arbima
from arbima import ArbimaError, Model, Series
from arbima.preparation import holidays
from tests.support.frames import codes
from tests.support.simulate import simulate


@pytest.mark.parametrize(("step", "period"), [("h", 24), ("2h", 12)])
def test_waves_follow_the_wall_clock_in_doubles_and_in_balls(step, period):
    times = pd.date_range("2024-03-27", periods=7 * period, freq=step, tz="Europe/Berlin")
    angles = 2 * np.pi * (times.hour.to_numpy() / 24 + 1 / period)
    values = pd.Series(50 + 9 * np.sin(angles) + simulate(1, len(times)) / 100, times).round(4)
    past = 6 * period
    fit = arbima.fit(values[:past], order=(0, 0, 0), fourier=[(period, 1)], horizon=period)
    design = np.column_stack([np.ones(len(times)), np.sin(angles), np.cos(angles)])
    expected = np.linalg.lstsq(design[:past], values[:past])[0]
    assert fit.certificate.status == "proved"
    for parameter, value in zip(fit.parameters, expected, strict=True):
        assert float(Decimal(parameter.value.enclosure.lower)) == pytest.approx(value, abs=1e-9)
    # A window that begins after the change keeps the phase.
    later = arbima.forecast(values[5 * period : past], fit.model, period, certify=False)
    for result in (fit, later):
        assert result.to_frame()["mean"].tolist() == pytest.approx(design[past:] @ expected)


def business_days(closed, place="US"):
    days = pd.bdate_range("2023-01-03", "2024-11-08")
    named = holidays.named_holidays(arbima.Holidays(place), range(2023, 2025))
    shut = [day for day in days if day.date() in named and closed(named[day.date()][0])]
    return pd.Series(100 + simulate(1, len(days)), days).drop(shut)


def test_a_holiday_on_which_the_business_was_open_is_not_skipped():
    series = business_days(lambda name: not name.startswith(("Veterans", "Columbus")))
    days = arbima.fit(series, (0, 0, 0), holidays="US", horizon=15, certify=False).to_frame()["time"].dt.day.tolist()
    assert 11 in days
    assert 28 not in days


def test_a_stored_model_keeps_its_holidays_when_the_published_list_changes(monkeypatch):
    days = pd.date_range("2022-01-01", "2023-12-20")
    series = pd.Series(100 + simulate(1, len(days)) - 30 * ((days.month == 12) & (days.day == 25)), days)
    fit = arbima.fit(series, (1, 0, 0), holidays="FR", horizon=10, certify=False)
    document = fit.model.to_json()
    monkeypatch.setattr(holidays, "_year", lambda place, year: holidays._Year({date(year, 12, 22): ("New",)}, True))
    holidays.holiday_days.cache_clear()
    stored = Model.from_json(document)
    assert (stored.format, Model((1, 0, 0), holidays="FR").format) == (3, 2)
    again = arbima.forecast(series, stored, 10, certify=False)
    assert again.to_frame()["mean"].tolist() == pytest.approx(fit.to_frame()["mean"].tolist())
    assert "holidays_not_stored" in codes(arbima.forecast(series, stored, 4000, certify=False))
    holidays.holiday_days.cache_clear()
    holidays._regional_holidays.cache_clear()


def test_a_fit_passes_on_the_warnings_about_its_list():
    series = Series(100 + simulate(1, 400), start="2034-11-01", frequency="day")
    assert "holidays_not_covered" in codes(arbima.fit(series, (0, 0, 0), holidays="IN", horizon=60, certify=False))
    assert "holidays_not_covered" not in codes(arbima.fit(series, (0, 0, 0), holidays="IN", certify=False))


def test_an_occasion_is_a_regressor_that_is_one_on_its_days():
    flag = (np.arange(66) % 21 == 0).astype(float)
    values = np.round(100 + 40 * flag + simulate(1, 66), 2)[:60]
    sale = {"name": "sale", "dates": ["2024-01-01", "2024-01-22", date(2024, 2, 12), "2024-03-04"]}
    fair = {"name": "fair", "dates": ["2024-03-02"]}
    fit = arbima.fit(values, (1, 0, 0), start="2024-01-01", frequency="day", occasions=[sale, fair], horizon=6)
    plain = arbima.fit(
        values, (1, 0, 0), regressors={"sale": flag[:60]}, future_regressors={"sale": flag[60:]}, horizon=6
    )
    assert fit.certificate.status == "proved"
    assert fit.to_frame()["mean"].tolist() == pytest.approx(plain.to_frame()["mean"].tolist())
    assert codes(fit) == ["occasion_not_seen"]
    assert Model.from_json(fit.model.to_json()) == fit.model


@pytest.mark.parametrize(
    ("occasions", "words"),
    [
        ([("sale", ["2024-01"])], "names no day"),
        ([("sale", [])], "no dates"),
        ([("sale", ["2024-01-02"])] * 2, "Two occasions"),
        ([("ar1", ["2024-01-02"])], "ar1"),
    ],
)
def test_a_bad_occasion_is_refused(occasions, words):
    with pytest.raises(ArbimaError, match=words):
        arbima.fit(simulate(1, 30), (1, 0, 0), start="2024-01-01", frequency="day", occasions=occasions)
