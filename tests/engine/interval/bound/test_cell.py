"""A cell's bound, against dense covariance matrices in mpmath, and the cover against the region."""

import itertools
from dataclasses import replace
from fractions import Fraction
from types import SimpleNamespace

import numpy as np
import pytest
from mpmath import mp
from scipy.linalg import toeplitz

import arbima
from arbima.hints.cells import survey
from arbima.hints.scout import Scout
from arbima.interval.arithmetic.ladder import working
from arbima.interval.bound.cell import Corners, lower_bounds
from arbima.interval.bound.cover import Cover
from arbima.interval.bound.floor import floor
from arbima.interval.bound.problem import BITS, Problem
from arbima.model.inputs.options import Deadline
from arbima.preparation.prepare import prepare
from tests.support.oracle import autocovariances
from tests.support.profiled import profiled_likelihood
from tests.support.simulate import simulate

VALUES = simulate(3, 16, ar=[0.5], ma=[0.8], mean=2).tolist()
GAPPED = [None if t in (5, 6, 12) else value for t, value in enumerate(VALUES)]
REGRESSORS = {"x": simulate(4, 16, mean=5).tolist()}
CASES = {
    "ma": (arbima.Model((0, 1, 2)), VALUES, {}),
    "ar with a mean": (arbima.Model((3, 0, 0)), VALUES, {}),
    "mixed": (arbima.Model((2, 0, 1)), VALUES, REGRESSORS),
    "seasonal": (arbima.Model((1, 0, 1), (1, 0, 1, 3), include_mean=False), VALUES, {}),
    "long ma": (arbima.Model((1, 0, 1), (0, 0, 1, 4)), VALUES, {}),
    "gaps": (arbima.Model((1, 1, 1), include_mean=True), GAPPED, REGRESSORS),
    "fixed": (arbima.Model((2, 0, 3), ma_lags=[1, 3], fixed={"ar2": -0.3, "mean": 1.5}), VALUES, REGRESSORS),
}


def posed(model, values, regressors):
    design = prepare(arbima.Series(values, regressors=regressors), model)
    with working(BITS):
        return design, Problem.of(design, [Fraction(3, 10)] * len(design.columns))


def upper_bound(problem, centre, half, spoil=lambda hints: hints):
    with np.errstate(all="ignore"):
        hints = spoil(survey(problem, centre[None], half[None]).hints)
        bound = lower_bounds(Corners(problem, centre[None], half[None], hints), np.inf)[0]
    with working(BITS):
        return float(problem.log_likelihood(bound).upper())


def true_value(case, design, problem, point):
    """None for a model outside the region."""
    arma = problem.space.arma(point).mid
    if any(np.abs(np.roots([1, *-np.array(part)])).max(initial=0) > 1 + 1e-7 for part in design.layout.split(arma)):
        return None
    named = {slot.name: arma[slot.index] for slot in design.layout.slots if slot.index < len(arma)}
    with mp.workdps(45):
        return float(profiled_likelihood(*case, named))


@pytest.mark.parametrize("name", CASES)
def test_no_model_in_a_cell_passes_its_bound_whatever_the_hints(name):
    rng, (design, problem), checked = np.random.default_rng(5), posed(*CASES[name]), 0

    def spoil(hints):
        parts = {key: value * (1 + 0.02 * rng.standard_normal(value.shape)) for key, value in vars(hints).items()}
        return replace(hints, **parts)

    for _ in range(400):
        half = 2.0 ** -(rng.integers(1, 8) + rng.integers(0, 3, problem.space.size))
        centre = np.clip(np.floor(rng.uniform(-1.3, 1.3, len(half)) / (2 * half)) * 2 * half + half, half - 1, 1 - half)
        bound = min(upper_bound(problem, centre, half), upper_bound(problem, centre, half, spoil))
        if not np.isfinite(bound):
            continue
        offsets = rng.choice([-1.0, 1.0], len(half)), rng.uniform(-1, 1, len(half))
        values = [true_value(CASES[name], design, problem, centre + half * offset) for offset in offsets]
        assert all(value <= bound for value in values if value is not None)
        checked += None not in values
        if checked == 6:
            break
    assert checked == 6


def matrices_at(problem, point, hints):
    corners = Corners(problem, point[None], 0 * point[None], hints)
    return corners.bordered().mid[0, 0, 0], corners.banded(np.array([True])).mid[0, 0, 0]


@pytest.mark.parametrize("width", [1e-3, 1.0])
@pytest.mark.parametrize("name", CASES)
def test_both_matrices_are_concave_in_each_coordinate(name, width):
    rng, (_, problem) = np.random.default_rng(9), posed(*CASES[name])
    size = problem.space.size
    hints = survey(problem, rng.uniform(-0.25, 0.25, (1, size)), np.full((1, size), width)).hints
    for step in np.eye(size) * 0.5:
        point = rng.uniform(-0.5, 0.5, size)
        for left, middle, right in zip(
            *(matrices_at(problem, point + k * step, hints) for k in (-1, 0, 1)), strict=True
        ):
            assert np.linalg.eigvalsh(2 * middle - left - right).min() > -1e-9


