"""An independent oracle: dense covariance matrices and plain recursions in mpmath.

It shares no code and no formula with the engine. Coefficients are a dict by name, in the minus sign.
Call it inside `mp.workdps(...)`, on short series: it costs n³.
"""

from fractions import Fraction

from mpmath import mp, mpf


def number(value):
    return value if isinstance(value, mpf) else mpf(str(value))


def holds(quantity, value, slack=0):
    """Whether the enclosure holds `value`, give or take the oracle's own error."""
    sign, mantissa, exponent, _ = value._mpf_
    exact = (-1) ** sign * int(mantissa) * Fraction(2) ** exponent
    margin = Fraction(slack) * max(abs(exact), 1)
    return Fraction(quantity.enclosure.lower) - margin <= exact <= Fraction(quantity.enclosure.upper) + margin


def times(a, b):
    return [mp.fsum(a[i] * b[k - i] for i in range(len(a)) if 0 <= k - i < len(b)) for k in range(len(a) + len(b) - 1)]


def autocovariances(ar, ma, count):
    """For unit shock variance, from the linear equations that they satisfy. Polynomials run from lag 0."""
    p, q = len(ar) - 1, len(ma) - 1
    psi = []
    for k in range(q + 1):
        psi.append(ma[k] - mp.fsum(ar[j] * psi[k - j] for j in range(1, min(k, p) + 1)))
    right = [mp.fsum(ma[j] * psi[j - k] for j in range(k, q + 1)) for k in range(max(count, p + 1))]
    system = mp.zeros(p + 1)
    for k in range(p + 1):
        for j in range(p + 1):
            system[k, abs(k - j)] += ar[j]
    gamma = list(mp.lu_solve(system, right[: p + 1]))
    for k in range(p + 1, count):
        gamma.append(right[k] - mp.fsum(ar[j] * gamma[k - j] for j in range(1, p + 1)))
    return gamma[:count]


def cholesky(matrix):
    lower = []
    for i, row in enumerate(matrix):
        lower.append([])
        for j in range(i + 1):
            left = row[j] - mp.fdot(lower[i][:j], lower[j][:j])
            lower[i].append(mp.sqrt(left) if i == j else left / lower[j][j])
    return lower


