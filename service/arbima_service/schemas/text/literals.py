"""One number of a JSON text, with all its digits and within the limits."""

from decimal import Decimal

from arbima_service.limits import Limits

_INT_DIGITS = 18


def excerpt(text: str) -> str:
    """Short enough to quote in a message."""
    return text if len(text) <= 60 else text[:57] + "..."


def read_integer(limits: Limits, text: str) -> int | Decimal:
    return int(text) if len(text) <= min(_INT_DIGITS, limits.max_literal_digits) else read_decimal(limits, text)


def read_decimal(limits: Limits, text: str) -> Decimal:
    text = text.lower()
    check_digits(text, limits)
    check_exponent(text.partition("e")[2], limits)
    return Decimal(text)


def check_digits(literal: str, limits: Limits) -> None:
    mantissa = literal.partition("e")[0]
    digits = len(mantissa.removeprefix("-").replace(".", "", 1))
    if digits > limits.max_literal_digits:
        raise limits.exceeded("max_literal_digits", f"The number {excerpt(literal)} has {digits:,} digits")


def check_exponent(exponent: str, limits: Limits) -> None:
    size = exponent.lstrip("+-0")
    if len(size) > _INT_DIGITS or int(size or 0) > limits.max_literal_exponent:
        raise limits.exceeded("max_literal_exponent", f"A number has the exponent {excerpt(exponent)}")
