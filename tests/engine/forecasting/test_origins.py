"""A stored model's terms follow a series that starts at another time."""

import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from mpmath import mp

import arbima
from arbima import ArbimaError, Model, ModelOrigin, Series
from tests.support.oracle import holds

MONDAY = np.datetime64("2024-01-01")
DAYS = np.arange(120)
NOISE = np.random.default_rng(0).normal(0, 1, 120)
VALUES = (100 + 30 * (DAYS % 7 == 5) + 9 * np.sin(DAYS * 2 * np.pi / 30.5) + 20 * (DAYS >= 50) + NOISE).round(2)
TERMS = {"fourier": [(7, 3), (30.5, 1)], "events": [("level_shift", 50), ("decay", 20)]}


def window(first):
    return Series(VALUES[first:], start=str(MONDAY + first), frequency="day")


def means(result):
    return [step.mean.estimate for step in result.forecast.steps]


def codes(result):
    return [warning.code for warning in result.warnings]


@pytest.fixture(scope="module")
def model():
    return Model.from_json(arbima.fit(window(0), (1, 0, 0), certify=False, **TERMS).model.to_json())


def test_only_a_dated_model_with_terms_has_an_origin(model):
    assert (model.format, model.origin) == (3, ModelOrigin("2024-01-01", "day"))
    assert arbima.fit(window(0), (1, 0, 0), certify=False).model.format == 1
    assert arbima.fit(VALUES, (1, 0, 0), fourier=[(7, 1)], certify=False).model.format == 1


@pytest.mark.parametrize("certify", [False, True])
@pytest.mark.parametrize("first", [23, 101])
def test_a_window_that_slides_gives_the_same_forecast(model, first, certify):
    slid = arbima.forecast(window(first), model, 8, certify=certify)
    assert means(slid) == pytest.approx(means(arbima.forecast(window(0), model, 8)), rel=1e-12)
    assert codes(slid) == []


@pytest.mark.parametrize("start", [-45, 1000])
def test_the_enclosed_phase_is_exact(start):
    origin = ModelOrigin(str(MONDAY), "day")
    coefficients = {"sin1_30.5": 2, "cos1_30.5": 0}
    waves = Model(fourier=[(30.5, 1)], include_mean=False, coefficients=coefficients, sigma2=9, origin=origin)
    series = Series([1, 2, 3], start=str(MONDAY + start), frequency="day")
    (step,) = arbima.forecast(series, waves, 1).forecast.steps
    with mp.workdps(40):
        assert holds(step.mean, 2 * mp.sin(2 * mp.pi * (start + 4) / 30.5), "1e-30")


def test_a_refit_keeps_the_origin(model):
    again = arbima.fit(window(10), model, certify=False)
    assert again.model.origin == model.origin
    assert again.params["level_shift_50"] == pytest.approx(20, abs=1)


def test_a_model_without_an_origin_warns_of_its_errors(model):
    older = replace(model, origin=None)
    assert codes(arbima.forecast(window(0), older, 1, certify=False)) == []
    (warning, *_) = arbima.forecast(window(3), older, 1, certify=False).warnings
    assert warning.code == "model_does_not_fit"
    assert "count from the first value" in warning.message


def test_a_series_without_dates_is_taken_to_start_at_the_origin(model):
    undated = arbima.forecast(VALUES, model, 2, certify=False)
    assert codes(undated) == ["origin_assumed"]
    assert means(undated) == means(arbima.forecast(window(0), model, 2, certify=False))


def test_another_frequency_is_refused(model):
    with pytest.raises(ArbimaError, match="frequency 'day', and this one has 'week'"):
        arbima.forecast(Series(VALUES, start="2024-01-01", frequency="week"), model, 1)


def test_the_stored_document_of_format_3_forecasts_as_it_did():
    stored = json.loads((Path(__file__).parent / "model_format_3.json").read_text())
    model = Model.from_json(json.dumps(stored["model"]))
    assert json.loads(model.to_json()) == stored["model"]
    assert means(arbima.forecast(Series(**stored["series"]), model, 7)) == stored["means"]
