"""The criterion and its derivatives in doubles, at any model and any errors."""

from dataclasses import dataclass

import numpy as np

from arbima.interval.uncertain.comparison.chart import Chart
from arbima.interval.uncertain.comparison.frame import Frame
from arbima.interval.uncertain.comparison.matrices import divided, hankel, triangle
from arbima.model.inputs.numbers import FloatArray

_NUDGE = 1e-7  # of the largest coefficient that an axis moves


@dataclass(frozen=True)
class Shape:
    information: FloatArray  # about half the Hessian of the criterion's log; a ridge is given a little curvature
    losses: FloatArray  # what a step of 1 along each axis takes from a cell's lower bound


@dataclass(frozen=True)
class Slopes:
    """The log of the criterion, and its derivatives."""

    value: float
    by_errors: FloatArray
    by_model: FloatArray
    mixed: FloatArray  # a row for each axis of the chart


class Guide:
    def __init__(self, frame: Frame, chart: Chart) -> None:
        self.frame = frame
        self.chart = chart
        self._errors = (frame.differencing * frame.radii).tocsr()
        self._errors_transposed = self._errors.T.tocsr()
        self._nudges = _NUDGE / np.abs(chart.directions).max(axis=0, initial=0)

    def arma(self, points: FloatArray) -> FloatArray:
        return np.asarray(self.chart.middle.mid + points @ self.chart.directions.T)

    def criterion(self, point: FloatArray, errors: FloatArray) -> tuple[float, FloatArray]:
        """Returns its log, and the gradient of that by s. It is infinite where the model is not stationary."""
        frame = self.frame
        p = frame.corner
        (ar,), (ma,) = self._polynomials(point[None])
        columns = np.column_stack([frame.slopes.mid, frame.written.mid[:, 0] + self._errors @ errors])
        shocks = divided(ma, self.chart.ar_lags.forwards(ar, columns)[frame.skipped :])
        form = shocks.T @ shocks
        start = np.zeros((0, 0))
        penalty = 0.0
        try:
            if len(ar) > 1:
                lower = triangle(ar, len(ar) - 1)
                corner = hankel(ar, len(ar) - 1)
                penalty -= np.log(np.linalg.cholesky(lower.T @ lower - corner @ corner).diagonal()).sum()
                start = corner[:p, :p] @ np.linalg.inv(triangle(ma, p))
                form -= (start @ columns[:p]).T @ (start @ columns[:p])
            factor = np.linalg.cholesky(form)
        except np.linalg.LinAlgError:
            return np.inf, np.zeros_like(errors)
        best = np.linalg.inv(factor)[-1]
        pull = np.append(divided(ma, (shocks @ best)[::-1]), np.zeros(frame.skipped))
        pull = np.convolve(ar, pull)[: len(pull)][::-1].copy()
        pull[:p] -= start.T @ start @ columns[:p] @ best
        logs = np.log(factor.diagonal())
        value = 2 * logs[-1]
        if frame.likelihood:
            value += 2 * (penalty + logs[: frame.hidden].sum()) / frame.observations
        return float(value), 2 * (self._errors_transposed @ pull) / factor[-1, -1]

    def slopes(self, point: FloatArray, errors: FloatArray) -> Slopes:
        value, pull = self.criterion(point, errors)
        values, pulls = zip(*(self.criterion(point + step, errors) for step in np.diag(self._nudges)), strict=True)
        by_model = (np.array(values) - value) / self._nudges
        mixed = (np.array(pulls) - pull) / self._nudges[:, None]
        return Slopes(value, pull, by_model, mixed)

    def shape(self, point: FloatArray) -> Shape:
        ar, ma = self._responses(point)
        information = (ar - ma) @ (ar - ma).T + 1e-3 * (ar @ ar.T + ma @ ma.T)
        return Shape(information, np.square(ar - ma).sum(axis=1) + np.square(ma).sum(axis=1))

    def _polynomials(self, points: FloatArray) -> tuple[FloatArray, FloatArray]:
        """A row for each point, from lag 0."""
        terms = np.hstack([-self.arma(points), np.ones((len(points), 1))])
        ar, ma, sar, sma = (terms[:, [-1, *places]] for places in self.chart.factors)
        return self.chart.seasonal_product(ar, sar), self.chart.seasonal_product(ma, sma)

    def _responses(self, point: FloatArray) -> tuple[FloatArray, FloatArray]:
        """The weights of δφ/φ and δθ/θ along each axis, each scaled by how often it meets the series."""
        count = self.frame.rows
        zeros = np.zeros((len(point), count))
        taper = np.sqrt(1 - np.arange(count) / count)
        ar, ma = (
            divided(rows[0], np.hstack([rows[1:] - rows[0], zeros])[:, :count].T).T * taper
            for rows in self._polynomials(point + np.eye(len(point) + 1, len(point), -1))
        )
        return ar, ma
