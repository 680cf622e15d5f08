"""The automatic model in the library: stored, asked again, and shown."""

import pickle

import numpy as np
import pandas as pd
import polars as pl
import pytest
from matplotlib.figure import Figure

import arbima
from arbima import ArbimaError

DAYS = pd.date_range("2024-01-01", periods=200, name="day")
RNG = np.random.default_rng(3)
OFFER = pd.Series(RNG.random(200) < 0.15, DAYS, float, "value")  # named as a column of the components' table is
SALES = (100 + 20 * (DAYS.weekday == 5) + 30 * OFFER + RNG.normal(0, 2, 200)).rename("sales")
SALES.iloc[[40, 90]] = [np.nan, 190]


@pytest.fixture(scope="module")
def auto():
    return arbima.auto_forecast(SALES[:150], 7, regressors=OFFER, history=True, components=True, certify=False)


@pytest.fixture
def no_search(auto, monkeypatch):
    monkeypatch.delattr("arbima.operations.auto_forecast.find_model")


@pytest.mark.usefixtures("no_search")
def test_predict_asks_the_same_model_other_questions(auto):
    again = pickle.loads(pickle.dumps(auto)).predict(24, quantiles=[0.5, 0.9], totals=[(1, 3)], paths=5)
    assert again.model == auto.model
    assert again.certificate.status == "not_requested"
    pd.testing.assert_frame_equal(again.to_frame()[:7].iloc[:, :4], auto.to_frame())
    assert again.to_frame("totals")["mean"][0] == pytest.approx(auto.to_frame()["mean"][:3].sum())
    offered = auto.predict(2, regressors=[1, 1]).to_frame()["mean"] - auto.predict(2, [0, 0]).to_frame()["mean"]
    assert offered.tolist() == pytest.approx([30, 30], abs=3)


@pytest.mark.usefixtures("no_search")
def test_a_stored_model_is_taken_as_an_object_a_document_or_a_result(auto):
    text = auto.model.to_json()
    frames = [
        arbima.auto_forecast(SALES[20:190], 3, regressors=OFFER, model=model, certify=False).to_frame()
        for model in (arbima.AutoModel.from_json(text), text, auto)
    ]
    assert frames[0]["mean"].tolist() == pytest.approx(SALES[190:193].tolist(), abs=8)
    assert frames[0].equals(frames[1])
    assert frames[0].equals(frames[2])


def test_the_tables_of_history_components_and_effects(auto):
    history = auto.to_frame("history").set_index("time")
    assert history.loc[DAYS[90], "anomaly"]
    assert history["anomaly"].dtype == bool
    assert history.loc[DAYS[40], "expected"] == pytest.approx(120 + 30 * OFFER.iloc[40], abs=6)
    parts = auto.to_frame("components")
    assert parts["time"].tolist() == DAYS[:157].tolist()
    assert "value (regressor)" in parts
    whole = parts["value"].fillna(parts["mean"]).drop(40)
    assert parts.iloc[:, 4:].sum(axis=1).drop(40).tolist() == pytest.approx(whole.tolist())
    assert auto.to_frame("effects")["name"].tolist() == ["value"]


def test_the_tables_come_in_the_library_of_the_data():
    frame = pl.DataFrame({"day": DAYS[:60].to_numpy(), "sales": SALES[:60].to_numpy()})
    result = arbima.auto_forecast(frame, 2, history=True, components=True, certify=False)
    assert [result.to_frame(part).height for part in ("history", "components", "effects")] == [60, 62, 0]


def test_the_summary_and_the_plots_show_what_was_asked_for(auto):
    for heading in ("Effects", "Components of the forecast", "Anomalies"):
        assert heading in str(auto)
    titles = [axes.get_title() for axes in auto.plot_components(Figure()).axes]
    assert titles[1:] == [component.name for component in auto.components]
    labels = [line.get_label() for line in auto.plot_history(Figure().subplots()).lines]
    assert labels == ["observed", "filled", "anomaly"]
    assert len(auto.plot_diagnostics(Figure()).axes) == len(titles) + 2


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda auto: auto.predict(1).to_frame("history"), "Pass history=True"),
        (lambda auto: auto.predict(1).plot_components(), "Pass components=True"),
        (lambda auto: auto.predict(1, periods=[7]), "periods cannot apply"),
        (lambda auto: auto.predict(60), "none for 2024-07-19"),
        (lambda auto: arbima.forecast(SALES, auto, 1), "Give an automatic model to arbima.auto_forecast"),
        (lambda auto: arbima.auto_forecast(SALES, 1, model=auto.members[0].model), "call arbima.forecast"),
    ],
)
def test_refusals(auto, call, message):
    with pytest.raises(ArbimaError, match=message):
        call(auto)
