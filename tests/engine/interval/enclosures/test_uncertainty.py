"""Series are drawn inside the uncertainty and refitted independently, and must land inside every enclosure."""

import itertools
from dataclasses import dataclass, field, fields, is_dataclass, replace
from decimal import Decimal

import numpy as np
import pytest
from scipy.stats import norm

import arbima
from arbima import Backcasting, BoxCox, FitOptions, ForecastOptions, Model, ProofOptions, Series
from arbima.model.inputs.autocorrelations import AutocorrelationOptions
from arbima.model.results.parts import Enclosure
from tests.support.refit import Reference
from tests.support.simulate import simulate

ML, CLS, ULS = "maximum_likelihood", "conditional_least_squares", "unconditional_least_squares"
HORIZON = 4
TREND = {"x": np.sin(np.arange(80) * 0.7).round(2) + 3}


@dataclass
class Case:
    method: str
    model: Model
    process: dict
    radius: float
    n: int = 48
    gaps: tuple = ()
    regressors: dict = field(default_factory=dict)
    zeros: bool = False
    slack: float = 1.6  # the most that an AR or MA enclosure may be of the range that was attained

    def draw(self, seed):
        y = simulate(seed, self.n, **self.process) + sum(np.asarray(x[: self.n]) for x in self.regressors.values())
        y[list(self.gaps)] = np.nan
        # Every third case has a different uncertainty at each value, some of them none.
        shares = np.random.default_rng(seed).choice([0, 0.5, 1, 1], self.n) if seed % 3 == 0 else np.ones(self.n)
        return y.round(3), self.radius * shares * ~np.isnan(y)

    def series(self, y, radii):
        return Series(y, {name: x[: self.n] for name, x in self.regressors.items()}, uncertainties=radii)

    def forecast(self, **options):
        future = {name: x[self.n : self.n + HORIZON] for name, x in self.regressors.items()}
        return ForecastOptions(HORIZON, regressors=future, **options)


AR2 = {"ar": [0.6, -0.3], "mean": 20}
FITS = [
    Case("moments", Model((2, 0, 0)), AR2, 0.2, slack=1.25),
    Case("moments", Model((3, 1, 0)), {"ar": [0.5, -0.3, 0.2], "d": 1}, 0.06, slack=1.25),
    Case("moments", Model((1, 1, 0), include_mean=True), {"ar": [0.7], "d": 1, "mean": 1}, 0.2, slack=1.25),
    Case("moments", Model((1, 0, 1)), {"ar": [0.6], "ma": [-0.3]}, 0.01),
    Case("moments", Model((1, 0, 0), fixed={"mean": 3.0}, box_cox=BoxCox(0)), AR2, 0.1),
    Case("moments", Model((0, 0, 0)), {"mean": 5}, 0.3),
    Case("modified_moments", Model((2, 0, 0)), AR2, 0.05),
    Case("modified_moments", Model((1, 0, 1)), {"ar": [0.4], "ma": [-0.3]}, 0.01),
    Case(CLS, Model((3, 0, 0)), AR2, 0.08),
    Case(CLS, Model((1, 1, 0), include_mean=True), {"ar": [0.5], "d": 1}, 0.15, zeros=True),
    Case(CLS, Model((1, 0, 0), (1, 1, 0, 4)), {"ar": [0.5], "sar": [-0.4], "period": 4, "seasonal_d": 1}, 0.03),
    Case(CLS, Model((1, 0, 1)), {"ar": [0.5], "ma": [-0.4]}, 1e-4, slack=2),
    Case(ML, Model((1, 0, 0)), {"ar": [0.7], "mean": -4}, 0.15, n=30),
    Case(ML, Model((2, 0, 0), box_cox=BoxCox(0.5)), AR2, 0.01, n=30, regressors=TREND),
    Case(ML, Model((1, 1, 0)), {"ar": [0.4], "d": 1}, 0.04, n=30, gaps=(7, 8, 28)),
    Case(ML, Model((3, 0, 0), ar_lags=[1, 3], fixed={"ar3": 0.1}), AR2, 0.02, n=30, gaps=(0,)),
    Case(ML, Model((0, 1, 1)), {"ma": [0.4], "d": 1}, 2e-4, n=30, gaps=(11,), slack=2),
    Case(ML, Model((1, 0, 1)), {"ar": [0.5], "ma": [-0.4]}, 2e-5, n=30, slack=2),
    Case(ULS, Model((2, 0, 0)), AR2, 0.04, n=30),
    # These are proved by comparison.
    Case(ML, Model((0, 1, 1)), {"ma": [0.4], "d": 1}, 0.05, n=30, gaps=(11, 28)),
    Case(ML, Model((1, 0, 1)), {"ar": [0.5], "ma": [-0.4]}, 0.03, n=30, regressors=TREND, slack=4),
    Case(CLS, Model((1, 0, 1), box_cox=BoxCox(0)), {"ar": [0.5], "ma": [-0.4], "mean": 20}, 0.04, slack=2.5),
    Case(ULS, Model((0, 1, 1), (0, 0, 1, 4)), {"ma": [0.3], "sma": [0.3], "period": 4, "d": 1}, 0.02, slack=2.5),
    Case(CLS, Model((0, 0, 2), ma_lags=[2]), {"ma": [0, 0.4]}, 0.1, zeros=True),
    Case(ML, Model((2, 0, 1), fixed={"ar1": 0.6, "ar2": -0.3}), AR2, 0.05, n=30),
]


