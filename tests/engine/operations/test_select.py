from itertools import permutations

import numpy as np
import pytest

from arbima import ArbimaError, BoxCox, FitOptions, ForecastOptions, Fourier, Model, SelectOptions, Series, fit, select
from tests.support.simulate import simulate


def quick(values, horizon=3, future=None, **options):
    forecast = ForecastOptions(horizon, regressors=future or {})
    return select(values, SelectOptions(certify=False, forecast=forecast, **options))


def means(result):
    return [step.mean.estimate for step in result.fit.forecast.steps]


def codes(result):
    return [warning.code for warning in result.fit.warnings]


def terms(candidate):
    return np.array([*candidate.order, *(candidate.seasonal_order or [0] * 3)[:3], candidate.include_mean])


@pytest.mark.parametrize(
    ("process", "period", "name"),
    [
        ({"mean": 5}, 1, "ARIMA(0,0,0) with mean"),
        ({"ar": [1.0, -0.5], "mean": 5}, 1, "ARIMA(2,0,0) with mean"),
        ({"ma": [0.5], "d": 1, "mean": 0.5}, 1, "ARIMA(0,1,1) with drift"),
        ({"d": 2}, 1, "ARIMA(0,2,0)"),
        ({"ma": [0.4], "sma": [0.6], "d": 1, "seasonal_d": 1}, 12, "ARIMA(0,1,1)(0,1,1)[12]"),
    ],
)
def test_the_true_model_is_usually_chosen(process, period, name):
    results = [
        quick(simulate(seed, 300, period=period, **process), period=period, criterion="bic") for seed in range(7)
    ]
    assert sum(result.candidates[0].name == name for result in results) >= 4


@pytest.mark.parametrize("sign", ["minus", "plus"])
@pytest.mark.parametrize("criterion", ["aicc", "aic", "bic"])
def test_the_winner_is_the_proved_optimum_that_was_scored(criterion, sign):
    result = select(simulate(1, 120, ar=[0.5], ma=[-0.6], mean=3), SelectOptions(criterion=criterion, ma_sign=sign))
    first, *others = result.candidates
    assert (first.status, first.order, result.fit.certificate.status) == ("chosen", result.fit.model.order, "proved")
    assert getattr(first, criterion) == pytest.approx(getattr(result.fit.diagnostics, criterion), abs=1e-6)
    scores = [getattr(other, criterion) for other in others if other.status == "scored"]
    assert [getattr(first, criterion), *scores] == sorted([getattr(first, criterion), *scores])


@pytest.mark.parametrize("stepwise", [True, False])
@pytest.mark.parametrize("seed", range(4))
def test_a_larger_model_never_has_a_lower_likelihood(seed, stepwise):
    values = simulate(seed, 60, ar=[0.6], ma=[0.3], sar=[0.4], period=4, d=1)
    result = quick(values, period=4, stepwise=stepwise, max_p=2, max_q=2, max_seasonal_p=1, max_seasonal_q=1)
    nested = [(a, b) for a, b in permutations(result.candidates, 2) if (terms(a) >= terms(b)).all()]
    assert len(nested) > 10
    assert all(larger.log_likelihood >= smaller.log_likelihood for larger, smaller in nested)


def test_the_grid_is_whole_and_its_scores_are_those_of_fits():
    values = simulate(2, 100, ar=[0.5], mean=1)
    result = quick(values, stepwise=False, differences=0, max_p=2, max_q=1)
    assert len({candidate.name for candidate in result.candidates}) == 3 * 2 * 2
    for candidate in (
        candidate for candidate in result.candidates if candidate.include_mean and not candidate.order[2]
    ):
        alone = fit(values, Model(candidate.order), FitOptions(certify=False))
        assert candidate.aicc == pytest.approx(alone.diagnostics.aicc, abs=1e-6)


def test_roots_at_the_circle_or_cancelling_are_left_out_with_the_reason():
    result = quick(simulate(4, 100, mean=5), differences=1)
    moving = next(candidate for candidate in result.candidates if candidate.name.startswith("ARIMA(0,1,1)"))
    assert (moving.status, moving.reason.code) == ("left_out", "ma_root_on_unit_circle")
    assert moving.aicc < result.candidates[0].aicc
    assert "candidate_left_out" in codes(result)
    plain = quick(simulate(3, 100, mean=5), differences=0, stepwise=False, max_p=2, max_q=2)
    assert "cancelling_roots" in {candidate.reason.code for candidate in plain.candidates if candidate.reason}


