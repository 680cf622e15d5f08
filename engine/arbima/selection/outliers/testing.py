"""The t statistic of each kind of outlier at each date, and how large it must be."""

import math
from collections.abc import Iterable
from statistics import NormalDist

import numpy as np

from arbima.model.inputs.numbers import FloatArray
from arbima.preparation.design import Design
from arbima.preparation.terms import event_positions
from arbima.selection.outliers.regression import Regression, differenced
from arbima.selection.outliers.shocks import KINDS, Shock, shock_rows

_PREFERENCE = np.array([1.0, 0.999, 0.97])  # where the data can hardly tell them apart
_FALSE_ALARMS = 0.005  # of one kind, over all the dates of a clean series
FEWEST_SPARE = 8  # degrees of freedom that must be left
EVERY_DATE = 250  # in a longer series, only the dates near large residuals are tested
_MOST_CELLS = 3_000_000  # of the candidates' columns
_NORMAL_TAIL = 1.6  # the 99th percentile of the absolute value, over the 90th
NORMAL_MEDIAN = 0.6745  # of the absolute value


def critical_value(fit: Regression) -> float:
    """Student's, shared among the dates.

    It is up to doubled where a long series has heavy tails, and tripled where many values are equal, as counts are.
    """
    design = fit.design
    z = -NormalDist().inv_cdf(_FALSE_ALARMS / (2 * design.observations))
    freedom = max(fit.freedom - 1, 2)
    value = math.sqrt(freedom * math.expm1(z * z * (freedom - 1.5) / (freedom - 1) ** 2))  # within 2% from 8 degrees up
    if design.observations > EVERY_DATE and fit.residuals.any():
        usual, rare = np.quantile(np.abs(fit.residuals[fit.residuals != 0]), [0.9, 0.99])
        value *= min(max(float(rare / usual) / _NORMAL_TAIL, 1), 1.4) ** 2
    return value * (3 if is_tied(design) else 1)


def is_tied(design: Design) -> bool:
    """Whether over a quarter of the values are equal. A median of the residuals then says nothing of their size."""
    values = np.sort(design.series.values.doubles)[: len(design.series) - len(design.gaps)]
    reach = max(len(values) // 4, 3)
    return bool((values[reach:] == values[:-reach]).any())


def outlier_behind(fit: Regression, residual: int) -> tuple[Shock, float, float] | None:
    """What best explains a large residual, its size, and its t statistic against a robust scale."""
    shocks, rows = candidates(fit, _dates_behind(fit.design, [residual]))
    if not shocks or fit.freedom <= FEWEST_SPARE:
        return None
    best, size, statistic = strongest(rows, fit.residuals, fit.freedom, is_tied(fit.design))
    return shocks[best], size * fit.design.scale, statistic


def suspect_dates(fit: Regression) -> Iterable[int]:
    length = len(fit.design.series)
    sizes = np.abs(fit.residuals)
    if length <= EVERY_DATE:
        return range(length)
    largest = np.argsort(-sizes)[: min(40, max(2, _MOST_CELLS // (9 * length)))]
    usual = np.median(sizes[sizes > 0]) if sizes.any() else 0.0
    return _dates_behind(fit.design, largest[sizes[largest] * NORMAL_MEDIAN > 3 * usual].tolist())


def _dates_behind(design: Design, residuals: list[int]) -> list[int]:
    """An outlier echoes a step and a season later, and among the values that differencing uses up only then."""
    lags = (0, 1, max(design.layout.period, 2))
    return sorted({date for at in residuals for lag in lags if (date := at + design.model.lost - lag) >= 0})


def candidates(fit: Regression, dates: Iterable[int]) -> tuple[list[Shock], FloatArray]:
    """Each with its whitened column, less what the regression already explains of it."""
    design = fit.design
    gaps = set(fit.design.gaps.tolist())
    dates = [date for date in dates if date not in gaps]
    shocks = [Shock(date, kind) for kind in KINDS for date in dates]
    if not shocks:
        return [], np.zeros((0, len(design.response)))
    rows = fit.whiten(differenced(design, shock_rows(shocks, len(design.series))))
    # The model's own events are not found again, as a shock that fades at another rate could be.
    for event, date in zip(design.model.events, event_positions(design.series, design.model), strict=True):
        rows[[shock == (date, event.kind) for shock in shocks]] = 0.0
    return shocks, rows - rows @ fit.columns.T @ fit.inverse @ fit.columns if len(design.columns) else rows


def strongest(rows: FloatArray, residuals: FloatArray, freedom: int, tied: bool) -> tuple[int, float, float]:
    """The place, the size and the t statistic of the strongest. Other outliers may inflate a mean square."""
    norms = np.einsum("ij,ij->i", rows, rows)
    products = np.where(norms > 1e-6, rows @ residuals, 0.0)
    scores = np.abs(products) / np.sqrt(np.maximum(norms, 1e-6))
    best = int((scores.reshape(len(KINDS), -1) * _PREFERENCE[:, None]).argmax())
    if scores[best] < 1e-9:
        return best, 0.0, 0.0
    size = float(products[best] / norms[best])
    left = (residuals - size * rows[best])[residuals != 0]
    spare = max(freedom - 1, 1)
    median = np.partition(np.abs(left), len(left) // 2)[len(left) // 2]
    robust = median / NORMAL_MEDIAN * np.sqrt(len(left) / spare)
    plain = np.sqrt(left @ left / spare)
    scale = plain if tied else min(max(robust, plain / 20), plain)
    return best, size, float(scores[best] / max(scale, 1e-12))
