"""From a series and a model to a `Design`."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from decimal import Context, Decimal, localcontext
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from arbima.model.errors import ArbimaError, invalid, require
from arbima.model.inputs.numbers import LARGEST, Column, FloatArray, IntArray, Number, Values, as_decimal
from arbima.model.inputs.options import ForecastOptions
from arbima.model.inputs.schedules import schedules_of
from arbima.model.inputs.series import Series, as_series
from arbima.model.inputs.spec import BoxCox, Model
from arbima.model.inputs.transfers import Transfer
from arbima.preparation import box_cox
from arbima.preparation.dates import check_calendar
from arbima.preparation.design import Design
from arbima.preparation.identifiability import check_gaps, check_rank
from arbima.preparation.layout import CONSTANT, Layout, agree
from arbima.preparation.polynomials import difference, difference_lags, differencing
from arbima.preparation.terms import regression_columns, without_unseen
from arbima.preparation.transfers import check_decays, check_inputs, first_delta, stored_decays, with_drives

__all__ = ["checked", "difference", "placeholders", "prepare", "prepare_fitted", "regression_columns", "shock_variance"]

# Where differencing and centring would cancel more than three digits of a double, they are done in decimals.
_HARMLESS_CANCELLATION = 1e3
_DECIMALS = Context(prec=1200)
_ZERO = Decimal(0)
_NO_DELTA = np.zeros(0)

_Built = tuple[NDArray[Any], float]
_Standardised = tuple[FloatArray, Decimal, float]


def checked(
    data: "Series | Values", forecast: ForecastOptions | None = None, transfers: Sequence[Transfer] = ()
) -> Series:
    """Refuses wrong dates and missing future regressors before any work is done."""
    series = as_series(data)
    check_calendar(series)
    if forecast is not None:
        # How many values a delayed regressor needs, if any, is seen when they are lined up.
        delayed = {transfer.regressor for transfer in transfers if transfer.delay} & series.regressors.keys()
        series.check_future_names(forecast.horizon, [*forecast.regressors, *schedules_of(forecast), *delayed])
    return series


def prepare(series: Series, model: Model, spare: int = 2) -> Design:
    """`spare` is how many more observations than free parameters the caller needs."""
    if model.day_terms and len(series):
        model = without_unseen(series, model, model.day_terms)  # on business days, holidays are gaps
    check_inputs(series, model, fitting=spare > 1)
    layout = Layout.of(model, list(series.regressors))
    gaps = np.isnan(series.values.doubles).nonzero()[0]
    _check_length(len(series) - len(gaps), model, len(layout.free), spare)
    if len(gaps):
        check_gaps(gaps, len(series), model)
    if model.box_cox is not None and model.power is None:
        model = replace(model, box_cox=BoxCox(box_cox.choose_power(series.values, _cycle(model))))
    if model.power is not None:
        box_cox.check_domain(series.values, model.power)
    delta = first_delta(model, layout) if layout.filters else _NO_DELTA
    if layout.free_delta:
        check_decays(series, model, layout)
        design = with_drives(_standardise_all(series, model, layout, gaps, np.zeros_like(delta))).at(delta)
    else:
        design = _standardise_all(series, model, layout, gaps, delta)
    check_rank(design)
    return design


def prepare_fitted(series: Series, model: Model) -> Design:
    """The design of a model with coefficients, all of which become fixed. It has no columns."""
    coefficients = model.coefficients
    if coefficients is None:
        raise invalid("The model needs its coefficients.", "/model/coefficients")
    settled = model.box_cox is None or model.power is not None
    require(settled, "A model with coefficients needs its Box-Cox power.", "/model/box_cox/power")
    check_inputs(series, model, fitting=False)
    coefficients = {**stored_decays(model), **coefficients}
    named = {**coefficients, **model.fixed}
    if model.include_mean is None and ("mean" in named or "constant" in named.keys() - series.regressors.keys()):
        model = replace(model, include_mean=True)
    _check_coefficients(Layout.of(model, list(series.regressors)), coefficients, model.fixed)
    return prepare(series, replace(model, fixed=named), spare=1)


def _check_coefficients(layout: Layout, coefficients: Mapping[str, Number], fixed: Mapping[str, Number]) -> None:
    given, held = layout.read(coefficients, "/model/coefficients"), layout.read(fixed, "/model/fixed")
    for slot in layout.free:
        if slot.index not in given and not (slot.name == "mean" and CONSTANT in given):
            advice = " Give it or the constant, or set include_mean to false." if slot.name == "mean" else ""
            raise invalid(f"The coefficient {slot.name!r} is missing.{advice}", "/model/coefficients")
    for name, index in zip(fixed, held, strict=True):
        detail = f"{name!r} has one value in fixed and another in coefficients."
        require(agree(given.get(index, held[index]), held[index]), detail, "/model/fixed")


def placeholders(values: Column) -> IntArray:
    """For each position, the observed position whose value stands there."""
    observed = ~np.isnan(values.doubles)
    return np.maximum.accumulate(np.where(observed, np.arange(len(values)), observed.argmax()))


def _cycle(model: Model) -> int:
    periods = [int(as_decimal(cycle.period)) for cycle in model.fourier]
    return max([1, *periods, *(model.seasonal_order or ())[3:]])


def _check_length(present: int, model: Model, free: int, spare: int) -> None:
    needed = model.lost + free + spare
    if present < needed:
        raise ArbimaError(
            "too_few_observations",
            f"{model} needs at least {needed} values: {model.lost} for differencing, {free} for parameters and "
            f"{spare} more. The series has {present}. Give more values or choose a smaller model.",
            "/series/values",
        )


def _standardise_all(series: Series, model: Model, layout: Layout, gaps: IntArray, delta: FloatArray) -> Design:
    lags = difference_lags(model)
    slots = layout.beta_slots[layout.has_mean :]
    regression = list(zip(slots, regression_columns(series, model, delta), strict=True))
    mean = layout.beta_slots[0].fixed if layout.has_mean else _ZERO
    known = [(slot.fixed, column) for slot, column in regression if slot.fixed is not None]
    source = placeholders(series.values) if len(gaps) else slice(None)

    def response(exact: bool) -> _Built:
        number = _decimal if exact else float
        values = box_cox.transform(_array(series.values, exact)[source], model.power)
        size = _largest(values)
        for value, column in known:
            term = number(value) * _array(column, exact)
            values, size = values - term, max(size, _largest(term))
        if not size <= LARGEST:
            raise invalid(f"The transformed values pass {LARGEST:g}. Use a larger unit.", "/series/values")
        values = difference(values, lags)
        return values - number(mean) if mean else values, size

    def regressor(column: Column) -> _Standardised:
        size = _largest(column.doubles)
        return _standardise(lambda exact: (difference(_array(column, exact), lags), size), mean is None)

    values, centre, scale = _standardise(response, mean is None)
    rows = [(np.ones(len(values)), _ZERO, 1.0)] if mean is None else []
    rows += [regressor(column) for slot, column in regression if slot.fixed is None]
    columns = np.array([row[0] for row in rows]) if rows else np.zeros((0, len(values)))
    centres, scales = tuple(row[1] for row in rows), np.array([row[2] for row in rows])
    return Design(
        series, model, layout, differencing(model), gaps, values, centre, scale, columns, centres, scales, delta
    )


def _decimal(value: Decimal | Fraction) -> Decimal:
    return value if isinstance(value, Decimal) else _DECIMALS.divide(value.numerator, value.denominator)


def _largest(values: NDArray[Any]) -> float:
    sizes = np.abs(values)
    return float(sizes[sizes.argmax()])  # on a short series, twice as fast as max


def _array(column: Column, exact: bool) -> NDArray[Any]:
    return np.array(column.decimals(), dtype=object) if exact else column.doubles


def _standardise(build: Callable[[bool], _Built], centred: bool) -> _Standardised:
    """`build(exact)` gives the differenced values, and the size of the largest number that went into them."""
    values, size = build(False)
    centre = _ZERO
    if centred:
        average = float(values.sum()) / len(values)
        centre, values = Decimal(average), values - average
    largest = _largest(values)
    if largest * _HARMLESS_CANCELLATION <= size:
        with localcontext(_DECIMALS):
            decimals, _ = build(True)
            first = decimals[0] if centred else _ZERO
            values = (decimals - first).astype(np.float64)
            shift = values.mean() if centred else 0.0
            centre, values = first + Decimal(shift), values - shift
        largest = _largest(values)
    if largest == 0:
        return values.copy(), centre, 1.0
    if not largest * LARGEST >= 1:
        raise invalid(f"The values vary by less than {1 / LARGEST:g}. Use a smaller unit.", "/series")
    scale = math.sqrt(float(values.dot(values)) / len(values))
    return values / scale, centre, scale


def shock_variance(model: Model) -> Number:
    if model.sigma2 is None:
        raise invalid("The model needs sigma2, the variance of its shocks.", "/model/sigma2")
    sigma2 = as_decimal(model.sigma2, "/model/sigma2")
    require(0 <= sigma2 <= LARGEST**2, f"sigma2 is a variance, from 0 to {LARGEST**2:g}.", "/model/sigma2")
    return sigma2
