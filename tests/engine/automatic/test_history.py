"""Each value beside what was to be expected of it."""

import numpy as np
import pytest

import arbima
from tests.support.shops import KINDS, LENGTH, asked, days, found, values


@pytest.mark.parametrize("kind", KINDS)
def test_a_clean_series_has_few_anomalies_and_they_are_the_values_outside_the_limits(kind):
    history = asked(days(values(kind)), found(kind).model, history=True).history
    judged = [row for row in history if row.value is not None]
    assert np.mean([row.anomaly for row in judged]) <= 0.02
    assert all(row.anomaly == (not row.lower <= row.value <= row.upper) for row in judged)
    assert all(0 <= row.lower <= row.expected <= row.upper for row in history if kind != "counts")
    if kind == "shares":
        assert max(row.upper for row in history) <= 100


def test_gaps_are_filled_and_new_values_are_judged():
    true = values()
    y = true.copy()
    gaps = [0, 50, 51, 52, 230]
    odd = [120, 251]
    y[gaps] = np.nan
    y[odd] *= [1.4, 0.6]
    history = asked(days(y), found().model, history=True).history
    assert {row.index for row in history if row.p_value is not None and row.p_value < 1e-4} == set(odd)
    assert [history[index].expected for index in gaps + odd] == pytest.approx(true[gaps + odd], rel=0.12)
    assert (history[50].time, history[50].value, history[50].p_value) == ("2023-02-21", None, None)


def test_an_expectation_does_not_rest_on_its_own_value():
    y = values()
    before = asked(days(y), found().model, history=True).history[220].expected
    y[220] *= 1.05
    assert asked(days(y), found().model, history=True).history[220].expected == pytest.approx(before, rel=1e-9)


def test_the_level_sets_the_share_that_is_flagged():
    history = found().predict(1, history=True, anomaly_level=0.8).history
    assert np.mean([row.anomaly for row in history]) == pytest.approx(0.2, abs=0.07)


def test_a_zero_is_an_anomaly_only_on_a_day_that_is_open():
    y = values("zero on Sundays")
    y[LENGTH + 2] = 0
    history = asked(days(y), found("zero on Sundays").model, history=True).history
    assert history[LENGTH + 2].anomaly
    assert all(row.expected == 0 and not row.anomaly for row in history[6::7])


@pytest.mark.parametrize("sale", [1e20, 1e120])
def test_a_lone_sale_too_large_to_count_in_doubles_is_judged(sale):
    result = arbima.auto_forecast([0.0] * 15 + [sale] + [0.0] * 14, 2, history=True, certify=False)
    assert result.history[15].value == sale
    assert all(0 <= row.lower <= row.upper for row in result.history)