@pytest.mark.parametrize("name", CASES)
def test_both_matrices_lie_below_the_dense_ones(name):
    rng, (_, problem) = np.random.default_rng(10), posed(*CASES[name])
    space, rows, r = problem.space, problem.rows.mid, problem.space.ar.degree
    hints = survey(problem, np.full((1, space.size), 0.125), np.zeros((1, space.size))).hints
    for point in 0.125 + rng.uniform(-0.1, 0.1, (5, space.size)):
        ar, ma = (side.at(own).mid.tolist() for side, own in zip((space.ar, space.ma), space.split(point), strict=True))
        covariance = toeplitz([float(value) for value in autocovariances(ar, ma, problem.length)])
        whiten, (bordered, banded) = np.tril(toeplitz(ar)), matrices_at(problem, point, hints)
        schur = bordered[r:, r:] - bordered[r:, :r] @ np.linalg.solve(bordered[:r, :r], bordered[:r, r:])
        assert np.linalg.eigvalsh(rows @ np.linalg.solve(covariance, rows.T) - schur).min() > -1e-9
        assert np.linalg.eigvalsh(whiten @ covariance[: r + 1, : r + 1] @ whiten.T - banded).min() > -1e-9


@pytest.mark.parametrize("name", CASES)
def test_the_bound_of_a_point_is_its_likelihood(name):
    design, problem = posed(*CASES[name])
    point = np.linspace(-0.125, 0.25, problem.space.size)
    excess = upper_bound(problem, point, 0 * point) - true_value(CASES[name], design, problem, point)
    assert 0 < excess < 1e-10


@pytest.mark.parametrize("name", ["mixed", "gaps", "long ma"])
def test_a_cell_that_touches_the_ar_margin_is_bounded(name):
    design, problem = posed(*CASES[name])
    rng, half = np.random.default_rng(8), np.full(problem.space.size, 2.0**-6)
    for sign in (-1, 1):
        centre = np.array([sign * (1 - half[0]), *rng.choice([-0.5, 0.25, 0.75], len(half) - 1)])
        bound = upper_bound(problem, centre, half)
        assert np.isfinite(bound)
        for offset in ([1] * len(half), [-1] * len(half), rng.uniform(-1, 1, len(half))):
            assert true_value(CASES[name], design, problem, centre + half * offset) <= bound


@pytest.mark.parametrize("name", CASES)
def test_no_model_passes_the_floor(name):
    design, problem = posed(*CASES[name])
    with working(BITS):
        bound = float(problem.log_likelihood(floor(problem)).upper())
    points = np.random.default_rng(4).uniform(-0.25, 0.25, (3, problem.space.size))
    assert max(true_value(CASES[name], design, problem, point) for point in points) < bound < np.inf


def test_the_floor_of_white_noise_is_its_likelihood():
    case = arbima.Model((0, 1, 0), include_mean=True), GAPPED, REGRESSORS
    design, problem = posed(*case)
    with working(BITS):
        bound = float(problem.log_likelihood(floor(problem)).upper())
    assert 0 < bound - true_value(case, design, problem, np.zeros(0)) < 1e-10


@pytest.mark.parametrize(("ar1", "finite"), [(0.9, True), (-0.99999, False)])
def test_the_floor_needs_fixed_ar_roots_beyond_the_margin(ar1, finite):
    assert np.isfinite(floor(posed(arbima.Model((1, 0, 1), fixed={"ar1": ar1}), VALUES, {})[1])) == finite


def test_no_batch_starts_that_would_end_late(monkeypatch):
    clock = itertools.count()
    monkeypatch.setattr("arbima.interval.bound.cover.time", SimpleNamespace(monotonic=lambda: 100.0 * next(clock)))
    cover = Cover(posed(*CASES["ma"])[1])
    for _ in range(3):
        cover.refine(np.inf, Scout(cover).advise, Deadline.after(90))
    assert cover.cells == 1 and cover.has_time(Deadline.after(300))


def test_the_cube_reaches_the_margin_and_the_circle():
    _, problem = posed(arbima.Model((2, 0, 2)), VALUES, {})
    ar1, ar2, ma1, ma2 = problem.space.arma(np.array([1.0, -1, 1, -1])).mid
    assert (ma1, ma2) == (2, -1)
    assert 1 / 1.0001 < ar1 / 2 < 1 / 1.000099
    assert ar2 == pytest.approx(-((ar1 / 2) ** 2), abs=1e-15)


def test_only_cells_outside_the_region_are_excluded():
    design, problem = posed(*CASES["fixed"])
    rng = np.random.default_rng(6)
    centres, halves = rng.uniform(-0.8, 0.8, (300, 3)), 2.0 ** -rng.integers(3, 7, (300, 3))
    excluded = problem.space.excludes(centres, halves)
    assert 50 < excluded.sum() < 290
    for _ in range(4):
        for arma in problem.space.arma((centres + halves * rng.uniform(-1, 1, (300, 3)))[excluded]).mid:
            assert max(np.abs(np.roots([1, *-part])).max() for part in design.layout.split(arma)[:2]) > 1 / 1.0001


def test_open_cells_tile_the_cube_even_when_time_runs_out():
    _, problem = posed(*CASES["mixed"])
    cover = Cover(problem)
    for turn in range(8):
        cover.refine(np.inf, Scout(cover).advise, Deadline(0 if turn == 5 else np.inf))
    centres, halves = cover.open.centres, cover.open.halves
    assert len(centres) > 100
    assert halves.prod(axis=1).sum() == 1
    for point in np.random.default_rng(7).uniform(-1, 1, (200, 3)):
        assert (np.abs(point - centres) <= halves).all(axis=1).sum() == 1
