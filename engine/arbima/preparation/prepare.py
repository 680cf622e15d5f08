"""From a series and a model to a `Design`."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from arbima.model.errors import ArbimaError, invalid, require
from arbima.model.inputs.numbers import LARGEST, Number, Values, as_decimal
from arbima.model.inputs.options import ForecastOptions
from arbima.model.inputs.schedules import schedules_of
from arbima.model.inputs.series import Series, as_series
from arbima.model.inputs.spec import BoxCox, Model
from arbima.model.inputs.transfers import Transfer
from arbima.preparation import box_cox
from arbima.preparation.dates import check_calendar
from arbima.preparation.design import Design
from arbima.preparation.effects import with_idle_gaps
from arbima.preparation.identifiability import check_gaps, check_rank
from arbima.preparation.layout import CONSTANT, Layout, agree
from arbima.preparation.polynomials import difference
from arbima.preparation.standardising import placeholders, standardised
from arbima.preparation.terms import regression_columns, without_unseen
from arbima.preparation.transfers import check_decays, check_inputs, first_delta, stored_decays, with_drives

__all__ = ["checked", "difference", "placeholders", "prepare", "prepare_fitted", "regression_columns", "shock_variance"]

_NO_DELTA = np.zeros(0)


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
    if model.adjustment is not None:
        series = with_idle_gaps(series, model.adjustment)
    if model.day_terms and len(series):
        model = without_unseen(series, model, model.day_terms)  # on business days, holidays are gaps
    check_inputs(series, model, fitting=spare > 1)
    layout = Layout.of(model, list(series.regressors))
    gaps = np.isnan(series.values.doubles).nonzero()[0]
    _check_length(len(series) - len(gaps), model, layout.estimated, spare)
    if len(gaps):
        check_gaps(gaps, len(series), model)
    if model.box_cox is not None and model.power is None:
        model = replace(model, box_cox=BoxCox(box_cox.choose_power(series.values, _cycle(model))))
    if model.power is not None:
        box_cox.check_domain(series.values, model.power)
    delta = first_delta(model, layout) if layout.filters else _NO_DELTA
    if layout.free_delta:
        check_decays(series, model, layout)
        design = with_drives(standardised(series, model, layout, gaps, np.zeros_like(delta))).at(delta)
    else:
        design = standardised(series, model, layout, gaps, delta)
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
    given = layout.read(coefficients, "/model/coefficients")
    held = layout.read(fixed, "/model/fixed")
    for slot in layout.free:
        if slot.index not in given and not (slot.name == "mean" and CONSTANT in given | held):
            advice = " Give it or the constant, or set include_mean to false." if slot.name == "mean" else ""
            raise invalid(f"The coefficient {slot.name!r} is missing.{advice}", "/model/coefficients")
    for name, index in zip(fixed, held, strict=True):
        detail = f"{name!r} has one value in fixed and another in coefficients."
        require(agree(given.get(index, held[index]), held[index]), detail, "/model/fixed")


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


def shock_variance(model: Model) -> Number:
    if model.sigma2 is None:
        raise invalid("The model needs sigma2, the variance of its shocks.", "/model/sigma2")
    sigma2 = as_decimal(model.sigma2, "/model/sigma2")
    require(0 <= sigma2 <= LARGEST**2, f"sigma2 is a variance, from 0 to {LARGEST**2:g}.", "/model/sigma2")
    return sigma2
