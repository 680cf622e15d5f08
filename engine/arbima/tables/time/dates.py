"""Dates as people write them, one cell at a time."""

import re
import unicodedata
from datetime import date, datetime, time, timedelta
from functools import lru_cache
from typing import NamedTuple

from arbima.tables.options import DateOrder

ORDERS: tuple[DateOrder, ...] = ("day_first", "month_first", "year_first")

# English, German, French, Spanish, Italian, Portuguese and Dutch. Any start of three letters that is unique will do.
_MONTH_NAMES = (
    "january januar janner janvier enero gennaio janeiro januari",
    "february februar fevrier febrero febbraio fevereiro februari",
    "march marz maerz mrz mars marzo marco maart mrt",
    "april avril abril aprile",
    "may mai mayo maggio maio mei",
    "june juni juin junio giugno junho",
    "july juli juillet julio luglio julho",
    "august aout agosto augustus",
    "september septembre septiembre settembre setembro",
    "october oktober octobre octubre ottobre outubro",
    "november novembre noviembre novembro",
    "december dezember decembre diciembre dicembre dezembro",
)
_FILLER = re.compile(r"\b(?:(?:mon|tues?|wed(?:nes)?|thu(?:rs?)?|fri|sat(?:ur)?|sun)(?:day)?|of|de|at)\b\.?")
# Not CST, IST or BST, which name more than one zone.
_ZONES = {"z": 0, "utc": 0, "gmt": 0, "cet": 1, "cest": 2, "est": -5, "edt": -4, "pst": -8, "pdt": -7, "jst": 9}
_CLOCK = re.compile(
    r"(?:^|(?<=\d)t|[ ,_])(\d{1,2})(?::(\d\d)(?::(\d\d)(?:[.,](\d{1,9}))?)?|(?= ?[ap]\.?m)) ?(?:([ap])\.?m\.?)?"
    rf" ?({'|'.join(_ZONES)})? ?([+-]\d\d(?::?\d\d)?)?$"
)
_ISO = re.compile(r"\d{4}-\d\d-\d\d(?:[T ](?!24)\d\d:\d\d(?::\d\d)?(?:Z|[+-]\d\d:\d\d)?)?", re.ASCII)
# Each pattern gives the year and the number of a part of it, which is so many months long (0 for a week).
_PARTS = [
    (re.compile(pattern), months)
    for letters, months in (("q|qtr|quarter|quartal|trimestre|t|k", 3), ("h|s", 6), ("m|mm", 1), ("w|wk|week|kw", 0))
    for pattern in (
        rf"(?P<year>\d{{4}})[ ./:_-]*(?:{letters}) ?(?P<part>\d\d?)",
        rf"(?:{letters}) ?(?P<part>\d\d?)[ ./',_-]+(?P<year>\d{{4}}|\d\d)",
        rf"(?P<part>\d)(?:(?:\.|st|nd|rd|th|er|e) ?)?(?:{letters})[ ./'-]*(?P<year>\d{{4}}|\d\d)",
    )
]
_DOTTED = re.compile(r"(\d+[./-]\d+[./-]\d+,?[ T]\d\d?)\.(\d\d)(?:\.(\d\d))?")
_BASIC = re.compile(r"([12]\d{3})(\d\d)(\d\d)(?:T| (?=\d\d:))(\d\d):?(\d\d)(?::?(\d\d))?(.*)")
_LETTERED = re.compile(r"(\d{4})M(\d\d)D(\d\d)")
_HOURLY = re.compile(r"\d{4}-\d\d-\d\dT\d\d")
_RANGE = re.compile(r"(.{5,}) [-–] (\d[^(]*?)(?: \(.*\))?")
_FLAGGED = re.compile(r" ?(\*+|[(\[][A-Za-z][a-z.]{0,11}[)\]]|[¹²³]|(?<= )[(\[]?\d[)\]])$|(?<=\d{4})( ?[bepr]|JJ00)$")
_ROMAN = re.compile(r"(\d{4})[ ./:-]+(i{1,3}|iv)|(i{1,3}|iv)[ ./-]+(\d{4})")
_SHAPE = str.maketrans("123456789", "0" * 9)
_YEAR = re.compile(r"[12][0-9]{3}")
_DECIMAL = re.compile(r"-?\d*[.,]?\d*")


class Stamp(NamedTuple):
    moment: datetime
    short_year: bool = False  # written with two digits, and put in the years 2000 to 2099 for now


def is_date(text: str) -> bool:
    return not _DECIMAL.fullmatch(text) and any(read_date(text, order) for order in ORDERS)


def is_year(text: str) -> bool:
    return _YEAR.fullmatch(text) is not None


def tidy(text: str) -> str:
    """A date without its flag, a span of time as its start, and the likes of 20240131T1330 or 2024M01D31 as usual."""
    if len(text) > 80:
        return text
    if text.endswith(("*", ")", "]", "b", "e", "p", "r", "JJ00", "¹", "²", "³")):
        text = _FLAGGED.sub("", text)
    span = (" - " in text or "–" in text) and _RANGE.fullmatch(text)
    if span and span[1].translate(_SHAPE).endswith(span[2].translate(_SHAPE)):
        text = span[1]
    if text[8:9] in ("T", " ") and (basic := _BASIC.fullmatch(text)):
        text = "{}-{}-{}T{}:{}:{}{}".format(*basic.groups("00"))
    if text[4:5] == "M" and (lettered := _LETTERED.fullmatch(text)):
        return "-".join(lettered.groups())
    if len(text) == 13 and _HOURLY.fullmatch(text):
        return f"{text}:00"
    dotted = ":" not in text and _DOTTED.fullmatch(text)
    return ":".join(filter(None, dotted.groups())) if dotted else text


