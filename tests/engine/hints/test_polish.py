"""The polish in double-doubles reaches the proved optimum, and no hint can make a proof false."""

from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest

import arbima
from arbima import FitOptions, Model, Series
from arbima.answers import local_scope
from arbima.hints.optimum import optimum_hints
from arbima.interval.solutions.circle import Factored
from tests.support.simulate import simulate

VALUES = simulate(1, 60, ar=[0.5], ma=[-0.3], sar=[0.4], period=4, mean=7)
GAPPED = np.where(np.isin(np.arange(60), (1, 20, 21, 59)), np.nan, VALUES)
CASES = {
    "seasonal with a regressor": (
        Series(VALUES, regressors={"x": simulate(2, 60, mean=30)}),
        Model((2, 0, 0), (1, 0, 0, 4)),
    ),
    "gaps and a transform": (Series(GAPPED), Model((1, 0, 0), (0, 1, 1, 4), box_cox=arbima.BoxCox(0.5))),
    "a subset with a fixed mean": (Series(VALUES), Model((4, 0, 1), ar_lags=[1, 4], fixed={"mean": "7.1"})),
}


def fit_with(monkeypatch, change, series, model, **options):
    monkeypatch.setattr(local_scope, "optimum_hints", lambda *given: change(optimum_hints(*given)))
    return arbima.fit(series, model, FitOptions(**options))


@pytest.mark.parametrize("name", CASES)
def test_the_start_has_nearly_all_the_digits_of_a_double_double(name, monkeypatch):
    seen = []
    fit = fit_with(monkeypatch, lambda hints: seen.append(hints) or hints, *CASES[name], digits=40)
    proved = [Fraction(row.value.enclosure.lower) for row in fit.parameters if not row.fixed]
    assert max(abs(start - value) for start, value in zip(seen[0].start, proved, strict=True)) < 1e-27


def test_a_root_on_the_circle_is_divided_out_with_all_its_digits(monkeypatch):
    seen = []
    fit = fit_with(monkeypatch, lambda hints: seen.append(hints) or hints, simulate(2, 40), Model((0, 1, 2)), digits=40)
    assert "exactly on the unit circle" in fit.certificate.claim
    radius, remainder = seen[0].start
    assert radius == 1
    assert abs(remainder + Fraction(fit.parameters[1].value.enclosure.lower)) < 1e-27


@pytest.mark.parametrize(
    "change",
    [
        lambda hints: replace(hints, start=[x + Fraction(1, 500) for x in hints.start]),
        lambda hints: replace(hints, curvature=hints.curvature._replace(units=1e-30 * hints.curvature.units)),
        lambda hints: replace(hints, circle=[Factored(1, 1, [-1], 0)], curvature=None),
    ],
)
def test_wrong_hints_give_the_same_enclosures_or_none(change, monkeypatch):
    model = Model((1, 0, 1))
    right = arbima.fit(VALUES, model)
    wrong = fit_with(monkeypatch, change, VALUES, model)
    assert wrong.certificate.status == "unproved" or wrong.parameters == right.parameters
