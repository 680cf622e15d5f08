"""Prediction limits, quantiles, totals and paths describe one distribution, on every route."""

import numpy as np
import pytest
from mpmath import mp

import arbima
from arbima import ArbimaError, Model, Series
from tests.support.oracle import Oracle, holds, number
from tests.support.simulate import simulate

VALUES = simulate(2, 30, [0.5], [-0.4], d=1)
SPANS = [(1, 9), (3, 5), (4, 4)]


@pytest.mark.parametrize(
    ("order", "seasonal", "coefficients", "gaps"),
    [
        ((2, 1, 1), (0, 0, 0, 1), {"ar1": 0.5, "ar2": -0.2, "ma1": 0.9, "mean": 0.1}, []),
        ((0, 1, 1), (0, 1, 1, 4), {"ma1": 1, "sma1": 1}, [11, 28, 29]),
        ((0, 1, 1), (0, 0, 0, 1), {"ma1": 2.5}, []),  # not invertible
        ((1, 2, 0), (0, 0, 0, 1), {"ar1": -0.6}, [27, 29]),
        ((1, 0, 0), (3, 0, 0, 12), {"ar1": 0.3, "sar1": 0.1, "sar2": 0.2, "sar3": 0.3, "mean": 1}, [0]),  # p > n
    ],
)
def test_totals_and_quantiles_match_the_oracle(order, seasonal, coefficients, gaps):
    values = VALUES.copy()
    values[gaps] = np.nan
    model = Model(order, seasonal, coefficients=coefficients, sigma2=0.7)
    asked = {"horizon": 9, "totals": SPANS, "quantiles": ["1e-40", 0.5, 0.9]}
    proved = arbima.forecast(values, model, digits=30, **asked).forecast
    plain = arbima.forecast(values, model, certify=False, **asked).forecast
    with mp.workdps(100):
        exact = Oracle(values, order, seasonal).totals(coefficients, 9, SPANS)
        for total, rough, (mean, variance) in zip(proved.totals, plain.totals, exact, strict=True):
            error = mp.sqrt(number(0.7) * variance)
            quantiles = [mean + error * mp.sqrt(2) * mp.erfinv(2 * number(p) - 1) for p in asked["quantiles"]]
            for true, figure, double in zip([mean, error, *quantiles], _figures(total), _figures(rough), strict=True):
                assert holds(figure, true, "1e-50")
                assert double.estimate == pytest.approx(float(true), rel=1e-7)


def _figures(part):
    return [part.mean, part.std_error, *(quantile.value for quantile in part.quantiles)]


@pytest.mark.parametrize("order", [(1, 1, 0), (0, 1, 1)])
@pytest.mark.parametrize("refit", [False, True])
def test_a_total_of_uncertain_data_holds_that_of_every_series(order, refit):
    values = VALUES.round(2)
    model = order if refit else arbima.fit(values, order, certify=False).model
    call = arbima.fit if refit else arbima.forecast
    asked = {"horizon": 5, "totals": [(2, 5)], "quantiles": [0.2]}
    (wide,) = call(values, model, uncertainty=0.001, **asked).forecast.totals
    rng = np.random.default_rng(0)
    for _ in range(10):
        moved = values + rng.choice([-0.00099, 0.00099], len(values))
        (total,) = call(moved, model, certify=False, **asked).forecast.totals
        for outer, inner in zip(_figures(wide), _figures(total), strict=True):
            assert float(outer.enclosure.lower) - 1e-13 <= inner.estimate <= float(outer.enclosure.upper) + 1e-13
    assert float(wide.std_error.enclosure.upper) < 1.1 * wide.std_error.estimate


