"""Each bound of the proof by comparison, against dense matrices or exact rationals; and what its claims say."""

import itertools
from fractions import Fraction

import numpy as np
import pytest
from flint import arb, fmpq, fmpq_mat

import arbima
from arbima import BoxCox, FitOptions, ForecastOptions, Model, Series
from arbima.answers import uncertain as answers
from arbima.hints.rounded.multipliers import multipliers
from arbima.interval.arithmetic.doubles import Doubles
from arbima.interval.arithmetic.ladder import working
from arbima.interval.enclosures import uncertain
from arbima.interval.uncertain.box import Box
from arbima.interval.uncertain.comparison.cells import Cells
from arbima.interval.uncertain.comparison.chart import Chart
from arbima.interval.uncertain.comparison.definite import greatest, least, log_det_below, reduced
from arbima.interval.uncertain.comparison.forms import Cell
from arbima.interval.uncertain.comparison.frame import fit_frame, forecast_frame
from arbima.interval.uncertain.comparison.matrices import divided, lower_product, triangle
from arbima.interval.uncertain.comparison.region import TrappingRegion, beats
from arbima.interval.uncertain.comparison.scouting import Comparison
from arbima.interval.uncertain.comparison.unknowns import best_unknowns
from arbima.interval.uncertain.data import UncertainData
from arbima.interval.uncertain.equations.filters import regular
from arbima.interval.uncertain.equations.minimum import Sum
from arbima.preparation.prepare import prepare
from tests.support.refit import Reference
from tests.support.simulate import simulate

ML, ULS = "maximum_likelihood", "unconditional_least_squares"


def plain_comparison(data, start):
    """On the chart whose z are the moves of the coefficients."""
    frame, chart = fit_frame(data, start, Sum.LIKELIHOOD), Chart.plain(data, start)
    return Comparison(frame, chart, None, multipliers)


def comparison_for(y, radius, model, centre):
    data = UncertainData(prepare(Series(y, uncertainty=radius), model))
    return plain_comparison(data, [arb(x) for x in centre.values()]), data.design.scale


@pytest.mark.parametrize(
    ("model", "centre", "reach"),
    [
        (Model((2, 0, 1), include_mean=False), {"ar1": 0.9, "ar2": -0.4, "ma1": 0.5}, 0.02),
        (Model((1, 1, 1), (1, 0, 1, 3)), {"ar1": -0.5, "ma1": 0.4, "sar1": 0.5, "sma1": -0.3}, 0.02),
        (Model((0, 1, 1)), {"ma1": 1.0}, 0.01),
    ],
)
def test_a_cell_bounds_the_sum_and_the_determinant_of_every_model_in_it(model, centre, reach):
    y, rng, size = simulate(1, 24, ar=[0.5]), np.random.default_rng(1), len(centre)
    y[9] = np.nan
    with working(128):
        comparison, scale = comparison_for(y, 0.05, model, centre)
    frame, n = comparison.frame, 23 - model.lost
    cell = Cell(frame, comparison.chart.corners(Box(np.full(size, -reach), np.full(size, reach))))
    assert cell.stationary
    below = list(cell.below(list(range(2**size))))
    for _ in range(15):
        point, shares = np.clip(rng.normal(0, 1, size), -1, 1) * reach, rng.choice([-1.0, 1.0], 24)
        total, likelihood = Reference(model).exact(
            y + 0.05 * shares, dict(zip(centre, np.add(point, [*centre.values()]), strict=True))
        )
        log_det, x = -2 * likelihood - n * (np.log(2 * np.pi * total / n) + 1), np.append(np.delete(shares, 9), 1)
        assert 0.8 * total < min(x @ reduced(form, frame.unknowns).mid @ x for form, _ in below) * scale**2 <= total
        assert log_det - 1 < min(float(floor) for _, floor in below) <= log_det
        form, ceiling = Cell(frame, comparison.chart.corners(Box(point, point))).above()
        assert (x @ form.mid @ x * scale**2, float(ceiling)) == pytest.approx((total, log_det), rel=1e-7)


