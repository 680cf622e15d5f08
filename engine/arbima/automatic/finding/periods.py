"""The periods that a series may have: those of its calendar, and those that its spectrum shows."""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from decimal import Decimal

import numpy as np
import scipy  # its submodules load on first use

from arbima.automatic.finding.candidates.seasons import harmonic_counts, is_year_of_days
from arbima.automatic.finding.spectrum import HARMONICS, USUAL, strongest_period
from arbima.automatic.finding.study import Study
from arbima.model.errors import ArbimaError
from arbima.model.inputs.numbers import FloatArray
from arbima.model.inputs.options import Deadline
from arbima.model.inputs.series import Series
from arbima.model.inputs.spec import Model
from arbima.model.inputs.terms import Fourier
from arbima.preparation.frequency import Frequency
from arbima.preparation.prepare import prepare
from arbima.preparation.terms import wave
from arbima.selection.outliers.regression import Regression, with_rows

_DAYS = {Decimal(7 * day): Decimal(day) for day in (24, 48, 96)}  # in a week, whose harmonics would hide them
_CYCLES_DATED = 1.5  # that the series must span
_LATEST = 20_000  # values in which the spectrum is searched
_BESIDE = 0.02  # a period this near a known one is that pattern drifting
_FALSE_PERIODS = 0.003
_SLOW = 0.02  # of the length
_MOST_FOUND = 3


def frequency_periods(frequency: str | None) -> list[Decimal]:
    cycles = Frequency.parse(frequency).cycles if frequency else []
    return [_decimal(round(cycle, 2)) for cycle in cycles]


def calendar_periods(study: Study) -> list[Decimal]:
    """Returns those that the series is long enough to show."""
    periods = frequency_periods(study.timeline.series.frequency)
    return [period for period in periods if _cycles_needed(study, period) * float(period) <= len(study.values)]


def _cycles_needed(study: Study, period: Decimal) -> float:
    """A year of days has so many values that a short overlap can show whether it repeats."""
    return study.tuning.cycles_of_days if is_year_of_days(study, period) else _CYCLES_DATED


def other_periods(study: Study, values: FloatArray, known: Sequence[Decimal]) -> list[Decimal]:
    """Returns those that the spectrum shows, shortest first. `values` no longer hold the patterns of `known`."""
    values = _winsorised(values[-_LATEST:])
    frequency = study.timeline.series.frequency
    # In months, a short cycle is an echo of the trading days.
    shortest = 12 if frequency and Frequency.parse(frequency).unit == "month" else 2
    found: list[Decimal] = []
    rejected: list[Decimal] = []
    with suppress(ArbimaError):  # too few values to look
        while len(found) < _MOST_FOUND and not study.out_of_time:
            every = [*known, *found]
            rows = _rows(values, found)
            plain = _fit(values, (1, 1, 1), rows, study.deadline)
            strongest = strongest_period(plain.residuals, every + rejected, shortest, dated=bool(known))
            period = strongest and _confirmed(values, plain, rows, *strongest, study.deadline)
            if strongest and not period and study.is_long and strongest[0] > _SLOW * len(values) and not rejected:
                rejected.append(_decimal(strongest[0]))  # the wandering of the level, which may hide a real period
                continue
            if not period or period < shortest or any(_is_beside(period, other) for other in every):
                break
            # Rare sales and steps fall a period apart by chance.
            if study.changes < 2 * study.present / float(period) or (study.is_tied and period not in USUAL):
                break
            found.append(period)
    if not known:
        found += [_DAYS[period] for period in found if period in _DAYS and _DAYS[period] not in found]
    return sorted(period for period in found if not any(_is_overtone(period, other) for other in [*known, *found]))


def _is_beside(period: Decimal, other: Decimal) -> bool:
    """Whether it lies at the other, or at one of its first harmonics."""
    ratio = float(other / period)
    return 0.5 < ratio < 3.5 and abs(ratio / round(ratio) - 1) < _BESIDE


def _is_overtone(period: Decimal, other: Decimal) -> bool:
    """6 is only a part of 12, whereas 24 is a cycle of its own within 168."""
    ratio = float(other / period)
    is_own = float(period) in USUAL[1:] and ratio > 3.5
    return 1.5 < ratio < HARMONICS + 0.5 and abs(ratio - round(ratio)) < 0.005 * ratio and not is_own


