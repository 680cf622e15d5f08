"""Identification: the correlations of a series, the differencing it needs, and models to try."""

from dataclasses import replace

import numpy as np

from arbima.diagnostics.correlogram import partial_autocorrelations
from arbima.interval.enclosures.correlations import certified_correlations
from arbima.model.inputs.numbers import Values
from arbima.model.inputs.selection import IdentifyOptions
from arbima.model.inputs.series import Series
from arbima.model.results.identification import Identification
from arbima.model.results.parts import NOT_REQUESTED, Quantity
from arbima.operations.clock import start_clock
from arbima.preparation.frequency import natural_period
from arbima.preparation.prepare import checked, difference, prepare
from arbima.selection.differencing import choose_differencing, without_nan
from arbima.selection.identification import (
    differenced_model,
    differenced_values,
    identification_warnings,
    lag_count,
    summarise,
    with_gaps,
)
from arbima.selection.search_space import own_pointers
from arbima.selection.seasonality import seasonal_strength
from arbima.selection.suggestions import bands, sample_acf, suggest
from arbima.selection.transfers.cross_correlations import Correlated, cross_correlations, undifferenced_warning
from arbima.selection.unit_roots import adf, kpss


def identify(series: "Series | Values", options: IdentifyOptions | None = None) -> Identification:
    """Describes the series after the differencing that `options` asks for, and suggests models for it."""
    series = checked(series)
    options = options or IdentifyOptions()
    deadline = start_clock(options.time_limit)
    period = options.period or natural_period(series.frequency)
    with own_pointers():
        model = differenced_model(series, period, options)
        level = prepare(Series(series.values), replace(model, order=[0, 0, 0], seasonal_order=None), spare=1)
        values, centre, scale = differenced_values(level, model)
    present = without_nan(values)
    lags = lag_count(len(values), options.lags)
    acf = sample_acf(values, lags) if present.any() else np.zeros(0)
    levels = with_gaps(level)
    differencing = choose_differencing(levels, period, least=(options.differences, options.seasonal_differences))
    steps = [1] * differencing.differences + [period] * differencing.seasonal_differences
    correlated = Correlated()
    if options.wants("cross_correlations"):
        correlated = cross_correlations(series, values, model, period, options.lags, deadline)
    needed = (differencing.differences, differencing.seasonal_differences)
    if correlated.each and needed != (options.differences, options.seasonal_differences):
        correlated.warnings.append(undifferenced_warning(*needed))
    result = Identification(
        period=period,
        box_cox_power=None if model.power is None else float(model.power),
        summary=summarise(present, len(values), centre, scale),
        acf=[Quantity(x) for x in acf.tolist()],
        pacf=[Quantity(x) for x in partial_autocorrelations(acf).tolist()] if options.wants("pacf") else [],
        bands=bands(acf, len(present)),
        kpss=kpss(present) if options.wants("kpss") else None,
        adf=adf(present) if options.wants("adf") else None,
        seasonal_strength=seasonal_strength(values, period) if options.wants("seasonal_strength") else None,
        suggested_differencing=differencing,
        suggested_models=suggest(difference(levels, steps), period, differencing)
        if options.wants("suggested_models")
        else [],
        certificate=NOT_REQUESTED,
        warnings=[],
        cross_correlations=correlated.each,
    )
    result.warnings.extend(identification_warnings(series, result, options) + correlated.warnings)
    if not options.certify:
        return result
    design = replace(level, series=series, model=model)
    return certified_correlations(result, design, (~np.isnan(values)).tolist(), options.digits, deadline)
