"""A criterion and its analytic gradient, with the regression coefficients and the gap corrections profiled out."""

import math

from arbima.floating.jit import hot, inlined, lean
from arbima.floating.likelihood import chandrasekhar, kalman, narrow
from arbima.floating.likelihood.arrays import GAIN, STEPS, Problem, Work, polynomial_length
from arbima.floating.likelihood.filters import apply_filters, filters_adjoint
from arbima.floating.likelihood.kalman import AR, ECHO, HALF, MA
from arbima.floating.spectrum import half_spectrum, half_spectrum_adjoint
from arbima.floating.vectors import TINY, add, add_product, assign, clear, dot
from arbima.model.inputs.numbers import FloatArray, IntArray

# A row with a smaller sum of squares is round-off, and explains nothing.
_NOTHING = 1e-24
# The filters lose as many digits as γ₀/σ² has, and an optimiser would exploit the noise.
_LARGEST_VARIANCE = 1e13
_LARGEST_WEIGHT = 1.01


@inlined
def objective(problem: Problem, work: Work, arma: FloatArray, gradient: FloatArray) -> tuple[float, float]:
    """(m/2) log(S/m), plus half the log determinant for the likelihood, or infinity at a bad point; and that log."""
    log_det, rotations = sweep(problem, work, arma)
    if math.isnan(log_det) or work.polynomials[HALF, 0] > _LARGEST_VARIANCE:
        return math.inf, log_det
    orthogonalise(work.errors, work.weights, work.mix, work.norms)
    for row in range(problem.flat):
        log_det += math.log(work.norms[row])
    value = problem.terms * math.log(max(work.norms[-1], TINY) / problem.terms) / 2
    if problem.determinant:
        value += log_det / 2
    _sweep_adjoint(problem, work, rotations)
    if len(problem.taps):
        ar = work.polynomials[AR, : polynomial_length(problem, 0)]
        filters_adjoint(problem, work, arma, ar, work.by_errors[_rows_that_count(problem) - 1], gradient)
    for side in range(2):
        _expand_adjoint(arma, problem.bounds, side, problem.period, work.by_polynomials[AR + side], gradient)
    if not math.isfinite(value + work.norms[-1] + dot(gradient, gradient)):
        value = math.inf
    return value, log_det


@lean
def sweep(problem: Problem, work: Work, arma: FloatArray) -> tuple[float, int]:
    """Sets the innovations and their weights. Returns the sum of their log variances, and the filter's rotations.

    The sum is NaN if the AR part is not stationary, or if round-off has taken over.
    """
    polynomials = work.polynomials
    weights = work.weights
    for side in range(2):
        _expand(arma, problem.bounds, side, problem.period, polynomials[AR + side])
    ar = polynomials[AR, : polynomial_length(problem, 0)]
    ma = polynomials[MA, : polynomial_length(problem, 1)]
    half = polynomials[HALF, : max(len(ar), len(ma))]
    if problem.exact and not half_spectrum(ar, ma, half, polynomials[STEPS, : len(ar)]):
        return math.nan, 0
    if len(problem.taps):
        apply_filters(problem, work, arma)
    for row in range(len(work.errors)):
        clear(work.errors[row])
        add_product(work.errors[row], ar, work.rows[row])
    if len(problem.missing):
        clear(polynomials[ECHO])
        add_product(polynomials[ECHO], problem.differencing, ar)
        kalman.forward(work.errors, work.variances, problem.missing, polynomials, work.state)
        for t in range(len(weights)):
            weights[t] = 0.0 if problem.missing[t] else 1.0 / work.variances[t]
        return _log_variances(weights, len(weights)), 0
    gain = polynomials[GAIN]
    change = work.state[0]
    assign(gain, polynomials[HALF if problem.exact else MA])
    clear(change[: narrow.WIDTH if len(gain) == narrow.WIDTH else len(change)])
    if problem.exact:
        assign(change, half[1:])
        add(gain, half[0], ar)
        add(change, -half[0], ar[1:])
    if len(gain) == narrow.WIDTH:
        rotations = narrow.forward(work.errors, weights, gain, change, problem.first)
    else:
        rotations = chandrasekhar.forward(work.errors, weights, gain, change, problem.first)
    return _log_variances(weights, rotations), rotations


@lean
def _log_variances(weights: FloatArray, changing: int) -> float:
    """All the weights after the first `changing` are alike. No true variance is below 1."""
    total = 0.0
    product = 1.0
    for weight in weights[:changing]:
        if not 0.0 <= weight < _LARGEST_WEIGHT:
            return math.nan
        product *= weight if weight else 1.0
        if product < TINY:
            total -= math.log(product)
            product = 1.0
    if changing < len(weights):
        if not 0.0 <= weights[changing] < _LARGEST_WEIGHT:
            return math.nan
        total -= (len(weights) - changing) * math.log(weights[-1])
    return total - math.log(product)


@hot
def orthogonalise(errors: FloatArray, weights: FloatArray, mix: FloatArray, norms: FloatArray) -> None:
    """Weighted Gram-Schmidt. Row i becomes mix[i] times the old rows, with sum of squares norms[i].

    So the last row becomes the residuals, its norm is S, and its mix is minus the regression coefficients.
    """
    for i in range(len(errors)):
        clear(mix[i])
        mix[i, i] = 1.0
        for j in range(i + 1):
            total = 0.0
            for t in range(len(weights)):
                total += weights[t] * errors[i, t] * errors[j, t]
            if j == i:
                norms[i] = total
            elif norms[j] > _NOTHING:
                add(errors[i], -total / norms[j], errors[j])
                add(mix[i], -total / norms[j], mix[j])