@pytest.mark.parametrize("seed", range(6))
def test_the_least_of_a_form_is_below_it_at_every_corner(seed):
    rng = np.random.default_rng(seed)
    half = rng.normal(size=(7, 7))
    matrix = half + half.T + np.diag([*[3.0 * (seed % 3)] * 6, 150])
    form, exact = Doubles.of(matrix), np.vectorize(Fraction)(matrix)
    values = [(x := np.array([*s, 1])) @ exact @ x for s in itertools.product([-1, 1], repeat=6)]
    assert 0 < least(form, 0, multipliers) <= min(values)
    assert max(values) <= greatest(form, multipliers) < 2 * max(values)


def test_a_form_within_its_rounding_of_singular_is_not_called_definite():
    assert not log_det_below(Doubles(np.array([[1, 1], [1, 1 + 1e-14]]), np.full((2, 2), 1e-14))).is_finite()
    assert not regular(np.array([[0.1, 0.2], [0.3, 0.6]]))


def test_no_cell_is_beaten_that_holds_an_optimum_or_by_a_rival_that_is_not_allowed():
    y, model = simulate(3, 40, ma=[0.4], d=1), Model((0, 1, 1))
    ma1 = arbima.fit(Series(y, uncertainty=0.05), model, FitOptions(certify=False)).parameters[0]
    with working(128):
        comparison, _ = comparison_for(y, 0.05, model, {"ma1": 0.0})

        def beaten(point, rival):
            return beats(
                comparison,
                np.array([rival]),
                Cell(comparison.frame, comparison.chart.corners(Box(*[np.array([point])] * 2))),
            )

        for end in (ma1.sensitivity.attained_lower, ma1.sensitivity.attained_upper):
            assert not any(beaten(end, end + step) for step in (-0.1, -0.01, -1e-4, 1e-4, 0.01, 0.1))
        assert beaten(-0.5, 0.3)
        assert not beaten(-0.99, 1.001)


@pytest.mark.parametrize("method", [ML, ULS])
def test_a_range_that_reaches_the_unit_circle_is_enclosed_up_to_it(method):
    y, model, rng = simulate(2, 30, mean=5), Model((0, 1, 1)), np.random.default_rng(0)
    fit = arbima.fit(Series(y, uncertainty=0.05), model, FitOptions(method=method))
    bounds = fit.parameters[0].value.enclosure
    assert (bounds.upper, fit.certificate.invertibility) == ("1", "undecided")
    assert "no estimated MA root inside the unit circle" in fit.certificate.claim
    grid = np.linspace(0.5, 1, 26)
    for _ in range(4):
        other = y + 0.05 * rng.choice([-1, 1], 30)
        sums = [np.square(Reference(model).residuals(other, {"ma1": x}, method)).sum() for x in grid]
        assert 0.7 < float(bounds.lower) <= grid[np.argmin(sums)]


@pytest.mark.parametrize(("radius", "warned"), [(1e-6, True), (1e-9, False)])
def test_a_rival_optimum_that_could_win_is_named(radius, warned):
    fit = arbima.fit(Series([9, 1e-7, -7, 0, -1, 0, -6], uncertainty=radius), Model((0, 0, 1), include_mean=False))
    assert "a local maximum" in fit.certificate.claim
    assert "another optimum may be better" in fit.certificate.claim
    assert any(w.code == "rival_optimum" and "ma1 = 0.32" in w.message for w in fit.warnings) == warned


@pytest.mark.parametrize(
    ("power", "point", "caveat"), [(0.5, "mean", True), (0.5, "median", False), (0, "mean", False)]
)
def test_a_fit_says_that_a_box_cox_mean_is_of_second_order(power, point, caveat):
    series, options = Series(simulate(1, 30, mean=20), uncertainty=0.01), ForecastOptions(1, point=point)
    fit = arbima.fit(series, Model((0, 0, 0), box_cox=BoxCox(power)), FitOptions(forecast=options))
    assert ("second-order" in fit.certificate.claim) == caveat


