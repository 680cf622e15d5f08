"""Transforming, differencing, centring and scaling a series and its regressors, without losing their digits."""

import math
from collections.abc import Callable
from decimal import Context, Decimal, localcontext
from fractions import Fraction
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from arbima.model.errors import invalid
from arbima.model.inputs.numbers import LARGEST, Column, FloatArray, IntArray
from arbima.model.inputs.series import Series
from arbima.model.inputs.spec import Model
from arbima.preparation import box_cox
from arbima.preparation.design import Design
from arbima.preparation.layout import Layout
from arbima.preparation.polynomials import difference, difference_lags, differencing
from arbima.preparation.terms import regression_columns

# Where differencing and centring would cancel more than three digits of a double, they are done in decimals.
_HARMLESS_CANCELLATION = 1e3
_DECIMALS = Context(prec=1200)
_ZERO = Decimal(0)

_Given = Decimal | Fraction
# Differenced values, in doubles or in decimals, and the size of the largest number that went into them.
_Differenced = tuple[NDArray[Any], float]


class _Row(NamedTuple):
    values: FloatArray  # (differenced − centre)/scale
    centre: Decimal
    scale: float


def standardised(series: Series, model: Model, layout: Layout, gaps: IntArray, delta: FloatArray) -> Design:
    """The design at these denominators."""
    known = []
    unknown = []
    for slot, column in zip(layout.regression_slots, regression_columns(series, model, delta), strict=True):
        if slot.fixed is None:
            unknown.append(column)
        else:
            known.append((slot.fixed, column))
    mean = layout.beta_slots[0].fixed if layout.has_mean else _ZERO
    centred = mean is None
    sources = placeholders(series.values) if len(gaps) else slice(None)
    response = _standardise(partial(_response, series.values, sources, model, known, mean), centred)
    length = len(response.values)
    rows = [_Row(np.ones(length), _ZERO, 1.0)] if centred else []
    rows += [_standardise(partial(_regressor, column, model), centred) for column in unknown]
    return Design(
        series=series,
        model=model,
        layout=layout,
        differencing=differencing(model),
        gaps=gaps,
        response=response.values,
        centre=response.centre,
        scale=response.scale,
        columns=np.array([row.values for row in rows]) if rows else np.zeros((0, length)),
        column_centres=tuple(row.centre for row in rows),
        column_scales=np.array([row.scale for row in rows]),
        delta=delta,
    )


def placeholders(values: Column) -> IntArray:
    """For each position, the observed position whose value stands there."""
    observed = ~np.isnan(values.doubles)
    return np.maximum.accumulate(np.where(observed, np.arange(len(values)), observed.argmax()))


def _response(
    series: Column,
    sources: IntArray | slice,
    model: Model,
    known: list[tuple[_Given, Column]],
    mean: _Given | None,
    exact: bool,
) -> _Differenced:
    """The transformed series, less the regressors and the mean whose coefficients are given."""
    number = _decimal if exact else float
    values = box_cox.transform(_array(series, exact)[sources], model.power)
    size = _largest(values)
    for coefficient, column in known:
        term = number(coefficient) * _array(column, exact)
        values = values - term
        size = max(size, _largest(term))
    if not size <= LARGEST:
        raise invalid(f"The transformed values pass {LARGEST:g}. Use a larger unit.", "/series/values")
    values = difference(values, difference_lags(model))
    if mean:
        values = values - number(mean)
    return values, size


def _regressor(column: Column, model: Model, exact: bool) -> _Differenced:
    return difference(_array(column, exact), difference_lags(model)), _largest(column.doubles)


def _standardise(differenced: Callable[[bool], _Differenced], centred: bool) -> _Row:
    """`differenced` works in decimals if it is given True, which it is only where doubles lose digits."""
    values, size = differenced(False)
    centre = _ZERO
    if centred:
        average = float(values.sum()) / len(values)
        centre = Decimal(average)
        values = values - average
    largest = _largest(values)
    if largest * _HARMLESS_CANCELLATION <= size:
        with localcontext(_DECIMALS):
            decimals, _ = differenced(True)
            first = decimals[0] if centred else _ZERO
            values = (decimals - first).astype(np.float64)
            shift = values.mean() if centred else 0.0
            centre = first + Decimal(shift)
            values = values - shift
        largest = _largest(values)
    if largest == 0:
        return _Row(values.copy(), centre, 1.0)
    if not largest * LARGEST >= 1:
        raise invalid(f"The values vary by less than {1 / LARGEST:g}. Use a smaller unit.", "/series")
    scale = math.sqrt(float(values.dot(values)) / len(values))
    return _Row(values / scale, centre, scale)


def _decimal(value: _Given) -> Decimal:
    return value if isinstance(value, Decimal) else _DECIMALS.divide(value.numerator, value.denominator)


def _largest(values: NDArray[Any]) -> float:
    sizes = np.abs(values)
    return float(sizes[sizes.argmax()])  # on a short series, twice as fast as max


def _array(column: Column, exact: bool) -> NDArray[Any]:
    return np.array(column.decimals(), dtype=object) if exact else column.doubles
