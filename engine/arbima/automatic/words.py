"""The names of cycles, days and scales."""

from decimal import Decimal

from arbima.model.inputs.effects import Days
from arbima.model.inputs.series import Series
from arbima.preparation.dates import calendar_of
from arbima.preparation.frequency import Frequency

WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
_MONTHS = "January February March April May June July August September October November December".split()  # noqa: SIM905
_SPANS = {"hour": 3600, "day": 86400, "week": 7 * 86400, "year": 365.25 * 86400}
_SCALES = {Decimal(0): "logarithms", Decimal("0.5"): "square roots"}


def scale_name(power: Decimal) -> str:
    return _SCALES.get(power, f"the power {power}")


def cycle_name(period: Decimal, series: Series) -> str:
    return f"cycle of {span(period, series, counted=True)}"


def span(period: Decimal, series: Series, counted: bool = False) -> str:
    """Returns a text such as "12 months" or "week (168 hours)"; when `counted`, "one week (168 hours)"."""
    frequency = Frequency.parse(series.frequency) if series.frequency else None
    unit = frequency.unit if frequency and frequency.count == 1 else "step"
    steps = f"{period.normalize():f} {unit}s"
    seconds = float(period) * frequency.seconds if frequency and series.start else 0
    for name, length in _SPANS.items():
        if abs(seconds / length - 1) < 1e-3:
            return f"one {name} ({steps})" if counted else f"{name} ({steps})"
    return steps


def beside(name: str, first: int, last: int) -> str:
    """Returns a text such as "the 3 days before Easter"."""
    if first == last == 0:
        return name
    if first < last == 0:
        return f"the {1 - first} days up to {name}"
    if first <= 0 <= last:
        return f"the {last - first + 1} days around {name}"
    side = "before" if last < 0 else "after"
    if first < last < -1:
        return f"{-first} to {-last} days before {name}"
    if first < last:
        return f"the {last - first + 1} days {side} {name}"
    return f"the day {side} {name}" if abs(first) == 1 else f"{abs(first)} days {side} {name}"


def days_name(days: Days) -> str:
    if days.occasion is not None:
        return beside(days.occasion, days.first, days.last)
    if days.yearly is not None:
        month, day = map(int, days.yearly.split("-"))
        start = f"{day} {_MONTHS[month - 1]}"
    elif days.monthly is not None and days.monthly > 0:
        start = f"day {days.monthly} of the month"
    else:
        start = "the last day of the month" if days.monthly == -1 else f"day {days.monthly} from the month's end"
    if days.first < 0:
        return f"the {1 - days.first} days up to {start}"
    if len(days.weekdays) == 1:
        return f"the first {WEEKDAYS[days.weekdays[0]]} from {start}"
    name = f"the {days.last + 1} days from {start}" if days.last else start
    return f"{name} (Monday to Friday)" if days.weekdays else name


def when(index: int, series: Series) -> str:
    """Returns the time of a value, no finer than the steps are."""
    calendar = calendar_of(series)
    if calendar is None:
        return f"index {index}"
    time = calendar.time(index)
    if calendar.months:
        return time[:7]
    if calendar.seconds % 86400 == 0:
        return time[:10]
    in_minutes = len(time) == 19 and calendar.seconds % 60 == 0
    return (time.removesuffix(":00") if in_minutes else time).replace("T", " ")


def listed(words: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))
