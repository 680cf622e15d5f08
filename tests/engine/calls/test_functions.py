import copy
import pickle
import subprocess
import sys
from dataclasses import replace

import pandas as pd
import pytest

import arbima
from arbima import ArbimaError, BoxCox, FitOptions, ForecastOptions, Model, Series
from arbima.operations.fit import fit as engine_fit
from tests.support.frames import PRICE, SALES, quick

STORED = Model((1, 0, 0), coefficients={"ar1": 0.5, "mean": 130}, sigma2=4)


@pytest.fixture(scope="module")
def results():
    return [
        arbima.fit(SALES, (1, 0, 0), regressors=PRICE, horizon=3, uncertainty=0.01, overfit=True),
        arbima.select(SALES, max_p=1, max_q=0, period=1, horizon=2),
        arbima.auto_forecast(SALES, 3, regressors=PRICE, history=True, components=True, certify=False),
        arbima.forecast(SALES, STORED, 3),
        arbima.identify(SALES, lags=5),
        arbima.backtest(SALES, order=(1, 0, 0), horizon=2, windows=3),
        arbima.likelihood(SALES, STORED),
        arbima.surface(SALES, (1, 0, 1), parameters=["ar1", "ma1"], points=5),
        arbima.process(STORED, simulate=70),
        arbima.fit_autocorrelations(pd.Series([0.5]), 100, (1, 0, 0)),
    ]


def test_short_keywords_say_what_the_options_objects_say():
    model = Model((0, 1, 1), (0, 1, 1, 12), box_cox=BoxCox(0))
    options = FitOptions(forecast=ForecastOptions(2, levels=[0.8]), digits=15)
    expected = engine_fit(Series(SALES.tolist(), start="2015-01-01", frequency="month"), model, options)
    for fit in (
        arbima.fit(SALES, order=(0, 1, 1), seasonal_order=(0, 1, 1), box_cox=0, horizon=2, levels=0.8, digits=15),
        arbima.fit(SALES, (0, 1, 1), options, seasonal_order=[0, 1, 1, 12], box_cox=0),
        arbima.fit(series=SALES, model=model.to_json(), options=options),
    ):
        assert (fit.parameters, fit.forecast, fit.model) == (expected.parameters, expected.forecast, expected.model)
    assert (fit.params["ma1"], fit.aic) == (expected.parameters[0].value.estimate, expected.diagnostics.aic)


def test_predict_agrees_with_the_forecast_of_the_fit_and_is_proved_as_it_was():
    fit = arbima.fit(SALES, (1, 0, 0), horizon=4, levels=[0.5])
    later = fit.predict(4, levels=[0.5])
    pd.testing.assert_frame_equal(later.to_frame(), fit.to_frame())
    assert later.certificate.status == "proved"
    assert quick(SALES).predict(4).certificate.status == "not_requested"


def test_every_result_prints_and_makes_a_frame_after_a_round_trip(results):
    for result in results:
        assert isinstance(result, getattr(arbima, type(result).__name__))
        for twin in (pickle.loads(pickle.dumps(result)), copy.deepcopy(result)):
            assert twin == result
            assert str(twin) == str(result)
            pd.testing.assert_frame_equal(twin.to_frame(enclosures=True), result.to_frame(enclosures=True))
        assert max(map(len, str(result).splitlines())) <= 100
        assert "<table>" in result._repr_html_()
        assert all(len(result.to_frame(part)) for part in result._tables(False) if part != "outliers")


def test_a_selection_stands_for_its_winner(results):
    selection = results[1]
    assert (selection.params, selection.model) == (selection.fit.params, selection.fit.model)
    assert (selection.warnings, selection.forecast) == (selection.fit.warnings, selection.fit.forecast)
    assert len(selection.predict(5).to_frame()) == 5
    assert len(selection.to_frame("candidates")) == len(selection.candidates)


def test_a_later_change_to_the_data_changes_no_result():
    data = SALES.copy()
    fit, before = quick(data), quick(SALES).predict(1).forecast
    data.iloc[-1] = 0
    assert fit.predict(1).forecast == before


def test_a_copy_without_its_series_prints_and_says_why_it_cannot_predict():
    bare = replace(quick(SALES), warnings=[])
    assert str(bare).startswith("ARIMA(1,0,0) by maximum likelihood")
    with pytest.raises(ArbimaError, match="without its series"):
        bare.predict(1)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: arbima.fit(SALES), "fit needs a model, or an order"),
        (lambda: arbima.fit(SALES, "airline"), "model cannot be 'airline'"),
        (lambda: arbima.fit(SALES, (1, 0, 0), order=(1, 0, 0)), "given twice"),
        (lambda: arbima.fit(SALES, (1, 0, 0), (0, 1, 1, 12)), "options takes arbima.FitOptions"),
        (lambda: arbima.fit(SALES, order="011"), "order takes a list"),
        (lambda: arbima.fit(SALES, order=1), "order is three whole numbers"),
        (lambda: quick(SALES.tolist(), seasonal_order=(0, 1, 1)), "has no period"),
        (lambda: quick(SALES, boxcox=0), "Did you mean box_cox"),
        (lambda: quick(SALES, exog=PRICE), "Here it is called regressors"),
        (lambda: quick(SALES, levels=[0.8]), "levels needs a horizon"),
        (lambda: quick(Series(SALES, PRICE), uncertainty=1), "Give uncertainty to arbima.Series"),
        (lambda: quick(SALES).predict("12"), "horizon takes a whole number"),
        (lambda: quick(SALES).to_frame("forecast"), "part is one of 'parameters', 'residuals'"),
        (lambda: quick(SALES).plot(ax=3), "ax takes a matplotlib Axes"),
        (lambda: arbima.auto_forecast(SALES), "needs a horizon"),
        (lambda: arbima.auto_forecast(SALES, 2.5), "horizon takes a whole number"),
        (lambda: arbima.surface(SALES, (1, 0, 0)), "surface needs parameters"),
    ],
)
def test_a_wrong_argument_is_refused_by_name(call, cause):
    with pytest.raises(ArbimaError, match=cause):
        call()


def test_the_types_load_without_the_kernels_or_any_frame_library():
    heavy = "{'numba', 'pandas', 'polars', 'pyarrow', 'narwhals', 'matplotlib'}"
    program = (
        f"import sys, arbima; arbima.Fit, arbima.AutoForecast, arbima.Series([1]); print({heavy} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", program], text=True) == "set()\n"
