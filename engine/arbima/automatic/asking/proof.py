"""Handing an automatic forecast to its proof."""

from dataclasses import replace
from typing import TypeVar

from arbima.automatic.asking.distribution import Combination
from arbima.automatic.asking.export import stored_members
from arbima.forecasting.doubles import DOUBLES
from arbima.interval.enclosures.combination import Formula, certified_combination
from arbima.model.inputs.options import Deadline, ForecastOptions, ProofOptions
from arbima.model.results.automatic import AutoForecast
from arbima.model.results.forecasts import Quantile, Step, Total
from arbima.model.results.parts import Limits, Quantity

Part = TypeVar("Part", Step, Total)


def proved(
    plain: AutoForecast, combination: Combination, options: ForecastOptions, proof: ProofOptions, deadline: Deadline
) -> AutoForecast:
    """Returns it with each mean enclosed, or with the reason why not."""
    setting = combination.setting
    model = setting.model
    members = [member for scale in model.scales for member in stored_members(setting, scale)]
    formula = Formula(members, model.bounds, model.margin, model.lowest, combination.shares.tolist())
    result = certified_combination(plain, setting.series, formula, options, proof, deadline)
    steps = list(map(_around_mean, result.forecast.steps, plain.forecast.steps))
    totals = list(map(_around_mean, result.forecast.totals, plain.forecast.totals))
    return replace(result, forecast=replace(result.forecast, steps=steps, totals=totals))


def _around_mean(part: Part, plain: Part) -> Part:
    """A proof can move a mean by a rounding error, which is past its quantiles where a series has no noise."""
    mean = part.mean.estimate
    before = plain.mean.estimate

    def moved(end: Quantity | None) -> Quantity | None:
        was_passed = end is not None and min(before, mean) <= end.estimate <= max(before, mean)
        return DOUBLES.quantity(mean) if was_passed else end

    limits = [Limits(ends.level, moved(ends.lower), moved(ends.upper)) for ends in part.limits]
    quantiles = [Quantile(quantile.probability, moved(quantile.value)) for quantile in part.quantiles]
    return replace(part, limits=limits, quantiles=quantiles)
