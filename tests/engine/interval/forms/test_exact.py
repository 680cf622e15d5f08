"""The quick form of the exact likelihood, against dense matrices in mpmath and against the plain form."""

from dataclasses import replace

import numpy as np
import pytest
from flint import arb
from mpmath import mp

from arbima import ArbimaError, FitOptions, ForecastOptions, Fourier, Model, ProofOptions, Series, fit, forecast
from arbima.interval.arithmetic import division, jets, sequences
from arbima.interval.arithmetic.balls import ball
from arbima.interval.arithmetic.ladder import working
from arbima.interval.data import BallDesign
from arbima.interval.forms import prediction
from arbima.interval.forms.exact import sums
from arbima.interval.forms.exact.segments import Segments
from arbima.interval.forms.likelihood import exact_form
from arbima.interval.terms import regression_balls, regression_sum
from arbima.model.inputs.options import Deadline
from arbima.model.results.parts import Unproved
from arbima.preparation.prepare import prepare
from tests.support.oracle import Oracle, holds, minimise
from tests.support.simulate import simulate


def cut_into_segments(monkeypatch, step, halving):
    """Far shorter than would be chosen, so that a short series has many."""

    def plan(_data, _coefficients, count, _gaps):
        return list(range(0, 12 - count, -step))[::-1]

    for module in (sums, prediction):
        monkeypatch.setattr(module, "plan", plan)
    monkeypatch.setattr(Segments, "_undamped", halving)
    if step % 2:
        monkeypatch.setattr("arbima.interval.forms.exact.segments.LONG_PRESAMPLE", 1)


def cut_filters_early(monkeypatch):
    """Far above the working precision, where round-off cannot hide what the cut leaves out."""
    guess = sequences._guess_reciprocal
    monkeypatch.setattr(division, "_SHORT", 0)
    monkeypatch.setattr(
        sequences, "_guess_reciprocal", lambda *given: [w if abs(w) > 1e-12 else arb(0) for w in guess(*given)]
    )


