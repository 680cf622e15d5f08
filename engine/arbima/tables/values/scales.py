"""Numbers that are shortened, such as 810K beside 1.02M."""

import re
from collections.abc import Collection
from decimal import Decimal

_POWERS = {"k": 3, "tsd": 3, "m": 6, "mn": 6, "mm": 6, "mio": 6, "b": 9, "bn": 9, "mrd": 9, "t": 12, "tn": 12}
_SCALED = re.compile(r"(.*[$€£¥₹₩₽]|[A-Z]{3})?(k|K|Tsd|m|M|mn|MM|Mio|B|bn|Bn|Mrd|T|tn)")


def split_unit(unit: str) -> tuple[str, int]:
    """Returns a unit without its scale, and the power of ten of that scale."""
    found = _SCALED.fullmatch(unit)
    return (found[1] or "", _POWERS[found[2].lower()]) if found else (unit, 0)


def are_scales(units: Collection[str], smallest_scaled: Decimal, largest_bare: Decimal) -> bool:
    """Whether the letters are scales that change with the size of the number.

    A letter that every number has is its unit. One that only some have may be kelvins or metres, unless the numbers
    without it are written larger, as 950 is beside 1.2K.
    """
    powers = {split_unit(unit)[1] for unit in units}
    if len(powers - {0}) != 1:
        return len(powers - {0}) > 1
    return 0 in powers and "m" not in units and (largest_bare == 0 or largest_bare >= 10 * smallest_scaled)


def in_full(value: Decimal, power: int) -> str:
    sign, digits, exponent = value.as_tuple()
    return f"{Decimal((sign, digits, int(exponent) + power)):f}"
