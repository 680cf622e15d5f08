"""Enclosing the sums of a forecast over spans of leads."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from flint import arb

from arbima.interval.arithmetic.balls import total as sum_of
from arbima.interval.arithmetic.ladder import check_time
from arbima.interval.forms.prediction import Prediction
from arbima.model.inputs.options import ForecastOptions, Span
from arbima.model.results.forecasts import Forecast, Step, Total

# From a total in doubles, dressed as a step, and the steps that it adds up (from 0), to the same with enclosures.
EncloseSum = Callable[[Step, Sequence[int]], Step]


def with_enclosed_totals(table: Forecast, options: ForecastOptions, enclose: EncloseSum) -> Forecast:
    """Returns `table`, whose steps are enclosed already, with its totals enclosed as those are.

    It is for a model with no transform. A sum of jointly normal values is normal, so its prediction limits and
    quantiles follow from its mean and standard error as a step's do.
    """
    return replace(table, totals=[_enclosed(total, table, options, enclose) for total in table.totals])


def _enclosed(total: Total, table: Forecast, options: ForecastOptions, enclose: EncloseSum) -> Total:
    check_time()
    summed = options.steps_in(Span(total.first, total.last))
    if len(summed) == 1:
        proved = table.steps[summed[0]]
    else:
        proved = enclose(Step(total.last, None, total.mean, total.std_error, total.limits, total.quantiles), summed)
    total = replace(total, mean=proved.mean, std_error=proved.std_error)
    if table.limits_from != "model":  # its prediction limits and quantiles are statistics of doubles
        return total
    return replace(total, limits=proved.limits, quantiles=proved.quantiles)


def wide_variance_of_sum(joint: Prediction | None, variances: Sequence[arb], summed: Sequence[int]) -> arb:
    """Returns a ball that holds the variance, over σ², of a sum whose parameters lie in wide balls.

    `joint` can then be loose, or missing, so two bounds that always hold are used too. The last step's own shock
    enters no other step, so the variance is at least 1. The standard error of a sum is at most the sum of the steps'.
    """
    least = arb(1)
    largest_error = sum_of(variances[step].abs_upper().sqrt() for step in summed)
    most = (largest_error * largest_error).abs_upper()
    direct = arb.nan() if joint is None else joint.variance_of_sum(summed)
    if direct.is_finite():
        least = max(least, direct.lower())
        most = min(most, direct.upper())
    return least.union(most)
