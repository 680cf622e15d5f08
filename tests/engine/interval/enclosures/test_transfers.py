"""Transfer functions and estimated decays, against difference equations and dense matrices in mpmath."""

from dataclasses import replace

import numpy as np
import pytest
from flint import arb
from mpmath import mp

import arbima
from arbima import Event, FitOptions, ForecastOptions, Model, Series, Transfer
from arbima.interval.arithmetic import jets, sequences
from arbima.interval.arithmetic.balls import ball
from arbima.interval.arithmetic.ladder import working
from arbima.interval.data import BallDesign
from arbima.interval.forms.exact.sums import ExactSums
from arbima.model.results.parts import Reason, Unproved
from arbima.preparation.prepare import prepare
from tests.support.oracle import holds, minimise, number
from tests.support.simulate import simulate, stable_coefficients
from tests.support.transfer_oracle import TransferOracle

SLACK = "1e-24"  # the oracle's own error; the enclosures are asked for 20 digits
HORIZON = 4
SHAPES = {
    "a delay": (Model((1, 0, 0), transfers=[Transfer("x", 2, 1, 1)]), []),
    "a second degree": (Model((0, 1, 1), transfers=[Transfer("x", 0, 0, 2)]), []),
    "seasonal with gaps": (Model((0, 0, 0), (0, 1, 1, 3), transfers=[Transfer("x", 1, 0, 1)]), [7, 8, 23]),
    "two inputs": (Model(include_mean=False, transfers=[Transfer("z", 1, 0, 1), Transfer("x", 0, 0, 1)]), [4]),
    "a decay and a ramp": (Model(events=[Event("ramp", 15), Event("decay", 5, estimate_decay=True)]), []),
    "a gradual shift": (Model((0, 0, 1), events=[Event("level_shift", 9, estimate_decay=True)]), []),
    "a gradual ramp": (Model((0, 1, 0), events=[Event("ramp", 9, estimate_decay=True)]), []),
}


@pytest.fixture(autouse=True)
def digits():
    with mp.workdps(60):
        yield


def draw(seed, model, gaps=(), length=24):
    """A series from random coefficients, its future regressors, and its oracle."""
    rng = np.random.default_rng(seed)
    names = sorted({"x", *(transfer.regressor for transfer in model.transfers)})
    inputs = {name: (3 + 2 * rng.standard_normal(length + HORIZON)).round(2) for name in names}
    truth = dict.fromkeys([*names, *model.term_names], 9.0)
    for transfer in model.transfers:
        name = transfer.regressor
        del truth[name]
        truth |= {f"{name}_omega{k}": rng.uniform(2, 4) for k in range(transfer.numerator + 1)}
        truth |= {f"{name}_delta{k}": x for k, x in enumerate(stable_coefficients(rng, transfer.denominator), 1)}
    truth |= {f"{event.name}_delta1": rng.uniform(0.4, 0.8) for event in model.events if event.estimate_decay}
    (p, d, q), (sp, sd, sq, period) = model.order, model.seasonal
    values = simulate(seed, length, *(stable_coefficients(rng, k, 0.5) for k in (p, q, sp, sq)), period, d, sd)
    effects = TransferOracle(values, model, inputs, HORIZON)
    values = (values + [float(effects._regression(truth, t)) for t in range(length)]).round(3)
    values[list(gaps)] = np.nan
    series = Series(values, regressors={name: x[:length] for name, x in inputs.items()})
    ahead = ForecastOptions(HORIZON, regressors={name: x[length:] for name, x in inputs.items()})
    return series, ahead, TransferOracle(values, model, inputs, HORIZON)


def check_optimum(result, oracle, objective):
    """Gives the oracle's optimum."""
    assert result.certificate.status == "proved", result.certificate
    given = dict(result.model.fixed)
    free = [parameter for parameter in result.parameters if not parameter.fixed]
    best, hessian = minimise(lambda c: objective(c | given), {p.name: p.value.estimate for p in free}, steps=1)
    covariance = hessian**-1
    for i, parameter in enumerate(free):
        assert holds(parameter.value, best[parameter.name], SLACK)
        if parameter.std_error is not None:
            assert holds(parameter.std_error, mp.sqrt(covariance[i, i]), "1e-11")  # the Hessian is at the doubles
    assert result.responses
    for response in result.responses:
        assert holds(response.gain, oracle.gain(best | given, response.regressor), SLACK)
    return best | given


def check_forecast(table, oracle, coefficients, sigma2):
    for step, mean, variance in zip(table.steps, *oracle.forecast(coefficients, HORIZON), strict=True):
        assert holds(step.mean, mean, SLACK)
        assert holds(step.std_error, mp.sqrt(sigma2 * variance), SLACK)


def check_likelihood_fit(result, oracle):
    best = check_optimum(result, oracle, lambda c: -oracle.log_likelihood(c))
    sigma2 = oracle.exact_sum(best) / result.observations
    assert holds(result.sigma2, sigma2, SLACK)
    assert holds(result.log_likelihood, oracle.log_likelihood(best), SLACK)
    check_forecast(result.forecast, oracle, best, sigma2)


@pytest.mark.parametrize(("seed", "name"), list(enumerate(SHAPES)))
def test_maximum_likelihood(seed, name):
    model, gaps = SHAPES[name]
    series, ahead, oracle = draw(seed, model, gaps)
    check_likelihood_fit(arbima.fit(series, model, FitOptions(digits=20, forecast=ahead)), oracle)


