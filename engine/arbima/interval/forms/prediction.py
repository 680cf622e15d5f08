"""The exact finite-sample conditional mean and variance of future values, in balls."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate

from flint import arb, arb_mat

from arbima.interval.arithmetic.balls import check_size, column, total
from arbima.interval.arithmetic.jets import constant
from arbima.interval.arithmetic.ladder import check_time
from arbima.interval.arithmetic.sequences import Terms
from arbima.interval.data import BallDesign, Coefficients, disturbance, regression_terms
from arbima.interval.forms.exact.cost import plan
from arbima.interval.forms.exact.filters import Filters
from arbima.interval.forms.exact.presample import Presample
from arbima.interval.forms.exact.segments import Segments, toeplitz
from arbima.interval.terms import regression_sum
from arbima.model.inputs.series import Series


def with_one_regressor(
    data: BallDesign, coefficients: Coefficients, extended: Series
) -> tuple[Coefficients, list[list[arb]]]:
    """The same model for `predict`, with its regressors summed into one. `extended` runs on to the horizon."""
    first_slope = 1 if data.model.has_mean else 0
    if len(coefficients.beta) == first_slope:
        return coefficients, []
    slopes = data.unfiltered(coefficients.beta)[first_slope:]
    summed = Terms.of(regression_sum(extended, data.model, [slope.value for slope in slopes]), len(extended))
    for filtered in data.filtered_inputs(extended):
        summed += filtered.effect(coefficients.beta, coefficients.delta).value
    return Coefficients(coefficients.arma, [*coefficients.beta[:first_slope], constant(arb(1))]), [summed.balls()]


@dataclass(frozen=True)
class Prediction:
    """Future values on the transformed scale. Their errors are ψ(B)a + Gu, for future shocks a and unknowns u."""

    means: list[arb]
    psi: Terms
    unknowns: tuple[arb_mat, arb_mat] | None  # G, with a row for each step, and the covariance of u over σ²

    def variances(self) -> list[arb]:
        """Returns the variance of each step, over σ²."""
        of_shocks = list(accumulate(weight * weight for weight in self.psi.balls()))
        if self.unknowns is None:
            return of_shocks
        effects, covariance = self.unknowns
        rows = zip(of_shocks, effects.tolist(), (effects * covariance).tolist(), strict=True)
        return [variance + (arb_mat([row]) * column(weighted))[0, 0] for variance, row, weighted in rows]

    def variance_of_sum(self, steps: Sequence[int]) -> arb:
        """Returns the variance, over σ², of the sum over `steps`, which count from 0.

        The shock at step k enters it with the weight Σ ψ(j − k) over the j in `steps`. Those weights, last shock
        first, are the terms of ψ times the steps' indicator read backwards.
        """
        chosen = set(steps)
        indicator = [arb(1) if step in chosen else arb(0) for step in range(len(self.means))]
        count = max(steps) + 1
        weights = self.psi * Terms.of(indicator[:count][::-1], count)
        variance = total(weight * weight for weight in weights.balls())
        if self.unknowns is None:
            return variance
        effects, covariance = self.unknowns
        summed = arb_mat([indicator]) * effects
        return variance + (summed * covariance * summed.transpose())[0, 0]


def predict(
    data: BallDesign, coefficients: Coefficients, origin: int, horizon: int, regressors: Sequence[list[arb]]
) -> tuple[list[arb], list[arb]]:
    """Returns the means of `predict_jointly`, and the variances over σ²."""
    prediction = predict_jointly(data, coefficients, origin, horizon, regressors)
    return prediction.means, prediction.variances()


def predict_jointly(
    data: BallDesign, coefficients: Coefficients, origin: int, horizon: int, regressors: Sequence[list[arb]]
) -> Prediction:
    """Returns the distribution of the future, given the first `origin` values.

    Put a placeholder at each future time, and let c be the future shocks that this implies. The true shocks a
    then differ from c by the placeholders' errors δ, filtered: δ = ψ(B)(a − c), with ψ = θ/(φ·differencing).
    c is linear in the form's unknowns, and a is independent of them.
    """
    model = data.model
    count = origin - model.lost
    gaps = [gap for gap in data.design.gaps.tolist() if gap < origin]
    ends = plan(data, coefficients, count, gaps)
    last = data.levels[origin - 1]
    levels = data.levels[:origin] + [last] * horizon
    terms = regression_terms(levels, [values[: len(levels)] for values in regressors], model)
    filters = Filters(data, coefficients.arma, count, gaps, horizon)
    e = disturbance(*terms, coefficients.beta).value.delayed(filters.presample)
    integrated = (filters.ar.value * data.differencing).reciprocal(horizon)
    psi = filters.ma.value * integrated
    errors = column((psi * (filters.reciprocal * (filters.ar.value * e)).after(filters.length)).balls())
    unknowns = None
    if gaps or filters.presample:
        check_size(4 * horizon * max(filters.state, filters.presample))
        pulled = -filters.collected([filters.pull(e)])
        effects, best, covariance = (
            _state(filters, ends, integrated, pulled) if gaps else _presample(filters, psi, pulled)
        )
        errors += effects * best
        unknowns = (effects, covariance)
    return Prediction([last - miss for miss in errors.entries()], psi, unknowns)


def _presample(filters: Filters, psi: Terms, pulled: arb_mat) -> tuple[arb_mat, arb_mat, arb_mat]:
    """A column of effects on ψ(B)c for each unknown, and their mean and covariance given the data."""
    normal = Presample(filters.sides, filters.presample)
    effects = []
    shocks = filters.reciprocal * filters.ar.value.first(filters.length + psi.length)
    for delay in range(filters.presample):
        check_time()
        effects.append((psi * shocks.after(filters.length - delay)).balls())
    return arb_mat(effects).transpose(), normal.solve(pulled), normal.reciprocal


def _state(
    filters: Filters, ends: Sequence[int], integrated: Terms, pulled: arb_mat
) -> tuple[arb_mat, arb_mat, arb_mat]:
    """The same for the last state s. It adds (θs, cut to its size)/θ to c, so θ cancels in ψ(B)c."""
    normal = Segments(filters, ends, min(filters.state, integrated.length))
    begun = toeplitz(filters.ma.value, range(normal.size), normal.size)
    effects = toeplitz(integrated, range(integrated.length), normal.size) * begun
    return effects, normal.last_state(pulled), normal.covariance
