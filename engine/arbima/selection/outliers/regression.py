"""A regression with ARIMA errors in doubles, for trying terms that are not yet in a model."""

import math
from bisect import bisect_right
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from arbima.floating.criterion import Criterion
from arbima.floating.likelihood.passes import run
from arbima.floating.likelihood.problem import pass_cost, pose
from arbima.floating.search.optima import at_best_delta, rough_arma
from arbima.model.errors import ArbimaError
from arbima.model.inputs.numbers import FloatArray, IntArray
from arbima.model.inputs.options import Deadline
from arbima.model.inputs.series import Series
from arbima.model.inputs.spec import Model
from arbima.preparation.design import Design
from arbima.preparation.polynomials import difference_lags
from arbima.preparation.prepare import prepare

_JOINT = 1_000_000  # multiplications a pass, past which the regression and the noise are estimated in turn
_ROUNDS = 2
_LONG = 300
_PILOT_LENGTHS = (30, _LONG)  # from each, the pilot has one more AR term
_NO_ROWS = np.zeros((0, 0))
_SPARE = 10
_RIDGE = 1e-10  # keeps a column that the others explain from having any say


@dataclass(frozen=True)
class Regression:
    """In the standardised units of `design`, whose columns may be more than its layout names."""

    design: Design
    arma: FloatArray

    @classmethod
    def fit(cls, design: Design, deadline: Deadline, start: FloatArray | None = None) -> "Regression":
        """By maximum likelihood. With `start`, from there alone."""
        if not len(design.columns) or (
            design.columns.size < _JOINT and pass_cost(pose(design, Criterion.LIKELIHOOD)) < _JOINT
        ):
            return cls(design, _noise(design, start, deadline))
        found = cls(design, design.layout.fixed_arma if start is None else start)
        for _ in range(_ROUNDS if start is None else 1):
            found = cls(design, _noise(found.settled(), start, deadline))
        return found

    def without(self, columns: IntArray, deadline: Deadline) -> "Regression":
        """Refitted, the noise too."""
        return self.fit(replace(self.design, columns=np.delete(self.design.columns, columns, axis=0)), deadline)

    def settled(self) -> Design:
        """With the regression taken out of the response."""
        design = self.design
        return replace(design, response=design.response - self.beta @ design.columns, columns=design.columns[:0])

    def whiten(self, rows: FloatArray) -> FloatArray:
        """Differenced rows as errors of equal variance, less all that the gaps can explain."""
        return self._whitened(replace(self.design, columns=rows[:-1], response=rows[-1]))[0]

    @property
    def columns(self) -> FloatArray:
        return self._white[0][:-1]

    @property
    def white_response(self) -> FloatArray:
        return np.asarray(self._white[0][-1])

    @cached_property
    def inverse(self) -> FloatArray:
        """Of the normal equations: the covariance of `beta` over σ²."""
        gram = self.columns @ self.columns.T
        sizes = np.sqrt(np.maximum(np.diag(gram), _RIDGE))
        scales = np.outer(sizes, sizes)
        return np.asarray(np.linalg.inv(gram / scales + _RIDGE * np.eye(len(gram))) / scales)

    @cached_property
    def beta(self) -> FloatArray:
        response = self.white_response
        rough = self.inverse @ (self.columns @ response)
        return np.asarray(rough + self.inverse @ (self.columns @ (response - rough @ self.columns)))

    @cached_property
    def residuals(self) -> FloatArray:
        """Zero at most gaps."""
        if not len(self.design.columns):
            return self.white_response
        return np.asarray(self.white_response - self.beta @ self.columns)

    @property
    def rank(self) -> int:
        """Of the columns. Where some hours never have values, waves can stand in for each other."""
        return round(float(np.sum(self.inverse * (self.columns @ self.columns.T))))

    @property
    def freedom(self) -> int:
        return self.design.observations - len(self.design.columns) - len(self.design.layout.free_arma)

    @property
    def sum_of_squares(self) -> float:
        return max(float(self.residuals @ self.residuals), 1e-280)

    @property
    def variance(self) -> float:
        return self.sum_of_squares / max(self.freedom, 1)

    @property
    def log_likelihood(self) -> float:
        return self.design.log_likelihood(self.sum_of_squares, self._white[1])

    def named(self, beta: FloatArray) -> dict[str, float]:
        """The coefficients of the free regressors and terms that the layout names, in the data's units."""
        design = self.design
        slots = [slot for slot in design.layout.beta_slots if slot.fixed is None]
        values = beta[: len(slots)] * design.scale / design.column_scales
        return {slot.name: value for slot, value in zip(slots, values.tolist(), strict=True) if slot.name != "mean"}

    def chi_square(self, rows: slice) -> float:
        """Wald's statistic for these columns together."""
        beta = self.beta[rows]
        return float(beta @ np.linalg.lstsq(self.inverse[rows, rows], beta)[0]) / self.variance

    @cached_property
    def _white(self) -> tuple[FloatArray, float]:
        return self._whitened(self.design)

    def _whitened(self, design: Design) -> tuple[FloatArray, float]:
        problem = pose(design, Criterion.LIKELIHOOD)
        errors, weights, _, _, _, log_det = run(problem, np.array(self.arma), False)
        if not math.isfinite(log_det):
            raise ArbimaError("ill_conditioned", f"Doubles cannot compute the likelihood of {self.design.model}.")
        white = errors[:, : len(weights)]
        white *= np.sqrt(weights)
        if not problem.flat:
            return white, log_det
        basis, triangle = np.linalg.qr(white[: problem.flat].T)
        white = white[problem.flat :]
        return white - white @ basis @ basis.T, log_det + 2 * float(np.log(np.abs(np.diag(triangle))).sum())