def inside(quantity, value, error=0.0):
    """A quantity without an enclosure claims nothing. `error` is that of the reference."""
    bounds = quantity.enclosure
    return bounds is None or float(bounds.lower) - error <= value <= float(bounds.upper) + error


def width(quantity):
    return float(Decimal(quantity.enclosure.upper) - Decimal(quantity.enclosure.lower))


def directions(seed, gradients):
    """Along each gradient, level, alternating, random corners and random inner points."""
    rng, n = np.random.default_rng(seed), gradients.shape[1]
    corners = [*np.sign(gradients), np.ones(n), (-1.0) ** np.arange(n), rng.choice([-1, 1], n)]
    return [*corners, *(-corner for corner in corners), rng.uniform(-1, 1, n)]


def assert_steps_hold(steps, reference, means, errors, error=0.0):
    for step, mean, spread in zip(steps, means, errors, strict=True):
        assert step.mean.enclosure is not None
        point = reference.untransformed(mean)
        assert inside(step.mean, point, error)
        assert inside(
            step.std_error,
            spread * point ** float(1 - reference.model.power) if reference.model.box_cox else spread,
            error,
        )
        for end, sign in ((step.limits[0].lower, -1), (step.limits[0].upper, 1)):
            assert inside(end, reference.untransformed(mean + sign * norm.ppf(0.975) * spread), error)


