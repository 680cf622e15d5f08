"""What one OpenAPI document offers and a later one does not."""

from tests.released.schemas import Comparison, resolve


def operations(document):
    paths = document["paths"].items()
    return {f"{method.upper()} {path}": route for path, methods in paths for method, route in methods.items()}


def breaks(old, new):
    # A request may ask for some parts of an answer alone. The replay shows that a released request gets them all.
    whole_answers = tuple(
        resolve(content["schema"], old)
        for route in operations(old).values()
        for content in route["responses"]["200"]["content"].values()
    )
    requests = Comparison(old, new)
    answers = Comparison(old, new, written=False, may_omit=whole_answers)
    for name, before in operations(old).items():
        if after := operations(new).get(name):
            yield from _request_breaks(requests, before, after, name)
            yield from _answer_breaks(answers, before["responses"], after["responses"], name)
        else:
            yield f"{name}: removed"


def _request_breaks(comparison, old, new, where):
    if old["operationId"] != new["operationId"]:
        yield f"{where}: the operation id is now {new['operationId']}"
    ways = new.get("security", comparison.new_document["security"]) or [{}]
    for way in old.get("security", comparison.old_document["security"]) or [{}]:
        if way not in ways:
            yield f"{where}: no longer open to callers with {', '.join(way) or 'no key'}"
    yield from comparison.breaks(_parameters(old), _parameters(new), f"{where} parameters")
    bodies = [route.get("requestBody", {}).get("content", {}) for route in (old, new)]
    yield from _each(comparison, *bodies, f"{where} request")


def _answer_breaks(comparison, old, new, where):
    for status, response in old.items():
        for part in ("content", "headers"):
            yield from _each(comparison, response.get(part, {}), new.get(status, {}).get(part, {}), f"{where} {status}")


def _each(comparison, old, new, where):
    """Media types or headers, each with its schema."""
    for name, entry in old.items():
        if name in new:
            yield from comparison.breaks(entry["schema"], new[name]["schema"], f"{where} {name} ")
        else:
            yield f"{where} {name}: removed"


def _parameters(route):
    named = {f"{entry['in']} {entry['name']}": entry for entry in route.get("parameters", ())}
    return {
        "properties": {name: entry["schema"] for name, entry in named.items()},
        "required": [name for name, entry in named.items() if entry.get("required")],
    }