@lean
def _rows_that_count(problem: Problem) -> int:
    """The determinant depends on the gaps' rows, and S on the last, which moves up beside them."""
    return problem.flat + 1 if problem.determinant else 1


@lean
def _sweep_adjoint(problem: Problem, work: Work, rotations: int) -> None:
    """Sets the derivatives by the two expanded polynomials. By the envelope theorem, `mix` counts as constant."""
    polynomials = work.polynomials
    by = work.by_polynomials
    ar = polynomials[AR, : polynomial_length(problem, 0)]
    ma = polynomials[MA, : polynomial_length(problem, 1)]
    half = polynomials[HALF, : max(len(ar), len(ma))]
    by_ar = by[AR, : len(ar)]
    for row in range(len(by)):
        clear(by[row])
    count = _rows_that_count(problem)
    last = len(work.errors) - 1
    errors = work.errors[:count]
    by_errors = work.by_errors[:count]
    _seed(problem, work, count)
    if len(problem.missing):
        kalman.backward(errors, by_errors, work.by_variances, problem.missing, polynomials, work.state, by)
        for lag in range(len(ar)):
            by_ar[lag] += dot(problem.differencing, by[ECHO, lag:])
    else:
        by_gain = by[HALF if problem.exact else MA]
        by_change = work.state[1]
        clear(by_change[: rotations + len(by_gain)])
        weights = work.weights
        by_variances = work.by_variances
        gain = polynomials[GAIN]
        change = work.state[0]
        arguments = errors, by_errors, weights, by_variances, gain, by_gain, change, by_change, problem.first, rotations
        if len(by_gain) == narrow.WIDTH:
            narrow.backward(*arguments)
        else:
            chandrasekhar.backward(*arguments)
        if problem.exact:
            add(by_ar, half[0], by_gain)
            add(by_ar[1:], -half[0], by_change)
            by_gain[0] += dot(ar, by_gain) - dot(ar[1:], by_change)
            add(by_gain[1:], 1.0, by_change)
    if problem.exact:
        by_half = by[HALF, : len(half)]
        by_ma = by[MA, : len(ma)]
        half_spectrum_adjoint(half, polynomials[STEPS, : len(ar)], ma, by_half, by_ar, by_ma)
    for row in range(count):
        mix = work.mix[last if row == count - 1 else row]
        _filter_adjoint(problem, work.rows, mix, by_errors[row], work.by_variances, by_ar)


@hot
def _seed(problem: Problem, work: Work, count: int) -> None:
    """The derivatives of the criterion by the innovations of `count` rows, and by the variances."""
    weights = work.weights
    by_variances = work.by_variances
    last = len(work.errors) - 1
    if count - 1 < last:
        assign(work.errors[count - 1], work.errors[last])
    by_log_det = 0.5 if problem.determinant else 0.0
    for t in range(len(weights)):
        by_variances[t] = by_log_det * weights[t]
    for row in range(count):
        factor = problem.terms / max(work.norms[last], TINY) if row == count - 1 else 1.0 / work.norms[row]
        errors = work.errors[row]
        by_errors = work.by_errors[row]
        for t in range(len(weights)):
            scaled = errors[t] * weights[t]
            by_errors[t] = factor * scaled
            by_variances[t] -= 0.5 * factor * scaled * scaled


@hot
def _filter_adjoint(
    problem: Problem, rows: FloatArray, mix: FloatArray, by_filtered: FloatArray, scratch: FloatArray, by_ar: FloatArray
) -> None:
    """What reaches φ through φ(B) applied to one mix of the rows."""
    series = scratch if len(mix) > 1 else rows[0]
    if len(mix) > 1 and len(by_ar) > 1:
        clear(series)
        for row in range(len(mix)):
            if mix[row] != 0.0:
                add(series, mix[row], rows[row])
    for lag in range(1, len(by_ar)):
        if lag % problem.period <= problem.bounds[1]:  # the product of the two factors has no other lags
            by_ar[lag] += dot(series, by_filtered[lag:])


@lean
def _expand(arma: FloatArray, bounds: IntArray, side: int, period: int, product: FloatArray) -> None:
    """φ(B)Φ(Bˢ) for side 0, θ(B)Θ(Bˢ) for side 1."""
    plain = arma[bounds[side] : bounds[side + 1]]
    seasonal = arma[bounds[side + 2] : bounds[side + 3]]
    clear(product)
    for season in range(len(seasonal) + 1):
        factor = -seasonal[season - 1] if season else 1.0
        product[season * period] += factor
        add(product[season * period + 1 :], -factor, plain)


@lean
def _expand_adjoint(
    arma: FloatArray, bounds: IntArray, side: int, period: int, by_product: FloatArray, gradient: FloatArray
) -> None:
    low = bounds[side]
    high = bounds[side + 1]
    for index in range(low, high):
        gradient[index] = -by_product[index - low + 1]
    for index in range(bounds[side + 2], bounds[side + 3]):
        lag = (index - bounds[side + 2] + 1) * period
        gradient[index] = dot(arma[low:high], by_product[lag + 1 :]) - by_product[lag]
        add(gradient[low:high], arma[index], by_product[lag + 1 :])