@pytest.mark.parametrize(("seed", "case"), list(enumerate(FITS, 1)))
def test_refits_land_inside_every_enclosure(seed, case):
    y, radii = case.draw(seed)
    options = FitOptions(method=case.method, forecast=case.forecast(), presample="zeros" if case.zeros else "observed")
    fit = arbima.fit(case.series(y, radii), case.model, options)
    assert fit.certificate.status == "proved"
    assert "every series within" in fit.certificate.claim
    assert all(q.enclosure for q in (fit.sigma2, fit.constant, *(p.value for p in fit.parameters)))
    assert all(p.std_error is None or p.std_error.enclosure is None for p in fit.parameters)
    written = arbima.fit(case.series(y, None), case.model, replace(options, certify=False))
    assert [p.value.estimate for p in fit.parameters] == [p.value.estimate for p in written.parameters]
    assert [s.std_error.estimate for s in fit.forecast.steps] == [s.std_error.estimate for s in written.forecast.steps]
    reference, start = Reference(case.model, case.regressors), fit.model.coefficients
    gradients, refits = reference.gradients(y, start, case.method, case.zeros), []
    for shares in directions(seed, gradients):
        other = y + shares * radii
        c, sigma2, autocovariances = reference.fit(other, start, case.method, case.zeros)
        refits.append(c)
        assert all(inside(p.value, c[p.name], 1e-7) for p in fit.parameters)
        assert inside(fit.sigma2, sigma2)
        assert inside(fit.constant, c.get("mean", 0) * reference.polynomials(c)[0].sum(), 1e-7)
        assert inside(fit.log_likelihood, reference.exact(other, c)[1])
        assert inside(fit.sum_of_squares, sigma2 * round(fit.sum_of_squares.estimate / fit.sigma2.estimate))
        assert all(map(inside, fit.moments.autocovariances if fit.moments else [], autocovariances))
        assert_steps_hold(fit.forecast.steps, reference, *reference.forecast(other, c, sigma2, HORIZON), 1e-7)
    for parameter, gradient in zip((p for p in fit.parameters if not p.fixed), gradients, strict=True):
        seen, reached = [c[parameter.name] for c in refits], parameter.sensitivity
        assert reached.first_order == pytest.approx(np.abs(gradient) @ radii, rel=2e-3)
        assert inside(parameter.value, reached.attained_lower, 1e-9)
        assert inside(parameter.value, reached.attained_upper, 1e-9)
        assert reached.attained_upper - reached.attained_lower >= 0.95 * np.ptp(seen)
        if parameter.name not in ("mean", "x"):
            assert width(parameter.value) <= case.slack * (reached.attained_upper - reached.attained_lower)


@pytest.mark.parametrize("method", ["moments", "modified_moments"])
@pytest.mark.parametrize(
    ("order", "r"), [((1, 0, 0), [0.8]), ((2, 0, 0), [0.81, 0.43]), ((1, 0, 1), [0.57, 0.5]), ((0, 0, 2), [-0.4, 0.1])]
)
def test_autocorrelations_anywhere_in_their_box(method, order, r):
    model = Model(order)
    fit = arbima.fit_autocorrelations(r, 200, model, AutocorrelationOptions(method=method, uncertainty=0.005))
    assert fit.certificate.status == "proved"
    start, refits = {p.name: p.value.estimate for p in fit.parameters}, []
    for shift in itertools.product([-0.005, 0, 0.005], repeat=len(r)):
        c, ratio = Reference(model).match(np.add(r, shift), start, 200, method != "moments")
        refits.append(c)
        assert all(inside(p.value, c[p.name], 1e-12) for p in fit.parameters)
        assert inside(fit.variance_ratio, ratio, 1e-12)
    for parameter in fit.parameters:
        seen, reached = [c[parameter.name] for c in refits], parameter.sensitivity
        assert width(parameter.value) <= 1.25 * np.ptp(seen)
        assert (reached.attained_lower, reached.attained_upper) == pytest.approx((min(seen), max(seen)))
    assert all(q.enclosure is None for step in fit.iterations for q in step.coefficients.values())


GIVEN = [
    Case("", Model((2, 1, 0), coefficients={"ar1": 0.6, "ar2": -0.3}), {"ar": [0.6, -0.3], "d": 1}, 0.05),
    Case("", Model((1, 0, 1), box_cox=BoxCox(0), coefficients={"ar1": 0.7, "ma1": 0.3, "mean": 3}), AR2, 0.05),
    Case(
        "",
        Model((1, 1, 1), coefficients={"ar1": 0.3, "ma1": 0.6, "x": 1}),
        {"d": 1},
        0.05,
        gaps=(5, 46),
        regressors=TREND,
    ),
    Case("", Model((0, 1, 1), (0, 1, 1, 4), coefficients={"ma1": 0.4, "sma1": 0.5}), {"d": 1, "period": 4}, 0.05),
    Case("", Model((0, 0, 2), coefficients={"ma1": 1.0, "ma2": 2.5, "mean": 0}), {}, 0.05),
]


