"""Ridge regression whose penalties are estimated, by MacKay's (1992) evidence updates.

Each family has a prior variance. Each cell of a family has its own, drawn toward the family's, so that one strong
holiday or harmonic is not shrunk for the sake of many weak ones. Variances are over that of the noise.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy  # its submodules load on first use

from arbima.automatic.finding.candidates.family import ALWAYS, Family
from arbima.model.inputs.numbers import FloatArray, IntArray

_NARROWEST = 1e-9
_WIDEST = 1e10  # times the noise's variance; more would cost the digits of collinear columns


@dataclass(frozen=True)
class Prior:
    family: float
    cells: FloatArray  # for each column, over its shape


@dataclass(frozen=True)
class Ridge:
    families: list[Family]
    priors: list[Prior]
    gram: FloatArray  # of the whitened columns
    moments: FloatArray  # their products with the whitened values
    squares: float  # the sum of squares of those
    count: float  # of the values

    @cached_property
    def variances(self) -> FloatArray:
        """The prior variance of each coefficient."""
        pairs = zip(self.families, self.priors, strict=True)
        return np.concatenate([np.zeros(0), *(family.shapes * prior.cells for family, prior in pairs)])

    @cached_property
    def _factor(self) -> FloatArray:
        """The inverse of the Cholesky factor of I + √V·G·√V, times √V."""
        spreads = np.sqrt(self.variances)
        if not len(spreads):
            return np.zeros((0, 0))
        scaled = self.gram * spreads * spreads[:, None]
        scaled.flat[:: len(spreads) + 1] = 1 + scaled.diagonal() * (1 + 1e-12)
        triangle = scipy.linalg.lapack.dpotrf(scaled, lower=True)[0]
        return np.asarray(scipy.linalg.lapack.dtrtri(triangle, lower=True)[0] * spreads)

    @cached_property
    def coefficients(self) -> FloatArray:
        return self._factor.T @ (self._factor @ self.moments)

    @cached_property
    def determined(self) -> FloatArray:
        """How far the data, and not the prior, determine each coefficient: from 0 to 1."""
        posterior = np.einsum("ij,ij->j", self._factor, self._factor)
        return np.asarray(np.maximum(1 - posterior / self.variances, 1e-12))

    @cached_property
    def penalised_squares(self) -> float:
        return max(self.squares - float(self.coefficients @ self.moments), 1e-13 * self.squares, 1e-200)

    @property
    def noise_variance(self) -> float:
        return self.penalised_squares / max(self.count, 1)

    @property
    def log_det(self) -> float:
        """What the coefficients add to the log-determinant of the values' covariance."""
        return float(np.log(self.variances).sum() - 2 * np.log(self._factor.diagonal()).sum())

    def explained(self, rows: FloatArray) -> FloatArray:
        """Returns the posterior variance of each row's product with the coefficients."""
        return np.asarray(((rows @ self._factor.T) ** 2).sum(axis=-1))

    def updated(self) -> "Ridge":
        """Returns it with better prior variances."""
        priors = []
        for family, prior, columns in zip(self.families, self.priors, self._columns, strict=True):
            squares = self.coefficients[columns] ** 2 / family.shapes / self.noise_variance
            determined = self.determined[columns]
            common = prior.family * float((squares / prior.cells).sum() / determined.sum())
            common = min(max(common, _NARROWEST), _WIDEST)
            own = np.bincount(family.cells, squares) + family.pooling * common
            own /= np.bincount(family.cells, determined) + family.pooling
            priors.append(Prior(common, np.minimum(own[family.cells], _WIDEST)))
        return Ridge(self.families, priors, self.gram, self.moments, self.squares, self.count)

    def without_unsupported(self) -> "Ridge":
        """Drops the family that most lacks its evidence, until none does. They go singly, since two may overlap."""
        covariance = self._factor.T @ self._factor
        coefficients = self.coefficients
        kept = list(range(len(self.families)))
        while True:
            margins = {place: self._margin(place, coefficients, covariance) for place in kept}
            weakest = min(margins, key=lambda place: margins[place], default=None)
            if weakest is None or margins[weakest] >= 0:
                return self._of(kept)
            kept.remove(weakest)
            own = self._columns[weakest]
            slopes = np.linalg.solve(covariance[own, own], covariance[own])
            coefficients = coefficients - slopes.T @ coefficients[own]
            covariance = covariance - covariance[:, own] @ slopes

    def _margin(self, place: int, coefficients: FloatArray, covariance: FloatArray) -> float:
        """Returns the log Bayes factor of a family, by the ratio of Savage and Dickey, less the one that it needs."""
        if self.families[place].evidence == ALWAYS:
            return np.inf
        own = self._columns[place]
        spreads = np.sqrt(self.variances[own])
        triangle, failed = scipy.linalg.lapack.dpotrf(covariance[own, own] / spreads / spreads[:, None], lower=True)
        if failed:  # the posterior is too narrow for doubles, so the family matters
            return np.inf
        white = scipy.linalg.lapack.dtrtrs(triangle, coefficients[own] / spreads, lower=True)[0]
        gain = self.count * np.log1p(white @ white / self.penalised_squares) / 2
        return float(gain + np.log(triangle.diagonal()).sum() - self.families[place].evidence - 1e-3)

    def _of(self, kept: list[int]) -> "Ridge":
        if len(kept) == len(self.families):
            return self
        every = np.arange(len(self.moments))
        columns: IntArray = np.concatenate([every[:0], *(every[self._columns[place]] for place in kept)])
        families = [self.families[place] for place in kept]
        priors = [self.priors[place] for place in kept]
        gram = self.gram[np.ix_(columns, columns)]
        return Ridge(families, priors, gram, self.moments[columns], self.squares, self.count)

    @cached_property
    def _columns(self) -> list[slice]:
        ends = np.cumsum([len(family.parts) for family in self.families]).tolist()
        return [slice(end - len(family.parts), end) for family, end in zip(self.families, ends, strict=True)]
