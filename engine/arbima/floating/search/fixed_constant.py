"""The search under a fixed constant c, which ties the mean to the AR coefficients: μ = c/(φ(1)Φ(1)).

The kernels solve for a mean that is free, so this search works from the shocks, at a few times their cost.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from arbima.floating.criterion import Criterion
from arbima.floating.likelihood.evaluate import conditional_residuals, evaluate, innovations
from arbima.floating.likelihood.problem import degrees
from arbima.floating.roots import radius
from arbima.floating.search.by_shocks import ShockSum
from arbima.floating.search.finish import Optimum
from arbima.floating.search.runs import SAME_POINT, Effort
from arbima.model.inputs.numbers import FloatArray
from arbima.preparation.design import Design

_DISTANCE = 1e-8  # in standard errors, at which a descent has converged
_MOST_STEPS = 200


def tied_optima(
    design: Design, criterion: Criterion, effort: Effort, seeds: Sequence[FloatArray], untied: Sequence[Optimum]
) -> list[Optimum]:
    """Returns the distinct optima, best first. They are sought from the seeds, the `untied` ones and white noise."""
    total = _TiedSum(design, criterion)
    distance = _DISTANCE if effort.tolerance is None else math.sqrt(effort.tolerance * total.terms)
    points = list(seeds)
    if effort.starts is None:
        points += [*(optimum.arma for optimum in untied), design.layout.fixed_arma]
    else:
        points += [optimum.arma for optimum in untied[: effort.starts]]
    ends: list[Optimum] = []
    cut_short = False
    for start in (start for point in points for start in total.starts_near(point)):
        if cut_short := bool(ends) and effort.deadline.remaining <= 0:
            break
        ends.append(total.descend(start, min(effort.iterations, _MOST_STEPS), distance, effort.deadline))
    ends.sort(key=lambda end: np.nan_to_num(end.sum_of_squares, nan=np.inf))
    optima: list[Optimum] = []
    for end in ends:
        if not optima or (end.converged and all(math.dist(end.arma, other.arma) > SAME_POINT for other in optima)):
            optima.append(total.completed(end))
    optima[0] = replace(optima[0], covariance=total.whole_covariance(optima[0].arma), cut_short=cut_short)
    return optima


@dataclass(frozen=True)
class _TiedSum(ShockSum):
    """Its beta leaves out the mean. For the likelihood, the shocks are scaled so that they carry the determinant."""

    criterion: Criterion

    @property
    def terms(self) -> int:
        skipped = degrees(self.design)[0] if self.criterion is Criterion.CONDITIONAL else 0
        return self.design.observations - skipped

    def regress(self, arma: FloatArray) -> tuple[FloatArray, FloatArray, FloatArray]:
        design = self.design
        with np.errstate(all="ignore"):
            rows = [*(design.columns[1:] + self._mean_slopes[:, None]), design.response - self._mean_offset(arma)]
            shocks = np.array([self._whitened(arma, row) for row in rows])
            if shocks.shape[1] != self.terms or not np.isfinite(shocks).all():
                shocks = np.full((len(rows), self.terms), np.nan)
                return shocks[-1], shocks[:-1, 0], shocks[:-1]
            if self.criterion is Criterion.LIKELIHOOD:
                shocks *= np.exp(evaluate(design, self.criterion, arma).log_det / (2 * self.terms))
        columns = shocks[:-1]
        beta = np.linalg.lstsq(columns.T, shocks[-1])[0]
        return shocks[-1] - beta @ columns, beta, columns

    def starts_near(self, arma: FloatArray) -> Iterator[FloatArray]:
        """Yields the point with a free AR coefficient moved so that the mean suits the data, and then as it is."""
        layout = self.design.layout
        beta = evaluate(self.design, self.criterion, arma).beta
        mean = float(self.design.natural_beta(beta)[0]) if np.isfinite(beta).all() else 0.0
        ar, _, sar, _ = layout.split(range(layout.arma_size))
        for places in (list(ar), list(sar)):
            free = [index for index in places if index in layout.free_arma]
            for index in sorted({*free[:1], *free[-1:]}) if mean else ():
                moved = arma.copy()
                moved[index] += (1 - arma[places].sum()) * (1 - self._implied_mean(arma) / mean)
                if np.isfinite(moved).all() and radius(moved[places].tolist()) < 1:
                    yield moved
        yield arma

    def completed(self, end: Optimum) -> Optimum:
        """Returns it with the mean among its beta, and with S and the determinant apart."""
        beta = np.append(self._mean_offset(end.arma) + self._mean_slopes @ end.beta, end.beta)
        sums = evaluate(self.design, self.criterion, end.arma, beta)
        return replace(end, beta=beta, sum_of_squares=sums.sum_of_squares, log_det=sums.log_det)

    def whole_covariance(self, arma: FloatArray) -> FloatArray | None:
        """Returns it with a row and a column for the mean, by the delta method. So it is singular."""
        if not self.regress(arma)[0].any() or (covariance := self.covariance(arma)) is None:
            return None
        layout = self.design.layout
        by_arma = np.zeros(layout.arma_size)
        for places in map(list, layout.split(range(layout.arma_size))[::2]):
            by_arma[places] = self._implied_mean(arma) / (1 - arma[places].sum()) / self.design.scale
        slopes = np.append(by_arma[layout.free_arma], self._mean_slopes)
        used = slopes != 0  # a held MA factor's NaN must not spread
        row = slopes[used] @ covariance[used]
        place = len(layout.free_arma)
        column = np.insert(row, place, row[used] @ slopes[used])
        return np.insert(np.insert(covariance, place, row, axis=0), place, column, axis=1)

    @cached_property
    def _mean_slopes(self) -> FloatArray:
        """The standardised mean is `_mean_offset` plus these times the rest of beta."""
        return np.asarray(-self.design.beta_jacobian()[0, 1:] / self.design.scale)

    def _mean_offset(self, arma: FloatArray) -> float:
        return (self._implied_mean(arma) - float(self.design.centre)) / self.design.scale

    def _implied_mean(self, arma: FloatArray) -> float:
        layout = self.design.layout
        ar, _, sar, _ = layout.split(arma.tolist())
        at_one = (1 - sum(ar)) * (1 - sum(sar))
        return float(layout.constant or 0) / at_one if at_one else math.nan

    def _whitened(self, arma: FloatArray, row: FloatArray) -> FloatArray:
        design = replace(self.design, response=row)
        beta = np.zeros(len(design.columns))
        if self.criterion.conditional:
            shocks = conditional_residuals(design, self.criterion, arma, beta)
        else:
            shocks = innovations(design, arma, beta)
        return shocks[~np.isnan(shocks)]
