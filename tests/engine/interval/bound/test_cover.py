"""Every cell of a real search against models inside it, and proofs that start from a poor fit.

A final bound is set by the best cell, and hides a wrong floor in any other. These tests look at the others.
"""

import itertools
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
from flint import arb

import arbima
from arbima.answers.profiles.guesses import search_beyond
from arbima.hints.scout import Scout
from arbima.interval.arithmetic.ladder import working
from arbima.interval.bound.claim import Candidate
from arbima.interval.bound.cover import Cells, Cover
from arbima.interval.bound.problem import BITS, posed
from arbima.interval.bound.profile import End, Guess, cover_beyond, cut_level
from arbima.interval.bound.space import MARGIN
from arbima.model.inputs.options import Deadline
from arbima.preparation.prepare import prepare
from tests.support.dense_likelihood import DenseLikelihood
from tests.support.simulate import simulate

ROUND_OFF = 1e-7  # of the dense log-likelihood, beside the AR margin
VALUES = simulate(3, 20, ar=[0.5], ma=[0.8], mean=2)
GAPPED = np.where(np.isin(np.arange(20), (5, 6, 12)), np.nan, VALUES)
REGRESSORS = {"x": simulate(4, 20, mean=5)}
CASES = {
    "ma": (arbima.Model((0, 1, 2)), VALUES, {}),
    "ar with a mean": (arbima.Model((2, 0, 0)), np.cumsum(VALUES), REGRESSORS),
    "mixed": (arbima.Model((1, 0, 1)), simulate(0, 30, mean=3), {}),
    "seasonal": (arbima.Model((1, 0, 0), (0, 0, 1, 3)), VALUES, {}),
    "gaps": (arbima.Model((1, 1, 1), include_mean=True), GAPPED, REGRESSORS),
    "subset": (arbima.Model((0, 0, 3), ma_lags=[1, 3], fixed={"mean": 1.5}), VALUES, {}),
}


@pytest.fixture
def closed(monkeypatch):
    """The cells that any cover closes."""
    cells = []
    close = Cover._close

    def recording(cover, some, closing):
        cells.append(some[closing])
        return close(cover, some, closing)

    monkeypatch.setattr(Cover, "_close", recording)
    return cells


def prepared(model, values, regressors):
    series = arbima.Series(values, regressors=regressors)
    return series, prepare(series, model), DenseLikelihood(model, values, regressors)


def whole_cover(design):
    return Cover(posed(design, [Fraction(0)] * len(design.columns), MARGIN, Deadline()))


def criterion(problem, log_likelihood):
    with working(BITS):
        return float(problem.criterion(arb(log_likelihood)))


def refine(cover, level, turns=60):
    scout = Scout(cover)
    for _ in range(turns):
        if cover.cells > 3000 or not cover.refine(level, scout.advise, Deadline()):
            return


def models_inside(design, problem, cells, count):
    """For some of the cells: its floor, and the coefficients at its vertices, its centre and a random point."""
    rng = np.random.default_rng(1)
    size = problem.space.size
    smallest = np.argsort(cells.halves.prod(axis=1))[:10]  # where the floors are closest
    for row in [*smallest, *rng.permutation(len(cells))[:count]]:
        offsets = [*itertools.product((-1, 1), repeat=size), np.zeros(size), rng.uniform(-1, 1, size)]
        for arma in problem.space.arma(cells.centres[row] + cells.halves[row] * np.array(offsets)).mid:
            ar, ma, sar, sma = (np.abs(np.roots([1, *-part])).max(initial=0) for part in design.layout.split(arma))
            if max(ar, sar) < 1 / 1.00009 and max(ma, sma) < 1 + 1e-7:
                yield cells.bounds[row], arma


@pytest.mark.parametrize("name", CASES)
def test_no_model_in_any_cell_of_a_search_is_below_its_floor(name, closed):
    series, design, dense = prepared(*CASES[name])
    cover = whole_cover(design)
    best = arbima.fit(series, CASES[name][0], arbima.FitOptions(certify=False)).log_likelihood.estimate
    refine(cover, criterion(cover.problem, best) - 1e-3)
    cells = Cells.joined([cover.open, *closed])
    assert cells.halves.prod(axis=1).sum() == 1
    for point in np.random.default_rng(2).uniform(-1, 1, (50, cover.problem.space.size)):
        assert (np.abs(point - cells.centres) <= cells.halves).all(axis=1).sum() == 1
    assert cover.bound == cells.bounds.min()
    slacks = [
        criterion(cover.problem, dense.at(arma)) - floor
        for floor, arma in models_inside(design, cover.problem, cells, 40)
    ]
    assert -ROUND_OFF < min(slacks) < 0.01


