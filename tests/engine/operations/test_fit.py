"""What a fit answers, and where it refuses to prove."""

from decimal import Decimal, localcontext
from fractions import Fraction
from importlib.metadata import version

import numpy as np
import pytest

import arbima
from arbima import ArbimaError, FitOptions, ForecastOptions, Model, Series, fit
from arbima.hints.optimum import optimum_hints
from arbima.interval.arithmetic.ladder import working
from arbima.interval.data import BallDesign
from arbima.interval.solutions.optimum import prove_maximum_likelihood
from arbima.model.estimate import Estimate
from arbima.model.results.parts import Unproved
from arbima.preparation.prepare import prepare
from tests.support.simulate import simulate

VALUES = simulate(1, 120, [0.7], [-0.4], mean=10)
ARMA = Model((1, 0, 1))


def estimates(result):
    return [parameter.value.estimate for parameter in result.parameters]


def codes(result):
    return [notice.code for notice in result.warnings]


def test_doubles_agree_with_the_proof():
    plain, proved = (fit(VALUES, ARMA, FitOptions(certify=on, forecast=ForecastOptions(3))) for on in (False, True))
    assert (plain.certificate.status, proved.certificate.status) == ("not_requested", "proved")
    assert plain.sigma2.enclosure is None
    assert estimates(plain) == pytest.approx(estimates(proved), rel=1e-7)
    assert np.array(plain.covariance) == pytest.approx(np.array(proved.covariance), rel=1e-6, abs=1e-9)
    assert plain.forecast.steps[2].mean.estimate == pytest.approx(proved.forecast.steps[2].mean.estimate, rel=1e-8)
    assert (proved.certificate.stationarity, proved.certificate.invertibility) == ("proved", "proved")


@pytest.mark.parametrize(("unit", "offset"), [("1e-60", "0"), ("1e60", "0"), ("1", "1e25"), ("1e-9", "-1e12")])
@pytest.mark.parametrize("certify", [False, True])
def test_units_and_offsets_do_not_change_the_fit(unit, offset, certify):
    with localcontext(prec=100):
        moved = [Decimal(str(value)) * Decimal(unit) + Decimal(offset) for value in VALUES]
    result, expected = (fit(values, ARMA, FitOptions(certify=certify)) for values in (moved, VALUES))
    assert result.certificate.status == expected.certificate.status
    assert estimates(result)[:2] == pytest.approx(estimates(expected)[:2], abs=0 if certify else 1e-8, rel=0)


def test_a_hundred_digits():
    bounds = fit(VALUES, ARMA, FitOptions(digits=100)).parameters[0].std_error.enclosure
    assert 0 < Fraction(bounds.upper) - Fraction(bounds.lower) <= Fraction(bounds.lower) / 10**100


def test_the_plus_sign_turns_the_ma_coefficient_and_not_the_equation():
    minus, plus = fit(VALUES, ARMA), fit(VALUES, Model((1, 0, 1), ma_sign="plus"))
    assert estimates(plus)[1] == -estimates(minus)[1] > 0
    assert plus.covariance[0][1] == -minus.covariance[0][1]
    assert plus.equation == minus.equation


def test_the_equation():
    fixed = {"ar1": 0.5, "sma1": -0.25, "x": 2, "mean": -1}
    model = Model((1, 1, 0), (0, 1, 1, 4), include_mean=True, fixed=fixed)
    result = fit(Series(VALUES, {"x": np.arange(120.0) ** 3}), model)
    assert result.equation == "(1 - 0.5 B)((1 - B)(1 - B^4)(y[t] - 2 x[t]) + 1) = (1 + 0.25 B^4) a[t]"
    assert result.certificate.status == "proved"


def test_an_exact_zero_is_proved():
    result = fit([1, -1, 2, -2, 3, -3], Model())
    assert result.certificate.status == "proved"
    assert result.parameters[0].value.estimate == 0
    assert "short_series" in codes(result)


