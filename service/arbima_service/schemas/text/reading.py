"""JSON with every number as written: an int, a Decimal, or for the values of a series a `Column`."""

import json
import re
import secrets
from collections import Counter
from collections.abc import Iterator
from decimal import Decimal
from functools import partial
from typing import Any, NoReturn

from arbima import Column
from arbima_service.limits import Limits
from arbima_service.problems import invalid
from arbima_service.schemas.text import columns
from arbima_service.schemas.text.literals import excerpt, read_decimal, read_integer
from arbima_service.schemas.text.outline import Span, check_outline

_ESCAPED_SURROGATE = re.compile(rb"\\u[dD][89a-fA-F]")
_BODY = "The body"  # what an error calls the text
# It stands where a column was cut out, because the parser hands each number to a hook. No sender can know it.
_PLACEHOLDER = f"0.{secrets.randbits(128)}"
_SKETCHED_BYTES = 2**20  # a smaller body is read in full sooner than a refusal could matter
_SPARE_ITEMS = 100_000
_BLANKS = b" " * 10 + b"\n" + b" " * 245  # a table that keeps only the ends of lines


def read_json(body: bytes, limits: Limits, source: str = _BODY) -> Any:
    """NaN and Infinity come back as floats, so that the schemas can refuse them with a pointer."""
    *_, document = readings(body, limits, source=source)
    return document


def readings(body: bytes, limits: Limits, has_items: bool = False, source: str = _BODY) -> Iterator[Any]:
    """The document. Before a large one comes its sketch, with zeros in each column, to check its sizes by.

    A request that `has_items` holds many series, and so many more objects and times than any other.
    """
    check_outline(body, limits, has_items)
    most_loose = limits.max_cells if has_items else limits.max_values + limits.max_lags + _SPARE_ITEMS
    spans = columns.find(body)
    for start, end in spans:
        columns.check_literals(body[start:end], limits)
    if spans and len(body) > _SKETCHED_BYTES:
        yield _document(body, {span: columns.blank(body, span) for span in spans}, limits, most_loose, source)
    read = {span: column for span in spans if (column := columns.read(body, span)) is not None}
    yield _document(body, read, limits, most_loose, source)


def _document(body: bytes, cut: dict[Span, Column], limits: Limits, most_loose: int, source: str) -> Any:
    edges = [0, *(edge for span in cut for edge in span), len(body)]
    # The spaces keep a stray digit or exponent from joining the placeholder.
    rest = f" {_PLACEHOLDER} ".encode().join(body[a:b] for a, b in zip(edges[::2], edges[1::2], strict=True))
    if (items := rest.count(b",")) > most_loose:
        raise invalid(
            f"The request has {items:,} items outside its columns of plain numbers. "
            "Check the names of the fields, and write each value as a number or null, with no quotes."
        )
    try:
        document = _parse(rest, iter(cut.values()), limits)
    except (UnicodeDecodeError, json.JSONDecodeError):
        _explain(body, cut, source)
    if _ESCAPED_SURROGATE.search(rest):
        _check_text(document)
    return document


def _parse(text: bytes, waiting: Iterator[Column], limits: Limits) -> Any:
    def number(literal: str) -> Column | Decimal:
        return next(waiting) if literal == _PLACEHOLDER else read_decimal(limits, literal)

    hooks: dict[str, Any] = {"parse_float": number, "parse_int": partial(read_integer, limits)}
    return json.loads(text.decode("utf-8-sig"), object_pairs_hook=_object, **hooks)


def _explain(body: bytes, cut: dict[Span, Column], source: str) -> NoReturn:
    """Finds the fault in a text as long as the whole, so that its place is the one that the sender sees."""
    text = bytearray(body)
    for start, end in cut:
        text[start + 1 : end - 1] = body[start + 1 : end - 1].translate(_BLANKS)
    try:
        json.loads(text.decode("utf-8-sig"), parse_float=len, parse_int=len)
    except UnicodeDecodeError as error:
        raise invalid(f"{source} is not UTF-8: byte {error.start + 1} is wrong. Send JSON in UTF-8.") from None
    except json.JSONDecodeError as error:
        where = f"line {error.lineno}, column {error.colno}"
        raise invalid(f"{source} is not JSON: {error.msg.removesuffix(' at')} at {where}.") from None
    raise invalid(f"{source} is not JSON.")


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    members = dict(pairs)
    if len(members) < len(pairs):
        ((name, _),) = Counter(name for name, _ in pairs).most_common(1)
        raise invalid(f"The name {excerpt(name)!r} appears twice in one object. Give it once.")
    return members


def _check_text(node: object) -> None:
    if isinstance(node, str):
        try:
            node.encode()
        except UnicodeEncodeError:
            raise invalid(
                f"The text {excerpt(node)!r} holds half of a surrogate pair, which is no character."
            ) from None
    elif isinstance(node, dict):
        _check_text([*node, *node.values()])
    elif isinstance(node, list):
        for item in node:
            _check_text(item)