def random_case(seed, length, horizon=0, first_gap=0):
    rng = np.random.default_rng(seed)
    while True:
        order = tuple(rng.integers(0, 3, 3).tolist())
        seasonal = (*rng.integers(0, 2, 3).tolist(), int(rng.integers(2, 4))) if seed % 2 else (0, 0, 0, 1)
        values = rng.normal(size=length).round(2)
        if seed % 4 != 3:
            values[rng.integers(first_gap, length, length // 6)] = np.nan
        regressors = {f"x{i}": rng.normal(size=length + horizon).round(1) for i in range(seed % 3)}
        series = Series(values, regressors={name: column[:length] for name, column in regressors.items()})
        try:
            design = prepare(series, Model(order, seasonal if seed % 2 else None))
        except ArbimaError:
            continue
        point = {slot.name: round(rng.uniform(-0.2, 0.2) * (1 + seed % 2), 2) for slot in design.layout.free}
        with mp.workdps(60):
            return design, point, Oracle(values, order, seasonal, regressors), regressors


@pytest.mark.parametrize("seed", range(24))
def test_sums_and_forecasts_hold_the_dense_ones(seed, monkeypatch):
    cut_into_segments(monkeypatch, 1 + seed % 5, seed % 8 < 4)
    if seed >= 12:
        cut_filters_early(monkeypatch)
    design, point, oracle, regressors = random_case(seed, 30, 7, first_gap=5)
    with working(160), mp.workdps(60):
        data = BallDesign(design)
        coefficients, columns = data.at([*map(ball, point.values())]), [[*map(ball, x)] for x in regressors.values()]
        form = sums.ExactSums(data, coefficients)
        means, variances = prediction.predict(data, coefficients, 30, 7, columns)
        centres, spreads = oracle.forecast(point, 7)
        found = [form.sum_of_squares.value, form.log_det.value, *means, *variances]
        for enclosure, exact in zip(found, [*oracle.sum_and_log_det(point), *centres, *spreads], strict=True):
            assert enclosure.overlaps(arb(str(exact), 1e-45))
            assert enclosure.rad() < 0.01


@pytest.mark.parametrize("seed", range(24))
def test_derivatives_over_a_box_hold_those_of_the_plain_form_at_a_corner(seed, monkeypatch):
    design, point, _, _ = random_case(seed, 40)
    with working(200):
        data = BallDesign(design)
        corner = [ball(x) + (-1) ** i * arb(2) ** -70 for i, x in enumerate(point.values())]
        plain = exact_form(data, data.coefficients(jets.variables(corner, 2)))
        expected = [plain.sum_of_squares, plain.log_det]
        cut_into_segments(monkeypatch, 4 + seed % 5, seed % 8 < 4)
        if seed >= 12:
            cut_filters_early(monkeypatch)
        for order in (1, 2):
            box = [ball(x) + arb(0, 2.0**-70) for x in point.values()]
            form = sums.ExactSums(data, data.coefficients(jets.variables(box, order)))
            for found, exact in zip((form.sum_of_squares, form.log_det), expected, strict=True):
                for key in {*found.parts, *exact.up_to(order).parts}:
                    assert found.parts.get(key, arb(0)).overlaps(exact.parts.get(key, arb(0)))
                    assert found.parts.get(key, arb(0)).rad() < (1e-3 if seed < 12 else 30)


@pytest.mark.parametrize("include", [None, ["forecast"]], ids=["whole", "without_errors"])
def test_a_fit_through_segments_holds_the_dense_optimum(include, monkeypatch):
    cut_into_segments(monkeypatch, 5, True)
    values = simulate(3, 28, [], [0.5], d=1)
    values[[4, 17, 18, 26]] = np.nan
    result = fit(values, Model((0, 1, 1)), FitOptions(forecast=ForecastOptions(2), include=include))
    with mp.workdps(60):
        oracle = Oracle(values, (0, 1, 1))
        best, hessian = minimise(lambda c: -oracle.log_likelihood(c), result.model.coefficients)
        assert holds(result.parameters[0].value, best["ma1"])
        assert holds(result.sum_of_squares, oracle.exact_sum(best))
        assert holds(result.forecast.steps[1].mean, oracle.forecast(best, 2)[0][1])
        assert include or holds(result.parameters[0].std_error, 1 / mp.sqrt(hessian[0, 0]))


def test_a_long_series_with_gaps_has_the_proved_likelihood_of_its_reverse():
    values = simulate(4, 1500, [0.5], [-0.3], d=1)
    values[np.random.default_rng(4).choice(1500, 75)] = np.nan
    forward, backward = (fit(series, Model((1, 1, 1))) for series in (values, values[::-1]))
    assert forward.certificate.status == "proved"
    assert forward.log_likelihood == backward.log_likelihood
    assert [p.std_error for p in forward.parameters] == [p.std_error for p in backward.parameters]


def test_a_proof_too_slow_for_the_time_limit_reads_no_data(monkeypatch):
    monkeypatch.setattr(BallDesign, "levels", None)
    values = simulate(5, 20_000)
    values[::9] = np.nan
    design = prepare(Series(values), Model((2, 1, 2), (1, 1, 1, 52)))
    with working(256, Deadline.after(20)), pytest.raises(Unproved) as caught:
        data = BallDesign(design)
        sums.ExactSums(data, data.coefficients(jets.variables([ball(0.1)] * 6, 1)))
    assert caught.value.reason == "time_limit"


@pytest.mark.parametrize("length", [9, 50, 400])
def test_waves_alone_and_summed_hold_the_sines_and_cosines(length):
    model = Model(fourier=[Fourier(12, 6), Fourier(4.5, 2), Fourier("52.18", 2)])
    series = Series(np.zeros(length), regressors={"x": np.arange(length) / 10})
    with working(100), mp.workdps(50):
        exact = [[mp.mpf(t) / 10 for t in range(length)]]
        for cycle in model.fourier:
            for _, harmonic, sine in cycle.waves():
                wave, angle = mp.sin if sine else mp.cos, 2 * mp.pi * harmonic / mp.mpf(str(cycle.period))
                exact.append([wave(angle * t) for t in range(1, length + 1)])
        weights = range(-3, len(exact) - 3)
        exact.append([mp.fdot(weights, row) for row in zip(*exact, strict=True)])
        found = [*regression_balls(series, model), regression_sum(series, model, [*map(arb, weights)])]
    with working(200):
        for balls, values in zip(found, exact, strict=True):
            assert all(
                x.overlaps(arb(mp.nstr(y, 45), 1e-40)) and x.rad() < 1e-24 for x, y in zip(balls, values, strict=True)
            )


def test_a_forecast_with_hundreds_of_fixed_terms_is_proved():
    model = Model((1, 0, 0), fourier=[Fourier(24, 11), Fourier("8766", 90)], sigma2=1)
    names = ["mean", *model.term_names]
    model = replace(model, coefficients={"ar1": 0.5, **{name: 1 / (2 + i) for i, name in enumerate(names)}})
    values, options = simulate(6, 15_000), ForecastOptions(3)
    proved, plain = (forecast(values, model, options, ProofOptions(certify=certify)) for certify in (True, False))
    assert proved.certificate.status == "proved"
    assert proved.forecast.steps[2].mean.estimate == pytest.approx(plain.forecast.steps[2].mean.estimate, rel=1e-10)
