"""Prewhitened cross-correlations, the suggested transfer, and the checks of a fit against its inputs."""

import numpy as np
import pytest
from matplotlib.figure import Figure
from scipy.signal import lfilter

import arbima
from arbima import ArbimaError, Transfer
from tests.support.responses import response


def identify(y, x, **options):
    return arbima.identify(y, regressors={"x": x}, certify=False, **options)


def codes(result):
    return [notice.code for notice in result.warnings]


def pair(seed, omega, delta, delay, length=250):
    rng = np.random.default_rng(seed)
    x = lfilter([1], [1, -0.7], rng.normal(size=length))
    return response(x, omega, delta, delay) + lfilter([0.4], [1, -0.6], rng.normal(size=length)), x


def test_the_values_are_the_correlations_after_the_reported_filter():
    y, x = pair(0, [1.5], [0.6], 2)
    (found,) = identify(y, x, lags=9).cross_correlations
    p = found.prewhitening.order[0]
    weights = [1, *(-found.prewhitening.coefficients[f"ar{lag}"] for lag in range(1, p + 1))]
    a, b = (np.convolve(values, weights, "valid") for values in (x, y))
    expected = np.correlate(b - b.mean(), a - a.mean(), "full") / (len(a) * a.std() * b.std())
    assert found.lags == list(range(-9, 10))
    assert found.values == pytest.approx(expected[len(a) - 10 : len(a) + 9])
    assert found.band == pytest.approx(1.96 / np.sqrt(len(a)), rel=1e-4)
    assert found.prewhitening.coefficients["ar1"] == pytest.approx(0.7, abs=0.15)


@pytest.mark.parametrize(
    ("omega", "delta", "delay"), [([1.5], [0.6], 2), ([-1], [], 11), ([1, 0.8], [0.5], 0), ([1], [1.1, -0.6], 1)]
)
def test_the_true_delay_is_suggested_and_mostly_the_true_degrees(omega, delta, delay):
    found = [identify(*pair(seed, omega, delta, delay)).cross_correlations[0].suggested for seed in range(4)]
    assert {transfer.delay for transfer in found} == {delay}
    assert found.count(Transfer("x", delay, len(omega) - 1, len(delta))) >= 3


def test_differencing_gaps_and_units_leave_the_delay():
    y, x = (np.cumsum(values) for values in pair(2, [1.5], [0.6], 3))
    y[[20, 90, 91]] = np.nan
    (found,) = identify(y * 1e-90, 1e9 + x, differences=1).cross_correlations
    assert found.suggested.delay == 3
    assert found.prewhitening.order[1] == 1


def test_nothing_is_suggested_for_an_unrelated_regressor():
    result = identify(*pair(3, [0], [], 0))
    assert result.cross_correlations[0].suggested is None
    assert "No response stands out" in str(result)
    assert codes(result) == ["regressors_ignored"]


@pytest.mark.parametrize(
    ("x", "words"),
    [([3] * 60, "varies"), (range(60), "a trend"), ([0, 1, 0] * 20, "pure cycle"), ([1, 5, 2, 9, 4, 4], "12 pairs")],
)
def test_a_regressor_without_correlations_is_named(x, words):
    result = identify(pair(4, [1], [], 0, len(x))[0], x)
    assert result.cross_correlations == []
    (notice,) = [notice for notice in result.warnings if notice.code == "no_cross_correlations"]
    assert "'x'" in notice.message
    assert words in notice.message


@pytest.mark.parametrize("length", range(12, 30, 3))
def test_a_short_series_that_follows_a_pulse_exactly(length):
    x = np.eye(1, length, 5)[0]
    (found,) = identify(np.roll(x, 2), x).cross_correlations
    assert found.suggested.delay == 2


def test_feedback_is_seen_before_and_after_a_fit():
    rng = np.random.default_rng(5)
    x, y = rng.normal(size=(2, 200))
    for t in range(1, 200):
        x[t] += 0.5 * y[t - 1]
        y[t] += 0.5 * x[t - 1]
    assert "feedback" in codes(identify(y, x))
    fit = arbima.fit(y, regressors={"x": x}, order=(0, 0, 0), transfers=[Transfer("x", 1)], certify=False)
    assert "feedback" in codes(fit)
    assert fit.diagnostics.inputs[0].feedback.p_value < 1e-6


@pytest.mark.parametrize(("denominator", "warnings"), [(0, ["response_left_in_residuals"]), (1, [])])
def test_a_fit_says_when_its_transfer_misses_part_of_the_response(denominator, warnings):
    y, x = pair(6, [1.5], [0.6], 2)
    fit = arbima.fit(y, regressors={"x": x}, order=(1, 0, 0), transfers=[Transfer("x", 2, 0, denominator)])
    (check,) = fit.diagnostics.inputs
    assert codes(fit) == warnings
    assert (check.response.lag, check.response.degrees_of_freedom) == (14, 14 - denominator)


def test_the_plots_draw_the_correlations_and_the_weights():
    y, x = pair(7, [1.5], [0.6], 2)
    found = identify(y, x)
    fit = arbima.fit(y, regressors={"x": x}, order=(1, 0, 0), transfers=[found.cross_correlations[0].suggested])
    for plot, heights in (
        (found.plot_cross_correlations, found.cross_correlations[0].values),
        (fit.plot_response, fit.responses[0].weights),
    ):
        axes = plot("x", ax=Figure().subplots())
        assert [segment[1, 1] for segment in axes.collections[0].get_segments()] == pytest.approx(heights)
        with pytest.raises(ArbimaError, match="It has: x"):
            plot("z")


def test_a_trend_that_may_hide_the_response_is_warned_of():
    y, x = pair(0, [1.5], [0.6], 2)
    trending = y + np.arange(len(y))
    assert "cross_correlations_undifferenced" in codes(identify(trending, x))
    differenced = identify(trending, x, differences=1)
    assert "cross_correlations_undifferenced" not in codes(differenced)
    assert differenced.cross_correlations[0].suggested.delay == 2
