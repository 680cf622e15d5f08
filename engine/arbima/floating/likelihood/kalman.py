"""The innovations of a series with many gaps in O(n·r²), and their derivatives.

The state is the error in predicting the next values of φ(B)w. An observed value corrects it by the Kalman gain.
A gap takes whatever correction explains its own value, which reaches later values through the echo: φ(B) times the
differencing.

The gains do not depend on the data, so they are made a block at a time, and made again for the backward pass.
"""

import numpy as np
from numpy.typing import NDArray

from arbima.floating.jit import hot, inner, lean
from arbima.floating.vectors import add, assign, clear, dot, flushed
from arbima.model.inputs.numbers import FloatArray

BLOCK = 4096
# The rows of `polynomials`. They have one length, and end in a zero.
HALF, AR, MA, ECHO = range(4)


@inner
def forward(
    errors: FloatArray, variances: FloatArray, missing: NDArray[np.bool_], polynomials: FloatArray, saved: FloatArray
) -> None:
    """Turns each row of `errors` from φ(B)w into innovations. At a gap that is minus the expected correction.

    The state's covariance at the start of each block goes into a row of `saved`.
    """
    ma = polynomials[MA]
    echo = polynomials[ECHO]
    width = polynomials.shape[1]
    covariance = np.zeros(width * width)
    gain = np.zeros(width)
    _stationary_covariance(covariance, polynomials[HALF], polynomials[AR], ma)
    tape = np.zeros((min(len(missing), BLOCK), width))
    for block in range(len(saved)):
        first = block * BLOCK
        assign(saved[block], covariance)
        _advance(covariance, missing[first : first + BLOCK], ma, echo, tape, gain)
        _correct(errors, variances, first, missing[first : first + BLOCK], echo, tape, gain)


@inner
def backward(
    errors: FloatArray,
    by_errors: FloatArray,
    by_variances: FloatArray,
    missing: NDArray[np.bool_],
    polynomials: FloatArray,
    saved: FloatArray,
    by_polynomials: FloatArray,
) -> None:
    """The adjoint of `forward`."""
    ma = polynomials[MA]
    echo = polynomials[ECHO]
    width = polynomials.shape[1]
    by_covariance = np.zeros((width, width))
    tape = np.zeros((min(len(missing), BLOCK), width))
    gain = np.zeros(width)
    by_gain = np.zeros(width)
    for block in range(len(saved) - 1, -1, -1):
        first = block * BLOCK
        _advance(saved[block], missing[first : first + BLOCK], ma, echo, tape, gain)
        for t in range(min(first + BLOCK, len(missing)) - 1, first - 1, -1):
            column = tape[t - first]
            _correct_adjoint(errors, by_errors, t, missing[t], column, echo, gain, by_gain)
            _advance_adjoint(by_covariance, missing[t], column, gain, by_gain, ma, by_polynomials)
            by_covariance[0, 0] += by_variances[t]
    _stationary_covariance_adjoint(by_covariance, polynomials, by_polynomials)


@hot
def _correct(
    errors: FloatArray,
    variances: FloatArray,
    first: int,
    missing: NDArray[np.bool_],
    echo: FloatArray,
    tape: FloatArray,
    gain: FloatArray,
) -> None:
    for step in range(len(missing)):
        variances[first + step] = tape[step, 0]
        _set_gain(gain, missing[step], tape[step], echo)
        for row in range(len(errors)):
            add(errors[row, first + step + 1 :], -flushed(errors[row, first + step]), gain[1:])


@hot
def _correct_adjoint(
    errors: FloatArray,
    by_errors: FloatArray,
    t: int,
    missing: bool,
    column: FloatArray,
    echo: FloatArray,
    gain: FloatArray,
    by_gain: FloatArray,
) -> None:
    _set_gain(gain, missing, column, echo)
    clear(by_gain)
    for row in range(len(errors)):
        later = by_errors[row, t + 1 :]
        add(by_gain[1:], -flushed(errors[row, t]), later)
        by_errors[row, t] = flushed(by_errors[row, t] - dot(gain[1:], later))


