import numpy as np
import pandas as pd
import pytest

import arbima
from tests.support.frames import PRICE, SALES, quick

pytestmark = pytest.mark.contract  # sktime alone takes seconds to import
Y, X = SALES.to_period("M"), PRICE.to_period("M").to_frame()


def forecaster(**keywords):
    from arbima.sktime import ArbimaForecaster

    return ArbimaForecaster(**keywords)


@pytest.mark.filterwarnings("ignore")  # sktime's own
def test_it_passes_the_checks_of_sktime():
    from sktime.utils.estimator_checks import check_estimator

    outcomes = check_estimator(type(forecaster()), verbose=False)
    assert len(outcomes) > 100
    assert {name: outcome for name, outcome in outcomes.items() if outcome != "PASSED"} == {}


def test_it_forecasts_as_the_library_does():
    fitted = forecaster(order=(1, 0, 0)).fit(Y, X[:60])
    fit = quick(Y, regressors=X)
    expected = fit.predict(3, levels=[0.8]).to_frame().set_index("time").iloc[[0, 2]]
    assert fitted.predict([1, 3], X.iloc[[60, 62]]).tolist() == expected["mean"].tolist()
    limits = fitted.predict_interval([1, 3], X, coverage=0.8)
    assert np.allclose(limits, expected[["lower_80", "upper_80"]], rtol=1e-12)
    assert fitted.predict([-1, 0]).tolist() == pytest.approx(fit.fitted_values[-2:].tolist())
    automatic = arbima.auto_forecast(Y, 2, certify=False).to_frame()["mean"].tolist()
    assert forecaster().fit(Y).predict([1, 2]).tolist() == automatic


def test_an_update_moves_the_origin_past_any_gap_and_may_keep_the_model():
    fitted = forecaster(order=(1, 0, 0)).fit(Y[:50])
    fitted.update(Y[50:].where(Y[50:].index != Y.index[-1]), update_params=False)
    expected = arbima.forecast(Y[:59], quick(Y[:50]).model, 2, certify=False).to_frame()
    assert fitted.predict([1]).to_dict() == {expected["time"][1]: expected["mean"][1]}


@pytest.mark.parametrize("step", ["h", "6h", "D", "W"])
def test_forecasts_run_on_through_a_change_of_the_clocks(step):
    times = pd.date_range(end="2024-03-30T22:00", periods=60, freq=step, tz="Europe/Berlin")
    series = pd.Series(np.cos(np.arange(60.0) ** 2), times)
    forecast = forecaster(order=(1, 0, 0)).fit(series).predict(fh=range(1, 9))
    assert forecast.tolist() == pytest.approx(arbima.fit(series, (1, 0, 0), horizon=8).to_frame()["mean"].tolist())


def test_an_update_keeps_the_automatic_model_unless_told_otherwise():
    fitted = forecaster().fit(Y[:50], X[:50])
    found = fitted.model_
    fitted.update(Y[50:], X[50:60])
    assert fitted.model_ is found
    expected = arbima.auto_forecast(Y, 2, regressors=X, model=found, quantiles=[0.9], certify=False).to_frame()
    assert fitted.predict([1, 2], X).tolist() == expected["mean"].tolist()
    assert fitted.predict_quantiles([1, 2], X, alpha=[0.9]).iloc[:, 0].tolist() == expected["quantile_0.9"].tolist()
    assert fitted.update(Y[59:], X[59:60], update_params=True).model_ != found
