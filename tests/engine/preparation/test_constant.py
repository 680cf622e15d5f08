from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

import pytest

from arbima import ArbimaError, FitOptions, ForecastOptions, Model, ProofOptions, Series, fit, forecast
from tests.support.simulate import simulate

Y = [Decimal(f"{value:.2f}") for value in simulate(1, 30, ar=[0.7], mean=3)]


def holds(quantity, exact):
    return Fraction(quantity.enclosure.lower) <= exact <= Fraction(quantity.enclosure.upper)


@pytest.mark.parametrize("differences", [0, 1])
def test_a_hand_written_constant_is_exact(differences):
    model = Model((1, differences, 0), (1, 0, 0, 4), coefficients={"ar1": 0.7, "sar1": 0.1, "constant": 1}, sigma2=1)
    step = forecast(Y, model, ForecastOptions(1), ProofOptions(digits=60)).forecast.steps[0]
    y = list(map(Fraction, Y))
    w = [b - differences * a for a, b in zip([0, *y], y, strict=False)]
    assert holds(step.mean, differences * y[-1] + 1 + (70 * w[-1] + 10 * w[-4] - 7 * w[-5]) / 100)


def test_a_fixed_constant_gives_the_mean_and_the_model_can_be_stored():
    result = fit(Y, Model((1, 0, 1), fixed={"ar1": 0.7, "constant": 1}), FitOptions(digits=40))
    assert result.parameters[2].fixed
    assert holds(result.parameters[2].value, Fraction(10, 3))
    assert holds(result.constant, 1)
    again = forecast(Y, result.model, ForecastOptions(200), ProofOptions(digits=20)).forecast
    assert holds(again.steps[-1].mean, Fraction(10, 3))


def test_a_constant_needs_no_ar_coefficients_where_it_is_zero_or_only_a_start():
    model = Model((1, 0, 0))
    assert (
        fit(Y, replace(model, fixed={"constant": 0})).parameters == fit(Y, replace(model, fixed={"mean": 0})).parameters
    )
    assert fit(Y, model, FitOptions(initial={"constant": 1})).parameters == fit(Y, model).parameters
    moments = fit(Y, Model((0, 1, 1), include_mean=True, fixed={"constant": 0.1}), FitOptions(method="moments"))
    assert holds(moments.parameters[1].value, Fraction(1, 10))


def test_a_regressor_may_be_named_constant():
    series = Series(Y, regressors={"constant": range(30)})
    slope, mean = fit(series, Model(fixed={"constant": 2})).parameters[::-1]
    assert (slope.name, float(slope.value), mean.fixed) == ("constant", 2, False)


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"coefficients": {"ar1": 0.5, "constant": 1, "mean": 3}}, "implies a mean of 2.0"),
        ({"coefficients": {"ar1": 1, "constant": 1}}, "root at 1"),
        ({"coefficients": {"constant": 2}, "fixed": {"ar1": 0.5, "constant": 1}}, "one value in fixed"),
        ({"coefficients": {"ar1": 0.5, "constant": 1}, "include_mean": False}, "include_mean"),
    ],
)
def test_refusals(fields, words):
    with pytest.raises(ArbimaError, match=words):
        forecast(Y, Model((1, 0, 0), sigma2=1, **fields), ForecastOptions(1))