@pytest.mark.parametrize("limits_from", ["model", "bootstrap", "backtest"])
@pytest.mark.parametrize("box_cox", [None, 0])
def test_limits_quantiles_totals_and_paths_agree(limits_from, box_cox):
    values = np.exp(simulate(5, 40, [0.6], d=1) / 20)
    asked = {"levels": [0.8], "quantiles": [1e-9, 1e-4, 0.1, 0.5, 0.9, 0.9999], "totals": [(2, 6)], "paths": 4000}
    fit = arbima.fit(values, (1, 1, 0), box_cox=box_cox, horizon=6, limits_from=limits_from, **asked)
    forecast = fit.forecast
    paths = np.array(forecast.paths)
    for part, drawn in [*zip(forecast.steps, paths.T, strict=True), (forecast.totals[0], paths[:, 1:].sum(axis=1))]:
        quantiles = np.array([quantile.value.estimate for quantile in part.quantiles])
        assert (np.diff(quantiles) > 0).all()
        assert [part.limits[0].lower.estimate, part.limits[0].upper.estimate] == quantiles[[2, 4]].tolist()
        assert [(drawn < value).mean() for value in quantiles[2:5]] == pytest.approx([0.1, 0.5, 0.9], abs=0.03)
    total = forecast.totals[0]
    assert total.mean.estimate == pytest.approx(sum(step.mean.estimate for step in forecast.steps[1:]))
    assert (total.mean.enclosure is not None) == (box_cox is None)
    assert (total.quantiles[0].value.enclosure is not None) == (box_cox is None and limits_from == "model")
    assert (forecast.steps[0].quantiles[0].value.enclosure is not None) == (limits_from == "model")


def test_paths_follow_their_seed():
    def paths(seed):
        return arbima.forecast(VALUES, Model((0, 1, 0), sigma2=1), 3, paths=2, seed=seed).forecast.paths

    assert paths(1) == paths(1) != paths(2)


@pytest.mark.parametrize("certify", [False, True])
def test_totals_and_paths_leave_out_the_days_that_are_skipped(certify):
    series = Series(VALUES[:9], start="2024-06-20", frequency="business_day")  # to 2 July; the 4th is skipped
    model = Model((0, 1, 0), holidays=arbima.Holidays("US"), coefficients={"holidays": 0}, sigma2=1)
    forecast = arbima.forecast(series, model, 2, totals=[(1, 2)], paths=3, certify=certify).forecast
    assert [step.time for step in forecast.steps] == ["2024-07-03", "2024-07-05"]
    assert forecast.totals[0].std_error.estimate == pytest.approx(np.sqrt(2**2 + 1 + 1))
    assert np.shape(forecast.paths) == (3, 2)


@pytest.mark.parametrize(
    ("asked", "message"),
    [
        ({"totals": [(1, 4)]}, "past the horizon of 3"),
        ({"totals": [(3, 2)]}, "before it starts"),
        ({"totals": [(0, 2)]}, "lead 1 or later"),
        ({"quantiles": [90]}, "between 0 and 1"),
        ({"paths": 333_334}, "paths times horizon"),
    ],
)
def test_refusals(asked, message):
    with pytest.raises(ArbimaError, match=message):
        arbima.forecast(VALUES, Model((0, 1, 0), sigma2=1), 3, **asked)


def test_frames_and_the_summary_hold_quantiles_totals_and_paths():
    series = Series(VALUES, start="2024-01", frequency="month")
    result = arbima.forecast(series, Model((0, 1, 0), sigma2=4), 3, quantiles=[0.9], totals=[(1, 3)], paths=2)
    assert list(result.to_frame()) == ["time", "mean", "lower_95", "upper_95", "quantile_0.9"]
    (total,) = result.to_frame("totals").to_dict("records")
    assert (total["last"], total["quantile_0.9"]) == (3, result.forecast.totals[0].quantiles[0].value.estimate)
    paths = result.to_frame("paths").pivot_table(index="path", columns="time", values="value")
    assert paths.to_numpy().tolist() == result.forecast.paths
    assert list(paths.columns) == list(result.to_frame()["time"])
    assert "quantile 0.9" in str(result)
    assert "1 to 3" in str(result)
