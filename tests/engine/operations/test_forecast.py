"""Forecasts from a stored model."""

import math

import numpy as np
import pytest
from mpmath import mp

from arbima import ArbimaError, BoxCox, FitOptions, ForecastOptions, Model, ProofOptions, Series, fit, forecast
from tests.support.oracle import Oracle, holds, number
from tests.support.simulate import simulate

VALUES = simulate(2, 30, [0.5], [-0.4], d=1)
PLAIN = ProofOptions(certify=False)


def means(steps):
    return [step.mean.estimate for step in steps]


@pytest.mark.parametrize(
    ("order", "seasonal", "coefficients", "gaps"),
    [
        ((2, 1, 1), (0, 0, 0, 1), {"ar1": 0.5, "ar2": -0.2, "ma1": 0.9, "mean": 0.1}, []),
        ((0, 1, 1), (0, 1, 1, 4), {"ma1": 1, "sma1": 1}, [11, 28, 29]),
        ((0, 1, 1), (0, 0, 0, 1), {"ma1": 2.5}, []),  # not invertible
        ((1, 0, 0), (3, 0, 0, 12), {"ar1": 0.3, "sar1": 0.1, "sar2": 0.2, "sar3": 0.3, "mean": 1}, [0]),  # p > n
    ],
)
def test_both_arithmetics_match_the_oracle(order, seasonal, coefficients, gaps):
    values, model = VALUES.copy(), Model(order, seasonal, coefficients=coefficients, sigma2=0.7)
    values[gaps] = np.nan
    proved, plain = (forecast(values, model, ForecastOptions(9), proof) for proof in (ProofOptions(digits=30), PLAIN))
    with mp.workdps(60):
        exact = Oracle(values, order, seasonal).forecast(coefficients, 9)
        for step, rough, mean, variance in zip(proved.forecast.steps, plain.forecast.steps, *exact, strict=True):
            error = mp.sqrt(number(0.7) * variance)
            assert holds(step.mean, mean, "1e-50")
            assert holds(step.std_error, error, "1e-50")
            assert [rough.mean.estimate, rough.std_error.estimate] == pytest.approx([float(mean), float(error)])


def test_a_fitted_model_gives_its_own_forecasts_and_checks_again():
    fitted = fit(VALUES, Model((1, 1, 1), ma_sign="plus"), FitOptions(forecast=ForecastOptions(4)))
    again = forecast(VALUES, fitted.model, ForecastOptions(4))
    assert means(again.forecast.steps) == pytest.approx(means(fitted.forecast.steps), rel=1e-12)
    assert again.diagnostics.aic == pytest.approx(fitted.diagnostics.aic)


@pytest.mark.parametrize("proof", [PLAIN, ProofOptions()])
def test_backward_origins_are_forecasts_from_the_shorter_series(proof):
    x = simulate(3, 33)
    model = Model((1, 1, 1), coefficients={"ar1": 0.5, "ma1": -0.4, "x": 0.3}, sigma2=1)
    options = ForecastOptions(3, backward_origin=4, regressors={"x": x[30:]})
    table = forecast(Series(VALUES, {"x": x[:30]}), model, options, proof).forecast
    assert [origin.origin for origin in table.origins] == [26, 27, 28, 29, 30]
    for origin in table.origins:
        n = origin.origin
        alone = forecast(Series(VALUES[:n], {"x": x[:n]}), model, ForecastOptions(3, regressors={"x": x[n : n + 3]}))
        assert means(origin.steps) == pytest.approx(means(alone.forecast.steps))
        assert origin.steps[2].std_error.estimate == pytest.approx(alone.forecast.steps[2].std_error.estimate)


def test_psi_weights_include_the_differencing():
    model = Model((0, 1, 1), coefficients={"ma1": 0.75}, sigma2=1)
    assert forecast(VALUES, model, ForecastOptions(3)).forecast.psi_weights == [0.25] * 3


def test_the_mean_of_a_log_model_lies_above_its_median():
    model = Model((0, 1, 0), box_cox=BoxCox(0), coefficients={}, sigma2=0.5)
    median, mean = (forecast([1, 2, 3], model, ForecastOptions(2, point=p)).forecast for p in ("median", "mean"))
    assert (median.point, mean.point) == ("median", "mean")
    assert means(median.steps) == [3, 3]
    assert means(mean.steps) == pytest.approx([3 * math.exp(0.25), 3 * math.exp(0.5)])


