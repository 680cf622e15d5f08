"""The Chandrasekhar recursions for polynomials of degree two or less, with the whole state held in registers.

These are the commonest models. Arguments and results are those of chandrasekhar.py. The gain is `variance`, `near`
and `far`; its change is `now` and `then`. An assignment to several names is one step of a recursion, in which each new
value is made from the old ones.
"""

from arbima.floating.jit import hot
from arbima.floating.likelihood.chandrasekhar import SETTLED
from arbima.floating.vectors import flushed
from arbima.model.inputs.numbers import FloatArray

WIDTH = 3
# Flushing at every step would lengthen the chain of dependent instructions.
_FLUSH_EVERY = 64


@hot
def forward(errors: FloatArray, weights: FloatArray, gain: FloatArray, change: FloatArray, first: int) -> int:
    length = len(weights)
    far = gain[2]
    start = (gain[0], gain[1], change[0], change[1])
    variance, near, now, then = start
    t = 0
    for row in range(len(errors)):
        values = errors[row]
        t = max(first, 0)
        variance, near, now, then = start
        weight = 1.0 / variance
        error = values[t]
        ahead = values[t + 1]
        while t < length and abs(now) + abs(then) >= SETTLED:
            values[t] = error
            weights[t] = weight
            step = flushed(error) * weight
            error = ahead - near * step
            ahead = values[t + 2] - far * step
            partial = now * weight
            change[t] = partial
            variance -= now * now * weight
            now = then - partial * near
            near = near - partial * then
            then = -partial * far
            weight = 1.0 / variance
            t += 1
        near_gain = near * weight
        far_gain = far * weight
        for later in range(t, length):
            values[later] = error
            weights[later] = weight
            error, ahead = ahead - near_gain * error, values[later + 2] - far_gain * error
            if later % _FLUSH_EVERY == 0:
                error = flushed(error)
                ahead = flushed(ahead)
        values[length] = error
        values[length + 1] = ahead
    gain[0] = variance
    gain[1] = near
    change[t] = now
    change[t + 1] = then
    return t if t > first else 0


@hot
def backward(
    errors: FloatArray,
    by_errors: FloatArray,
    weights: FloatArray,
    by_variances: FloatArray,
    gain: FloatArray,
    by_gain: FloatArray,
    change: FloatArray,
    by_change: FloatArray,
    first: int,
    rotations: int,
) -> None:
    length = len(weights)
    far = gain[2]
    for row in range(len(errors)):
        values = errors[row]
        by_values = by_errors[row]
        share = 0.0 if row else 1.0  # the variances count once, and not for each row
        near = gain[1]
        now = change[rotations]
        then = change[rotations + 1]
        weight = 1.0 / gain[0]
        by_variance = by_near = by_far = by_now = by_then = 0.0
        one_on = two_on = 0.0  # the derivatives by the next two values
        near_gain = near * weight
        far_gain = far * weight
        for back in range(length - max(first, rotations)):
            t = max(length - 1 - back, 0)  # the compiler then drops its checks for negative indices
            by_variance += share * by_variances[t]
            by_near -= one_on * values[t]
            by_far -= two_on * values[t]
            rest = by_values[t] - far_gain * two_on
            one_on, two_on = rest - near_gain * one_on, one_on
            by_values[t] = one_on
            if back % _FLUSH_EVERY == 0:
                one_on = flushed(one_on)
                two_on = flushed(two_on)
        by_near = by_near * weight
        by_far = by_far * weight
        by_variance -= near_gain * by_near + far_gain * by_far
        for back in range(rotations):
            t = max(rotations - 1 - back, 0)
            partial = change[t]
            weight = weights[t]
            near = (near + partial * now) * (1.0 / ((1.0 - partial) * (1.0 + partial)))
            then = now + partial * near
            now = partial / weight
            by_partial = -(by_near * then + by_now * near + by_then * far) * weight
            step = flushed(values[t]) * weight
            by_step = -(one_on * near + two_on * far) * weight
            by_far -= partial * by_then + two_on * step
            by_then = by_now - partial * by_near
            by_near = by_near - partial * by_now - one_on * step
            by_now = by_partial - 2 * partial * by_variance
            by_variance += partial * (partial * by_variance - by_partial) + share * by_variances[t] - by_step * step
            one_on, two_on = by_values[t] + by_step, one_on
            by_values[t] = one_on
        by_gain[0] += by_variance
        by_gain[1] += by_near
        by_gain[2] += by_far
        by_change[0] += by_now
        by_change[1] += by_then
