"""Enclosing an automatic forecast: the median of several stored models' forecasts, and what is done to it.

A median never falls when an argument rises. So the medians of the members' lower bounds and of their upper bounds
enclose that of their exact forecasts. The rest of the formula is evaluated in balls.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from statistics import median
from typing import cast

from flint import arb

from arbima.interval.arithmetic.balls import ball, column_balls, quantity, total
from arbima.interval.arithmetic.ladder import certified, check_time, working
from arbima.interval.arithmetic.roots import require_proved_stationary, verdicts
from arbima.interval.claims import Claim, Inputs, MedianOfForecasts, Remark, forecast_remarks
from arbima.interval.data import BallDesign
from arbima.interval.enclosures.forecast import forecast_in_balls
from arbima.interval.enclosures.report import Balls
from arbima.interval.enclosures.uncertain import widen_projection
from arbima.interval.enclosures.widening import widened
from arbima.model.errors import ArbimaError
from arbima.model.inputs.auto_model import Bounds
from arbima.model.inputs.numbers import Number, as_decimal
from arbima.model.inputs.options import Deadline, ForecastOptions, ProofOptions, Span
from arbima.model.inputs.series import Series
from arbima.model.inputs.spec import Model
from arbima.model.results.automatic import AutoForecast
from arbima.model.results.fits import Projection
from arbima.model.results.forecasts import Forecast
from arbima.model.results.parts import Quantity, Reason, Status, Unproved, Verdict
from arbima.preparation.design import Design
from arbima.preparation.prepare import placeholders, prepare_fitted, shock_variance

_SPARE = 8  # digits of each member beyond those of the median and of a double


@dataclass(frozen=True)
class Formula:
    """Each mean is share · max(lowest, the members' median, taken back within the bounds)."""

    members: Sequence[Model]
    bounds: Bounds | None
    margin: Number  # if it is 0, the members model the series itself
    lowest: Number | None
    shares: Sequence[float]  # one for each step

    @cached_property
    def is_opened(self) -> bool:
        return bool(as_decimal(self.margin))

    def opened(self, value: arb) -> arb:
        lower, upper = self._widened_bounds()
        above = arb(0) if lower is None else (value - lower).log()
        return above if upper is None else above - (upper - value).log()

    def applied(self, middle: arb, share: float) -> arb:
        value = self._closed(middle) if self.is_opened else middle
        if self.bounds is not None and self.bounds.upper is not None:
            value = value.min(ball(self.bounds.upper))
        for least in (None if self.bounds is None else self.bounds.lower, self.lowest):
            if least is not None:
                value = value.max(ball(least))
        return value * share

    def _closed(self, value: arb) -> arb:
        lower, upper = self._widened_bounds()
        if lower is None:
            return cast(arb, upper) - (-value).exp()
        return lower + (value.exp() if upper is None else (upper - lower) / (1 + (-value).exp()))

    def _widened_bounds(self) -> tuple[arb | None, arb | None]:
        assert self.bounds is not None
        lower = None if self.bounds.lower is None else ball(self.bounds.lower) - ball(self.margin)
        upper = None if self.bounds.upper is None else ball(self.bounds.upper) + ball(self.margin)
        return lower, upper


class _OpenedDesign(BallDesign):
    """A member's data where the series has bounds. Such a member has no Box-Cox transform."""

    def __init__(self, design: Design, formula: Formula) -> None:
        super().__init__(design)
        assert design.model.box_cox is None
        balls = column_balls(design.series.values)
        self.levels = [formula.opened(balls[source]) for source in placeholders(design.series.values).tolist()]


def certified_combination(
    plain: AutoForecast,
    series: Series,
    formula: Formula,
    options: ForecastOptions,
    proof: ProofOptions,
    deadline: Deadline,
) -> AutoForecast:
    """Only the point forecasts are enclosed: those of the steps, and of the totals."""
    options = replace(options, levels=(), quantiles=(), totals=(), paths=0)
    steps = [replace(step, limits=[], quantiles=[]) for step in plain.forecast.steps]
    bare = replace(plain.forecast, steps=steps, totals=[], paths=[])
    digits = max(proof.digits, 17) + _SPARE
    try:
        designs = _designs(series, formula, options, deadline)
    except Unproved as failure:
        return replace(plain, certificate=failure.certificate)
    if designs[0].series.uncertainties is not None:
        return _widened(plain, bare, designs, formula, options, proof, deadline)

    def attempt() -> AutoForecast:
        ranges = _combined([_exact(design, formula, bare, options, digits) for design in designs], formula)
        scale = max(step.std_error.estimate for step in plain.forecast.steps[:7]) or 1.0
        means = [quantity(value, proof.digits, scale) for value in _with_sums(ranges, plain.forecast, options)]
        return _proved(plain, means, designs, formula, options, Inputs())

    return certified(plain, attempt, digits, deadline)


def _designs(series: Series, formula: Formula, options: ForecastOptions, deadline: Deadline) -> list[Design]:
    if formula.is_opened and (options.point == "mean" or series.uncertainties is not None):
        raise Unproved(Reason.UNSUPPORTED, "with bounds, only the median forecast from exact data is enclosed")
    designs = []
    for member in formula.members:
        with working(64, deadline):
            check_time()
        try:
            designs.append(prepare_fitted(series, member))
        except ArbimaError as error:
            raise Unproved(
                Reason.UNSUPPORTED, f"a member is no model of this series as it stands ({error.code})"
            ) from None
    return designs


def _exact(design: Design, formula: Formula, table: Forecast, options: ForecastOptions, digits: int) -> Forecast:
    data = _OpenedDesign(design, formula) if formula.is_opened else BallDesign(design)
    coefficients = data.at([])
    require_proved_stationary(verdicts(data.layout, [x.value for x in coefficients.arma])[0])
    return forecast_in_balls(data, coefficients, ball(shock_variance(design.model)), options, table, Balls(digits))


def _widened(
    plain: AutoForecast,
    bare: Forecast,
    designs: Sequence[Design],
    formula: Formula,
    options: ForecastOptions,
    proof: ProofOptions,
    deadline: Deadline,
) -> AutoForecast:
    tables = []
    for design in designs:
        # Only the forecast and the certificate of a projection are used.
        member = widen_projection(cast(Projection, replace(plain, forecast=bare)), design, options, proof, deadline)
        if member.certificate.status is not Status.PROVED:
            return replace(plain, certificate=member.certificate)
        tables.append(member.forecast)
    with working(64 + 4 * proof.digits):
        estimates = [step.mean for step in plain.forecast.steps] + [each.mean for each in plain.forecast.totals]
        pairs = zip(estimates, _with_sums(_combined(tables, formula), plain.forecast, options), strict=True)
        signed = formula.lowest is None or as_decimal(formula.lowest) < 0
        means = [widened(mean, value, proof.digits, signed) for mean, value in pairs]
    return _proved(plain, means, designs, formula, options, Inputs.of(*designs))


def _combined(tables: Sequence[Forecast], formula: Formula) -> list[arb]:
    ranges = []
    for share, *steps in zip(formula.shares, *(table.steps for table in tables), strict=True):
        bounds = [step.mean.enclosure for step in steps if step.mean.enclosure is not None]
        assert len(bounds) == len(tables)
        lower = median(Fraction(each.lower) for each in bounds)
        upper = median(Fraction(each.upper) for each in bounds)
        # The formula never falls when the median rises, so its values at the ends enclose all the others.
        ranges.append(formula.applied(ball(lower), share).union(formula.applied(ball(upper), share)))
    return ranges


def _with_sums(means: list[arb], table: Forecast, options: ForecastOptions) -> list[arb]:
    """The steps' means, and then those of the totals."""
    sums = []
    for each in table.totals:
        check_time()
        sums.append(total(means[step] for step in options.steps_in(Span(each.first, each.last))))
    return means + sums


def _proved(
    plain: AutoForecast,
    means: list[Quantity],
    designs: Sequence[Design],
    formula: Formula,
    options: ForecastOptions,
    inputs: Inputs,
) -> AutoForecast:
    remarks = max((forecast_remarks(design.model, options) for design in designs), key=len)
    subject = MedianOfForecasts(
        exact=not remarks,
        lowest=None if formula.lowest is None else as_decimal(formula.lowest),
        bounded=formula.bounds is not None,
        closures=any(share != 1 for share in formula.shares),
    )
    count = len(plain.forecast.steps)
    steps = [replace(step, mean=mean) for step, mean in zip(plain.forecast.steps, means[:count], strict=True)]
    totals = [replace(each, mean=mean) for each, mean in zip(plain.forecast.totals, means[count:], strict=True)]
    if totals:
        remarks = (*remarks, Remark.TOTALS)
    certificate = Claim(subject, inputs, remarks).certificate(Verdict.PROVED)
    return replace(plain, forecast=replace(plain.forecast, steps=steps, totals=totals), certificate=certificate)
