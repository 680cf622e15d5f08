"""The tables of fields in the API's reference.

Each follows a comment such as `<!-- fields of SelectOptions but fourier events -->` or `<!-- fields of Event Span -->`.
"""

import json
import re
from pathlib import Path

import arbima
from arbima_service.declarations import options_of
from arbima_service.schemas.derived import PARTS

PATH = "docs/reference/api.md"

_TABLE = re.compile(r"(<!-- fields of ([\w ]+) -->\n)(?:\|.*\n)*")
_SMALL_OBJECTS = ("Span", "Bounds", "Backcasting")  # whose fields are named in place, and have no table
_HEAD = "| Field | Default | Meaning |\n|---|---|---|\n"


def text():
    page = (Path(__file__).parents[1] / PATH).read_text(encoding="utf-8")
    return _TABLE.sub(lambda found: found[1] + _table(found[2]), page)


def _table(asked):
    owners, _, but = asked.partition(" but ")
    several = len(owners.split()) > 1
    rows = [
        _row(f"{owner}: " if several else "", option)
        for owner in owners.split()
        for option in _options(getattr(arbima, owner))
        if option.name not in but.split()
    ]
    return _HEAD + "".join(rows)


def _options(owner):
    """The fields of the proof have one table, and stand in no other."""
    elsewhere = () if owner is arbima.ProofOptions else options_of(arbima.ProofOptions)
    required = getattr(PARTS.get(owner), "required", ())
    for name, option in options_of(owner).items():
        if name not in elsewhere:
            yield option._replace(required=True) if name in required else option


def _row(prefix, option):
    meaning, _, in_words = " ".join(option.description.split()).partition(" Default: ")
    if option.required:
        default = "required"
    elif option.name == "time_limit":
        default = "the service's"
    else:
        default = in_words.removesuffix(".") or _shown(option.default)
    return f"| {prefix}`{option.name}` | {default} | {' '.join([meaning, *_forms(option, meaning)])} |\n"


def _shown(default):
    if default is None:
        return "none"
    return f"`{default}`" if isinstance(default, str | list) else json.dumps(default)


def _forms(option, meaning):
    """Yields what the type says and the description does not."""
    kind = option.kind.item if option.kind.is_list else option.kind
    if len(kind.choices) > 1 and not all(f"`{choice}`" in meaning for choice in kind.choices):
        yield f"{'A list from' if option.kind.is_list else 'One of'} {_names(kind.choices)}."
    if kind.base in PARTS and kind.base.__name__ in _SMALL_OBJECTS:
        yield f"{'Each has' if option.kind.is_list else 'It has'} {_names(options_of(kind.base))}."
    if most := option.kind.limits.get("le"):
        yield f"At most {most:,}."
    if option.kind.is_list and set(option.kind.limits) == {"max_length"}:
        yield f"At most {option.kind.limits['max_length']:,}."


def _names(names):
    return ", ".join(f"`{name}`" for name in names)
