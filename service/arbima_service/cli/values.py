"""The text of flags, as the values of a request. Numbers keep every digit."""

from collections.abc import Callable, Mapping, Sequence
from decimal import Decimal, InvalidOperation
from typing import Any, TypeAlias

import typer

Reader: TypeAlias = Callable[[str, str], Any]  # of a text, and of the flag to name in a refusal

_MOST_DIGITS = 15


def text(written: str, flag: str) -> str:
    return written


def number(written: str, flag: str) -> Decimal:
    try:
        if (value := Decimal(written)).is_finite():
            return value
    except InvalidOperation:
        pass
    raise typer.BadParameter(f"{written!r} is not a number.", param_hint=flag)


def choice(written: str, flag: str, choices: Sequence[str]) -> str:
    if written not in choices:
        raise typer.BadParameter(f"{written!r} is not one of {', '.join(map(repr, choices))}.", param_hint=flag)
    return written


def wholes(written: str, flag: str, example: str, lengths: Sequence[int]) -> list[int]:
    parts = _items(written)
    if len(parts) not in lengths or not all(part.isdecimal() and len(part) <= _MOST_DIGITS for part in parts):
        raise typer.BadParameter(f"Give whole numbers with commas, as in {example}; not {written!r}.", param_hint=flag)
    return [int(part) for part in parts]


def listed(written: str, flag: str, read: Reader) -> list[Any]:
    return [] if written == "none" else [read(item, flag) for item in _items(written)]


def named(texts: list[str], flag: str, read: Reader) -> dict[str, Any]:
    values = {}
    for written in texts:
        name, _, value = written.rpartition("=")
        if not name or name in values:
            raise typer.BadParameter(f"Give each name once, as in ar1=0.5; not {written!r}.", param_hint=flag)
        values[name] = read(value, flag)
    return values


def in_order(written: str, flag: str, parts: Mapping[str, Reader]) -> dict[str, Any]:
    """Returns an object from its fields with colons between. One that is empty is left out."""
    texts = written.split(":")
    if not min(2, len(parts)) <= len(texts) <= len(parts):
        raise typer.BadParameter(f"Give {':'.join(parts).upper()}; not {written!r}.", param_hint=flag)
    return {name: parts[name](each, flag) for name, each in zip(parts, texts, strict=False) if each}


def box_cox(written: str, flag: str) -> dict[str, Decimal]:
    return {} if written == "auto" else {"power": number(written, flag)}


def event(written: str, flag: str) -> dict[str, Any]:
    """Reads KIND@TIME or KIND@#INDEX, and then perhaps @RATE of a decay, or @auto to estimate it."""
    kind, *rest = written.split("@")
    if len(rest) not in (1, 2):
        advice = "Give a kind and a time or an index, as in spike@2020-04, level_shift@#37 or decay@2020-04@0.5"
        raise typer.BadParameter(f"{advice}; not {written!r}.", param_hint=flag)
    when, *rate = rest
    fields: dict[str, Any] = {"kind": kind}
    fields |= {"index": number(when[1:], flag)} if when.startswith("#") else {"time": when}
    if rate:
        fields |= {"estimate_decay": True} if rate == ["auto"] else {"decay": number(rate[0], flag)}
    return fields


def place(written: str, flag: str) -> dict[str, str]:
    """Reads an ISO 3166 code, such as US or US-CA."""
    return dict(zip(("country", "subdivision"), written.split("-", 1), strict=False))


def ends(written: str, flag: str) -> list[Decimal]:
    return [number(end, flag) for end in written.split(":")]


def given(**fields: Any) -> dict[str, Any]:
    """A flag that was left out is left out of the request, so that the API's default holds."""
    return {name: value for name, value in fields.items() if value is not None}


def _items(written: str) -> list[str]:
    return written.strip("()[] ").replace(",", " ").split()
