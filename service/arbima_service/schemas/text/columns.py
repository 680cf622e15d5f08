"""The long arrays of a request. They are read in bulk, several times faster and smaller than number by number."""

import json
import re
from decimal import Decimal

import numpy as np
from pydantic_core import from_json

from arbima import Column
from arbima_service.limits import Limits
from arbima_service.schemas.text.literals import check_digits, check_exponent
from arbima_service.schemas.text.outline import Span

_COLUMN = re.compile(rb'"(?:values|uncertainties|autocorrelations)"\s*+:\s*+(\[[-+.,0-9eEnul \t\r\n]*+\])')
_SPACE = b"[] \t\r\n"
_SHAPES = bytes.maketrans(b"123456789E", b"000000000e")


def find(body: bytes) -> list[Span]:
    return [match.span(1) for match in _COLUMN.finditer(body)]


def read(body: bytes, span: Span) -> Column | None:
    """None for a broken one, which is left to the parser to explain."""
    try:
        doubles = np.array(from_json(body[slice(*span)]), dtype=np.float64)
    except (ValueError, OverflowError):
        return None
    return Column(doubles, _Decimals(body, span))


def blank(body: bytes, span: Span) -> Column:
    """Zeros in its place, which take no memory."""
    commas = body.count(b",", *span)
    length = commas + 1 if commas or body[slice(*span)].strip(_SPACE) else 0
    return Column(np.broadcast_to(0.0, length))


def check_literals(text: bytes, limits: Limits) -> None:
    """Looks only at the literals, and the exponents, that are long enough to be past a limit."""
    shapes = text.translate(_SHAPES, b"-+.")
    too_long = limits.max_literal_digits + 1
    long_exponent = len(str(limits.max_literal_exponent))
    if len(shapes) > too_long and (start := shapes.find(b"0" * too_long)) >= 0:
        for literal in text.lower().split(b",")[shapes.count(b",", 0, start) :]:
            check_digits(literal.strip(_SPACE).decode(), limits)
    if b"e" in shapes and b"e" + b"0" * long_exponent in shapes:
        for exponent in sorted(set(re.findall(rb"[eE]([-+]?\d{%d,})" % long_exponent, text))):
            check_exponent(exponent.decode(), limits)


class _Decimals:
    """The body lives as long as the job does, so a column needs no copy of its text until it is sent elsewhere."""

    def __init__(self, body: bytes, span: Span) -> None:
        self._body = body
        self._span = span

    def __call__(self) -> list[Decimal | None]:
        decimals: list[Decimal | None] = json.loads(self._text(), parse_float=Decimal, parse_int=Decimal)
        return decimals

    def __reduce__(self) -> tuple[type, tuple[bytes, Span]]:
        text = bytes(self._text())
        return _Decimals, (text, (0, len(text)))

    def _text(self) -> bytes:
        return self._body[slice(*self._span)]