def months_spanned(text: str) -> int:
    """12 for a year, 6 for a half, 3 for a quarter, and 1 for a month or anything shorter."""
    text = _unroman(tidy(text).lower())
    return 12 if is_year(text) else next((months or 1 for pattern, months in _PARTS if pattern.fullmatch(text)), 1)


def is_clock(text: str) -> bool:
    return len(text) < 40 and _CLOCK.match(text.lower()) is not None


@lru_cache(maxsize=1024)
def month_number(word: str) -> int | None:
    word = _plain(word[:20]).rstrip(".")
    found = [n for n, names in enumerate(_MONTH_NAMES, 1) if any(name.startswith(word) for name in names.split())]
    return found[0] if len(found) == 1 and len(word) >= 3 else None


def read_date(text: str, order: DateOrder) -> Stamp | None:
    """None where the text is no date in this order. A four-digit year or a month's name overrules the order."""
    text = tidy(text)
    if not 4 <= len(text) <= 60:
        return None
    try:
        if _ISO.fullmatch(text):
            return Stamp(datetime.fromisoformat(text))
        text = _plain(text)
        if text[-5:-4] == " " and ":" in text:
            text = re.sub(r"( \d\d:\d\d:\d\d(?: [a-z]+)?)( \d{4})$", r"\2\1", text)  # as Unix's date writes it
        clock = _CLOCK.search(text)
        day = _day(text[: clock.start()] if clock else text, order)
        if day is None or clock is None:
            return day
        moment = datetime.combine(day.moment, _time(*clock.groups("")))
        if clock[1] == "24":  # the end of the day
            moment += timedelta(days=1)
        return Stamp(moment, day.short_year)
    except (ValueError, OverflowError):
        return None


def _plain(text: str) -> str:
    if not text.isascii():
        text = re.sub("[年月년월] ?", "-", re.sub("[日일]", "", text)).rstrip("-")
        text = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", text))
    return text.lower()


@lru_cache(maxsize=2048)
def _time(hour: str, minute: str, second: str, fraction: str, half: str, zone: str, offset: str) -> time:
    """From the groups of the pattern, empty where they are absent."""
    hours = int(hour)
    if half and hours <= 12:
        hours = hours % 12 + (12 if half == "p" else 0)
    if hours == 24:
        hours = 0
    offset = offset or (zone and f"{_ZONES[zone]:+03}")
    return time.fromisoformat(f"{hours:02}:{minute or '00'}:{second or '00'}.{fraction or 0}{offset}")


def _unroman(text: str) -> str:
    """2024-III as 2024q3."""
    found = _ROMAN.fullmatch(text)
    return f"{found[1] or found[4]}q{('i', 'ii', 'iii', 'iv').index(found[2] or found[3]) + 1}" if found else text


def _part_of_year(text: str) -> Stamp | None:
    for pattern, months in _PARTS:
        if found := pattern.fullmatch(text):
            part = int(found["part"])
            if months:
                return _stamp(found["year"], (part - 1) * months + 1, 1)
            monday = date.fromisocalendar(int(found["year"]) if len(found["year"]) == 4 else 0, part, 1)
            return Stamp(datetime.combine(monday, time()))
    return None


@lru_cache(maxsize=1024)
def _day(text: str, order: DateOrder) -> Stamp | None:
    if stamp := _part_of_year(_unroman(text)):
        return stamp
    text = re.sub(r"(?<=\d)(?:st|nd|rd|th|er)\b", "", _FILLER.sub(" ", text)).strip(" ,")
    weekday = re.match(r"([a-z]{2,10})[.,]+ ?(?=\d)", text)  # in another language
    if weekday and not month_number(weekday[1]):
        text = text[weekday.end() :]
    if not re.fullmatch(r"[0-9a-z][0-9a-z ./,'_-]*", text):
        return None
    figures = re.findall(r"\d+", text)
    words = re.findall(r"[a-z]+", text)
    if words:
        month = month_number(words[0]) if len(words) == 1 else None
        return _named(figures, month, order, text[0].isalpha()) if month else None
    # Not 1,234,567 or 2020.5, which are numbers.
    if not re.fullmatch(r"\d+(?:([/_-])\d+(?:\1\d+)?|\. ?\d+\. ?\d+\.?)", text):
        return None
    return _in_figures(figures, order)


def _named(figures: list[str], month: int, order: DateOrder, month_leads: bool) -> Stamp | None:
    if len(figures) == 1:
        return _stamp(figures[0], month, 1)
    if len(figures) != 2:
        return None
    year_leads = len(figures[0]) == 4 or (order == "year_first" and len(figures[1]) < 4 and not month_leads)
    day, year = reversed(figures) if year_leads else figures
    return _stamp(year, month, day)


def _in_figures(figures: list[str], order: DateOrder) -> Stamp | None:
    if len(figures) == 2:
        month, year = sorted(figures, key=len)
        return _stamp(year, month, 1) if len(year) == 4 else None
    first, second, third = figures
    if len(first) == 4 or (order == "year_first" and len(third) == 2):
        return _stamp(first, second, third)
    if order == "year_first":
        return None
    return _stamp(third, second, first) if order == "day_first" else _stamp(third, first, second)


def _stamp(year: str, month: int | str, day: int | str) -> Stamp | None:
    if len(year) not in (2, 4) or len(str(month)) > 2 or len(str(day)) > 2:
        return None
    short = len(year) == 2
    full_year = 2000 + int(year) if short else int(year)
    return Stamp(datetime(full_year, int(month), int(day)), short)
