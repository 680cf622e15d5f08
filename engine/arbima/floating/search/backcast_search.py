"""The sum of squares with a given number of backcasts."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from arbima.floating.likelihood.backcasts import backcast_shocks
from arbima.floating.search.by_shocks import ShockSum
from arbima.model.inputs.numbers import FloatArray
from arbima.preparation.polynomials import expanded


@dataclass(frozen=True)
class BackcastSum(ShockSum):
    count: int

    def regress(self, arma: FloatArray) -> tuple[FloatArray, FloatArray, FloatArray]:
        with np.errstate(all="ignore"):
            try:
                shocks = backcast_shocks(*expanded(self.design.layout, arma), self._rows, self.count)
                columns = shocks[:-1]
                beta = np.linalg.solve(columns @ columns.T, columns @ shocks[-1])
            except np.linalg.LinAlgError:
                shocks = np.full((len(self._rows), self._rows.shape[1] + self.count), np.nan)
                return shocks[-1], shocks[:-1, 0], shocks[:-1]
            return shocks[-1] - beta @ columns, beta, columns

    @cached_property
    def _rows(self) -> FloatArray:
        return np.vstack([self.design.columns, self.design.response])