def test_a_region_that_keeps_spreading_is_given_up_early(monkeypatch):
    looked, decide = [], TrappingRegion._decide
    monkeypatch.setattr(TrappingRegion, "_decide", lambda region, node: looked.append(decide(region, node)))
    y = simulate(4, 40, ma=[0.1, 0.1], d=2)
    fit = arbima.fit(Series(y, uncertainty=0.28), Model((0, 2, 2)))
    assert "coefficients_not_narrowed" in [notice.code for notice in fit.warnings]
    assert 100 < len(looked) < 700


@pytest.mark.parametrize(
    ("model", "method"),
    [(Model((0, 1, 2), include_mean=True), ML), (Model((0, 1, 1), (0, 0, 1, 3), fixed={"sma1": 0.5}), ULS)],
)
def test_with_no_region_the_ranges_hold_the_best_of_all_allowed_models(monkeypatch, model, method):
    monkeypatch.setattr(answers, "scouts", lambda *_, **__: [])
    y, rng = simulate(4, 24, ma=[0.3], d=1), np.random.default_rng(0)
    y[7] = np.nan
    fit = arbima.fit(Series(y, uncertainty=0.3), model, FitOptions(method=method, forecast=ForecastOptions(1)))
    assert (fit.certificate.status, fit.certificate.invertibility) == ("proved", "undecided")
    assert fit.forecast.steps[0].mean.enclosure is None
    for shares in (rng.choice([-1, 1], 24), (-1) ** np.arange(24), np.sign(np.nan_to_num(np.gradient(np.gradient(y))))):
        best = arbima.fit(Series(y + 0.3 * shares), model, FitOptions(method=method, certify=False))
        pairs = [(fit.sigma2, best.sigma2), (fit.constant, best.constant), (fit.log_likelihood, best.log_likelihood)]
        pairs += [(a.value, b.value) for a, b in zip(fit.parameters, best.parameters, strict=True)]
        for wide, exact in pairs if method == ML else pairs[:2] + pairs[3:]:
            assert float(wide.enclosure.lower) <= exact.estimate <= float(wide.enclosure.upper)


@pytest.mark.parametrize(
    ("y", "order", "radius"),
    [
        (simulate(2, 30, mean=5), (0, 1, 1), "1e-4"),
        (simulate(2, 30, mean=5), (0, 1, 1), "1e-200"),
        (simulate(2, 300), (0, 1, 1), "1e-5"),  # the first scout is too fine for doubles
    ],
)
def test_a_root_on_the_circle_is_proved_under_a_small_uncertainty(y, order, radius):
    fit = arbima.fit(Series(y, uncertainty=radius), Model(order))
    bounds = fit.parameters[0].value.enclosure
    assert 0.999 < float(bounds.lower) < float(bounds.upper) == 1
    exact = arbima.fit(Series(y), Model(order))
    assert float(fit.sigma2.enclosure.lower) < exact.sigma2.estimate < float(fit.sigma2.enclosure.upper)


def test_the_proof_stops_before_a_cell_that_the_time_left_cannot_pay_for(monkeypatch):
    monkeypatch.setattr(uncertain, "cost", lambda rows, size: 100.0)
    fit = arbima.fit(Series(simulate(2, 30, mean=5), uncertainty=0.05), Model((0, 1, 1)))
    assert fit.certificate.reason == "time_limit"
    assert fit.parameters[0].value.enclosure is None
    assert fit.parameters[0].value.estimate == pytest.approx(1)


@pytest.mark.parametrize("length", [2, 9])
def test_division_and_the_triangular_product_are_those_of_the_matrix(length):
    polynomial, columns = np.array([1, -0.5, 0, 0.25]), np.random.default_rng(0).integers(-9, 9, (length, 3)) * 1.0
    lower = triangle(polynomial, length)
    assert (lower_product(lower, columns) == lower @ columns).all()
    assert (divided(polynomial, lower @ columns) == columns).all()


