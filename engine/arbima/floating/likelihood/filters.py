"""The rows of a problem at given denominators, and the criterion's derivatives by those denominators."""

from arbima.floating.jit import hot, lean
from arbima.floating.likelihood.arrays import NOISE_FACTORS, Problem, Work
from arbima.floating.vectors import add, assign, clear, dot, flushed
from arbima.model.inputs.numbers import FloatArray


@lean
def apply_filters(problem: Problem, work: Work, point: FloatArray) -> None:
    """Sets `work.outputs` and `work.rows`. `point` is arma followed by delta."""
    for place in range(len(problem.inputs)):
        low = problem.bounds[NOISE_FACTORS + place]
        high = problem.bounds[NOISE_FACTORS + place + 1]
        _divide(problem.inputs[place], point[low:high], work.outputs[place])
    for row in range(len(work.rows)):
        assign(work.rows[row], problem.rows[row])
    for tap in problem.taps:
        add(work.rows[tap["row"]], tap["weight"], work.outputs[tap["filter"], tap["start"] :])
        add(work.rows[tap["row"]], -tap["weight"], problem.inputs[tap["filter"], tap["start"] :])


@lean
def filters_adjoint(
    problem: Problem, work: Work, point: FloatArray, ar: FloatArray, by_filtered: FloatArray, gradient: FloatArray
) -> None:
    """Sets the gradient's entries for delta, from the derivatives by φ(B) times the disturbance.

    The derivative of an output v by δₖ is Bᵏv/δ(B).
    """
    by_disturbance = work.scratch[0, : len(work.weights)]
    clear(by_disturbance)
    for lag in range(len(ar)):
        if ar[lag] != 0.0:
            add(by_disturbance, ar[lag], by_filtered[lag:])
    slopes = work.scratch[1]
    for place in range(len(problem.inputs)):
        low = problem.bounds[NOISE_FACTORS + place]
        high = problem.bounds[NOISE_FACTORS + place + 1]
        _divide(work.outputs[place], point[low:high], slopes)
        clear(gradient[low:high])
        for tap in problem.taps:
            if tap["filter"] == place:
                weight = tap["weight"] * work.mix[-1, tap["row"]]
                for lag in range(1, high - low + 1):
                    gradient[low + lag - 1] += weight * dot(by_disturbance, slopes[tap["start"] - lag :])


@hot
def _divide(values: FloatArray, denominator: FloatArray, quotient: FloatArray) -> None:
    """Sets `quotient` to the values over δ(B), where before the first they always had that value."""
    at_one = 1.0
    for coefficient in denominator:
        at_one -= coefficient
    quotient[0] = values[0] / at_one
    for t in range(1, len(values)):
        total = values[t]
        for lag in range(1, len(denominator) + 1):
            total += denominator[lag - 1] * quotient[max(t - lag, 0)]
        quotient[t] = flushed(total)
