"""Global proofs from end to end, against dense grids."""

import itertools
from decimal import Decimal

import numpy as np
import pytest
from scipy.linalg import toeplitz
from scipy.optimize import brentq, minimize_scalar
from scipy.stats import chi2

import arbima
from arbima.model.inputs.options import Deadline
from arbima.model.results.parts import Reason, Unproved
from tests.support.simulate import simulate

MA1, ARMA11 = arbima.Model((0, 0, 1), include_mean=False), arbima.Model((1, 0, 1), include_mean=False)


def fit(values, model, **options):
    return arbima.fit(values, model, arbima.FitOptions(scope="global", **options))


def codes(result):
    return [warning.code for warning in result.warnings]


def why_not_global(result):
    return next(warning.message for warning in result.warnings if warning.code == "not_global")


def dense(values, ar=0.0, ma=0.0, columns=()):
    """The log-likelihood of an ARMA(1,1) with the best coefficients of `columns`, from its covariance matrix."""
    n = len(values)
    first = (1 - ar * ma) * (ar - ma) / (1 - ar**2)
    lower = np.linalg.cholesky(toeplitz([1 + (ar - ma) ** 2 / (1 - ar**2), *(first * ar ** np.arange(n - 1))]))
    white = np.linalg.solve(lower, np.column_stack([*columns, values]))
    total = np.linalg.qr(white, mode="r")[-1, -1] ** 2
    return -n * (np.log(2 * np.pi * total / n) + 1) / 2 - np.log(lower.diagonal()).sum()


def assert_global(result, highest):
    certificate = result.certificate
    assert (certificate.status, certificate.scope) == ("proved", "global")
    assert 0 <= Decimal(certificate.log_likelihood_bound) - Decimal(result.log_likelihood.enclosure.lower) < 1e-6
    assert highest <= result.log_likelihood.estimate + 1e-9


@pytest.mark.parametrize(("seed", "count"), [(6, 2), (108, 3), (671, 3)])
def test_a_start_in_any_optimum_ends_at_the_best(seed, count):
    values, grid = simulate(seed, 12), np.linspace(-1, 1, 401)
    heights = np.array([-np.inf, *(dense(values, ma=ma) for ma in grid), -np.inf])
    peaks = grid[(heights[1:-1] > heights[:-2]) & (heights[1:-1] > heights[2:])]
    assert len(peaks) == count
    moved = 0
    for peak in peaks:
        options = {"starts": 1, "initial": {"ma1": 0.999 * peak}}
        result = fit(values, MA1, **options)
        assert_global(result, heights.max())
        local = arbima.fit(values, MA1, arbima.FitOptions(**options))
        moved += local.log_likelihood.estimate < result.log_likelihood.estimate - 1e-4
    assert moved == count - 1


def test_a_transformed_series_leaves_its_worse_optimum():
    values, model = simulate(6, 12), arbima.Model((0, 0, 1), include_mean=False, box_cox=arbima.BoxCox(0))
    assert_global(fit(np.exp(values), model, starts=1, initial={"ma1": 0.3}), dense(values, ma=1.0))


def test_a_mixed_model_with_a_mean_leaves_its_worse_optimum():
    values, model = simulate(0, 30, mean=3), arbima.Model((1, 0, 1))
    optima = arbima.fit(values, model).optima
    result = fit(values, model, starts=1, initial=optima[-1].coefficients)
    grid = itertools.product(np.linspace(-0.999, 0.999, 35), np.linspace(-1, 1, 35))
    assert_global(result, max(dense(values, ar, ma, [np.ones(30)]) for ar, ma in grid))
    assert result.log_likelihood.estimate > optima[-1].log_likelihood + 0.1
    assert "AR roots of modulus 1.0001 or more" in result.certificate.claim
    assert result.certificate.claim.endswith("the global maximum over those models.")


def test_a_fit_within_the_ar_margin_is_not_called_the_best():
    values = 5e3 + np.cumsum([0, *simulate(108, 12)])
    worse, best = (fit(values, ARMA11, starts=1, initial={"ar1": 0.9999999, "ma1": start}) for start in (-0.95, 0.3))
    assert best.log_likelihood.estimate > worse.log_likelihood.estimate + 1
    assert (worse.certificate.status, worse.certificate.scope) == ("proved", "local")
    assert "modulus below 1.000001" in why_not_global(worse) and "global maximum" not in worse.certificate.claim


def test_a_nearly_perfect_fit_stops_early_with_a_loose_bound(monkeypatch):
    monkeypatch.setattr("arbima.answers.global_scope._PATIENCE", 200)
    result = fit(np.arange(40.0), arbima.Model((2, 0, 0)), time_limit=None)
    assert "nearly perfect" in why_not_global(result)
    assert float(result.certificate.log_likelihood_bound) > result.log_likelihood.estimate


def test_the_bound_is_never_below_the_printed_likelihood():
    result = fit(np.sin(np.arange(40.0)) + 1e-7 * simulate(0, 40), arbima.Model((2, 0, 0)))
    assert Decimal(result.certificate.log_likelihood_bound) >= Decimal(result.log_likelihood.estimate)
    assert "supremum" not in result.certificate.claim and "modulus below" in why_not_global(result)


def test_a_search_with_no_time_still_gives_a_bound(monkeypatch):
    monkeypatch.setattr("arbima.answers.global_scope.spared", lambda _: Deadline(0))
    result = fit(simulate(1, 60, ar=[0.5]), arbima.Model((1, 0, 0)))
    assert result.certificate.scope == "local" and "time ran out" in why_not_global(result)
    assert float(result.certificate.log_likelihood_bound) > result.log_likelihood.estimate


