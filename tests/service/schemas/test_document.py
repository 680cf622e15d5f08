import json
from dataclasses import fields
from pathlib import Path

import pytest

from arbima_service.api.openapi import document
from arbima_service.schemas.catalogue import OPERATIONS
from arbima_service.schemas.derived import PARTS

STORED = json.loads((Path(__file__).parents[3] / "openapi" / "openapi.json").read_text(encoding="utf-8"))
SCHEMAS = STORED["components"]["schemas"]


def test_the_stored_schema_has_not_drifted():
    assert document() == STORED, "Run: make openapi"


def test_the_operation_ids_are_stable():
    ids = {path: operation["operationId"] for path, item in STORED["paths"].items() for operation in item.values()}
    plain = ("fit", "forecast", "likelihood", "identify", "select", "backtest", "process", "surface", "batch")
    assert ids == {f"/v1/{name}": name for name in plain} | {
        "/v1/fit-autocorrelations": "fit_autocorrelations",
        "/v1/auto-forecast": "auto_forecast",
        "/v1/forecast-many": "forecast_many",
        "/v1/tables": "read_table",
        "/healthz": "health",
        "/readyz": "readiness",
        "/metrics": "metrics",
    }


def test_every_field_is_described():
    described = {
        f"{name}.{field}": "description" in body | SCHEMAS.get(body.get("$ref", "").rpartition("/")[2], {})
        for name, schema in SCHEMAS.items()
        for field, body in schema.get("properties", {}).items()
    }
    assert [name for name, found in described.items() if not found] == []


def test_no_field_repeats_the_description_of_its_type():
    """pydantic drops such a description or keeps it, according to which models were built before."""
    for schema in SCHEMAS.values():
        for body in schema.get("properties", {}).values():
            if "$ref" in body:
                assert body["description"] != SCHEMAS[body["$ref"].rpartition("/")[2]].get("description")


def test_the_names_suit_the_client_generators():
    assert [name for name in SCHEMAS if not name.isalnum()] == []  # a clash of two classes gets a mangled name
    assert "prefixItems" not in json.dumps(SCHEMAS)
    for schema in SCHEMAS.values():
        names = [name.lower() for name in schema.get("properties", ())]
        assert "d" not in names
        assert len(set(names)) == len(names)


def test_an_enclosure_is_optional_and_an_error_is_nullable():
    assert SCHEMAS["Quantity"]["required"] == ["estimate"]
    assert set(SCHEMAS["Quantity"]["properties"]["enclosure"]) == {"$ref", "description"}
    assert "std_error" in SCHEMAS["Parameter"]["required"]
    assert {"type": "null"} in SCHEMAS["Parameter"]["properties"]["std_error"]["anyOf"]


@pytest.mark.parametrize("schema", [*PARTS.values(), *(operation.request for operation in OPERATIONS.values())])
def test_every_option_of_the_engine_can_be_asked_for(schema):
    assert {field.name for field in fields(schema.engine_type)} <= set(schema.model_fields)
