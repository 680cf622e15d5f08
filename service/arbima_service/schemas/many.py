"""The answer for many series."""

import json
import re
from dataclasses import dataclass, field, fields, make_dataclass
from typing import Any, get_type_hints

from arbima import ArbimaError, AutoForecast, Catalogue, Notice
from arbima_service.declarations import description
from arbima_service.faults import guarded
from arbima_service.problems import Problem, RepliedError, Reply, refusal

_LEFT_OUT = ("model", "members", "warnings")  # a stored model is of one series: /v1/batch gives them
_HINTS = get_type_hints(AutoForecast)
_PARTS = [each.name for each in fields(AutoForecast) if each.name not in _LEFT_OUT]
_OF_AN_ITEM = re.compile(r"^(?:/forecast(?=/regressors)|(?=/series|/regressors))")


def _described(text: str | None) -> Any:
    return field(metadata={"description": text})


Entry: Any = make_dataclass(
    "Entry",
    [
        ("keys", dict[str, str], _described("An item's own. A group has those that it is grouped by.")),
        *((name, _HINTS[name] | None, _described(description(AutoForecast, name))) for name in _PARTS),
        ("warnings", list[Notice], _described("What to know before relying on this entry.")),
        ("error", Problem | None, _described("Why it has no forecast. Null where it has one.")),
    ],
    namespace={"__doc__": "An item or a group, with the parts of its automatic forecast, or with an `error`."},
)


@dataclass(frozen=True)
class ManyForecasts:
    """The forecasts of many series."""

    items: list[Entry]
    """In the order of the request."""
    groups: list[Entry]
    """Those of each of the request's `groups` in turn, in the order of their first items."""


def in_one_process(catalogue: Catalogue) -> ManyForecasts:
    """The route itself shares the same jobs among the workers."""
    while jobs := catalogue.jobs():
        outcomes = map(guarded, jobs)
        catalogue.take([RepliedError(each) if isinstance(each, Reply) else each for each in outcomes])
    return forecasts_of(catalogue)


def forecasts_of(catalogue: Catalogue) -> ManyForecasts:
    items = [_entry(item, "item", f"/items/{index}") for index, item in enumerate(catalogue.items)]
    return ManyForecasts(items, [_entry(group, "group", None) for group in catalogue.groups])


def _entry(outcome: Any, noun: str, pointer: str | None) -> Any:
    if outcome.error is None:
        result = outcome.result()
        return Entry(outcome.keys, *(getattr(result, name) for name in _PARTS), result.warnings, None)
    problem = _problem(outcome.error, f"The {noun} {outcome.name}", pointer)
    return Entry(outcome.keys, *[None] * len(_PARTS), [], problem)


def _problem(error: ArbimaError, subject: str, item: str | None) -> Problem:
    """It names the entry, and points into the whole request."""
    document = json.loads((error.reply if isinstance(error, RepliedError) else refusal(error)).body)
    document["detail"] = f"{subject}: {document['detail']}"
    for fault in document["errors"]:
        fault["pointer"] = _OF_AN_ITEM.sub(item, fault["pointer"]) if item else "/groups"
    return Problem(**document)