def test_a_proof_past_the_time_limit_keeps_every_estimate():
    result = fit(VALUES, ARMA, FitOptions(time_limit=1e-9, forecast=ForecastOptions(2)))
    assert (result.certificate.status, result.certificate.reason) == ("unproved", "time_limit")
    assert all(parameter.value.enclosure is None for parameter in result.parameters)
    assert len(result.forecast.steps) == 2


def test_a_search_cut_short_is_not_proved():
    result = fit(VALUES, Model((2, 0, 2)), FitOptions(starts=1, max_iterations=1))
    assert result.certificate.reason == "not_converged"


def test_an_unbounded_likelihood_is_not_proved():
    result = fit([1, -1] * 15, Model((1, 0, 0), include_mean=False))
    assert result.certificate.status == "unproved"
    assert estimates(result) == pytest.approx([-1], abs=1e-3)


@pytest.mark.parametrize(
    ("values", "model", "arma"),
    [
        ([1] + [0] * 20, Model((1, 0, 1), include_mean=False), [0.3, 0.3]),  # a ridge of cancelling roots
        (VALUES, Model((0, 0, 1), include_mean=False), [1.0]),  # stationary by symmetry, but a minimum
        (VALUES, Model((1, 0, 0), include_mean=False), [0.2]),  # far from any optimum
    ],
)
def test_a_point_that_is_no_strict_maximum_is_refused(values, model, arma):
    design = prepare(Series(values), model)
    point = Estimate(arma=np.array(arma), beta=np.zeros(0), sigma2=1, sum_of_squares=1, covariance=None)
    with working(400), pytest.raises(Unproved):
        data = BallDesign(design)
        prove_maximum_likelihood(data, optimum_hints(point, "maximum_likelihood", data))


@pytest.mark.parametrize(
    ("values", "model", "expected"),
    [
        ([0.1] * 12, ARMA, [0.1, 0.1]),
        ([0.1, 0.2, None, 0.4, 0.5, 0.6], Model((0, 1, 0), include_mean=True), [0.7, 0.8]),
        ([5, 1, 7] * 4, Model((0, 0, 1), (0, 1, 0, 3)), [5, 1]),
    ],
)
def test_a_perfect_fit_is_flagged_and_continued(values, model, expected):
    result = fit(values, model, FitOptions(forecast=ForecastOptions(2)))
    assert "perfect_fit" in codes(result)
    assert (result.log_likelihood, result.certificate.reason) == (None, "perfect_fit")
    assert [step.mean.estimate for step in result.forecast.steps] == pytest.approx(expected, abs=1e-14)


def test_too_few_values_names_the_number_needed():
    with pytest.raises(ArbimaError, match="at least 11 values") as caught:
        fit(VALUES[:10], Model((4, 1, 4)))
    assert caught.value.code == "too_few_observations"


def test_every_public_name_exists():
    assert all(getattr(arbima, name).__name__ == name for name in arbima.__all__ if name != "__version__")


@pytest.mark.parametrize(
    ("values", "named"),
    [
        ([3 + 2.5 * t for t in range(30)], "ARIMA(0,1,0) with a mean"),
        ([None, 2, *range(3, 12), None, 13], "ARIMA(0,1,0) with a mean"),
        (np.arange(30) * 0.1 + 1e3, "ARIMA(0,1,0) with a mean"),
        ([1, 5, 2, 7] * 8, "ARIMA(0,0,0)(0,1,0)[4]"),
    ],
)
def test_a_pattern_that_the_model_does_not_remove_is_flagged(values, named):
    result = fit(values, Model((0, 1, 1)))
    ahead = arbima.forecast(values, result.model, ForecastOptions(2))
    for answer in (result, ahead):
        assert [named in warning.message for warning in answer.warnings if warning.code == "exact_pattern"] == [True]


@pytest.mark.parametrize("values", [[*range(20), 21], [0] * 20 + [4] + [0] * 9, [1, 5, 2, 7] * 7 + [1, 5, 2, 8]])
def test_a_broken_pattern_is_not_flagged(values):
    assert "exact_pattern" not in codes(fit(values, Model((0, 1, 1))))


def test_the_version_is_the_packages():
    assert arbima.__version__ == version("arbima")
