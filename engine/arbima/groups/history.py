"""The past of a group: the sum of its items' values, which may have gaps and start at different times."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from arbima.forecasting.closed_steps import never_seen
from arbima.model.inputs.numbers import FloatArray
from arbima.model.inputs.series import Series

_MOST_GUESSED = 0.1  # of a sum's size; with more, the sum is a gap


class Part(NamedTuple):
    """What an item adds at each step, from its first value on."""

    known: FloatArray  # 0 at a gap
    guessed: FloatArray  # 0 but at a gap
    is_known: NDArray[np.bool_]


def part_of(series: Series) -> Part:
    """A gap is guessed by interpolation. At an hour or on a day when the item is always closed, it adds nothing."""
    values = series.values.doubles
    is_known = ~np.isnan(values)
    steps = np.arange(len(values))
    guessed = np.where(is_known, 0, np.interp(steps, steps[is_known], values[is_known]))
    if (closed := never_seen(series, 1)) is not None:
        guessed[closed[: len(values)]] = 0
    guessed[: is_known.argmax()] = 0
    return Part(np.where(is_known, values, 0), guessed, is_known)


def summed(parts: Sequence[Part]) -> FloatArray:
    """Returns the sum of items that end together. Before its first value, an item adds nothing."""
    length = max(len(part.known) for part in parts)
    total = np.zeros(length)
    size_known = np.zeros(length)
    size_guessed = np.zeros(length)
    any_known = np.zeros(length, dtype=np.bool_)
    for part in parts:
        span = slice(length - len(part.known), length)
        total[span] += part.known + part.guessed
        size_known[span] += np.abs(part.known)
        size_guessed[span] += np.abs(part.guessed)
        any_known[span] |= part.is_known
    is_sound = any_known & (size_guessed <= _MOST_GUESSED * (size_known + size_guessed))
    return np.where(is_sound, total, np.nan)
