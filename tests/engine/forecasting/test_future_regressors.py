"""Future regressors land on the dates that are forecast, when the forecast skips Sundays."""

import numpy as np
import pandas as pd
import pytest

import arbima
from arbima import ArbimaError

DATES = pd.date_range("2024-01-01", periods=98)  # from a Monday; the last 14 days are the future
RNG = np.random.default_rng(1)
PROMOTION = np.r_[RNG.random(84) < 0.2, np.arange(14) == 9].astype(float)
SALES = np.where(DATES.weekday == 6, np.nan, 100 + 50 * PROMOTION + RNG.normal(0, 1, 98))[:84]
PLAN = PROMOTION[84:]
OPEN = DATES.weekday[84:] < 6


def forecast(plan):
    series = arbima.Series(SALES, {"promotion": PROMOTION[:84]}, start="2024-01-01", frequency="day")
    return arbima.auto_forecast(series, 12, future_regressors={"promotion": plan}, certify=False)


@pytest.mark.parametrize(
    ("plan", "warned"),
    [
        (pd.Series(PLAN, DATES[84:]), False),
        (pd.Series(PLAN, DATES[84:])[OPEN], False),
        (PLAN, False),
        (np.where(OPEN, PLAN, np.nan)[:13], False),
        (PLAN[OPEN], True),
    ],
)
def test_a_promotion_lands_on_its_day(plan, warned):
    result = forecast(plan)
    assert [step.time for step in result.forecast.steps if step.mean.estimate > 125] == ["2024-04-03"]
    assert ("regressors_by_lead" in [warning.code for warning in result.warnings]) == warned


@pytest.mark.parametrize(
    ("plan", "message"),
    [
        (np.zeros(20), "has 20 values and needs 12, one for each step that is forecast, or 13"),
        (np.where(np.arange(14) == 7, np.nan, 0), "gap at value 8"),
        (pd.Series(PLAN, DATES[84:])[:12], "none for 2024-04-06"),
    ],
)
def test_a_plan_that_does_not_cover_the_forecast_is_refused(plan, message):
    with pytest.raises(ArbimaError, match=message):
        forecast(plan)
