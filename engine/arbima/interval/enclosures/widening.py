"""Putting the ranges of uncertain data around the estimates of the data as written."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal
from functools import cache, lru_cache

from flint import arb

from arbima.interval.arithmetic.balls import ball, enclosure, total
from arbima.interval.arithmetic.ladder import check_time
from arbima.interval.claims import (
    Among,
    Claim,
    Inputs,
    Optimum,
    Remark,
    Values,
    forecast_remarks,
)
from arbima.interval.data import Coefficients
from arbima.interval.enclosures.report import Balls, Steps, at_every_origin
from arbima.interval.enclosures.totals import wide_variance_of_sum, with_enclosed_totals
from arbima.interval.forms.prediction import Prediction, predict_jointly
from arbima.interval.terms import regression_balls
from arbima.interval.uncertain.data import UncertainData, unless_too_wide
from arbima.interval.uncertain.fits import Ranges
from arbima.interval.uncertain.prediction import Cover, Forecaster, ParameterBox, standard_error
from arbima.model.errors import ArbimaError
from arbima.model.inputs.options import FitOptions, ForecastOptions, Method
from arbima.model.results.autocorrelations import AutocorrelationFit
from arbima.model.results.fits import Fit
from arbima.model.results.forecasts import Forecast, Quantile, Step
from arbima.model.results.parts import Certificate, Enclosure, Limits, Notice, Parameter, Quantity, Verdict
from arbima.preparation.layout import Layout

_SOLUTIONS = {Method.MOMENTS: Values.MOMENT_SOLUTION, Method.MODIFIED_MOMENTS: Values.FIXED_POINT}
_OPTIMA = {
    Method.MAXIMUM_LIKELIHOOD: Optimum("maximum", "the exact Gaussian likelihood", strict=False),
    Method.UNCONDITIONAL_LEAST_SQUARES: Optimum("minimum", "the exact unconditional sum of squares", strict=False),
    Method.CONDITIONAL_LEAST_SQUARES: Optimum("minimum", "the conditional sum of squares", strict=False),
}
_EVERY_MODEL = Notice(
    "coefficients_not_narrowed",
    "Over this uncertainty the MA coefficients could be confined only to the invertible models, so their enclosures "
    "say no more than that, and the forecasts have none. Each sensitivity shows how far they were seen to move.",
)


def widened(plain: Quantity, value: arb | None, digits: int, signed: bool = True) -> Quantity:
    """Without `signed`, the result is known not to be negative."""
    return _around(plain, None if value is None else enclosure(value, digits), signed)


def widened_fit(fit: Fit, data: UncertainData, ranges: Ranges, options: FitOptions) -> Fit:
    digits = options.digits
    trace = fit.moments
    forecast = fit.forecast
    if trace is not None:
        pairs = enumerate(zip(trace.autocovariances, ranges.autocovariances, strict=True))
        trace = replace(trace, autocovariances=[widened(*pair, digits, signed=lag > 0) for lag, pair in pairs])
    if forecast is not None and options.forecast is not None and ranges.region is not None:
        parameters = data.at(ranges.free), ranges.region
        forecast = widened_forecast(forecast, data, parameters, ranges.sigma2, options.forecast, digits)
    return replace(
        fit,
        parameters=_parameters(fit.parameters, data.layout, ranges, digits),
        constant=widened(fit.constant, ranges.constant if data.layout.has_mean else arb(0), digits),
        sigma2=widened(fit.sigma2, ranges.sigma2, digits, signed=False),
        sum_of_squares=widened(fit.sum_of_squares, ranges.sum_of_squares, digits, signed=False),
        log_likelihood=fit.log_likelihood and widened(fit.log_likelihood, ranges.log_likelihood, digits),
        certificate=_certificate(
            fit.method, Inputs.of(data.design), ranges, forecast_remarks(data.model, options.forecast)
        ),
        forecast=forecast,
        moments=trace,
        warnings=[*fit.warnings, _EVERY_MODEL] if ranges.region is None else fit.warnings,
    )


def widened_autocorrelation_fit(
    fit: AutocorrelationFit, layout: Layout, ranges: Ranges, digits: int
) -> AutocorrelationFit:
    return replace(
        fit,
        parameters=_parameters(fit.parameters, layout, ranges, digits),
        variance_ratio=widened(fit.variance_ratio, ranges.sigma2, digits, signed=False),
        certificate=_certificate(fit.method, Inputs("autocorrelations", uncertain=True), ranges),
    )


def widened_forecast(
    table: Forecast,
    data: UncertainData,
    parameters: tuple[Coefficients, ParameterBox | Cover],
    sigma2: arb,
    options: ForecastOptions,
    digits: int,
) -> Forecast:
    """A step whose balls are unbounded, or cross the edge of a Box-Cox transform, is left without enclosures."""
    regressors = regression_balls(data.design.series.extended(options.horizon, options.regressors), data.model)
    coefficients, region = parameters
    builder = Steps(_WideBalls(digits), options, data.model.power, 1.0)

    def one(plain: Step, mean: arb, variance: arb) -> Step:
        check_time()
        with suppress(ArbimaError):
            if wide := unless_too_wide(lambda: builder.step(plain.lead, None, mean, standard_error(sigma2, variance))):
                return _merged(plain, wide)
        return plain

    length = len(data.design.series)

    @lru_cache(maxsize=1)  # the totals ask again for the last origin
    def predict(origin: int) -> tuple[list[arb], list[arb]]:
        if isinstance(region, ParameterBox):
            return Forecaster(data, coefficients, region, options.horizon, regressors).predict(origin)
        # The earlier origins share the effort of one, or they would use up the time and lose the whole proof.
        share = 1.0 if origin == length else 1 / options.backward_origin
        return region.predict(origin, options.horizon, regressors, share)

    def each(origin: int, steps: list[Step]) -> list[Step]:
        return unless_too_wide(lambda: list(map(one, steps, *predict(origin)))) or steps

    @cache
    def jointly() -> Prediction | None:
        return unless_too_wide(lambda: predict_jointly(data.wide, coefficients, length, options.horizon, regressors))

    def one_sum(plain: Step, summed: Sequence[int]) -> Step:
        means, variances = predict(length)
        mean = total(means[step] for step in summed)
        return one(plain, mean, wide_variance_of_sum(jointly(), variances, summed))

    table = at_every_origin(table, length, each)
    if data.model.power is not None or not any(step.mean.enclosure for step in table.steps):
        return table
    return with_enclosed_totals(table, options, one_sum)


def _certificate(method: Method, inputs: Inputs, ranges: Ranges, remarks: tuple[Remark, ...] = ()) -> Certificate:
    if method in _SOLUTIONS:
        claim = Claim(_SOLUTIONS[method], inputs, remarks)
    else:
        constrained = ranges.caps and ranges.invertibility is not Verdict.PROVED
        among = Among.NO_ESTIMATED_MA_ROOT_INSIDE if constrained else Among.ALL
        claim = Claim(replace(_OPTIMA[method], among=among), inputs, (Remark.OTHER_OPTIMA, *remarks))
    return claim.certificate(Verdict.PROVED, ranges.invertibility)


def _parameters(plain: list[Parameter], layout: Layout, ranges: Ranges, digits: int) -> list[Parameter]:
    free = iter(ranges.free)
    values = [(next(free) if slot.fixed is None else ball(slot.fixed)) * slot.sign for slot in layout.slots]
    bounds = [
        _capped(enclosure(x, digits), ranges.caps.get(s.index)) for x, s in zip(values, layout.slots, strict=True)
    ]
    return [replace(p, value=_around(p.value, ends)) for p, ends in zip(plain, bounds, strict=True)]


def _capped(bounds: Enclosure, cap: int | None) -> Enclosure:
    if cap is None:
        return bounds
    return Enclosure(max(bounds.lower, str(-cap), key=Decimal), min(bounds.upper, str(cap), key=Decimal))


class _WideBalls(Balls):
    def quantity(self, value: arb, scale: float) -> Quantity:
        return Quantity(0.0, enclosure(value, self.digits))


def _merged(plain: Step, wide: Step) -> Step:
    def end(before: Quantity | None, after: Quantity | None) -> Quantity | None:
        return before and _around(before, after.enclosure if after else None)

    pairs = zip(plain.limits, wide.limits, strict=True)
    quantiles = zip(plain.quantiles, wide.quantiles, strict=True)
    return replace(
        plain,
        mean=_around(plain.mean, wide.mean.enclosure),
        std_error=_around(plain.std_error, wide.std_error.enclosure, signed=False),
        limits=[Limits(a.level, end(a.lower, b.lower), end(a.upper, b.upper)) for a, b in pairs],
        quantiles=[Quantile(a.probability, end(a.value, b.value)) for a, b in quantiles],
    )


def _around(plain: Quantity, bounds: Enclosure | None, signed: bool = True) -> Quantity:
    """An uncertainty below the error of doubles can leave the estimate outside; the nearer end is then a better one."""
    if bounds is None:
        return Quantity(plain.estimate)
    if not signed and Decimal(bounds.lower) < 0:
        bounds = Enclosure("0", bounds.upper)
    return Quantity(min(max(plain.estimate, float(bounds.lower)), float(bounds.upper)), bounds)