@pytest.mark.parametrize("name", ["a delay", "a second degree"])
def test_conditional_least_squares(name):
    model, _ = SHAPES[name]
    series, _, oracle = draw(11, model)
    result = arbima.fit(series, model, FitOptions(method="conditional_least_squares", digits=20))
    terms = result.observations - model.order[0]
    best = check_optimum(result, oracle, lambda c: terms * mp.log(oracle.conditional_sum(c)) / 2)
    assert holds(result.sum_of_squares, oracle.conditional_sum(best), SLACK)


def test_a_fixed_denominator_and_a_fixed_omega():
    model = replace(SHAPES["a delay"][0], fixed={"x_delta1": 0.3, "x_omega1": 2})
    series, ahead, oracle = draw(12, model)
    check_likelihood_fit(arbima.fit(series, model, FitOptions(digits=20, forecast=ahead)), oracle)


@pytest.mark.parametrize("name", ["seasonal with gaps", "a decay and a ramp"])
def test_a_stored_model(name):
    model, gaps = SHAPES[name]
    series, ahead, oracle = draw(13, model, gaps)
    stored = arbima.fit(series, model, FitOptions(certify=False)).model
    proof = arbima.ProofOptions(digits=20)
    table = arbima.forecast(series, stored, ahead, proof).forecast
    check_forecast(table, oracle, dict(stored.coefficients), number(stored.sigma2))
    likelihood = arbima.likelihood(series, stored, proof).log_likelihood
    assert holds(likelihood, oracle.log_likelihood(dict(stored.coefficients)), SLACK)


def test_derivatives_hold_over_a_box_with_every_filter_cut_early(monkeypatch):
    guess = sequences._guess_reciprocal
    monkeypatch.setattr(sequences, "_guess_reciprocal", lambda *a: [w if abs(w) > 1e-9 else arb(0) for w in guess(*a)])
    model = Model((0, 1, 1), transfers=[Transfer("x", 1, 0, 1)])
    series, _, oracle = draw(14, model, [6], length=20)
    point = {"ma1": number(0.1), "x_omega0": number(2), "x_delta1": number(0.125)}
    monkeypatch.setattr("arbima.interval.arithmetic.division._SHORT", 0)
    with working(200):
        data = BallDesign(prepare(series, model))
        box = [ball(str(value)) + arb("5e-13 +/- 1e-12") for value in point.values()]
        total = ExactSums(data, data.coefficients(jets.variables(box, 2))).sum_of_squares
        _, hessian = minimise(oracle.exact_sum, point, steps=1)
        for found, exact in zip(jets.hessian(total, 3).entries(), hessian, strict=True):
            assert found.rad() < 1e-3 * abs(float(exact))
            assert found.overlaps(arb(str(exact), 1e-25))


@pytest.mark.parametrize("deltas", [[1, 0], [-1.25, 0], [0.5, 0.5]])
def test_a_denominator_with_a_root_on_or_inside_the_circle_is_refused(deltas):
    model, _ = SHAPES["a second degree"]
    with working(200), pytest.raises(Unproved) as caught:
        data = BallDesign(prepare(draw(15, model)[0], model))
        ExactSums(data, data.at([ball(x) for x in (0.1, 1, *deltas)]))
    assert caught.value.reason is Reason.ON_BOUNDARY


def test_a_response_that_grows_is_not_proved():
    x = np.random.default_rng(16).standard_normal(60).round(2)
    x[0] = 0
    values = np.convolve(x, 1.03 ** np.arange(60))[:60] + 0.1 * simulate(16, 60)
    result = arbima.fit(Series(values, regressors={"x": x}), Model(transfers=[Transfer("x", 0, 0, 1)]))
    assert (result.certificate.status, result.certificate.reason) == ("unproved", "on_boundary")
    assert "does not die out" in result.certificate.claim
    assert result.responses[0].gain is None
    assert all(parameter.value.enclosure is None for parameter in result.parameters)


def test_a_global_scope_keeps_the_local_proof_and_says_so():
    model, _ = SHAPES["a delay"]
    result = arbima.fit(draw(0, model)[0], model, FitOptions(scope="global", intervals="profile"))
    assert (result.certificate.scope, result.certificate.log_likelihood_bound) == ("local", None)
    assert any(notice.code == "not_global" and "transfer" in notice.message for notice in result.warnings)
    for limits in filter(None, (parameter.confidence_interval for parameter in result.parameters)):
        assert all(end is None or end.enclosure is None for end in (limits.lower, limits.upper))


def test_an_uncertainty_leaves_estimates_and_says_why():
    model, _ = SHAPES["a delay"]
    exact, ahead, _ = draw(0, model)
    series = Series(exact.values, regressors=exact.regressors, uncertainty=1e-6)
    result = arbima.fit(series, model, FitOptions(forecast=ahead))
    assert result.model.coefficients == pytest.approx(arbima.fit(exact, model).model.coefficients, rel=1e-5)
    for answer in (result, arbima.forecast(series, result.model, ahead), arbima.likelihood(series, result.model)):
        assert answer.certificate.reason == "unsupported"
        assert "transfer function" in answer.certificate.claim
