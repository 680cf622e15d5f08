"""Choosing how often to difference a series."""

import numpy as np

from arbima.model.inputs.numbers import FloatArray
from arbima.model.results.identification import Differencing, UnitRootTest
from arbima.preparation.design import Design
from arbima.preparation.prepare import difference
from arbima.selection.seasonality import chance_strength, seasonal_strength
from arbima.selection.unit_roots import KPSS_POINTS, adf, kpss

_STRONG_SEASON = 0.64  # the threshold of Hyndman and Athanasopoulos
_MOST_DIFFERENCES = 2
_LONG = 100  # on fewer values, ADF rejects a true unit root too often to overrule KPSS
_LASTING = 0.25  # the mean autocorrelation of the differences, below which their latest level is no guide
_ROUND_OFF = 1e-13  # of standardised values


def unexplained(design: Design) -> FloatArray:
    """The response of an undifferenced design less its least-squares regression, with NaN at the gaps."""
    seen = np.delete(np.arange(len(design.response)), design.gaps)
    left = np.full(len(design.response), np.nan)
    left[seen] = regression_residuals(design.response[seen], design.columns[:, seen])
    return left


def regression_residuals(response: FloatArray, columns: FloatArray) -> FloatArray:
    if not len(columns):
        return response
    return np.asarray(response - np.linalg.lstsq(columns.T, response)[0] @ columns)


def without_nan(values: FloatArray) -> FloatArray:
    return values[~np.isnan(values)]


def choose_differencing(
    values: FloatArray,
    period: int,
    differences: int | None = None,
    seasonal_differences: int | None = None,
    least: tuple[int, int] = (0, 0),
) -> Differencing:
    """`values` are standardised, with NaN at the gaps. An order that is given is kept; the others start at `least`."""
    seasonal = seasonal_differences or least[1]
    reasons = []
    if seasonal or seasonal_differences is not None:
        reasons.append(f"D = {seasonal} was given.")
    elif period > 1:
        seasonal, reason = _seasonal_order(values, period)
        reasons.append(reason)
    if differences is None:
        differences, reason = _order(difference(values, [period] * seasonal + [1] * least[0]), seasonal, least[0])
    else:
        reason = f"d = {differences} was given."
    return Differencing(differences, seasonal, " ".join([*reasons, reason]))


def _seasonal_order(values: FloatArray, period: int) -> tuple[int, str]:
    strength = seasonal_strength(values, period)
    seasons = np.unique(np.flatnonzero(~np.isnan(values)) % period)
    if strength is None or len(seasons) < period:
        return 0, f"D = 0: there are not two varying cycles of {period} values, with every season in them, to compare."
    threshold = max(_STRONG_SEASON, chance_strength(len(without_nan(values)), period))
    strong = strength > threshold
    order = 1 if strong else 0
    side = "above" if strong else "not above"
    return order, f"D = {order}: the seasonal strength is {strength:.2f}, {side} {threshold:.2f}."


def _order(values: FloatArray, seasonal: int, order: int) -> tuple[int, str]:
    findings = []
    while order + seasonal < _MOST_DIFFERENCES:
        needed, finding = _needs_difference(without_nan(values), first=order == 0)
        findings.append(f"after a difference, {finding}" if order else finding)
        if not needed:
            break
        values = np.diff(values)
        order = order + 1
    else:
        findings.append(f"no difference is added once d + D reaches {_MOST_DIFFERENCES}")
    return order, f"d = {order}: {'; '.join(findings)}."


def _needs_difference(values: FloatArray, first: bool) -> tuple[bool, str]:
    """A first difference too many costs little. A second one carries the latest slope forward, and needs more proof."""
    wide = kpss(values)
    if wide is None or np.ptp(values) < _ROUND_OFF:
        return False, "the values are too few or too even to test"
    plain = wide.statistic > KPSS_POINTS[0.01]
    if not first:
        finding = f"{_named(wide)} {'rejects' if plain else 'does not reject'} stationarity at 1%"
        # The changes of a share price fail the test when their size grows, though they say nothing of the next ones.
        centred = values - values.mean()
        memory = float(np.mean([centred[lag:] @ centred[:-lag] for lag in (1, 2, 3, 4)]) / (centred @ centred))
        if plain and memory < _LASTING:
            return False, f"{finding}, but the slope hardly lasts: its first autocorrelations average {memory:.2f}"
        return plain, finding
    # The narrow bandwidth of Hyndman and Khandakar misses few unit roots, but mistakes a strong AR term for one.
    narrow = kpss(values, int(3 * len(values) ** 0.5 / 13)) or wide
    if narrow.stationary:
        return False, f"{_named(narrow)} does not reject stationarity at 5%"
    if not plain and len(values) >= _LONG and (root := adf(values)) and root.p_value < 0.01:
        return False, f"at 1%, ADF ({root.statistic:.3g}) rejects a unit root and {_named(wide)} allows stationarity"
    return True, f"{_named(narrow)} rejects stationarity at 5%"


def _named(test: UnitRootTest) -> str:
    return f"KPSS ({test.statistic:.3g}, to lag {test.lags})"
