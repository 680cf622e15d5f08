import json
from decimal import Decimal

import pytest

from arbima_service import operations
from arbima_service.limits import Limits
from arbima_service.schemas.examples import EXAMPLES
from tests.support.answers import answered, call
from tests.support.simulate import simulate

LONG = Decimal("0.12345678901234567890123456789012345")
DRIVER = simulate(2, 62, ar=[0.3]).tolist()
SERIES = {
    "values": simulate(1, 60, ar=[0.5], mean=30).tolist(),
    "regressors": [{"name": "price", "values": DRIVER[:60]}],
}
FORECAST = {"horizon": 2, "regressors": [{"name": "price", "values": DRIVER[60:]}]}
MODEL = {
    "order": [3, 0, 1],
    "seasonal_order": [1, 0, 0, 4],
    "ar_lags": [1, 3],
    "fixed": {"ma1": LONG},
    "box_cox": {"power": Decimal("0.50000000000000000001")},
    "fourier": [{"period": Decimal("6.5"), "terms": 1}],
    "ma_sign": "plus",
}


def means(answer):
    return [float(step["mean"]["estimate"]) for step in answer["forecast"]["steps"]]


@pytest.mark.parametrize(
    ("name", "body"), [(name, body) for name in operations.OPERATIONS for body in EXAMPLES[name]], ids=lambda _: None
)
def test_every_example_runs(name, body):
    answer = answered(name, body)
    certificate = answer.get("fit", answer).get("certificate")
    assert certificate is None or certificate["status"] == "proved", certificate


@pytest.fixture(scope="module")
def fitted():
    return answered("fit", {"series": SERIES, "model": MODEL, "forecast": FORECAST})


def test_the_stored_model_is_the_requests_to_the_last_digit(fitted):
    stored = fitted["model"]
    assert {name: stored[name] for name in MODEL} == MODEL
    assert (stored["format"], stored["coefficients"]["ma1"]) == (1, Decimal(repr(float(LONG))))


def test_the_stored_model_posts_back_as_it_is(fitted):
    model = fitted["model"]
    projection = answered("forecast", {"series": SERIES, "model": model, "forecast": FORECAST})
    assert means(projection) == pytest.approx(means(fitted), rel=1e-12)
    likelihood = answered("likelihood", {"series": SERIES, "model": model})["log_likelihood"]["estimate"]
    assert float(likelihood) == pytest.approx(float(fitted["log_likelihood"]["estimate"]), rel=1e-12)
    assert answered("process", {"model": model, "lags": 2})["psi_weights"] == pytest.approx(
        fitted["forecast"]["psi_weights"]
    )
    assert answered("fit", {"series": SERIES, "model": model})["model"] == model


def test_a_model_of_huge_values_posts_back_too():
    series = {"values": [value * 1e130 for value in DRIVER]}
    model = answered("fit", {"series": series, "model": {"order": [1, 0, 0]}, "certify": False})["model"]
    (step,) = answered("forecast", {"series": series, "model": model, "forecast": {"horizon": 1}})["forecast"]["steps"]
    assert float(step["std_error"]["estimate"]) == pytest.approx(float(model["sigma2"].sqrt()))


def test_a_later_format_is_refused():
    problem = call("process", {"model": {"format": 4, "order": [0, 0, 0]}})
    assert problem["errors"][0]["pointer"] == "/model/format"


def test_without_a_proof_there_is_no_enclosure():
    reply = operations.run("fit", json.dumps(EXAMPLES["fit"][0] | {"certify": False}).encode(), Limits(), 60)
    assert (reply.status, reply.proof) == (200, "not_requested")
    assert b'"enclosure"' not in reply.body


@pytest.mark.parametrize(("fields", "seconds"), [({"time_limit": 1e-9}, 60), ({"time_limit": 600}, 1e-9), ({}, 1e-9)])
def test_when_time_runs_out_the_estimates_remain(fields, seconds):
    body = EXAMPLES["fit"][0]
    answer = answered("fit", body | fields, seconds=seconds)
    assert (answer["certificate"]["status"], answer["certificate"]["reason"]) == ("unproved", "time_limit")
    assert means(answer) == pytest.approx(means(answered("fit", body)), rel=1e-5)


@pytest.mark.parametrize("name", operations.OPERATIONS)
def test_every_route_takes_the_shared_fields_and_answers_in_no_time(name):
    body = {field: value for field, value in EXAMPLES[name][0].items() if field != "groups"}  # they take no proof
    assert "status" not in call(name, body | {"certify": True, "digits": 5, "time_limit": 1e-12})