def test_a_better_candidate_with_an_ma_root_on_the_circle_is_named_and_can_be_allowed():
    values = simulate(4, 100, mean=5)
    barred = quick(values, differences=1)
    allowed = quick(values, differences=1, allow_ma_unit_root=True)
    (warning,) = [notice for notice in barred.fit.warnings if notice.code == "candidate_left_out"]
    lead = barred.candidates[0].aicc - min(each.aicc for each in barred.candidates if each.aicc)
    assert f"better by {lead:.3g} in aicc" in warning.message
    assert "allow_ma_unit_root" in warning.message
    assert allowed.candidates[0].aicc <= barred.candidates[0].aicc - lead + 1e-6
    assert "ma_root_on_unit_circle" in codes(allowed)


@pytest.mark.parametrize(
    ("values", "options", "expected"),
    [
        ([7] * 3, {}, [7, 7, 7]),
        ([0] * 30, {"period": 12}, [0, 0, 0]),
        ([4.5, None, 4.5, 4.5, None], {}, [4.5, 4.5, 4.5]),
        ([5] * 12, {"differences": 1, "box_cox": BoxCox()}, [5, 5, 5]),
        ([1, 3, 5], {}, [7, 9, 11]),
        ([2, None, 6, 8, 10, None], {}, [14, 16, 18]),
        (0.1 * np.arange(30), {}, [3, 3.1, 3.2]),
        ([t * t for t in range(9)], {}, [81, 100, 121]),
        ([2**t for t in range(9)], {"box_cox": BoxCox(0)}, [512, 1024, 2048]),
        ([5, 1, 8, 2] * 2, {"period": 4}, [5, 1, 8]),
        ([5, 1, 8, 2, 2] * 4, {}, [5, 1, 8]),
        ([5, 1, 8, 2, 2] * 4, {"period": 12}, [5, 1, 8]),
        (np.tile([5, 1, 8], 6) + np.arange(18.0), {}, [23, 20, 28]),
        ([6, 2, 9, 7, *[None] * 8, 6, 2, 9], {"period": 4}, [7, 6, 2]),
        ([*range(12), 0, 1, 2], {"period": 12, "seasonal_differences": 1}, [3, 4, 5]),
        ([5, 1, 8, 2, 5, 1], {"period": 4, "seasonal_differences": 1}, [8, 2, 5]),
    ],
)
def test_exact_patterns_are_continued_and_flagged(values, options, expected):
    result = quick(values, **options)
    assert means(result) == pytest.approx(expected, rel=1e-12, abs=1e-12)
    assert codes(result)[0] == "exact_pattern"


def test_noise_on_a_large_offset_is_no_exact_pattern():
    assert "exact_pattern" not in codes(quick(1e13 + simulate(1, 50, decimals=2)))


def test_a_run_of_zeros_is_no_repeating_pattern():
    assert "exact_pattern" not in codes(quick([0] * 6 + [3, 0, 8, 1, 0, 2] + [0] * 6, period=12))


@pytest.mark.parametrize("period", [1, 4, 12])
@pytest.mark.parametrize("length", [3, 4, 5, 6, 7, 8, 9, 12, 13, 24, 25])
def test_short_series_get_a_sensible_answer(length, period):
    values = simulate(length, length, mean=4)
    result = quick(values, period=period)
    assert means(result)[0] == pytest.approx(values.mean(), abs=1.5 * np.ptp(values))
    assert result.fit.forecast.steps[0].std_error.estimate > 0
    assert ("search_reduced" in codes(result)) == (length <= 13 or period == 12)


def test_three_values_are_ranked_by_aic():
    result = quick([100, 103, 100])
    assert (result.criterion, means(result)) == ("aic", pytest.approx([101] * 3))