@pytest.mark.parametrize(("seed", "case"), list(enumerate(GIVEN, 1)))
def test_likelihoods_and_forecasts_at_given_coefficients(seed, case):
    y, radii = case.draw(seed)
    model, c = replace(case.model, sigma2=0.01), case.model.coefficients
    value = arbima.likelihood(case.series(y, radii), model)
    projection = arbima.forecast(case.series(y, radii), model, case.forecast(backward_origin=1))
    assert value.certificate.status == projection.certificate.status == "proved"
    reference = Reference(model, case.regressors)

    def figures(values):
        return np.array([reference.exact(values, c)[0], *reference.forecast(values, c, 0.01, HORIZON)[0]])

    gradients, seen = np.transpose([figures(y + e) - figures(y - e) for e in np.eye(len(y)) * 1e-4]), []
    for shares in directions(seed, gradients):
        other = y + shares * radii
        seen.append(figures(other))
        assert all(map(inside, (value.sum_of_squares, value.log_likelihood), reference.exact(other, c)))
        for origin in projection.forecast.origins:
            expected = reference.forecast(other[: origin.origin], c, 0.01, HORIZON)
            assert_steps_hold(origin.steps, reference, *expected, 1e-10)
    assert value.log_likelihood.enclosure is not None
    assert width(value.sum_of_squares) <= 1.3 * np.ptp(seen, axis=0)[0]
    reached = np.ptp(reference.untransformed(np.array(seen)[:, 1:]), axis=0)
    assert [width(step.mean) for step in projection.forecast.steps] == pytest.approx(reached, rel=0.01, abs=1e-9)


def no_enclosure(part):
    if is_dataclass(part):
        return not isinstance(part, Enclosure) and all(no_enclosure(getattr(part, each.name)) for each in fields(part))
    if isinstance(part, dict):
        return all(map(no_enclosure, part.values()))
    return not isinstance(part, list | tuple) or all(map(no_enclosure, part))


@pytest.mark.parametrize(
    ("model", "options", "radius", "reason"),
    [
        (Model((1, 0, 1)), {}, 2, "uncertainty_too_large"),
        (Model((1, 0, 0)), {"method": "moments"}, 3, "uncertainty_too_large"),
        (Model((1, 0, 0)), {}, 3, "uncertainty_too_large"),
        (Model((1, 0, 0), box_cox=BoxCox(0)), {}, 19, "uncertainty_too_large"),
        (Model((0, 2, 1)), {}, 3, "on_boundary"),
        (Model((1, 0, 1)), {"method": ULS, "backcasting": Backcasting()}, 0.01, "unsupported"),
        (Model((1, 0, 0)), {"certify": False}, 0.01, None),
    ],
)
def test_without_a_proof_there_is_sensitivity_and_no_enclosure(model, options, radius, reason):
    y = simulate(2, 48, **AR2)
    options = FitOptions(forecast=ForecastOptions(2), **options)
    fit, written = (arbima.fit(Series(y, uncertainty=r), model, options) for r in (radius, 0))
    assert fit.certificate.reason == reason
    assert no_enclosure(fit)
    for parameter, exact in zip(fit.parameters, written.parameters, strict=True):
        assert parameter.value.estimate == pytest.approx(exact.value.estimate)
        assert parameter.sensitivity.attained_lower <= parameter.value.estimate <= parameter.sensitivity.attained_upper
        assert reason == "on_boundary" or parameter.sensitivity.attained_lower < parameter.sensitivity.attained_upper


def test_autocorrelations_that_may_have_no_model_are_not_proved():
    for order, r in (((0, 0, 1), [0.498]), ((1, 0, 0), [0.998])):
        fit = arbima.fit_autocorrelations(r, 200, Model(order), AutocorrelationOptions(uncertainty=0.005))
        assert fit.certificate.reason == "uncertainty_too_large"
        assert no_enclosure(fit)
        assert fit.parameters[0].sensitivity.first_order > 0


@pytest.mark.parametrize("method", ["moments", ML])
def test_a_tiny_uncertainty_on_a_large_offset_holds_the_exact_fit(method):
    options = FitOptions(method=method)
    values = [f"{10**33 + round(1000 * x)}e-3" for x in simulate(3, 48, ar=[0.5])]
    fit, exact = (arbima.fit(Series(values, uncertainty=r), Model((1, 0, 0)), options) for r in ("1e-40", 0))
    for wide, narrow in zip(fit.parameters, exact.parameters, strict=True):
        assert inside(wide.value, narrow.value.estimate)
        assert inside(wide.value, wide.value.estimate)
        assert width(wide.value) <= 1e-12 * abs(wide.value.estimate)