@pytest.mark.parametrize("direction", [-1, 1])
@pytest.mark.parametrize("name", ["ar1", "sma1", "mean"])
def test_no_model_beyond_a_profile_limit_is_below_its_floor(name, direction, closed):
    series, design, dense = prepared(*CASES["seasonal"])
    fit = arbima.fit(series, CASES["seasonal"][0])
    slot, row = next(pair for pair in zip(design.layout.slots, fit.parameters, strict=True) if pair[0].name == name)
    outer = row.value.estimate + direction * row.std_error.estimate
    end = End(slot, direction)
    guess = Guess(np.array([row.value.estimate for row in fit.parameters]), outer, 2 / row.std_error.estimate, None)
    with working(BITS):
        cover = cover_beyond(design, end, guess)
    level = criterion(cover.problem, fit.log_likelihood.estimate) + 0.5
    search_beyond(end, outer, Deadline(), cover, level)
    assert cover.bound >= level
    slacks = []
    for floor, arma in models_inside(design, cover.problem, Cells.joined([cover.open, *closed]), 30):
        if name == "mean":
            slacks.append(criterion(cover.problem, dense.with_mean_beyond(arma, outer, direction)) - floor)
        elif direction * (arma[slot.index] - outer) >= 0:
            slacks.append(criterion(cover.problem, dense.at(arma)) - floor)
    assert -ROUND_OFF < min(slacks) < 1


@pytest.mark.parametrize("direction", [-1, 1])
@pytest.mark.parametrize("index", [0, 2])
def test_a_cover_beyond_a_limit_that_falls_short_of_the_optimum_holds_the_optimum(index, direction):
    series, design, _ = prepared(*CASES["seasonal"])
    fit = arbima.fit(series, CASES["seasonal"][0], arbima.FitOptions(certify=False))
    best = np.array([row.value.estimate for row in fit.parameters])
    outer = best[index] - direction * fit.parameters[index].std_error.estimate
    with working(BITS):
        cover = cover_beyond(design, End(design.layout.slots[index], direction), Guess(best, outer, 5.0, None))
    least = criterion(cover.problem, fit.log_likelihood.estimate)
    refine(cover, least + 0.1, turns=12)
    assert least - 0.1 < cover.bound <= least


def test_the_cut_of_a_profile_holds_for_every_maximum_up_to_the_bound():
    cut = cut_level(arb(-10), Decimal("-9.5"), 0.95)
    assert all(cut.contains(arb(maximum - 3.841458820694124 / 2)) for maximum in (-9.99999, -9.50001))


POOR_FITS = {
    "ma": (arbima.Model((0, 0, 1), include_mean=False), simulate(108, 12), {}),
    "ma, with the best on the circle": (arbima.Model((0, 0, 1), include_mean=False), simulate(6, 12), {}),
    "mixed": CASES["mixed"],
}


@pytest.mark.parametrize("name", POOR_FITS)
def test_a_worse_optimum_that_may_not_move_is_not_called_global(name, monkeypatch):
    monkeypatch.setattr("arbima.answers.global_scope._Search._improved", lambda *_: False)
    model = POOR_FITS[name][0]
    series, design, dense = prepared(*POOR_FITS[name])
    best, *worse = arbima.fit(series, model, arbima.FitOptions(certify=False)).optima
    highest = dense.at([best.coefficients[slot.name] for slot in design.layout.slots[: design.layout.arma_size]])
    assert worse
    for optimum in worse:
        result = arbima.fit(series, model, arbima.FitOptions(scope="global", starts=1, initial=optimum.coefficients))
        assert result.log_likelihood.estimate < highest - 1e-4
        assert result.certificate.scope != "global"
        assert "not_global" in [notice.code for notice in result.warnings]
        assert float(result.certificate.log_likelihood_bound) >= highest


@pytest.mark.parametrize("name", CASES)
def test_a_search_that_aims_at_a_poor_level_still_bounds_the_best(name):
    series, design, _ = prepared(*CASES[name])
    fit = arbima.fit(series, CASES[name][0], arbima.FitOptions(certify=False))
    cover = whole_cover(design)
    refine(cover, criterion(cover.problem, fit.log_likelihood.estimate - 1), turns=12)
    assert -np.inf < cover.bound <= criterion(cover.problem, fit.log_likelihood.estimate)


@pytest.mark.parametrize(("gap", "scope"), [(9e-7, "global"), (1.1e-6, "local")])
def test_a_fit_is_global_only_within_the_stated_gap(gap, scope):
    model = CASES["seasonal"][0]
    series, design, _ = prepared(*CASES["seasonal"])
    fit = arbima.fit(series, model)
    cover = whole_cover(design)
    floor = criterion(cover.problem, fit.log_likelihood.estimate + gap)
    cover.open = replace(cover.open, bounds=np.array([floor]))
    certificate = Candidate.of(fit, design, Deadline()).bounded(cover)[0].certificate
    assert certificate.scope == scope
    with working(BITS):
        assert 0 < arb(certificate.log_likelihood_bound) - cover.problem.log_likelihood(floor) < 1.1e-10
