import itertools
from statistics import NormalDist

import numpy as np
import pytest

from arbima import (
    ArbimaError,
    BacktestOptions,
    BoxCox,
    FitOptions,
    ForecastOptions,
    Model,
    Series,
    auto_forecast,
    backtest,
    fit,
)
from arbima.model.inputs.options import Deadline
from tests.support.simulate import simulate

WALK = Model((0, 1, 0))


def test_a_random_walk_scores_as_by_hand():
    y = simulate(1, 60, d=1)
    result = backtest(y, WALK, BacktestOptions(horizon=3, windows=10, step=2, levels=[0.8], period=4))
    origins = range(39, 58, 2)
    errors = np.array([y[t : t + 3] - y[t - 1] for t in origins])
    scales = np.array([[np.abs(y[4:t] - y[: t - 4]).mean()] for t in origins])
    widths = 1.2815515655 * np.sqrt([np.mean(np.diff(y[:t]) ** 2) * np.arange(1, 4) for t in origins])
    assert [window.origin for window in result.windows] == list(origins)
    assert [lead.mae for lead in result.leads] == pytest.approx(np.abs(errors).mean(axis=0))
    assert [lead.rmse for lead in result.leads] == pytest.approx(np.sqrt((errors**2).mean(axis=0)))
    assert [lead.mase for lead in result.leads] == pytest.approx((np.abs(errors) / scales).mean(axis=0))
    assert [lead.coverage[0].observed for lead in result.leads] == pytest.approx((abs(errors) < widths).mean(axis=0))
    assert (result.overall.count, result.overall.mae) == (30, pytest.approx(np.abs(errors).mean()))


def test_a_window_is_a_fit_to_its_own_past():
    x = simulate(2, 70)
    y = np.exp(0.1 * (simulate(3, 70, ar=[0.5]) + x))
    y[[10, 68]] = np.nan
    model = Model((1, 0, 0), box_cox=BoxCox())
    result = backtest(Series(y, {"x": x}), model, BacktestOptions(horizon=2, windows=3))
    wanted = ForecastOptions(2, regressors={"x": x[66:68]})
    alone = fit(Series(y[:66], {"x": x[:66]}), model, FitOptions(certify=False, forecast=wanted))
    assert result.windows[0].forecasts == [step.mean.estimate for step in alone.forecast.steps]
    assert result.windows[-1].errors[0] is None
    assert [lead.count for lead in result.leads] == [2, 2]


def test_failed_windows_are_reported_and_not_scored():
    switch = np.arange(40.0) >= 33
    result = backtest(Series(simulate(4, 40), {"switch": switch * 1.0}), Model(), BacktestOptions(windows=8))
    failures = [window.failure and window.failure.code for window in result.windows]
    assert failures == ["collinear_regressors"] * 2 + [None] * 6
    assert result.overall.count == 6
    assert result.warnings[0].code == "windows_failed"
    assert "In 2 of 8 windows" in result.warnings[0].message


def test_a_stored_model_is_not_refitted():
    y = simulate(5, 30)
    result = backtest(y, Model((1, 0, 0), coefficients={"ar1": 0.5, "mean": 0}, sigma2=1))
    assert [window.forecasts[0] for window in result.windows] == pytest.approx(0.5 * y[14:-1])
    assert [notice.code for notice in result.warnings] == ["not_refitted"]


def test_an_exact_pattern_has_no_mase_and_full_coverage():
    overall = backtest([0.1] * 20, Model()).overall
    assert (overall.mae, overall.mase, overall.coverage[0].observed) == (0, None, 1)


def test_the_newest_windows_are_done_when_time_runs_out(monkeypatch):
    clock = itertools.chain([9.0] * 3, itertools.repeat(0.0))

    class ThreeWindows(Deadline):
        remaining = property(lambda _: next(clock))

    monkeypatch.setattr("arbima.operations.backtest.start_clock", lambda _: ThreeWindows())
    result = backtest(simulate(6, 50), WALK, BacktestOptions(windows=5))
    assert [window.failure and window.failure.code for window in result.windows] == ["time_limit"] * 2 + [None] * 3