@pytest.mark.parametrize(
    ("model", "centre"),
    [
        (Model((2, 1, 1)), {"ar1": 0.9, "ar2": -0.4, "ma1": 0.98}),
        (Model((1, 0, 0), (0, 0, 1, 3), include_mean=False), {"ar1": -0.8, "sma1": 0.4}),
    ],
)
def test_a_cell_bounds_the_forecasts_of_its_corners_at_the_worst_errors(model, centre):
    y, reach, size = simulate(5, 12, ar=[0.5]), 0.003, len(centre)
    with working(128):
        comparison, scale = comparison_for(y, 0.1, model, centre)
        frame = forecast_frame(UncertainData(prepare(Series(y, uncertainty=0.1), model)), [], [], 12, 2)
    cell = Cell(frame, comparison.chart.corners(Box(np.full(size, -reach), np.full(size, reach))))
    lower, upper = best_unknowns(cell, np.eye(frame.unknowns)[-2:])
    seen = []
    for point in itertools.product(*([x - reach, x + reach] for x in centre.values())):
        c = dict(zip(centre, point, strict=True))
        weights = np.transpose([Reference(model).forecast(unit, c, 1, 2)[0] for unit in np.eye(12)])
        variances, most = Reference(model).forecast(y, c, 1, 2)[1] ** 2, 0.1 * np.abs(weights).sum(axis=1)
        seen += [[*(weights @ y + side * most - y[-1]) / scale, *variances] for side in (-1, 1)]
    assert (lower <= np.min(seen, axis=0)).all()
    assert (np.max(seen, axis=0) <= upper).all()
    assert (upper - lower)[:2] == pytest.approx(np.ptp(seen, axis=0)[:2], rel=0.2)


@pytest.mark.parametrize(("ar1", "offset", "unit"), [(1 - 2**-20, 0, 0), (-0.75, 10**30, 90), (2**-600, 0, -90)])
def test_the_allowances_for_rounding_cover_a_cell_of_one_model_and_one_series(ar1, offset, unit):
    digits = [offset + round(1000 * x) for x in simulate(6, 20, ar=[0.9], d=1)]
    series = Series([f"{x}e{unit}" for x in digits], uncertainty=f"1e{unit - 40}")
    with working(400):
        data = UncertainData(prepare(series, Model((1, 1, 1))))
        comparison = plain_comparison(data, [arb(ar1), arb(1)])
    cell = Cell(comparison.frame, comparison.chart.corners(Box(np.zeros(2), np.zeros(2))))
    ((below, _),), (above, _) = cell.below([0]), cell.above()
    # With an MA coefficient of 1, the autocovariances are 2, φ − 1, (φ − 1)φ, … over 1 + φ.
    phi, changes = fmpq(*ar1.as_integer_ratio()), fmpq_mat(19, 1, [b - a for a, b in itertools.pairwise(digits)])
    lags = [fmpq(2), *((phi - 1) * phi**k for k in range(18))]
    covariance = fmpq_mat([[lags[abs(i - j)] / (1 + phi) for j in range(19)] for i in range(19)])
    total = (changes.transpose() * covariance.solve(changes))[0, 0]
    exact = Fraction(int(total.p), int(total.q)) * (Fraction(10) ** unit / Fraction(data.design.scale)) ** 2
    assert exact * (1 - 1e-5) < least(below, comparison.frame.unknowns, multipliers) <= exact
    assert exact <= greatest(above, multipliers) < exact * (1 + 1e-5)


def test_backward_origins_share_the_effort_of_one_forecast(monkeypatch):
    shares, predict = [], Cells.predict
    monkeypatch.setattr(Cells, "predict", lambda *arguments: shares.append(arguments[-1]) or predict(*arguments))
    y, model = simulate(3, 30, ma=[0.4], d=1), Model((0, 1, 1))
    fit = arbima.fit(Series(y, uncertainty=0.1), model, FitOptions(forecast=ForecastOptions(1, backward_origin=4)))
    assert shares == [0.25] * 4 + [1]
    for origin in fit.forecast.origins:
        bounds = origin.steps[0].mean.enclosure
        mean = Reference(model).forecast(y[: origin.origin], fit.model.coefficients, 1, 1)[0][0]
        assert float(bounds.lower) < mean < float(bounds.upper) < mean + 1
