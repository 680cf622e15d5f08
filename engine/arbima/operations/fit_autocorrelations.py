"""Fitting a model to published autocorrelations, by either moment method."""

from collections.abc import Iterable
from dataclasses import replace
from decimal import Decimal

from arbima.answers.autocorrelations import describe_matched
from arbima.answers.uncertain import widen_autocorrelations
from arbima.estimators.matching import modified_moments, moments
from arbima.estimators.matching.series import MomentProblem, check_model
from arbima.interval.enclosures.correlations import certified_autocorrelation_fit
from arbima.model.errors import ArbimaError, require
from arbima.model.inputs.autocorrelations import AutocorrelationOptions
from arbima.model.inputs.numbers import Number, as_decimal
from arbima.model.inputs.options import Method
from arbima.model.inputs.spec import Model
from arbima.model.results.autocorrelations import AutocorrelationFit
from arbima.operations.clock import start_clock
from arbima.preparation.layout import Layout

_MOST_OBSERVATIONS = 10**15


def fit_autocorrelations(
    autocorrelations: Iterable[Number], observations: int, model: Model, options: AutocorrelationOptions | None = None
) -> AutocorrelationFit:
    """Fits the AR and MA coefficients to the autocorrelations, from lag 1, of a differenced series of that length.

    Lags past p + q play no part. Raises ArbimaError for a request that cannot be served.
    """
    options = options or AutocorrelationOptions()
    deadline = start_clock(options.time_limit)
    layout = _layout(model, options)
    r = _read(autocorrelations, layout.arma_size)
    problem = MomentProblem(layout, _count(observations, model, layout), options.for_fit())
    method = moments if options.method == Method.MOMENTS else modified_moments
    result = describe_matched(r, problem, method.fit_correlations)
    if as_decimal(options.uncertainty or 0):
        return widen_autocorrelations(result, r, problem, options, deadline)
    return certified_autocorrelation_fit(result, r, layout, problem.options, deadline) if options.certify else result


def _layout(model: Model, options: AutocorrelationOptions) -> Layout:
    """The mean and any transform belong to the series, and leave the fit to its autocorrelations as it is."""
    for name in ("mean", "constant"):
        require(
            name not in model.fixed,
            f"Autocorrelations say nothing of the {name}. Leave it out.",
            f"/model/fixed/{name}",
        )
    layout = Layout.of(replace(model, include_mean=False))
    check_model(model, layout, options.method)
    return layout


def _read(autocorrelations: Iterable[Number], needed: int) -> list[Decimal]:
    """From lag 0."""
    r = [as_decimal(value, f"/autocorrelations/{index}") for index, value in enumerate(autocorrelations)]
    for index, value in enumerate(r):
        detail = f"An autocorrelation lies strictly between -1 and 1; {value} does not. The list starts at lag 1."
        require(value.copy_abs() < 1, detail, f"/autocorrelations/{index}")
    detail = f"The model needs the autocorrelations at lags 1 to p + q = {needed}, and there are {len(r)}."
    require(len(r) >= needed, detail, "/autocorrelations")
    return [Decimal(1), *r[:needed]]


def _count(observations: int, model: Model, layout: Layout) -> int:
    whole = observations <= _MOST_OBSERVATIONS and observations % 1 == 0
    require(whole, f"observations is a whole number, up to {_MOST_OBSERVATIONS:.0e}.", "/observations")
    needed = layout.arma_size + 2
    if observations < needed:
        detail = f"{model} needs at least {needed} observations, and there are {observations}. Choose a smaller model."
        raise ArbimaError("too_few_observations", detail, "/observations")
    return int(observations)
