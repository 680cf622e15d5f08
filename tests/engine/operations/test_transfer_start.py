"""A series that begins while its regressor's earlier values still act."""

import numpy as np
import pytest

import arbima
from tests.support.responses import response

TRANSFER = arbima.Transfer("x", delay=2, denominator=1)
RNG = np.random.default_rng(3)
X = RNG.gamma(2, 2, 160).round(1)
X[96:100] = 15
Y = (100 + response(X, [1.5], [0.6], 2) + RNG.normal(scale=0.5, size=160)).round(1)


def fit(first, **keywords):
    return arbima.fit(
        Y[first:], order=(0, 0, 0), regressors={"x": X[first:]}, transfers=[TRANSFER], certify=False, **keywords
    )


def test_a_stored_model_is_not_blamed_for_the_start_of_a_window():
    model = fit(0).model
    assert arbima.forecast(Y[100:], model, regressors={"x": X[100:]}, horizon=2, certify=False).warnings == []
    wrong = arbima.forecast(1.2 * Y[100:], model, regressors={"x": X[100:]}, horizon=2, certify=False)
    assert "model_does_not_fit" in [notice.code for notice in wrong.warnings]


def test_a_fit_names_the_cause_and_its_remedy_works():
    [outlier] = [notice for notice in fit(100).warnings if notice.code == "outlier"]
    assert "first value" in outlier.message
    events = [arbima.Event("spike", index=0), arbima.Event("decay", index=1, estimate_decay=True)]
    assert float(fit(100, events=events).responses[0].gain) == pytest.approx(3.75, rel=0.05)


def test_a_gap_in_the_regressor_is_named_by_its_date():
    gaps = np.where(np.arange(160) == 13, np.nan, 1)
    with pytest.raises(arbima.ArbimaError, match="has a gap at 2011-02"):
        arbima.fit(
            Y * gaps,
            order=(0, 0, 0),
            regressors={"x": X * gaps},
            transfers=[TRANSFER],
            start="2010-01",
            frequency="month",
        )
