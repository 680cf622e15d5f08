"""Numbers as people write them, read exactly."""

import re
import unicodedata
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from arbima.tables.options import DecimalMark

MARKS: tuple[DecimalMark, ...] = ("point", "comma")
ERRORS = frozenset({"#div/0!", "#value!", "#ref!", "#name?", "#num!", "#null!", "#wert!", "#zahl!", "#valeur!"})
DASHES = frozenset({"-", "–", "—"})
GAPS = ERRORS | DASHES | {"", "--", "---", ".", "..", "...", "…", "?", ":", "na", "n/a", "n.a.", "n.a", "<na>"}
GAPS |= {"#n/a", "#nv", "#n/d", "nan", "-nan", "nat", "null", "none", "nil", "missing", "\\n", "k.a.", "n.d."}
GAPS |= {"nd", "n.a.n.", "(na)", "(d)", "[x]", "[z]", "[c]", "[u]", "#n/a n/a", "....", "----", "-----"}
GAPS |= {"not available", "not applicable", "no data", "(x)", "(s)", "/", "n.p.", "n/d", "-.-", "..c", "suppressed"}
# Stars, and Eurostat's colon with the reason after it.
_MARKED_GAP = re.compile(r"\*+|: ?[a-z@|]{1,5}")

_EXPONENT = r"(?:[eE][+-]?[0-9]{1,9})?"
_PLAIN = {mark: re.compile(rf"-?[0-9]+(?:[{sign}][0-9]+)?{_EXPONENT}") for mark, sign in zip(MARKS, ".,", strict=True)}
_DRESSED = re.compile(
    r"(?P<lead>[+-]?) ?(?P<prefix>[A-Z]{0,2}[$€£¥₹₩₽]|[A-Z]{3} )? ?(?P<sign>[+-]?)"
    rf"(?P<figures>[.,]?[0-9](?:[0-9.,' ]*[0-9])?\.?)(?P<exponent>{_EXPONENT})(?P<trail>-?)"
    r" ?(?P<suffix>[%‰$€£¥₹₩₽]|°?[^\W\d_]{1,5}(?:/[^\W\d_]{1,3})?|°)?"
)


def _figures(point: str, group: str) -> re.Pattern[str]:
    # Groups of two are the Indian lakh and crore.
    grouped = rf"[1-9][0-9]{{0,2}}(?:[{group}' ][0-9]{{3}})+|[1-9][0-9]?(?:{group}[0-9]{{2}})+{group}[0-9]{{3}}"
    return re.compile(rf"(?P<whole>[0-9]*|{grouped})(?:{point}(?P<fraction>[0-9]*))?")


_FIGURES = {"point": _figures(r"\.", ","), "comma": _figures(",", r"\.")}
_TYPOGRAPHY = str.maketrans({"−": "-", "–": "-", "’": "'"})
_LONGEST = 5000
_FLAG = re.compile(
    r"(.*[\d%]) ?([*#†‡^]{1,3}|[(\[](?:[A-Za-z]{1,3}|\d|(?:prov|prel|est|rev)[a-z]*\.?)[)\]]|[a-z]{0,3}[ |]?@[A-Z]"
    r"|(?<= )\d\)|(?<=[.,]\d)[¹²³]|(?<=[.,]\d\d)[¹²³]|[a-z](?:, ?[a-z])+|[Pp]rovisional|[Ee]stimated?|[Rr]evised)"
)
_DASHED_AMOUNT = re.compile(r"([$€£¥₹₩₽])? *[-–—] *([$€£¥₹₩₽])?")
_BOUND = re.compile(r"([<>]=?|[≤≥]) ?(.+)")


class Figure(NamedTuple):
    value: Decimal
    unit: str = ""
    flag: str = ""  # a sign such as * or (p). Bare letters count as a unit, until the column says otherwise
    bound: str = ""  # < or >


def is_gap(text: str) -> bool:
    lower = text.lower()
    # A buoy's MM is a missing measurement, where mm is a unit.
    return lower in GAPS or text == "MM" or (lower[0] in "*:" and _MARKED_GAP.fullmatch(lower) is not None)


def is_number(text: str) -> bool:
    return _PLAIN["point"].fullmatch(text) is not None or any(read_number(text, mark) for mark in MARKS)


def read_number(text: str, mark: DecimalMark) -> Figure | None:
    """None where the text is not a number with this decimal mark."""
    if _PLAIN[mark].fullmatch(text):
        return Figure(Decimal(text.replace(",", ".")))
    return _marked(text, mark) if len(text) <= _LONGEST else None


@lru_cache(maxsize=4096)
def _marked(text: str, mark: DecimalMark) -> Figure | None:
    if (found := _DASHED_AMOUNT.fullmatch(text)) and (found[1] or found[2]):  # an accountant's zero
        return Figure(Decimal(0), found[1] or found[2])
    bound = flag = ""
    if found := _BOUND.fullmatch(text):
        bound = "<" if found[1][0] in "<≤" else ">"
        text = found[2]
    if found := _FLAG.fullmatch(text):
        text, flag = found.groups()
    number = _dressed(text, mark)
    return number and Figure(*number, flag, bound)


def _dressed(text: str, mark: DecimalMark) -> tuple[Decimal, str] | None:
    text = _undress(text)
    parts = _DRESSED.fullmatch(text)
    figures = parts and _FIGURES[mark].fullmatch(parts["figures"])
    if parts is None or figures is None:
        return None
    sign = parts["lead"] + parts["sign"] + parts["trail"]
    if len(sign) > 1:
        return None
    whole = re.sub(r"\D", "", figures["whole"]) or "0"
    value = Decimal(f"{sign}{whole}.{figures['fraction'] or ''}{parts['exponent']}")
    return value, (parts["prefix"] or "").strip() + (parts["suffix"] or "")


def _undress(text: str) -> str:
    """Plain signs, digits and spaces, and a minus for an accountant's brackets."""
    if not text.isascii():
        # Not NFKC as a whole, which would make 102 of 10².
        text = "".join(c if unicodedata.category(c) == "No" else unicodedata.normalize("NFKC", c) for c in text)
        text = text.translate(_TYPOGRAPHY)
    brackets = re.fullmatch(r"([$€£]?) ?\((.+)\)", text)
    return f"-{brackets[1]}{brackets[2]}" if brackets else text.removeprefix("'")