def test_a_fit_that_cannot_be_enclosed_keeps_its_bound(monkeypatch):
    def late(*_):
        raise Unproved(Reason.TIME_LIMIT, "late")

    monkeypatch.setattr("arbima.interval.bound.claim.attained", late)
    result = fit(simulate(1, 60, ma=[0.5]), MA1)
    assert result.certificate.scope == "local" and "not_global" in codes(result)
    assert 0 < float(result.certificate.log_likelihood_bound) - result.log_likelihood.estimate < 2e-6


@pytest.mark.parametrize(
    ("model", "said"),
    [
        (arbima.Model((0, 0, 0)), "no model of this order, with the same terms, has"),
        (arbima.Model((0, 2, 2), ma_sign="plus"), "estimated MA roots on or outside the unit circle"),
        (arbima.Model((0, 1, 1), (0, 1, 1, 4), box_cox=arbima.BoxCox(0.5)), "the same Box-Cox power"),
        (arbima.Model((3, 0, 0), ar_lags=[1, 3], fixed={"mean": 20}), "the same fixed coefficients"),
        (arbima.Model((1, 0, 1), fixed={"ar1": 0.3}, fourier=[arbima.Fourier(4, 1)]), "the same fixed coefficients"),
    ],
)
def test_other_kinds_of_model_with_gaps_and_a_regressor(model, said):
    values = simulate(1, 40, ar=[0.5], mean=20).tolist()
    values[5] = values[17] = None
    series = arbima.Series(values, regressors={"x": simulate(2, 40, mean=100)})
    result = fit(series, model, digits=3, starts=1)
    assert_global(result, arbima.fit(series, model, arbima.FitOptions(starts=50)).log_likelihood.estimate)
    assert said in result.certificate.claim


def test_a_likelihood_with_no_maximum_gets_its_supremum():
    values = simulate(4, 40) + 0.3
    result = fit(values, ARMA11)
    bound = float(result.certificate.log_likelihood_bound)
    assert (result.certificate.status, result.certificate.scope) == ("unproved", None)
    assert "supremum" in result.certificate.claim and "not_global" not in codes(result)
    ridge = [dense(values, 1 - 2e-6, 1 - gap) for gap in np.geomspace(1e-4, 1e-2, 200)]
    assert bound - 1e-3 < max(ridge) <= bound


def test_a_search_that_is_cut_short_keeps_the_local_proof(monkeypatch):
    monkeypatch.setattr("arbima.hints.scout._MOST_OPEN", 12)
    result = fit(simulate(1, 60, ma=[0.5, -0.3]), arbima.Model((0, 0, 2)))
    assert (result.certificate.status, result.certificate.scope) == ("proved", "local")
    assert float(result.certificate.log_likelihood_bound) > result.log_likelihood.estimate + 1e-3
    assert "not_global" in codes(result) and "global maximum" not in result.certificate.claim


def test_a_search_that_may_not_converge_claims_no_more_than_its_bound():
    values = simulate(1, 60, ma=[0.5])
    result = fit(values, MA1, max_iterations=1, starts=1, initial={"ma1": -0.9})
    assert result.certificate.scope is None
    assert float(result.certificate.log_likelihood_bound) >= arbima.fit(values, MA1).log_likelihood.estimate


@pytest.mark.parametrize(
    ("series", "model", "why"),
    [
        (arbima.Series(simulate(1, 60, ar=[0.5]), uncertainty=1e-6), arbima.Model((1, 0, 0)), "uncertainty"),
        (simulate(1, 60), arbima.Model((7, 0, 0)), "6 at most"),
        (simulate(1, 12), arbima.Model((0, 0, 1), (0, 0, 1, 11)), "longest lag"),
    ],
)
def test_what_the_bound_cannot_take_is_said(series, model, why):
    result = fit(series, model)
    assert result.certificate.scope != "global" and result.certificate.log_likelihood_bound is None
    assert why in why_not_global(result)


def test_profile_limits_hold_the_crossings_of_a_dense_profile():
    values, x, ones = simulate(5, 30, ma=[-0.3], mean=5), simulate(4, 30, mean=2), np.ones(30)
    model = arbima.Model((0, 0, 1), ma_sign="plus")
    result = fit(arbima.Series(values, regressors={"x": x}), model, intervals="profile", confidence=0.6)
    cut = result.log_likelihood.estimate - chi2.ppf(0.6, 1) / 2

    def over_ma(rest, column):
        grid = np.linspace(-0.99, 0.99, 23)
        best = grid[np.argmax([dense(rest, ma=ma, columns=[column]) for ma in grid])]
        bounds = max(best - 0.1, -1), min(best + 0.1, 1)
        return -minimize_scalar(lambda ma: -dense(rest, ma=ma, columns=[column]), bounds=bounds).fun

    profiles = {
        "ma1": lambda value: dense(values, ma=-value, columns=[ones, x]),
        "mean": lambda value: over_ma(values - value, x),
        "x": lambda value: over_ma(values - value * x, ones),
    }
    for row in result.parameters:
        for end in (row.confidence_interval.lower, row.confidence_interval.upper):
            true = brentq(lambda v, row=row: profiles[row.name](v) - cut, end.estimate - 0.01, end.estimate + 0.01)
            assert float(end.enclosure.lower) < true < float(end.enclosure.upper) < float(end.enclosure.lower) + 2e-6


def test_a_profile_limit_on_the_circle_is_enclosed_up_to_it():
    result = fit(simulate(2, 40), arbima.Model((0, 1, 1)), intervals="profile")
    upper = result.parameters[0].confidence_interval.upper.enclosure
    assert (float(upper.lower), upper.upper) == (pytest.approx(1, abs=1e-6), "1")
    assert "whatever digits says" in result.certificate.claim