@pytest.mark.parametrize("proof", [PLAIN, ProofOptions()])
def test_limits_past_the_range_of_the_transform(proof):
    def limits(power):
        model = Model((0, 1, 0), box_cox=BoxCox(power), coefficients={}, sigma2=100)
        return forecast([1, 2, 3], model, ForecastOptions(1), proof).forecast.steps[0].limits[0]

    assert limits(0.5).lower.estimate == 0
    assert limits(-1).upper is None


@pytest.mark.parametrize(
    ("model", "options", "message"),
    [
        (Model((2, 1, 0), coefficients={"ar1": 0.3, "ar2": 0.7}, sigma2=1), {}, "unit circle"),
        (Model((1, 1, 0), coefficients={}, sigma2=1), {}, "'ar1' is missing"),
        (Model((1, 1, 0), coefficients={"ar1": 0.1, "ar_1": 0.1}, sigma2=1), {}, "Did you mean 'ar1'"),
        (Model((0, 1, 0), coefficients={}), {}, "needs sigma2"),
        (Model((0, 1, 0), coefficients={}, sigma2=-1), {}, "is a variance"),
        (Model((0, 1, 0), coefficients={}, sigma2=1), {"backward_origin": 40}, "too far back"),
        (Model((0, 1, 0), coefficients={}, sigma2=1), {"regressors": {"x": [1]}}, "no regressor 'x'"),
    ],
)
def test_refusals(model, options, message):
    with pytest.raises(ArbimaError, match=message):
        forecast(VALUES, model, ForecastOptions(1, **options))


def test_a_random_walk_needs_no_coefficients():
    assert means(forecast([1, 2, 4], Model((0, 1, 0), sigma2=1), ForecastOptions(2)).forecast.steps) == [4, 4]


def test_the_latest_origins_are_kept_when_time_runs_out(monkeypatch):
    monkeypatch.setattr("arbima.forecasting.table._ORIGINS_SECONDS", 0)
    model, hurried = Model((0, 1, 0), sigma2=4), ProofOptions(time_limit=1e-9)
    result = forecast(VALUES, model, ForecastOptions(1, backward_origin=20), hurried)
    assert [origin.origin for origin in result.forecast.origins] == [29, 30]
    assert [warning.code for warning in result.warnings] == ["origins_cut_short"]


@pytest.mark.parametrize(("power", "unit", "warned"), [(-1, 1e12, True), (1.5, 1e-9, True), (-1, 1e-12, False)])
def test_a_transform_that_loses_the_values_digits_is_flagged(power, unit, warned):
    model = Model((0, 1, 0), box_cox=BoxCox(power), sigma2=1e-30)
    result = forecast([unit, 2 * unit, 3 * unit], model, ForecastOptions(1), PLAIN)
    assert ("doubles_unreliable" in [warning.code for warning in result.warnings]) == warned


@pytest.mark.parametrize(
    ("power", "point", "sigma2", "proved"),
    [
        (1, "median", 1, False),  # the slope is 1 above the end of the range, and 0 below it
        (2, "median", 1, False),  # it is infinite
        (0.5, "mean", 1, False),  # the second-order term is σ²/4 above, and 0 below
        (0.5, "median", 1, True),
        (0.25, "mean", 1, True),
        (2, "mean", 0, True),
    ],
)
def test_a_forecast_at_the_very_end_of_a_transform_is_proved_only_where_its_formulas_agree(
    power, point, sigma2, proved
):
    model = Model((0, 1, 0), box_cox=BoxCox(power), sigma2=sigma2)
    result = forecast([1, 1, 0], model, ForecastOptions(1, point=point))
    step = result.forecast.steps[0]
    assert result.certificate.status == ("proved" if proved else "unproved")
    assert (step.mean.estimate, step.std_error.estimate, step.std_error.enclosure is not None) == (0, 0, proved)


def test_a_forecast_past_the_end_of_a_transform_is_proved_to_be_zero():
    model = Model((0, 1, 0), box_cox=BoxCox(2), coefficients={"mean": -1}, sigma2=1)
    step = forecast([2, 1, 0], model, ForecastOptions(1)).forecast.steps[0]
    assert step.mean.enclosure.upper == step.std_error.enclosure.upper == "0"