def test_the_plus_sign_mirrors_enclosure_and_sensitivity():
    series = Series(simulate(4, 48, ma=[0.4]), uncertainty=1e-4)
    minus, plus = (arbima.fit(series, Model((0, 0, 1), ma_sign=sign)).parameters[0] for sign in ("minus", "plus"))
    assert Decimal(plus.value.enclosure.lower) == -Decimal(minus.value.enclosure.upper)
    assert plus.sensitivity.attained_lower == pytest.approx(-minus.sensitivity.attained_upper)


def test_the_time_limit_leaves_estimates_and_says_so():
    series, model = Series(simulate(5, 48, **AR2), uncertainty=0.1), Model((1, 0, 0))
    fit = arbima.fit(series, model, FitOptions(method="moments", time_limit=1e-9))
    projection = arbima.forecast(series, fit.model, ForecastOptions(2), ProofOptions(time_limit=1e-9))
    assert fit.certificate.reason == projection.certificate.reason == "time_limit"
    assert no_enclosure(fit)
    assert no_enclosure(projection)
    assert "no_sensitivity" in [notice.code for notice in fit.warnings]


@pytest.mark.parametrize(("power", "proved"), [(-1, False), (0, False), (0.5, True)])
def test_a_value_that_may_be_zero_needs_a_positive_power(power, proved):
    y = (2 + 0.3 * simulate(1, 40, ar=[0.5])).round(2)
    series = Series(y, uncertainties=y * (np.arange(40) == 39))
    model = Model((1, 0, 0), box_cox=BoxCox(power), coefficients={"ar1": 0.1, "mean": 0.5}, sigma2=1e-4)
    fit = arbima.fit(series, Model((0, 0, 0), box_cox=BoxCox(power)), FitOptions(method="moments"))
    for answer in (arbima.likelihood(series, model), arbima.forecast(series, model, ForecastOptions(1)), fit):
        assert answer.certificate.reason == (None if proved else "uncertainty_too_large")
        assert no_enclosure(answer) != proved


@pytest.mark.parametrize(("power", "point", "exact"), [(0.5, "mean", False), (0.5, "median", True), (0, "mean", True)])
def test_a_second_order_mean_is_not_called_exact(power, point, exact):
    model = Model((1, 0, 0), box_cox=BoxCox(power), coefficients={"ar1": 0.5, "mean": 3}, sigma2=0.01)
    series = Series(simulate(1, 40, **AR2), uncertainty=0.01)
    claim = arbima.forecast(series, model, ForecastOptions(2, point=point)).certificate.claim
    assert ("exact forecasts" in claim, "second-order" in claim) == (exact, not exact)


def test_least_squares_on_the_unit_circle_is_not_called_a_ridge():
    series = Series(simulate(2, 20, ar=[0.3]).round(2), uncertainty=5)
    fit = arbima.fit(series, Model((0, 2, 1)), FitOptions(method=ULS))
    assert fit.certificate.reason == "on_boundary"
    assert no_enclosure(fit)


@pytest.mark.filterwarnings("error")
def test_an_uncertainty_that_swamps_the_values_refits_no_constant_series():
    series = Series(simulate(1, 24, ar=[0.5], mean=5), uncertainty=1e140)
    fit = arbima.fit(series, Model((0, 0, 0), box_cox=BoxCox(0)), FitOptions(method="moments"))
    assert fit.certificate.reason == "uncertainty_too_large"


def test_without_a_mean_the_constant_is_exactly_zero():
    bounds = arbima.fit(Series(simulate(1, 40, d=1), uncertainty=0.01), Model((1, 1, 0))).constant.enclosure
    assert Decimal(bounds.lower) == Decimal(bounds.upper) == 0
