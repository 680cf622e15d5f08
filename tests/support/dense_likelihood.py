"""The exact likelihood of a small model from its whole covariance matrix, for grids of models."""

import numpy as np
from scipy.linalg import solve_discrete_lyapunov, toeplitz

from tests.support.simulate import polynomial


def dense_fit(w, ar=0.0, ma=(0.0, 0.0), columns=()):
    """The log-likelihood and the sum of squares, with the columns' coefficients at their best."""
    n, (a, b) = len(w), (-ma[0], -ma[1])
    lags = np.arange(n)
    own = {0: 1 + a * a + b * b, 1: a + a * b, 2: b}
    gamma = sum(own[abs(k)] * ar ** np.abs(lags + k) for k in range(-2, 3)) / (1 - ar * ar)
    lower = np.linalg.cholesky(toeplitz(gamma))
    *x, y = np.linalg.solve(lower, np.column_stack([*columns, w])).T
    if x:
        y = y - np.transpose(x) @ np.linalg.lstsq(np.transpose(x), y)[0]
    return -n / 2 * (np.log(2 * np.pi * (y @ y) / n) + 1) - np.log(lower.diagonal()).sum(), y @ y


class DenseLikelihood:
    """Any small seasonal model, with gaps after its first d + sD values. Its covariances come from a state space."""

    def __init__(self, model, values, regressors):
        self.model = model
        differencing = np.ones(1)
        for lag in [1] * model.order[1] + [model.seasonal[3]] * model.seasonal[1]:
            differencing = np.convolve(differencing, polynomial((), [1], lag))
        lost = len(differencing) - 1
        length = len(values)
        integrate = np.linalg.inv(np.tril(toeplitz(np.pad(differencing, (0, length - lost - 1)))))[lost:, lost:]
        seen = ~np.isnan(values[lost:])
        self.integrate = integrate[seen]

        def given_the_start(column):
            return self.integrate @ np.convolve(np.nan_to_num(column), differencing)[lost:length]

        self.response = given_the_start(values)
        self.ones = self.integrate.sum(axis=1)
        self.columns = [given_the_start(column) for column in regressors.values()]

    def at(self, arma):
        """The log-likelihood at the coefficients in the engine's order, with the regression at its best."""
        if self.model.has_mean and "mean" not in self.model.fixed:
            return self._best(arma, self.response, [self.ones, *self.columns])[0]
        return self._best(arma, self.response - self.model.fixed.get("mean", 0) * self.ones, self.columns)[0]

    def with_mean_beyond(self, arma, limit, direction):
        free, (mean, *_) = self._best(arma, self.response, [self.ones, *self.columns])
        if direction * (mean - limit) >= 0:
            return free
        return self._best(arma, self.response - limit * self.ones, self.columns)[0]

    def _best(self, arma, response, columns):
        lower = np.linalg.cholesky(self.integrate @ toeplitz(self._autocovariances(arma)) @ self.integrate.T)
        white = np.linalg.solve(lower, np.column_stack([*columns, response]))
        beta = np.linalg.lstsq(white[:, :-1], white[:, -1])[0]
        total = np.sum((white[:, -1] - white[:, :-1] @ beta) ** 2)
        n = len(response)
        return -n / 2 * (np.log(2 * np.pi * total / n) + 1) - np.log(lower.diagonal()).sum(), beta

    def _autocovariances(self, arma):
        (p, _, q), (sp, _, _, period) = self.model.order, self.model.seasonal
        ar, ma, sar, sma = np.split(np.array(arma), [p, p + q, p + q + sp])
        ar = -polynomial(ar, sar, period)[1:]
        ma = polynomial(ma, sma, period)
        size = max(len(ar), len(ma))
        transition = np.eye(size, k=1)
        transition[: len(ar), 0] = ar
        loading = np.pad(ma, (0, size - len(ma)))
        states = [solve_discrete_lyapunov(transition, np.outer(loading, loading))[:, 0]]
        while len(states) < self.integrate.shape[1]:
            states.append(transition @ states[-1])
        return np.array(states)[:, 0]