@pytest.mark.parametrize(
    ("model", "options", "code"),
    [
        (WALK, BacktestOptions(horizon=10), "too_few_observations"),
        (WALK, BacktestOptions(windows=10), "too_few_observations"),
        (Model((9, 0, 0)), BacktestOptions(), "too_few_observations"),
        (Model(fixed={"ar1": 0.5}), BacktestOptions(), "invalid_request"),
    ],
)
def test_a_backtest_without_one_good_window_is_refused(model, options, code):
    with pytest.raises(ArbimaError) as caught:
        backtest(simulate(7, 10), model, options)
    assert caught.value.code == code


def weekly(length):
    noise = np.random.default_rng(8).normal(0, 2, length)
    return 100 + 20 * (np.arange(length) % 7 == 5) + noise


def daily(values):
    return Series(values, start="2024-01-01", frequency="day")


def test_the_baselines_and_the_quantile_loss_are_as_by_hand():
    y = weekly(40)
    y[30] = np.nan
    result = backtest(y, WALK, horizon=9, windows=1, period=7, levels=[0.8])
    past, outcomes = y[:31], y[31:]
    changes = past[7:] - past[:-7]
    scale = np.nanmean(np.abs(changes))
    points = y[[24, 25, 26, 27, 28, 29, 23, 24, 25]]  # the gap sends the seventh back one more week
    errors = np.sqrt(np.nanmean(changes**2) * np.array([1, 1, 1, 1, 1, 1, 2, 2, 2]))
    losses = []
    for p in np.arange(1, 10) / 10:
        quantiles = points + NormalDist().inv_cdf(p) * errors
        losses.append(np.where(outcomes > quantiles, p * (outcomes - quantiles), (1 - p) * (quantiles - outcomes)))
    naive, seasonal = result.baselines
    assert (naive.name, naive.overall.mae) == ("naive", pytest.approx(np.abs(outcomes - y[29]).mean()))
    assert seasonal.overall.mase == pytest.approx(np.abs(outcomes - points).mean() / scale)
    assert seasonal.overall.quantile_loss == pytest.approx(2 * np.mean(losses) / scale)
    assert seasonal.overall.coverage[0].observed == pytest.approx(np.mean(abs(outcomes - points) < 1.28155 * errors))
    assert result.overall.quantile_loss == pytest.approx(naive.overall.quantile_loss)  # a random walk is that baseline


def test_without_a_model_each_window_is_the_automatic_forecast_of_its_past():
    y = weekly(90)
    result = backtest(daily(y), horizon=7, windows=2, step=7, box_cox=0)
    alone = auto_forecast(daily(y[:76]), 7, box_cox=0, certify=False)
    assert result.windows[0].forecasts == [step.mean.estimate for step in alone.forecast.steps]
    assert result.overall.quantile_loss < result.baselines[0].overall.quantile_loss
    assert list(result.to_frame("overall")["name"]) == ["automatic", "naive", "seasonal_naive"]


@pytest.mark.parametrize("model", [None, Model((1, 0, 0), box_cox=BoxCox())])
def test_later_values_change_no_earlier_forecast(model):
    y = weekly(90)
    changed = y.copy()
    changed[76:] = [1e4, 0.5, np.nan, 7, 3e3, 1, 2] * 2
    before, after = (backtest(daily(values), model, horizon=7, windows=3, step=7) for values in (y, changed))
    assert [window.origin for window in after.windows] == [69, 76, 83]
    assert after.windows[0] == before.windows[0]
    assert after.windows[1].forecasts == before.windows[1].forecasts
    assert after.windows[2].forecasts != before.windows[2].forecasts


def test_closed_days_count_as_leads_and_are_not_scored():
    y = weekly(91)
    y[6::7] = np.nan
    result = backtest(daily(y), horizon=9, windows=1)
    assert [lead.count for lead in result.leads] == [1, 0, 1, 1, 1, 1, 1, 1, 0]
    assert result.overall.mae < 4


@pytest.mark.parametrize(
    ("model", "options", "pointer"),
    [
        (None, BacktestOptions(limits_from="bootstrap"), "/limits_from"),
        (None, BacktestOptions(method="moments"), "/method"),
        (WALK, BacktestOptions(periods=[]), "/periods"),
        (WALK, BacktestOptions(box_cox=0), "/box_cox"),
    ],
)
def test_an_option_that_cannot_apply_is_refused(model, options, pointer):
    with pytest.raises(ArbimaError) as caught:
        backtest(weekly(30), model, options)
    assert caught.value.pointer == pointer