def pilot(series: Series, terms: Model, period: int, deadline: Deadline, rows: FloatArray = _NO_ROWS) -> Regression:
    """The transform and the terms of a model, and `rows`, under a noise that suits most series.

    With an MA root on the unit circle, a differenced model also takes in a fixed level, trend or season.
    """
    if period > 1 and 3 * period <= len(series):
        model = replace(terms, order=(0, 1, 1), seasonal_order=(0, 1, 1, period), include_mean=False)
        with suppress(ArbimaError):  # as when a season is never seen, or differencing removes a term
            design = prepare(series, model, _SPARE)
            if pass_cost(pose(design, Criterion.LIKELIHOOD)) < 5 * _JOINT:
                return Regression.fit(with_rows(at_best_delta(design, deadline), _surviving(design, rows)), deadline)
    ar_order = bisect_right(_PILOT_LENGTHS, len(series))
    model = replace(terms, order=(ar_order, 1, 1), seasonal_order=None, include_mean=True)
    try:
        design = prepare(series, model, 1)
    except ArbimaError:  # a regressor may be a trend
        design = prepare(series, replace(model, include_mean=False), 1)
    return Regression.fit(with_rows(at_best_delta(design, deadline), rows), deadline)


def differenced(design: Design, rows: FloatArray) -> FloatArray:
    for lag in difference_lags(design.model):
        rows = rows[:, lag:] - rows[:, :-lag]
    return rows


def with_rows(design: Design, rows: FloatArray) -> Design:
    """With more columns, given undifferenced. Times `design.scale`, their coefficients are in the data's units."""
    return replace(design, columns=np.concatenate((design.columns, differenced(design, rows)))) if len(rows) else design


def _surviving(design: Design, rows: FloatArray) -> FloatArray:
    """Less the first ones that differencing removes, such as the waves of its own season."""
    return rows[np.logical_or.accumulate(differenced(design, rows).any(axis=1))] if len(rows) else rows


def _noise(design: Design, start: FloatArray | None, deadline: Deadline) -> FloatArray:
    seeds = [] if start is None else [start]
    layout = design.layout
    if start is None and len(design.response) >= _LONG and design.model.order[1] and all(layout.orders[:2]):
        # A strong memory on a level that hardly moves is an optimum of its own, far from the usual start.
        seeds.append(layout.fixed_arma.copy())
        seeds[0][0] = seeds[0][0] or 0.8
        seeds[0][layout.orders[0]] = 0.995
    starts = 1 if start is None else 0
    return rough_arma(design, starts=starts, seeds=seeds, deadline=deadline)