def test_gaps_regressors_and_the_calendar():
    driver = simulate(4, 103, d=1)
    values = 3 * driver[:100] + simulate(5, 100, ar=[0.4], mean=20)
    values[[0, 30, 31, 99]] = np.nan
    series = Series(values, {"driver": driver[:100]}, start="2000-01", frequency="month")
    result = quick(series, future={"driver": driver[100:]})
    assert (result.period, result.differencing.differences, result.fit.observations) == (12, 0, 96)
    assert result.fit.model.coefficients["driver"] == pytest.approx(3, abs=0.15)
    assert result.fit.forecast.steps[0].time == "2008-05"


def test_a_mean_that_a_regressor_repeats_fails_alone():
    result = quick(Series(simulate(6, 80, d=1), {"t": range(80)}), future={"t": [80, 81, 82]}, differences=1)
    failed = [candidate for candidate in result.candidates if candidate.status == "failed"]
    assert {(candidate.include_mean, candidate.reason.code) for candidate in failed} == {(True, "collinear_regressors")}
    assert "t" in result.fit.model.coefficients


def test_fourier_terms_take_the_place_of_a_seasonal_difference():
    values = 10 * np.sin(2 * np.pi * np.arange(1, 121) / 12) + simulate(7, 120, mean=50)
    assert quick(values, period=12).differencing.seasonal_differences == 1
    result = quick(values, period=12, fourier=[Fourier(12, 1)])
    assert result.differencing.seasonal_differences == 0
    assert result.fit.model.coefficients["sin1_12"] == pytest.approx(10, abs=0.5)


def test_one_power_is_chosen_for_all_candidates():
    values = np.exp(np.arange(96) / 30 + np.tile([0.3, -0.1, 0.2, -0.4], 24) + simulate(8, 96) / 50)
    result = quick(values, period=4, box_cox=BoxCox())
    assert result.fit.model.power < 0.1
    assert result.candidates[0].log_likelihood == pytest.approx(result.fit.log_likelihood.estimate)


def test_a_search_out_of_time_still_answers():
    result = quick(simulate(9, 100, ar=[0.5]), time_limit=1e-9)
    assert "selection_cut_short" in codes(result)
    assert {candidate.reason.code for candidate in result.candidates if candidate.reason} == {"time_limit"}
    assert len(means(result)) == 3


@pytest.mark.parametrize(
    ("series", "options", "code", "pointer"),
    [
        ([1, None, 2], {}, "too_few_observations", "/series/values"),
        ([1, 5, 2, 7], {"period": 12, "seasonal_differences": 1}, "too_few_observations", "/series/values"),
        ([1, 1, 1, 1], {"seasonal_differences": 1}, "invalid_request", "/seasonal_differences"),
        ([1, 5, 2, 7], {"max_p": -1}, "invalid_request", "/max_p"),
        ([1, 5, 2, 7], {"criterion": "hqc"}, "invalid_request", "/criterion"),
        ([1, 5, 2, 7], {"fourier": [Fourier(4, 3)]}, "invalid_request", "/fourier/0/terms"),
        ([1, 5, 0, 7], {"box_cox": BoxCox(0)}, "invalid_request", "/series/values/2"),
        (
            Series([1, 5, 2, 7], {"x": [2] * 4}),
            {"future": {"x": [2] * 3}},
            "collinear_regressors",
            "/series/regressors/0",
        ),
        (Series([1, 5, 2, 7, 3], {"x": [1, 2, 3, 4, 6]}), {}, "invalid_request", "/forecast/regressors"),
    ],
)
def test_refusals(series, options, code, pointer):
    with pytest.raises(ArbimaError) as caught:
        quick(series, **options)
    assert (caught.value.code, caught.value.pointer) == (code, pointer)


def test_one_step_halfway_is_no_repeating_pattern():
    assert means(quick([3] * 14 + [8] * 14)) == pytest.approx([8, 8, 8])


def test_an_outlier_among_gaps_is_no_repeating_pattern():
    values = [None if t in (2, 14, 20) else 900 if t == 8 else 5 for t in range(24)]
    assert "exact_pattern" not in codes(quick(values))


@pytest.mark.parametrize("transform", [None, BoxCox()])
def test_values_of_one_sign_keep_their_mean(transform):
    assert means(quick([5] * 12 + [900] + [5] * 12, box_cox=transform))[0] >= 5
