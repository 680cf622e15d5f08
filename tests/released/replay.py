"""Running the example requests of an OpenAPI document, without a server."""

import json

import jsonschema_rs

from arbima_service import operations
from arbima_service.limits import Limits
from tests.released import routes
from tests.released.schemas import resolve

JSON = "application/json"


def examples(document):
    """Each example by a label, with its operation. A batch gives its jobs."""
    found = []
    for route in routes.operations(document).values():
        body = route.get("requestBody", {}).get("content", {}).get(JSON)
        for request in resolve(body["schema"], document)["examples"] if body else ():
            jobs = request.get("jobs", [{route["operationId"]: request}])
            found += [(name, request) for job in jobs for name, request in job.items() if name != "id"]
    return {f"{name} {number}": (name, request) for number, (name, request) in enumerate(found, 1)}


def answer(operation, request):
    reply = operations.run(operation, json.dumps(request).encode(), Limits(), 600)
    assert reply.status == 200, reply.body
    return json.loads(reply.body)


def fields(value, where=""):
    """The paths that hold a value. A warning may come or go, so those inside `warnings` are left out."""
    if isinstance(value, dict):
        return {path for name, item in value.items() if name != "warnings" for path in fields(item, f"{where}/{name}")}
    if isinstance(value, list):
        return {path for item in value for path in fields(item, f"{where}/*")}
    return set() if value is None else {where}


def breaks(document, operation, released_fields, result):
    """The released fields that an answer lacks, and what the released schema says against it."""
    (route,) = [route for route in routes.operations(document).values() if route["operationId"] == operation]
    # A stored model has the closed schema of a request, but in an answer it may gain fields like any other part.
    schemas = {
        name: {key: value for key, value in schema.items() if value is not False}
        for name, schema in document["components"]["schemas"].items()
    }
    root = route["responses"]["200"]["content"][JSON]["schema"] | {"components": {"schemas": schemas}}
    for error in jsonschema_rs.Draft202012Validator(root).iter_errors(result):
        yield f"/{'/'.join(map(str, error.instance_path))}: {error.message[:200]}"
    lacking = {_without_choices(path) for path in released_fields} - set(map(_without_choices, fields(result)))
    yield from (f"{path}: no longer in the answer" for path in sorted(lacking))


def _without_choices(path):
    """Which coefficients its members have is a choice of the automatic forecast, and no field."""
    owner = "/members/*/model/coefficients/"
    return f"{owner}*" if path.startswith(owner) else path


def forecasts(result):
    return [step[name]["estimate"] for step in result["forecast"]["steps"] for name in ("mean", "std_error")]
