"""The brackets of a JSON text, found without reading its numbers, so that nothing large is built before a refusal."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import TypeAlias

from arbima_service.limits import Limits

Span: TypeAlias = tuple[int, int]

_STRING = rb'"(?:[^"\\]++|\\.)*+"'
_LAST_KEY = re.compile(rb'"(\w+)"\s*:\s*\Z')
_OPENING = b"[{"
# No request that is worth a precise error has more members in an object than this, beside its parameters.
_SPARE = 1_000
_CONTAINERS_AN_ITEM = 32  # enough for one with five regressors
_SMALL = 2**15  # bytes; in a text so short, counting is enough to tell that no limit is near


def _to_next_bracket(passing: int) -> re.Pattern[bytes]:
    """Passes over whole arrays and objects of up to this depth. It always matches, so a scan stays linear."""
    flat = rb'[^"\[\]{}]++|' + _STRING
    content = rb"(?:%b)*+" % flat
    for _ in range(passing):
        content = rb"(?:%b|[\[{]%b[\]}])*+" % (flat, content)
    return re.compile(content + rb"([\[\]{}]?)", re.DOTALL)


_TO_NEXT_BRACKET = _to_next_bracket(0)
_PAST_SHALLOW_PARTS = _to_next_bracket(6)


@dataclass(slots=True)
class _Container:
    start: int
    is_array: bool
    commas: int = 0


def check_outline(body: bytes, limits: Limits, has_items: bool = False) -> None:
    """Bounds what a parser would build. Small excesses pass, for the checks on the parsed request to name."""
    if len(body) > _SMALL or body.count(b",") >= _SPARE or body.count(b"[") + body.count(b"{") > limits.max_nesting:
        _check_containers(body, limits, has_items)
    limits.check("max_cells", body.count(b",") + 1, "The count of items in the request")


def _check_containers(body: bytes, limits: Limits, has_items: bool) -> None:
    most_containers = _SPARE + limits.max_jobs + 2 * limits.max_regressors
    limit = "max_regressors"
    if has_items:
        most_containers += _CONTAINERS_AN_ITEM * limits.max_items
        limit = "max_items"
    stack: list[_Container] = []
    containers = previous = 0
    for position in _brackets(body):
        if stack:
            stack[-1].commas += body.count(b",", previous, position)
            _check_members(body, stack, limits)
        previous = position
        if position < len(body) and body[position] in _OPENING:
            stack.append(_Container(position, body[position] == _OPENING[0]))
            containers += 1
            if len(stack) > limits.max_nesting:
                raise limits.exceeded("max_nesting", f"The JSON is nested at least {len(stack)} deep")
            if containers > most_containers:
                raise limits.exceeded(limit, f"The request has over {most_containers:,} arrays and objects")
        elif stack:
            stack.pop()


def hollow(body: bytes, span: Span, depth: int, limits: Limits) -> tuple[bytes, list[Span]]:
    """Cuts out the arrays and objects at one depth of a span of a batch, and leaves `[n]` where the nth one stood."""
    kept: list[bytes] = []
    parts: list[Span] = []
    cut, end = span
    level = 0
    position = cut
    for _ in range(_SPARE + 20 * limits.max_jobs):
        match = (_TO_NEXT_BRACKET if level < depth else _PAST_SHALLOW_PARTS).match(body, position, end)
        if not match or not match[1]:
            return b"".join([*kept, body[cut:end]]), parts
        position = match.end()
        if match[1] in _OPENING:
            level += 1
            if level == depth:
                kept.append(body[cut : position - 1])
                cut = position - 1
        else:
            if level == depth:
                kept.append(b"[%d]" % len(parts))
                parts.append((cut, position))
                cut = position
            level -= 1
        if len(parts) > _SPARE + limits.max_jobs:
            break
    raise limits.exceeded("max_jobs", "The batch holds too many jobs, or too many parts of jobs", "/jobs")


def pointer(steps: Iterable[str | int]) -> str:
    return "".join("/" + str(step).replace("~", "~0").replace("/", "~1") for step in steps)


def _brackets(body: bytes) -> Iterator[int]:
    """The positions of the brackets outside strings, and then that of the end."""
    for match in _TO_NEXT_BRACKET.finditer(body):
        if not match[1]:
            break
        yield match.start(1)
    yield len(body)


def _check_members(body: bytes, stack: list[_Container], limits: Limits) -> None:
    count = stack[-1].commas + 1
    if count <= _SPARE:
        return
    if stack[-1].is_array and count > max(limits.max_values, limits.max_jobs):
        raise limits.exceeded("max_values", f"An array has at least {count:,} values", _path(body, stack))
    if not stack[-1].is_array and count > _SPARE + limits.max_parameters:
        raise limits.exceeded("max_parameters", f"An object has at least {count:,} members", _path(body, stack))


def _path(body: bytes, stack: list[_Container]) -> str | None:
    steps: list[str | int] = []
    for parent, child in pairwise(stack):
        if parent.is_array:
            steps.append(parent.commas)
        elif key := _LAST_KEY.search(body, max(0, child.start - 100), child.start):
            steps.append(key[1].decode())
        else:
            return None
    return pointer(steps)
