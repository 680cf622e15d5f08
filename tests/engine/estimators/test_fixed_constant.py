"""A fixed constant beside free AR terms, against dense matrices at 60 digits."""

from fractions import Fraction

import numpy as np
import pytest
from mpmath import mp

import arbima
from arbima import ArbimaError, Model, Series
from tests.support.oracle import Oracle, holds, minimise, number
from tests.support.simulate import simulate

Y = simulate(1, 24, ar=[0.7], mean=3)
X = {"x": np.sin(np.arange(24) * 0.7).round(2) + 3}
GAPS = np.where(np.arange(24) == 9, np.nan, Y + 2 * X["x"]).round(3)
AR1 = Model((1, 0, 0), fixed={"constant": 1})


@pytest.mark.parametrize(
    ("values", "regressors", "order", "seasonal", "constant", "method"),
    [
        (Y, {}, (1, 0, 1), None, "1", "maximum_likelihood"),
        (Y, {}, (1, 0, 0), None, "-1", "unconditional_least_squares"),
        ((Y + 1000).round(3), {}, (2, 0, 0), None, "300", "conditional_least_squares"),
        (GAPS, X, (1, 0, 0), (1, 0, 0, 4), "1.2", "maximum_likelihood"),
    ],
)
def test_the_proof_holds_the_optimum_under_the_constraint(values, regressors, order, seasonal, constant, method):
    model = Model(order, seasonal, fixed={"constant": constant})
    fit = arbima.fit(Series(values, regressors), model, method=method, digits=16)
    plain = arbima.fit(Series(values, regressors), model, method=method, certify=False)
    rows = {row.name: row for row in fit.parameters}
    with mp.workdps(60):
        oracle = Oracle(values, order, seasonal or (0, 0, 0, 1), regressors)

        def whole(c):
            return c | {"mean": number(constant) / mp.fsum(oracle.polynomials(c)[0])}

        def criterion(c):
            if method == "maximum_likelihood":
                return -oracle.log_likelihood(whole(c))
            if method == "conditional_least_squares":
                return (24 - order[0]) * mp.log(oracle.conditional_sum(whole(c))) / 2
            return 24 * mp.log(oracle.exact_sum(whole(c))) / 2

        best, hessian = minimise(criterion, {name: x for name, x in fit.params.items() if name != "mean"})
        assert all(holds(rows[name].value, value) for name, value in whole(best).items())
        assert all(holds(rows[name].std_error, mp.sqrt((hessian**-1)[i, i]), 1e-12) for i, name in enumerate(best))
        assert holds(fit.log_likelihood, oracle.log_likelihood(whole(best)))
        assert holds(fit.constant, number(constant))
    for rough, proved in zip(plain.parameters, fit.parameters, strict=True):
        assert rough.value.estimate == pytest.approx(proved.value.estimate, rel=1e-6)
        assert rough.std_error.estimate == pytest.approx(proved.std_error.estimate, rel=1e-3)


def test_the_mean_follows_the_ar_coefficient_and_costs_no_degree_of_freedom():
    fit = arbima.fit(Y, AR1, intervals="student")
    ar1, mean = fit.parameters
    assert mean.std_error.estimate == pytest.approx(ar1.std_error.estimate / (1 - ar1.value.estimate) ** 2)
    assert fit.degrees_of_freedom == 23
    assert fit.aic == pytest.approx(4 - 2 * fit.log_likelihood.estimate)


def test_the_stored_model_keeps_the_constant_exactly():
    stored = Model.from_json(arbima.fit(Y, AR1).model.to_json())
    bounds = arbima.forecast(Y, stored, 1, digits=30).forecast.steps[0].mean.enclosure
    exact = 1 + Fraction(str(stored.coefficients["ar1"])) * Fraction(str(Y[-1]))
    assert Fraction(bounds.lower) <= exact <= Fraction(bounds.upper)


def test_an_ma_root_on_the_circle_is_proved():
    fit = arbima.fit(simulate(1, 80, ar=[0.7]), Model((1, 1, 1), include_mean=True, fixed={"constant": 0.01}))
    assert (fit.certificate.status, fit.params["ma1"]) == ("proved", 1)


def test_the_proofs_that_take_the_mean_as_free_are_withheld():
    wide = arbima.fit(Y, AR1, uncertainty=0.001)
    assert wide.certificate.reason == "unsupported"
    assert wide.parameters[0].value.enclosure is None
    certificate = arbima.fit(Y, AR1, scope="global").certificate
    assert (certificate.scope, certificate.log_likelihood_bound) == ("local", None)


@pytest.mark.parametrize(
    ("keywords", "words"),
    [
        ({"method": "moments"}, "a fixed constant"),
        ({"intervals": "profile"}, "Profiles and surfaces"),
        ({"method": "unconditional_least_squares", "backcasting": arbima.Backcasting()}, "Backcasting cannot"),
        ({"fixed": {"constant": 1, "mean": 3}}, "one of the two"),
    ],
)
def test_refusals(keywords, words):
    with pytest.raises(ArbimaError, match=words):
        arbima.fit(Y, order=(1, 0, 0), **{"fixed": {"constant": 1}} | keywords)
