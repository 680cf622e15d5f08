"""Kalman's filter and smoother for a level, its slope and an AR(1), seen through white noise.

The names are those of Durbin and Koopman (2012), chapter 4. The statistics of shocks are de Jong and Penzer's (1998).
`noise` holds the variances of the white noise and of the three states' shocks, and then the AR coefficient.
`extra` holds further variances as [step, kind], for a spike, a level shift and a turn. An infinite spike is a gap.
"""

import math

import numpy as np

from arbima.floating.jit import kernel
from arbima.model.inputs.numbers import FloatArray

_DIFFUSE = 1e7  # the variance of the first level and slope, over that of one step


@kernel
def gains(noise: FloatArray, extra: FloatArray, table: FloatArray) -> None:
    """Fills `table`, as [step, 10]: 1/F, the three entries of K, and the six of P."""
    white, level, slope, memory, phi = noise[0], noise[1], noise[2], noise[3], noise[4]
    p00 = _DIFFUSE * (white + level + memory)
    p11 = p00
    p22 = memory / (1 - phi * phi)
    p01 = p02 = p12 = 0.0
    started = False
    for t in range(len(extra)):
        p00 += extra[t, 1]
        p11 += extra[t, 2]
        m0 = p00 + p02
        m1 = p01 + p12
        m2 = p02 + p22
        precision = 1 / (m0 + m2 + white + extra[t, 0])
        table[t, 0] = precision
        table[t, 1] = (m0 + m1) * precision
        table[t, 2] = m1 * precision
        table[t, 3] = phi * m2 * precision
        table[t, 4] = p00
        table[t, 5] = p01
        table[t, 6] = p02
        table[t, 7] = p11
        table[t, 8] = p12
        table[t, 9] = p22
        started = started or precision > 0
        if not started:  # a diffuse state would only grow, and cost digits
            continue
        p00 -= m0 * m0 * precision
        p01 -= m0 * m1 * precision
        p02 -= m0 * m2 * precision
        p11 -= m1 * m1 * precision
        p12 -= m1 * m2 * precision
        p22 -= m2 * m2 * precision
        p00 += 2 * p01 + p11 + level
        p01 += p11
        p02 = phi * (p02 + p12)
        p11 += slope
        p12 *= phi
        p22 = phi * phi * p22 + memory


@kernel
def innovations(table: FloatArray, phi: float, columns: FloatArray, errors: FloatArray) -> None:
    """Fills `errors` with each column's one-step errors v. Both are [step, column]."""
    level = np.zeros(columns.shape[1])
    slope = np.zeros(columns.shape[1])
    memory = np.zeros(columns.shape[1])
    for t in range(len(columns)):
        k0, k1, k2 = table[t, 1], table[t, 2], table[t, 3]
        for j in range(columns.shape[1]):
            error = columns[t, j] - level[j] - memory[j]
            errors[t, j] = error
            level[j] += slope[j] + k0 * error
            slope[j] += k1 * error
            memory[j] = phi * memory[j] + k2 * error


@kernel
def scores(table: FloatArray, phi: float, errors: FloatArray, pulls: FloatArray) -> None:
    """Fills `pulls` with the smoothing errors u, which are V⁻¹ times each column, from its one-step errors."""
    r0 = np.zeros(errors.shape[1])
    r1 = np.zeros(errors.shape[1])
    r2 = np.zeros(errors.shape[1])
    for t in range(len(errors) - 1, -1, -1):
        precision, k0, k1, k2 = table[t, 0], table[t, 1], table[t, 2], table[t, 3]
        for j in range(errors.shape[1]):
            u = errors[t, j] * precision - k0 * r0[j] - k1 * r1[j] - k2 * r2[j]
            pulls[t, j] = u
            r1[j] += r0[j]
            r0[j] += u
            r2[j] = phi * r2[j] + u


@kernel
def information(table: FloatArray, phi: float, result: FloatArray) -> None:
    """Fills `result`, as [step, 4]: the variances of the scores of the three shocks, and that of the signal."""
    n00 = n01 = n02 = n11 = n12 = n22 = 0.0
    for t in range(len(table) - 1, -1, -1):
        k0, k1, k2 = table[t, 1], table[t, 2], table[t, 3]
        nk0 = n00 * k0 + n01 * k1 + n02 * k2
        nk1 = n01 * k0 + n11 * k1 + n12 * k2
        nk2 = n02 * k0 + n12 * k1 + n22 * k2
        d = table[t, 0] + k0 * nk0 + k1 * nk1 + k2 * nk2
        # N becomes T'NT + Z'DZ − Z'g' − gZ, where g = T'NK.
        g1 = nk0 + nk1
        g2 = phi * nk2
        n11 += n00 + 2 * n01
        n01 += n00 - g1
        n12 = phi * (n02 + n12) - g1
        n02 = phi * n02 + d - nk0 - g2
        n00 += d - 2 * nk0
        n22 = phi * phi * n22 + d - 2 * g2
        m0 = table[t, 4] + table[t, 6]
        m1 = table[t, 5] + table[t, 8]
        m2 = table[t, 6] + table[t, 9]
        squares = n00 * m0 * m0 + n11 * m1 * m1 + n22 * m2 * m2
        products = n01 * m0 * m1 + n02 * m0 * m2 + n12 * m1 * m2
        result[t, 0] = d
        result[t, 1] = n00
        result[t, 2] = n11
        result[t, 3] = m0 + m2 - squares - 2 * products


@kernel
def deviance(noise: FloatArray, extra: FloatArray, values: FloatArray, counted: FloatArray, table: FloatArray) -> float:
    """Returns −2 times the log-likelihood, but for a constant, with the common factor of the variances profiled out.

    `counted` is 1 for a step that counts, and else 0. A spike counts as a value that is fitted exactly.
    `table` is work space.
    """
    gains(noise, extra, table)
    level = slope = memory = 0.0
    squares = count = log_det = 0.0
    product = 1.0
    for t in range(len(values)):
        error = values[t] - level - memory
        level += slope + table[t, 1] * error
        slope += table[t, 2] * error
        memory = noise[4] * memory + table[t, 3] * error
        count += counted[t]
        if counted[t] > 0 and table[t, 0] > 0:
            squares += error * error * table[t, 0]
            product *= table[t, 0]
            if not 1e-100 < product < 1e100:  # one logarithm for many steps
                log_det -= math.log(product)
                product = 1.0
    return count * math.log(squares / count + 1e-300) + log_det - math.log(product)