@lean
def _set_gain(gain: FloatArray, missing: bool, column: FloatArray, echo: FloatArray) -> None:
    weight = 1.0 / column[0]
    for j in range(len(gain)):
        gain[j] = echo[j] if missing else column[j] * weight


@lean
def _stationary_covariance(covariance: FloatArray, half: FloatArray, ar: FloatArray, ma: FloatArray) -> None:
    """Only the upper triangle is kept, row after row."""
    width = len(half)
    for i in range(width):
        if i > 0 and not (dot(half[i:], half[i:]) or dot(ar[i:], ar[i:]) or dot(ma[i:], ma[i:])):
            return
        for j in range(i, width - 1):
            before = covariance[(i - 1) * width + j - 1] - ma[i - 1] * ma[j - 1] if i else 0.0
            covariance[i * width + j] = before + half[i] * ar[j] + ar[i] * half[j]


@lean
def _stationary_covariance_adjoint(by_covariance: FloatArray, polynomials: FloatArray, by: FloatArray) -> None:
    for i in range(len(by_covariance) - 2, -1, -1):
        row = by_covariance[i]
        below = by_covariance[i + 1, 1:]
        add(row, 1.0, below)
        by[HALF, i] += 2 * dot(row, polynomials[AR])
        by[AR, i] += 2 * dot(row, polynomials[HALF])
        by[MA, i] -= 2 * dot(below, polynomials[MA])


@hot
def _advance(
    covariance: FloatArray,
    missing: NDArray[np.bool_],
    ma: FloatArray,
    echo: FloatArray,
    tape: FloatArray,
    gain: FloatArray,
) -> None:
    """Steps the covariance through one block, and records its first row before each step."""
    width = len(echo)
    for t in range(len(missing)):
        column = tape[t]
        for j in range(width):
            column[j] = flushed(covariance[j])
        _set_gain(gain, missing[t], column, echo)
        # Far from any gap, the part of the state that only differencing can reach is zero.
        used = width - 1
        while used > 1 and not (missing[t] or ma[used - 1] or covariance[(used - 1) * (width + 1)]):
            used -= 1
        for i in range(used):
            row = covariance[i * (width + 1) :]
            below = covariance[(i + 1) * (width + 1) :]
            gains = gain[i + 1 :]
            columns = column[i + 1 :]
            shocks = ma[i:]
            own = gains[0]
            left = columns[0] - column[0] * gains[0]
            shock = shocks[0]
            for j in range(used - i):
                row[j] = below[j] - own * columns[j] - left * gains[j] + shock * shocks[j]


@hot
def _advance_adjoint(
    by_covariance: FloatArray,
    missing: bool,
    column: FloatArray,
    gain: FloatArray,
    by_gain: FloatArray,
    ma: FloatArray,
    by_polynomials: FloatArray,
) -> None:
    """The adjoint of one step of `_advance`. `by_covariance` is symmetric, and kept whole."""
    size = len(gain) - 1
    gains = gain[1:]
    weight = 1.0 / column[0]
    corner = 0.0
    for i in range(size - 1, -1, -1):
        row = by_covariance[i]
        below = by_covariance[i + 1, 1:]
        along_gain = along_ma = 0.0
        for j in range(size):
            along_gain += row[j] * gains[j]
            along_ma += row[j] * ma[j]
            below[j] = row[j]
        by_polynomials[MA, i] += 2 * along_ma
        if missing:
            by_polynomials[ECHO, i + 1] += by_gain[i + 1] - 2 * (dot(column[1:], row) - column[0] * along_gain)
        direct = 0.0 if missing else by_gain[i + 1] * weight
        by_covariance[i + 1, 0] = flushed(direct / 2 - along_gain)
        corner += gains[i] * (along_gain - direct)
    by_covariance[0, 0] = corner
    for i in range(1, size + 1):
        by_covariance[0, i] = by_covariance[i, 0]
