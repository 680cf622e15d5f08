"""Transfer functions and interventions in doubles, against their definitions."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from scipy.signal import lfilter

import arbima
from arbima import ArbimaError, Event, Model, Transfer
from tests.support.manual import blocks
from tests.support.responses import dense_log_likelihood, driven, response

DELAYED = Model((1, 0, 0), transfers=[Transfer("x", delay=2, denominator=1)])
STORED = Path(__file__).with_name("transfer_format_3.json")


def fitted(y, x, model=DELAYED, **options):
    return arbima.fit(y, model, regressors={"x": x}, certify=False, **options)


def codes(fit):
    return [warning.code for warning in fit.warnings]


def named(values, prefix):
    return [value for name, value in values.items() if name.startswith(prefix)]


def disturbance(y, x, model, values):
    trend = np.arange(len(y)) if model.order[1] else 1.0
    effect = response(x, named(values, "x_omega"), named(values, "x_delta"), model.transfers[0].delay)
    return y - effect - values.get("mean", 0.0) * trend


def check_maximum(fit, height):
    """The fit is where the slope of `height` is zero, and its covariance is the inverse of the curvature there."""
    free = [place for place, parameter in enumerate(fit.parameters) if not parameter.fixed]
    covariance = np.array(fit.covariance, dtype=float)[np.ix_(free, free)]
    step = 1e-3
    axes = step * np.linalg.cholesky(covariance).T

    def at(shift):
        values = np.array(list(fit.params.values()))
        values[free] += shift
        return height(dict(zip(fit.params, values, strict=True)))

    top = at(0)
    for direction in np.random.default_rng(0).normal(size=(4, len(free))):
        ahead, behind = at(direction @ axes), at(-direction @ axes)
        assert (ahead - behind) / (2 * step) == pytest.approx(0, abs=1e-4)
        assert (ahead - 2 * top + behind) / step**2 == pytest.approx(-direction @ direction, rel=1e-3)
    return top


SECOND_ORDER = [Transfer("x", 2, 1, 2)]


@pytest.mark.parametrize(
    ("model", "gaps"),
    [
        (DELAYED, []),
        (replace(DELAYED, include_mean=False), []),
        (replace(DELAYED, order=(0, 1, 1), include_mean=True), [7, 30]),
        (replace(DELAYED, order=(1, 0, 1)), range(5, 70, 3)),
        (Model((1, 0, 0), transfers=SECOND_ORDER, fixed={"x_omega1": 0.4}), []),
        (Model((1, 0, 0), transfers=SECOND_ORDER, fixed={"x_delta2": -0.2, "mean": 10}), []),
        (Model((1, 0, 0), transfers=SECOND_ORDER, fixed={"x_delta1": 0.7, "x_delta2": -0.1}), []),
        (Model((1, 0, 0), transfers=[Transfer("x", 1, 3)]), []),
    ],
)
def test_the_fit_is_the_maximum_of_the_dense_likelihood(model, gaps):
    y, x = driven(1, 80)
    y[list(gaps)] = np.nan
    if model.order[1]:
        y += np.random.default_rng(0).normal(size=80).cumsum()
    if not model.has_mean:
        y -= 10
    fit = fitted(y, x, model)

    def height(values):
        noise = disturbance(y, x, model, values)
        return dense_log_likelihood(noise, named(values, "ar"), named(values, "ma"), model.order[1])

    assert check_maximum(fit, height) == pytest.approx(float(fit.log_likelihood), abs=1e-8)


def test_the_conditional_fit_is_the_least_conditional_sum():
    y, x = driven(2)
    fit = fitted(y, x, method="conditional_least_squares")

    def height(values):
        shocks = lfilter([1, -values["ar1"]], [1], disturbance(y, x, DELAYED, values))[1:]
        return -len(shocks) / 2 * np.log(shocks @ shocks)

    assert np.exp(-2 * check_maximum(fit, height) / 119) == pytest.approx(float(fit.sum_of_squares))


def test_several_inputs_beside_plain_terms():
    y, x = driven(3, 90)
    z, plain = np.random.default_rng(3).normal(size=(2, 90))
    pulse = np.eye(1, 90, 40)[0]
    y = y + response(z, [1, -2], [-0.5]) + 3 * plain + response(pulse, [6], [0.8])
    transfers = [Transfer("z", 0, 1, 1), *DELAYED.transfers]
    model = Model((1, 0, 0), transfers=transfers, events=[Event("decay", 40, estimate_decay=True), Event("ramp", 60)])
    fit = arbima.fit(y, model, regressors={"x": x, "plain": plain, "z": z}, certify=False)

    def height(values):
        noise = disturbance(y, x, DELAYED, values) - values["plain"] * plain
        noise -= response(z, named(values, "z_omega"), named(values, "z_delta"))
        noise -= response(pulse, [values["decay_40"]], [values["decay_40_delta1"]])
        noise -= values["ramp_60"] * np.maximum(np.arange(90) - 59, 0)
        return dense_log_likelihood(noise, [values["ar1"]])

    assert check_maximum(fit, height) == pytest.approx(float(fit.log_likelihood), abs=1e-8)
    assert [each.regressor for each in fit.responses] == ["x", "z", "decay_40"]
    assert fit.model.events[0].decay == fit.params["decay_40_delta1"] == pytest.approx(0.8, abs=0.05)


def test_a_level_shift_may_set_in_gradually():
    y = response(1.0 * (np.arange(100) >= 50), [2], [0.7]) + np.random.default_rng(4).normal(scale=0.1, size=100)
    fit = arbima.fit(y, order=(0, 0, 0), events=[Event("level_shift", 50, estimate_decay=True)], certify=False)
    assert fit.params["level_shift_50_delta1"] == pytest.approx(0.7, abs=0.02)
    assert float(fit.responses[0].gain) == pytest.approx(2 / 0.3, abs=0.1)


@pytest.mark.parametrize("event", [Event("decay", 60, estimate_decay=True), Event("decay", 60, decay=0.3)])
def test_the_search_for_outliers_does_not_find_an_event_again(event):
    y = 20 + response(np.eye(1, 120, 60)[0], [12], [0.85]) + np.random.default_rng(0).normal(size=120)
    y[20] += 9
    found = arbima.select(y, events=[event], outliers=True, certify=False).outliers
    places = [(outlier.index, outlier.kind) for outlier in found]
    assert (60, "decay") not in places
    assert places == [(20, "spike")] or not event.estimate_decay


def test_the_higher_of_two_peaks_is_found():
    rng = np.random.default_rng(5)
    x = rng.normal(size=200)
    y = response(x, [1.0], [0.85]) + response(x, [-2.2], [-0.8]) + rng.normal(scale=0.1, size=200)
    model = Model((0, 0, 0), transfers=[Transfer("x", denominator=1)])
    best = fitted(y, x, model)
    local = fitted(y, x, model, starts=1, initial={"x_delta1": 0.95})
    assert best.params["x_delta1"] < -0.8 < 0.8 < local.params["x_delta1"]
    assert float(best.log_likelihood) > float(local.log_likelihood)
    assert [optimum.coefficients["x_delta1"] > 0 for optimum in best.optima] == [False, True]


def test_the_response_and_the_equation():
    y, x = driven(6)
    fit = fitted(y, x)
    omega, delta = fit.params["x_omega0"], fit.params["x_delta1"]
    (answer,) = fit.responses
    assert answer.weights[:5] == pytest.approx([0, 0, omega, omega * delta, omega * delta**2])
    assert float(answer.gain) == pytest.approx(omega / (1 - delta)) == pytest.approx(sum(answer.weights), rel=0.002)
    slopes = np.array([1, float(answer.gain)]) / (1 - delta)
    assert answer.gain_std_error**2 == pytest.approx(slopes @ np.array(fit.covariance)[2:, 2:] @ slopes)
    assert f"y[t] - {omega:.6g}/(1 - {delta:.6g} B) x[t-2]" in fit.equation
    given = {"x_omega0": -1, "x_omega1": 0.5, "x_omega2": -2}
    assert "y[t] - (-1 + 0.5 B - 2 B^2) x[t]" in fitted(y, x, Model(transfers=[("x", 0, 2)], fixed=given)).equation


@pytest.mark.parametrize(("growth", "code"), [(1.01, "response_does_not_die_out"), (0.995, "response_dies_out_slowly")])
def test_a_response_that_lasts_is_warned_of(growth, code):
    rng = np.random.default_rng(7)
    x = np.append(0, rng.normal(size=149))
    y = lfilter([1], [1, -growth], x) + rng.normal(scale=0.05, size=150)
    fit = arbima.fit(y, Model(transfers=[Transfer("x", denominator=1)]), regressors={"x": x})
    assert code in codes(fit)
    assert (fit.responses[0].gain is None) == (fit.parameters[-1].std_error is None) == (growth > 1)
    assert growth < 1 or fit.certificate.status == "unproved"


def test_a_series_without_noise_is_a_perfect_fit():
    x = np.random.default_rng(8).normal(size=60)
    fit = fitted(response(x, [2], [0.3], 2), x, replace(DELAYED, order=(0, 0, 0)))
    assert fit.params["x_delta1"] == pytest.approx(0.3)
    assert float(fit.sigma2) < 1e-15


def test_a_large_offset_changes_only_the_mean():
    y, x = driven(9)
    near, far = fitted(y, x), fitted(y, x + 1e7)
    assert far.params["x_delta1"] == pytest.approx(near.params["x_delta1"], abs=1e-7)
    assert far.parameters[-1].std_error.estimate == pytest.approx(near.parameters[-1].std_error.estimate, rel=1e-5)


def means(forecast):
    return [step.mean.estimate for step in forecast.steps]


def test_forecasts_need_no_future_within_the_delay():
    y, x = driven(10, 105)
    fit = fitted(y[:100], x[:100], horizon=2)
    noise = disturbance(y, x, DELAYED, fit.params)
    expected = y[100:] - noise[100:] + noise[99] * fit.params["ar1"] ** np.arange(1, 6)
    assert means(fit.forecast) == pytest.approx(expected[:2])
    for future in (x[100:103], x[100:], [*x[100:103], None, None]):
        assert means(fit.predict(5, regressors={"x": future}, certify=False).forecast) == pytest.approx(expected)
    with pytest.raises(ArbimaError, match="takes 3 to 5 future values of the regressor 'x'"):
        fit.predict(5, regressors={"x": x[100:102]})


@pytest.mark.parametrize("source", ["bootstrap", "backtest"])
def test_empirical_limits_are_near_the_models(source):
    y, x = driven(11, 70)
    plain, empirical = (fitted(y, x, horizon=2, limits_from=each) for each in ("model", source))
    widths = [float(fit.forecast.steps[0].limits[0].upper) - means(fit.forecast)[0] for fit in (plain, empirical)]
    assert 0.9 < widths[1] / widths[0] < 1.5


def test_a_stored_model_forecasts_the_same_digits():
    y, x = driven(12)
    model = Model.from_json(STORED.read_text())
    assert model.format == 3
    assert model.to_json() == STORED.read_text().strip()
    projection = arbima.forecast(y, model, horizon=3, regressors={"x": x}, future_regressors={"x": [5]}, certify=False)
    assert means(projection.forecast) == pytest.approx(
        [32.60244860561057, 30.385862785332886, 29.909317899198122], rel=1e-13
    )
    with pytest.raises(ArbimaError, match="one decay, and decay_30_delta1 in coefficients another"):
        arbima.likelihood(
            y, replace(model, events=[replace(model.events[0], decay=0.1), model.events[1]]), regressors={"x": x}
        )


def test_a_series_shorter_than_a_stored_response_is_warned_of():
    y, x = driven(12)
    model = fitted(y, x).model
    for length, warned in ((6, True), (30, False)):
        projection = arbima.forecast(y[-length:], model, horizon=2, regressors={"x": x[-length:]}, certify=False)
        assert ("response_outlasts_series" in codes(projection)) == warned


def test_a_backtest_refits_and_waits_for_an_event():
    y, x = driven(13)
    y += response(np.eye(1, 120, 112)[0], [5], [0.6])
    model = replace(DELAYED, events=[Event("decay", 112, estimate_decay=True)])
    scores = arbima.backtest(y, model, regressors={"x": x}, horizon=2, windows=12, step=1)
    assert not [window.failure for window in scores.windows if window.failure]
    assert max(abs(window.errors[0]) for window in scores.windows if window.origin != 112) < 1.5


def test_profiles_surfaces_and_overfitting_take_denominators():
    y, x = driven(14, 80)
    wald = fitted(y, x, overfit=True)
    assert wald.overfit.ar.p_value > 0.05
    limits = fitted(y, x, intervals="profile").parameters[-1].confidence_interval
    for end in (limits.lower, limits.upper):
        held = fitted(y, x, replace(DELAYED, fixed={"x_delta1": float(end)}))
        assert float(wald.log_likelihood) - float(held.log_likelihood) == pytest.approx(1.920729, abs=1e-5)
    surface = arbima.surface(y, DELAYED, regressors={"x": x}, parameters=["x_delta1"], points=5)
    held = fitted(y, x, replace(DELAYED, fixed={"x_delta1": surface.axes[0].values[3]}))
    assert surface.values[3][0] == pytest.approx(float(held.log_likelihood))


@pytest.mark.parametrize("options", [{"scope": "global"}, {"uncertainty": 0.001}])
def test_what_cannot_be_proved_keeps_its_estimates(options):
    y, x = driven(15, 60)
    fit = arbima.fit(y, DELAYED, regressors={"x": x}, **options)
    assert fit.params == pytest.approx(fitted(y, x).params)
    assert fit.certificate.scope != "global"
    assert fit.certificate.status == "unproved" or "not_global" in codes(fit)


@pytest.mark.parametrize(
    ("change", "code", "words"),
    [
        ({"transfers": [("y",)]}, "invalid_request", "which the series lacks"),
        ({"transfers": [("x",), ("x", 1)]}, "invalid_request", "two transfers"),
        ({"transfers": [("x", -1)]}, "invalid_request", "delay"),
        ({"transfers": [("x", 39)]}, "too_few_observations", "delay of 39"),
        ({"transfers": [("x", 0, 10**9)]}, "too_few_observations", "shorten the transfer"),
        ({"transfers": [("flat", 0, 0, 1)]}, "collinear_regressors", "'flat' is constant"),
        ({"transfers": [("late", 3)]}, "collinear_regressors", "effect is yet to come"),
        ({"transfers": [("gappy", 1)]}, "invalid_request", "'gappy' has a gap"),
        ({"fixed": {"x_delta1": 1}}, "invalid_request", "never dies out"),
        ({"transfers": [("x", 0, 0, 2)], "fixed": {"x_delta2": 1.5}}, "invalid_request", "dies out was found"),
        ({"initial": {"x_delta1": 2}}, "invalid_request", "initial response"),
        ({"events": [{"kind": "spike", "index": 3, "estimate_decay": True}]}, "invalid_request", "no decay"),
        ({"events": [Event("decay", 39, estimate_decay=True)]}, "too_few_observations", "from the event on"),
        ({"method": "unconditional_least_squares", "backcasting": True}, "invalid_request", "Backcasting cannot"),
    ],
)
def test_bad_input_is_refused(change, code, words):
    y, x = driven(16, 40)
    others = {"flat": np.ones(40), "late": np.eye(1, 40, 38)[0], "gappy": np.where(np.arange(40) == 9, np.nan, x**2)}
    used = {name: values for name, values in others.items() if name in str(change)}
    y[9] = np.nan if "gappy" in used else y[9]
    with pytest.raises(ArbimaError, match=words) as refusal:
        arbima.fit(y, DELAYED, regressors={"x": x, **used}, **change)
    assert refusal.value.code == code


def test_the_how_to_page_prints_what_it_shows(capsys):
    names = {}
    for code, shown in zip(blocks("how-to/transfers.md", "python"), blocks("how-to/transfers.md", "text"), strict=True):
        exec(code, names)
        assert capsys.readouterr().out.split() == shown.split()
    assert "Responses" in names["fit"].summary()
