"""A stored automatic model forecasts a series that has grown or slid, and refuses what it cannot."""

import json

import numpy as np
import pytest

import arbima
from arbima import ArbimaError, AutoModel, Series
from tests.support.shops import KINDS, LENGTH, asked, codes, days, found, means, values


@pytest.mark.parametrize("kind", KINDS)
def test_its_document_repeats_the_forecast_and_is_proved(kind):
    first = found(kind)
    stored = AutoModel.from_json(first.model.to_json())
    series = days(values(kind)[:LENGTH])
    assert asked(series, stored).forecast == first.forecast
    proved = asked(series, stored, certify=True)
    assert proved.certificate.status == "proved"
    assert means(proved) == pytest.approx(means(first), rel=1e-10)


def test_the_model_does_not_depend_on_the_horizon():
    short = arbima.auto_forecast(days(values()[:LENGTH]), 1, certify=False)
    assert short.model == found().model
    assert short.forecast.steps[0] == found().forecast.steps[0]


@pytest.mark.parametrize("kind", KINDS)
def test_a_window_that_slides_gives_the_forecast_of_the_whole_series(kind):
    model = found(kind).model
    grown = asked(days(values(kind)[:240]), model)
    slid = asked(days(values(kind)[45:240], 45), model)
    assert [step.time for step in slid.forecast.steps] == [step.time for step in grown.forecast.steps]
    assert means(slid) == pytest.approx(means(grown), rel=0.03)
    assert "model_does_not_fit" not in codes(slid)


def test_it_follows_a_new_level():
    y = values()
    y[215:] *= 1.3
    assert means(asked(days(y[:245]), found().model, 7)) == pytest.approx(y[245:], rel=0.12)


def test_without_dates_its_last_values_show_how_far_the_window_has_slid():
    y = values()
    model = arbima.auto_forecast(y[:LENGTH], 1, certify=False).model
    assert means(asked(y[45:240], model)) == pytest.approx(means(asked(y[:240], model)), rel=0.01)
    assert "origin_assumed" in codes(asked(y[215:], model))


def test_another_series_is_warned_of():
    other = 300 + np.random.default_rng(0).normal(0, 60, LENGTH)
    assert "model_does_not_fit" in codes(asked(days(other), found().model))


@pytest.mark.parametrize(("place", "expected"), [(-5, []), (-1, ["outlier_at_end"])])
def test_one_odd_value_is_not_taken_for_a_model_that_no_longer_fits(place, expected):
    y = values()[: LENGTH + 6]
    y[place] *= 0.6
    assert codes(asked(days(y), found().model)) == expected


def test_new_values_that_stay_noisy_are_warned_of():
    y = values()
    y[LENGTH:] *= np.exp(np.random.default_rng(1).normal(0, 0.2, 42))
    assert "model_does_not_fit" in codes(asked(days(y), found().model))


@pytest.mark.parametrize("unit", [1000, 0.001])
@pytest.mark.parametrize("kind", ["sales", "zero on Sundays"])
def test_another_unit_is_followed_or_is_warned_of(kind, unit):
    result = asked(days(unit * values(kind)[:LENGTH]), found(kind).model)
    assert "model_does_not_fit" in codes(result) or means(result) == pytest.approx(unit * means(found(kind)), rel=0.02)


@pytest.mark.parametrize("kind", ["sales", "null on Sundays"])
def test_the_forecast_is_the_median_of_its_members_as_models_of_their_own(kind):
    series = days(values(kind)[45:240], 45)
    result = asked(series, found(kind).model, 4)
    members = [arbima.Model.from_json(member.model.to_json()) for member in result.members]
    own = [means(arbima.forecast(series, member, 4, certify=False)) for member in members]
    assert np.median(own, axis=0) == pytest.approx(means(result), rel=1e-9)


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        (lambda model: model["scales"][0]["members"][0].update(sigma2=1), "damaged or edited"),
        (lambda model: model["scales"][0]["members"].pop(), "damaged or edited"),
        (lambda model: model.update(origin="2020-01-01"), "damaged or edited"),
        (lambda model: model.pop("noise"), "it has no noise"),
        (lambda model: model.pop("scales"), "JSON object with scales"),
        (lambda model: model.update(format=4), "format 3"),
        (lambda model: model.update(errors=[1]), "errors takes"),
    ],
)
def test_an_edited_document_is_refused(edit, message):
    document = json.loads(found().model.to_json())
    edit(document)
    with pytest.raises(ArbimaError, match=message):
        AutoModel.from_json(json.dumps(document))
    with pytest.raises(ArbimaError):
        asked(days(values()), document)


@pytest.mark.parametrize(
    ("kind", "series", "options", "message"),
    [
        ("sales", Series(values(), start="2023-01-02", frequency="week"), {}, "frequency 'day'"),
        ("sales", days(values()), {"periods": [7]}, "periods cannot apply"),
        ("sales", days(values()), {"occasions": [("sale", ["2023-12-01"])]}, "knows no occasion"),
        ("sales", days(values()), {"limits_from": "bootstrap"}, "no bootstrap"),
        ("sales", days(values()), {"anomaly_level": 0.9}, "history"),
        ("sales", values(), {}, "needs the dates"),
        ("sales", days(values() - 250), {}, "it takes logarithms or roots"),
        ("shares", days(values()), {}, "bound"),
    ],
)
def test_refusals(kind, series, options, message):
    with pytest.raises(ArbimaError, match=message):
        asked(series, found(kind).model, **options)


def test_a_missing_regressor_is_refused():
    offer = (np.arange(LENGTH + 1) % 11 == 0).astype(float)
    series = days(values()[:LENGTH] * (1 + offer[:-1] / 2), regressors={"offer": offer[:-1]})
    model = arbima.auto_forecast(series, 1, future_regressors={"offer": offer[-1:]}, certify=False).model
    with pytest.raises(ArbimaError, match="needs the regressor 'offer'"):
        asked(days(values()), model)


def test_a_regressor_that_it_does_not_know_is_warned_of():
    series = days(values()[:LENGTH], regressors={"price": np.arange(float(LENGTH))})
    result = asked(series, found().model, 1, future_regressors={"price": [0]})
    assert codes(result) == ["regressor_left_out"]
    assert means(result)[0] == means(found())[0]


def test_new_zeros_at_the_end_are_warned_of():
    y = values("zero on Sundays")
    y[-10:] = 0
    assert "zeros_at_end" in codes(asked(days(y), found("zero on Sundays").model))
