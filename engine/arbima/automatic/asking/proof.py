"""Handing an automatic forecast to its proof."""

from dataclasses import replace

from arbima.automatic.asking.distribution import Combination
from arbima.automatic.asking.export import stored_members
from arbima.forecasting.doubles import DOUBLES
from arbima.interval.enclosures.combination import Formula, certified_combination
from arbima.model.inputs.options import Deadline, ForecastOptions, ProofOptions
from arbima.model.results.automatic import AutoForecast
from arbima.model.results.forecasts import Step
from arbima.model.results.parts import Limits, Quantity


def proved(
    plain: AutoForecast, combination: Combination, options: ForecastOptions, proof: ProofOptions, deadline: Deadline
) -> AutoForecast:
    """Returns it with each mean enclosed, or with the reason why not."""
    setting = combination.setting
    model = setting.model
    members = [member for scale in model.scales for member in stored_members(setting, scale)]
    formula = Formula(members, model.bounds, model.margin, model.lowest, combination.shares.tolist())
    result = certified_combination(plain, setting.series, formula, options, proof, deadline)
    pairs = zip(plain.forecast.steps, result.forecast.steps, strict=True)
    steps = [_with_limits_around(step, before.mean.estimate) for before, step in pairs]
    return replace(result, forecast=replace(result.forecast, steps=steps))


def _with_limits_around(step: Step, before: float) -> Step:
    """A proof can move a mean by a rounding error, which is past its limits where a series has no noise."""
    mean = step.mean.estimate

    def moved(end: Quantity | None, side: int) -> Quantity | None:
        was_passed = end is not None and side * before <= side * end.estimate < side * mean
        return DOUBLES.quantity(mean) if was_passed else end

    limits = [Limits(ends.level, moved(ends.lower, -1), moved(ends.upper, 1)) for ends in step.limits]
    return replace(step, limits=limits)