class Oracle:
    """The first d + sD values must be observed; the likelihood is that of the others, given them."""

    def __init__(self, values, order, seasonal=(0, 0, 0, 1), regressors=None):
        self.values = [None if v is None or v != v else number(v) for v in values]
        self.order, self.seasonal = order, seasonal
        self.regressors = {name: [number(v) for v in column] for name, column in (regressors or {}).items()}
        self.delta = [mpf(1)]
        for lag in [1] * order[1] + [seasonal[3]] * seasonal[1]:
            self.delta = times(self.delta, [1] + [0] * (lag - 1) + [-1])
        self.lost = len(self.delta) - 1
        self.seen = [t for t in range(self.lost, len(values)) if self.values[t] is not None]

    def polynomials(self, c):
        def factor(prefix, order, period):
            terms = [mpf(1)] + [mpf(0)] * (order * period)
            terms[period::period] = [-number(c.get(f"{prefix}{k}", 0)) for k in range(1, order + 1)]
            return terms

        (p, _, q), (sp, _, sq, s) = self.order, self.seasonal
        return times(factor("ar", p, 1), factor("sar", sp, s)), times(factor("ma", q, 1), factor("sma", sq, s))

    def _integrate(self, w, start):
        y = list(start)
        for value in w:
            y.append(value - mp.fsum(self.delta[j] * y[-j] for j in range(1, self.lost + 1) if self.delta[j]))
        return y[self.lost :]

    def _regression(self, c, t):
        return mp.fsum(number(c[name]) * column[t] for name, column in self.regressors.items())

    def _whitened(self, c, horizon=0):
        """The prior means, the Cholesky factor and the standardised innovations of the values themselves."""
        total = len(self.values) + horizon
        n = total - self.lost
        gamma = autocovariances(*self.polynomials(c), n)
        covariance = [[gamma[abs(i - j)] for j in range(n)] for i in range(n)]
        for _ in range(2 if self.lost else 0):
            covariance = list(zip(*(self._integrate(row, [0] * self.lost) for row in covariance), strict=True))
        start = [self.values[t] - self._regression(c, t) for t in range(self.lost)]
        path = start + self._integrate([number(c.get("mean", 0))] * n, start)
        means = [path[t] + self._regression(c, t) for t in range(total)]
        times_ = self.seen + list(range(len(self.values), total))
        lower = cholesky([[covariance[i - self.lost][j - self.lost] for j in times_] for i in times_])
        shocks = []
        for row, t in zip(lower, self.seen, strict=False):
            shocks.append((self.values[t] - means[t] - mp.fdot(row[:-1], shocks)) / row[-1])
        return means, lower, shocks

    def sum_and_log_det(self, c):
        _, lower, shocks = self._whitened(c)
        return mp.fdot(shocks, shocks), 2 * mp.fsum(mp.log(row[-1]) for row in lower)

    def exact_sum(self, c):
        return self.sum_and_log_det(c)[0]

    def log_likelihood(self, c):
        total, log_det = self.sum_and_log_det(c)
        n = len(self.seen)
        return -(n * (mp.log(2 * mp.pi * total / n) + 1) + log_det) / 2

    def conditional_sum(self, c, zeros=False):
        ar, ma = self.polynomials(c)
        y = [value - self._regression(c, t) for t, value in enumerate(self.values)]
        w = [value - number(c.get("mean", 0)) for value in times(self.delta, y)[self.lost : len(y)]]
        shocks = [] if zeros else [mpf(0)] * (len(ar) - 1)
        for t in range(len(shocks), len(w)):
            moving = mp.fsum(ma[j] * shocks[t - j] for j in range(1, min(t, len(ma) - 1) + 1))
            shocks.append(mp.fsum(ar[j] * w[t - j] for j in range(min(t, len(ar) - 1) + 1)) - moving)
        return mp.fdot(shocks, shocks)

    def forecast(self, c, horizon):
        """The means, and the variances over σ². Regressors must run on to the horizon."""
        means, lower, shocks = self._whitened(c, horizon)
        n, future = len(shocks), means[len(self.values) :]
        centres = [mean + mp.fdot(row[:n], shocks) for mean, row in zip(future, lower[n:], strict=True)]
        return centres, [mp.fdot(row[n:], row[n:]) for row in lower[n:]]

    def totals(self, c, horizon, spans):
        """For each span of leads, the mean of the sum and its variance over σ²."""
        centres, _ = self.forecast(c, horizon)
        _, lower, shocks = self._whitened(c, horizon)
        rows = [row[len(shocks) :] + [0] * (horizon - lead) for lead, row in enumerate(lower[len(shocks) :], 1)]
        totals = []
        for first, last in spans:
            weights = [mp.fsum(column) for column in zip(*rows[first - 1 : last], strict=True)]
            totals.append((mp.fsum(centres[first - 1 : last]), mp.fdot(weights, weights)))
        return totals


def minimise(function, start, steps=2):
    """Newton's method on central differences, from a dict of doubles. Gives the point and the Hessian there.

    At 60 digits, two steps from a start that is right to 15 give about 30.
    """
    names, x, h = list(start), mp.matrix([number(v) for v in start.values()]), mpf(10) ** (-mp.dps // 3)
    unit = [mp.eye(len(names))[:, i] * h for i in range(len(names))]

    def at(point):
        return function(dict(zip(names, point, strict=True)))

    for _ in range(steps):
        centre, up, down = at(x), [at(x + e) for e in unit], [at(x - e) for e in unit]
        hessian = mp.zeros(len(names))
        for i in range(len(names)):
            hessian[i, i] = (up[i] + down[i] - 2 * centre) / h**2
            for j in range(i):
                hessian[i, j] = hessian[j, i] = (at(x + unit[i] + unit[j]) - up[i] - up[j] + centre) / h**2
        x -= mp.lu_solve(hessian, [(u - d) / (2 * h) for u, d in zip(up, down, strict=True)])
    return dict(zip(names, x, strict=True)), hessian
