"""Models that 0.2.0 stored keep its rules for clocks and holidays, and new fits have the new ones."""

import json
from dataclasses import replace

import pandas as pd
import pytest

import arbima
from tests.released import dated_models
from tests.released.record import read

RECORDED = read("0.2.0", "dated_models")


def stored(name):
    return arbima.Model.from_json(json.dumps(RECORDED[name]["model"]))


def means(steps):
    return [step.mean.estimate for step in steps]


@pytest.mark.parametrize("certify", [False, True])
@pytest.mark.parametrize("name", RECORDED)
def test_a_stored_model_forecasts_as_it_did(name, certify):
    recorded = RECORDED[name]
    result = dated_models.forecast(name, stored(name), certify)
    table = result.forecast
    assert (result.certificate.status == "proved") == certify
    assert means(table.steps) == pytest.approx(recorded["means"], rel=1e-12)
    assert means(table.origins[0].steps[-3:]) == pytest.approx(recorded["earliest_origin"], rel=1e-12)
    assert pd.Timestamp(table.steps[-1].time).timestamp() == recorded["last_time"]


def test_its_times_still_follow_the_zone():
    name = "the clocks will go back"
    steps = dated_models.forecast(name, stored(name), certify=False).forecast.steps
    assert steps[0].time.endswith("+02:00")
    assert steps[-1].time.endswith("+01:00")


def test_its_likelihood_is_that_of_the_bare_steps():
    name = "the clocks went forward"
    series, _ = dated_models.CASES[name]
    dated = arbima.likelihood(series, stored(name))
    assert dated.log_likelihood == arbima.likelihood(series.tolist(), stored(name)).log_likelihood


@pytest.mark.parametrize("name", ["the clocks went forward", "values on holidays"])
def test_fitted_again_it_takes_the_new_rules(name):
    series, _ = dated_models.CASES[name]
    refit = arbima.fit(series, stored(name), horizon=dated_models.HORIZON, certify=False)
    fresh = arbima.fit(series, replace(stored(name), coefficients=None, sigma2=None), certify=False)
    assert refit.model == fresh.model
    steps = dated_models.forecast(name, arbima.Model.from_json(refit.model.to_json()), certify=False).forecast.steps
    assert means(steps) == pytest.approx(means(refit.forecast.steps), rel=1e-12)
    if name == "values on holidays":
        assert "2023-12-25" in [step.time for step in steps]
    else:
        assert refit.sigma2.estimate < 0.9 * stored(name).sigma2
