"""One value for the rows that share a period."""

from decimal import Context, Decimal, localcontext
from typing import Literal, TypeAlias

Merge: TypeAlias = Literal["first", "last", "sum", "mean", "count"]
Absent: TypeAlias = Literal["gap", "zero"]  # what a period with no row is

_SUM = Context(prec=5000)  # wide enough to be exact
_MEAN = Context(prec=34)


def settled(absent: Absent | None, merge: Merge | None) -> Absent:
    """Returns what a period with no row is. Unless the caller says otherwise, its count of rows is 0."""
    return absent or ("zero" if merge == "count" else "gap")


def merged(parts: list[Decimal | None], merge: Merge) -> Decimal | None:
    """Returns the value of a period from those of its rows, earliest first. A sum with a gap in it is a gap."""
    if merge == "count":
        return Decimal(len(parts))
    present = [part for part in parts if part is not None]
    if not present or (merge == "sum" and len(present) < len(parts)):
        return None
    if merge == "first" or len(present) == 1:
        return present[0]
    if merge == "last":
        return present[-1]
    with localcontext(_SUM):
        total = sum(present, Decimal(0))
    return total if merge == "sum" else _MEAN.divide(total, len(present))
