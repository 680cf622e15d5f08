"""All that a release offered still works."""

import json

import pytest
from starlette.routing import Match

import arbima
from arbima.floating import cache
from arbima_service.api.app import create_app
from arbima_service.api.openapi import document
from arbima_service.cli.commands import app
from arbima_service.settings import Settings
from tests.released import replay, routes, signatures, switches
from tests.released.record import HERE, RELEASES, read
from tests.released.schemas import Comparison

each_release = pytest.mark.parametrize("release", RELEASES)


def test_each_release_is_on_record():
    assert {"0.1.0", "0.2.0"} <= set(RELEASES)


@each_release
def test_routes_and_fields(release):
    assert list(routes.breaks(read(release, "openapi"), document())) == []


@each_release
def test_the_routes_are_served(release):
    served = create_app(Settings()).routes
    for name in routes.operations(read(release, "openapi")):
        method, path = name.split()
        scope = {"type": "http", "method": method, "path": path}
        assert any(route.matches(scope)[0] is Match.FULL for route in served), name


@pytest.mark.parametrize(("release", "label"), [(each, label) for each in RELEASES for label in read(each, "answers")])
def test_an_example_gets_its_whole_answer(release, label):
    released = read(release, "openapi")
    operation, request = replay.examples(released)[label]
    answer = replay.answer(operation, request)
    assert list(replay.breaks(released, operation, read(release, "answers")[label], answer)) == []


@each_release
def test_python_names(release):
    assert list(signatures.breaks(read(release, "library"), arbima)) == []


def test_results_and_refusals_are_of_the_public_classes():
    """No annotation vouches for these."""
    fit = arbima.fit([10.2, 11.0, 11.9, 11.1, 10.4, 9.1, 8.7, 9.8], arbima.Model((1, 0, 0)))
    assert isinstance(fit, arbima.Fit)
    assert isinstance(fit.model, arbima.Model)
    assert isinstance(fit.sigma2, arbima.Quantity)
    assert isinstance(fit.method, arbima.Method)
    with pytest.raises(arbima.ArbimaError) as refusal:
        arbima.FitOptions(digits=0)
    assert (refusal.value.code, refusal.value.pointer) == ("invalid_request", "/digits")
    assert refusal.value.detail == str(refusal.value)


@each_release
def test_commands_and_flags(release):
    assert list(Comparison().breaks(read(release, "commands"), switches.commands(app), "arbima")) == []


@each_release
def test_settings(release):
    old, new = read(release, "settings"), switches.settings(Settings)
    assert list(Comparison(old, new).breaks(old, new, "settings")) == []


@each_release
def test_each_setting_is_read_from_its_variable(release, monkeypatch):
    texts = {"ARBIMA_HOST": "::1", "ARBIMA_SCHEDULER": "tcp://127.0.0.1:8786", "ARBIMA_LOG_LEVEL": "error"}
    texts |= {"ARBIMA_LOG_FORMAT": "plain", "ARBIMA_CORS_ORIGINS": "https://example.org", "ARBIMA_ROOT_PATH": "/arbima"}
    for name in read(release, "settings")["properties"]:
        monkeypatch.delenv(name, raising=False)
        usual = Settings()
        monkeypatch.setenv(name, texts.get(name, "4321"))
        assert Settings() != usual, name
        monkeypatch.delenv(name)


def test_the_setting_that_the_library_reads(monkeypatch, tmp_path):
    monkeypatch.setenv("ARBIMA_CACHE_DIR", str(tmp_path))
    assert cache._folders()[0] == tmp_path


@each_release
def test_stored_models_forecast_as_they_did(release):
    models = read(release, "models")
    assert models
    for stored in models:
        answer = replay.answer("forecast", stored["request"])
        assert replay.forecasts(answer) == pytest.approx(stored["forecasts"], rel=1e-10)


def test_a_model_with_every_field_of_format_1_keeps_its_meaning():
    model = json.loads((HERE / "0.1.0" / "model_format_1.json").read_text())
    series = {"values": [16, 25, 36, 49], "regressors": [{"name": "price", "values": [1, 2, 1, 2]}]}
    forecast = {"horizon": 2, "regressors": [{"name": "price", "values": [1, 3]}]}
    steps = replay.answer("forecast", {"series": series, "model": model, "forecast": forecast})["forecast"]["steps"]
    # z = 2(√y − 1) ends at 12, where the regression gives 8 + price + cos πt = 11. That error of 1 then halves.
    expected = [(1 + (8 + 1 - 1 + 0.5) / 2) ** 2, (1 + (8 + 3 + 1 + 0.25) / 2) ** 2]
    assert [step["mean"]["estimate"] for step in steps] == expected
