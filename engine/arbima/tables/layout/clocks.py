"""Names of columns that are the times of a day, written as numbers: 13.5, 13.30, 1330, or the 28th of 48."""

import re

import numpy as np

from arbima.model.inputs.numbers import FloatArray

_NUMBER = re.compile(
    r"(?:h|he|hh|hr|hour|sp|period|interval|slot|x)?[ _]?(\d{1,4}(?:[.,]\d{1,18})?) ?h?", re.IGNORECASE
)
_MINUTES_A_DAY = 1440
_FEWEST = 24


def numbered_clocks(names: list[str]) -> dict[int, str]:
    """Returns each such column's time, as in " 13:30". None has one unless together they fill the day evenly."""
    found = {place: match[1] for place, name in enumerate(names) if (match := _NUMBER.fullmatch(name))}
    if len(found) < _FEWEST or _MINUTES_A_DAY % len(found):
        return {}
    numbers = np.array([float(text.replace(",", ".")) for text in found.values()])
    step = _MINUTES_A_DAY // len(found)
    # The names mark either the start of each step or its end.
    for minutes in (step * np.arange(len(found)), step * np.arange(1, len(found) + 1)):
        if any(np.abs(reading - minutes).max() < 0.5 for reading in _readings(numbers, step)):
            return {
                place: f" {time // 60:02}:{time % 60:02}" for place, time in zip(found, minutes.tolist(), strict=True)
            }
    return {}


def _readings(numbers: FloatArray, step: int) -> list[FloatArray]:
    """The minutes that the numbers may stand for."""
    hours = 60 * numbers
    hours_point_minutes = 60 * np.floor(numbers) + 100 * (numbers % 1)
    hours_then_minutes = 60 * (numbers // 100) + numbers % 100
    shares_of_a_day = _MINUTES_A_DAY * numbers
    # Numbered from 1, the first half hour is the one that starts at midnight.
    counted = [step * (numbers - numbers[0])] if step in (15, 30) and numbers[0] in (0, 1) else []
    return [hours, hours_point_minutes, hours_then_minutes, shares_of_a_day, *counted]
