"""The innovations of a series without gaps in O(n·r), and their derivatives by running the same steps backwards.

The covariance of φ(B)w has displacement rank two. Each step is then one hyperbolic rotation of two short vectors:
`gain`, which is the innovation variance followed by its covariances with later values, and `change`, which dies away.
This is the Schur form of the Chandrasekhar recursions. A rotation can be undone, so no gains need be stored.

`change` slides along a buffer of the series' length, and leaves each rotation's coefficient behind it.
"""

from arbima.floating.jit import hot
from arbima.floating.vectors import flushed, largest
from arbima.model.inputs.numbers import FloatArray

# The gain moves by the square of `change`, so below this it is constant to the last bit.
SETTLED = 1e-10


@hot
def forward(errors: FloatArray, weights: FloatArray, gain: FloatArray, change: FloatArray, first: int) -> int:
    """Turns each row of `errors` from φ(B)w into innovations, from time `first`, and sets `weights` to 1/variance.

    Returns the number of rotations before the gain settled.
    """
    length = len(weights)
    width = len(gain)
    rotations = length
    weight = 1.0 / gain[0]
    for t in range(length):
        if t % 8 == 0 and t < rotations and largest(change[t : t + width]) < SETTLED:
            rotations = t
        if t < first:
            continue
        weights[t] = weight
        for row in range(len(errors)):
            step = flushed(errors[row, t]) * weight
            for j in range(1, width):
                errors[row, t + j] -= gain[j] * step
        if t < rotations:
            partial = flushed(change[t] * weight)
            gain[0] -= partial * change[t]
            weight = 1.0 / gain[0]
            change[t] = partial
            for j in range(1, width - 1):
                old = gain[j]
                gain[j] = old - partial * change[t + j]
                change[t + j] -= partial * old
            change[t + width - 1] = -partial * gain[width - 1]
    return rotations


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
    """Turns derivatives by the innovations and their variances into those by the inputs of `forward`."""
    width = len(gain)
    for back in range(len(weights) - first):
        t = max(len(weights) - 1 - back, 0)  # the compiler then drops its checks for negative indices
        weight = weights[t]
        by_variance = by_variances[t]
        if t < rotations:
            partial = change[t]
            shrink = 1.0 / ((1.0 - partial) * (1.0 + partial))
            gain[0] = 1.0 / weight
            by_partial = 0.0
            for j in range(1, width):
                old = (gain[j] + partial * change[t + j]) * shrink
                moved = change[t + j] + partial * old
                by_new = by_gain[j]
                by_moved = by_change[t + j]
                by_partial -= by_new * moved + by_moved * old
                gain[j] = old
                change[t + j] = moved
                by_gain[j] = by_new - partial * by_moved
                by_change[t + j] = by_moved - partial * by_new
            change[t] = partial * gain[0]
            by_change[t] = by_partial * weight - 2 * partial * by_gain[0]
            by_variance += partial * (partial * by_gain[0] - by_partial * weight)
        for row in range(len(errors)):
            step = flushed(errors[row, t]) * weight
            by_step = 0.0
            for j in range(1, width):
                by_step -= by_errors[row, t + j] * gain[j]
                by_gain[j] -= by_errors[row, t + j] * step
            by_errors[row, t] = flushed(by_errors[row, t] + by_step * weight)
            by_variance -= by_step * step * weight
        by_gain[0] += by_variance
