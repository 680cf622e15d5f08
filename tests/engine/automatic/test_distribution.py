"""The prediction limits, quantiles, totals and paths of an automatic forecast describe one distribution."""

from fractions import Fraction

import numpy as np
import pytest

import arbima
from tests.support.shops import KINDS, LENGTH, OPTIONS, asked, codes, days, found, means, values

PROBABILITIES = [1e-9, 0.001, 0.1, 0.5, 0.9, 0.999, 1 - 1e-9]


def widths(result):
    return np.array([step.limits[0].upper.estimate - step.limits[0].lower.estimate for step in result.forecast.steps])


@pytest.mark.parametrize(("kind", "limits_from"), [*((kind, "model") for kind in KINDS), ("counts", "backtest")])
def test_they_agree_and_keep_within_the_bounds(kind, limits_from):
    wanted = {"levels": [0.8], "quantiles": PROBABILITIES, "totals": [(2, 9)], "paths": 3000}
    forecast = found(kind).predict(9, limits_from=limits_from, **wanted).forecast
    assert forecast.limits_from == limits_from
    paths = np.array(forecast.paths)
    (total,) = forecast.totals
    for part, drawn in [*zip(forecast.steps, paths.T, strict=True), (total, paths[:, 1:].sum(axis=1))]:
        quantiles = np.array([quantile.value.estimate for quantile in part.quantiles])
        assert (np.diff(quantiles, prepend=0) >= 0).all()
        assert [part.limits[0].lower.estimate, part.limits[0].upper.estimate] == quantiles[[2, 4]].tolist()
        for probability, value in zip(PROBABILITIES[2:5], quantiles[2:5], strict=True):
            assert (drawn < value).mean() - 0.035 <= probability <= (drawn <= value).mean() + 0.035
        if kind == "counts":
            assert (np.append(quantiles, drawn) % 1 == 0).all()
        if kind == "shares":
            assert max(quantiles.max(), drawn.max()) <= (800 if part is total else 100)
    assert paths.min() >= 0
    assert total.mean.estimate == pytest.approx(sum(step.mean.estimate for step in forecast.steps[1:]))


def test_a_closed_day_adds_nothing():
    forecast = found("zero on Sundays").predict(7, totals=[(1, 6), (1, 7)]).forecast
    assert forecast.steps[6].mean.estimate == forecast.steps[6].limits[0].lower.estimate == 0
    assert forecast.totals[0].mean == forecast.totals[1].mean


def test_a_total_does_not_depend_on_the_horizon():
    short, long = (found().predict(horizon, totals=[(1, 5)]).forecast.totals[0] for horizon in (5, 40))
    assert short.limits[0].upper.estimate == pytest.approx(long.limits[0].upper.estimate, rel=1e-9)


@pytest.mark.parametrize("kind", ["sales", "null on Sundays"])
def test_a_total_s_mean_is_enclosed_as_its_steps_are(kind):
    forecast = found(kind).predict(8, totals=[(5, 8)], certify=True).forecast
    bounds = [step.mean.enclosure for step in forecast.steps[4:]]
    own = forecast.totals[0].mean.enclosure
    assert Fraction(own.lower) <= sum(Fraction(each.upper) for each in bounds)
    assert Fraction(own.upper) >= sum(Fraction(each.lower) for each in bounds)
    assert float(own.upper) == pytest.approx(float(own.lower), rel=1e-12)


def test_backtest_limits_widen_where_the_errors_have_grown_and_nowhere_else():
    calm = found().predict(7, limits_from="backtest")
    assert widths(calm) == pytest.approx(widths(found())[:7], rel=0.15)
    y = values()
    y[140:] *= np.exp(np.random.default_rng(0).normal(0, 0.12, 112))
    own, widened = (asked(days(y), found().model, 7, limits_from=source) for source in ("model", "backtest"))
    assert (means(own) == means(widened)).all()
    assert (widths(widened) > 2.5 * widths(own)).all()


def test_backtest_limits_fall_back_on_a_short_series():
    assert "limits_fell_back" in codes(arbima.auto_forecast([3, 5, 4, 6, 5], 1, limits_from="backtest", certify=False))


@pytest.mark.parametrize("kind", ["zero on Sundays", "shares"])
def test_a_backtest_takes_closures_and_bounds(kind):
    scores = arbima.backtest(days(values(kind)[:LENGTH]), horizon=7, windows=2, step=7, **OPTIONS.get(kind, {}))
    assert scores.overall.count == 14
    assert scores.overall.quantile_loss < scores.baselines[0].overall.quantile_loss