def _winsorised(values: FloatArray) -> FloatArray:
    """Returns them in logarithms if the swings grow with the level, and with the wildest steps cut down."""
    seen = ~np.isnan(values)
    present = values[seen]
    if len(present) < 3:
        return values
    if present.min() > 0:
        logs = np.log(present)
        spread_in_logs = np.mean(np.abs(np.diff(logs))) * np.exp(logs.mean())
        if spread_in_logs < 0.98 * np.mean(np.abs(np.diff(present))):
            present = logs
    steps = np.diff(present)
    centre = np.median(steps)
    reach = 2.5 * np.quantile(np.abs(steps - centre), 0.9) or np.inf
    result = values.copy()
    result[seen] = np.concatenate(([0.0], np.cumsum(np.clip(steps, centre - reach, centre + reach))))
    return result


def _rows(values: FloatArray, periods: Sequence[Decimal]) -> FloatArray:
    counts = harmonic_counts(periods, len(values), int(np.count_nonzero(~np.isnan(values))))
    waves = Model(fourier=[Fourier(period, count) for period, count in counts.items()]).waves
    return np.array([wave(turns, sine, len(values)) for _, turns, sine in waves]).reshape(-1, len(values))


def _fit(values: FloatArray, order: tuple[int, int, int], rows: FloatArray, deadline: Deadline) -> Regression:
    design = prepare(Series(values), Model(order, include_mean=True), spare=len(rows) + 6)
    return Regression.fit(with_rows(design, rows), deadline)


def _confirmed(
    values: FloatArray, plain: Regression, rows: FloatArray, period: float, count: int, deadline: Deadline
) -> Decimal | None:
    """Returns the period to its last sure digit, unless an autoregression that merely tends to cycle does as well."""
    settled = plain.settled()
    length = len(values)
    arma = Regression.fit(with_rows(settled, _waves(period, count, length)), deadline).arma

    def trial(each: float, harmonics: int) -> Regression:
        return Regression(with_rows(settled, _waves(each, harmonics, length)), arma)

    period = _refined(lambda each: trial(each, count).log_likelihood, period, length)
    for divisor in range(count, 1, -1):  # strong peaks leak, and so lend a multiple of their period some harmonics
        part = period / divisor, count // divisor
        if part[0] >= 2 and _p_value(trial(period, count), trial(*part)) > _FALSE_PERIODS / 10:
            return _confirmed(values, plain, rows, *part, deadline)
    is_usual = period in USUAL
    order = (1, 1, 1) if is_usual and length < 48 else (2, 1, 1)
    without = _fit(values, order, rows, deadline)
    fuller = _fit(values, order, np.concatenate((rows, _waves(period, count, length))), deadline)
    trials = 5 if is_usual else 10 * length
    return _decimal(period) if _p_value(fuller, without) * trials < _FALSE_PERIODS else None


def _p_value(fuller: Regression, without: Regression) -> float:
    """Returns that of the columns that `fuller` has in addition, from the two likelihoods."""
    count = fuller.rank - without.rank
    gain = 2 * (fuller.log_likelihood - without.log_likelihood) / fuller.design.observations
    if count < 1 or fuller.freedom < 1 or gain <= 0:
        return 1.0
    return float(scipy.special.fdtrc(count, fuller.freedom, np.expm1(min(gain, 100)) * fuller.freedom / count))


def _waves(period: float, count: int, length: int) -> FloatArray:
    harmonics = np.arange(1, count + 1)
    angles = 2 * np.pi / period * np.outer(harmonics, np.arange(length))
    return np.concatenate((np.cos(angles[2 * harmonics <= period]), np.sin(angles[2 * harmonics < period])))


def _refined(likelihood: Callable[[float], float], period: float, length: int) -> float:
    """A usual period, or else a whole one, is preferred wherever the data allow it."""
    reach = min(0.4 * period**2 / length, 0.15 * period)
    bounds = (max(2, period - reach), period + reach)
    best = scipy.optimize.minimize_scalar(lambda each: -likelihood(each), bounds=bounds, options={"xatol": reach / 300})
    sure_digits = 1 - math.floor(math.log10(reach / 10))
    choices = [(likelihood(each) + 6, each) for each in USUAL if abs(each - best.x) <= 2 * reach]
    choices.append((likelihood(round(best.x)) + 3, round(best.x)))
    choices.append((-best.fun, round(best.x, sure_digits)))
    return float(max(choices)[1])


def _decimal(period: float) -> Decimal:
    return Decimal(int(period)) if period == int(period) else Decimal(repr(period))
