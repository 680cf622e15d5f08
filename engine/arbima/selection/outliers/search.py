"""Finding spikes, level shifts and fading shocks, after Chen and Liu (1993) and X-13ARIMA-SEATS.

Each kind is tested at each date by generalised least squares. The worst are added, the noise is estimated again, and
at the end those that are no longer significant are dropped.
"""

from collections.abc import Sequence

import numpy as np

from arbima.floating.process import psi_weights
from arbima.model.inputs.numbers import FloatArray
from arbima.model.inputs.options import Deadline
from arbima.model.inputs.series import observed_at
from arbima.model.inputs.terms import OutlierKind
from arbima.preparation.design import Design
from arbima.preparation.polynomials import expanded
from arbima.selection.outliers.regression import Regression, with_rows
from arbima.selection.outliers.shocks import Shock, shock_rows
from arbima.selection.outliers.testing import (
    EVERY_DATE,
    FEWEST_SPARE,
    candidates,
    critical_value,
    is_tied,
    strongest,
    suspect_dates,
)

_ROUNDS = 5
_MOST = 100  # outliers
_MOST_CELLS = 8_000_000  # of their columns
_MANY_COLUMNS = 30  # a larger regression is held fixed during the search
_LONGEST_RUN = 6
_LASTING = 0.7  # the share of an ordinary shock that is left in the next two values
_WILD = 1.0  # a change, over the smaller of the two values


def find_outliers(
    clean: Regression, deadline: Deadline, known: Sequence[Shock] = (), length: int = 0
) -> tuple[list[Shock], Regression]:
    """The outliers by date, and `clean` refitted with their columns after its own. `known` are tested afresh.

    `length` is that of the series whose model is to hold them, where `clean` has only its end.
    """
    most = max(3, min(_MOST, _MOST_CELLS // max(length, len(clean.design.series))))
    heavy = len(clean.design.columns) > _MANY_COLUMNS and len(clean.design.response) > EVERY_DATE
    search = _Search(clean.settled() if heavy else clean.design, critical_value(clean), deadline, most)
    shocks = list(known)
    fit = search.fit(known, clean.arma) if known or heavy else clean
    for _ in range(_ROUNDS):
        revised = search.forward(shocks, fit)
        if set(revised) == set(shocks) or deadline.remaining <= 0:
            break
        shocks = revised
        fit = search.fit(revised, fit.arma)
    shocks, fit = search.prune(shocks, fit)
    shocks, fit = search.spell_out_runs(shocks, fit)
    shocks = _reading_the_last(shocks, fit)
    rows = shock_rows(sorted(shocks), len(clean.design.series))
    return (sorted(shocks), Regression(with_rows(clean.design, rows), fit.arma)) if shocks else ([], clean)


class _Search:
    def __init__(self, design: Design, critical: float, deadline: Deadline, most: int) -> None:
        self.design = design
        self.critical = critical
        self.deadline = deadline
        self.length = len(design.series)
        self.tied = is_tied(design)
        self.most = min(max(3, design.observations // 8), 25 + design.observations // 400, most)

    def fit(self, shocks: Sequence[Shock], start: FloatArray | None) -> Regression:
        return Regression.fit(self._with(shocks), self.deadline, start)

    def forward(self, shocks: list[Shock], fit: Regression) -> list[Shock]:
        """With the noise held: reconsiders the date and the kind of each shock so far, and then adds more."""
        if 0 < len(shocks) <= _LONGEST_RUN:
            for shock in shocks[:]:
                others = [other for other in shocks if other != shock]
                shocks = others + self._additions(Regression(self._with(others), fit.arma), 1)
            fit = Regression(self._with(shocks), fit.arma)
        return shocks + self._additions(fit, self.most - len(shocks))

    def prune(self, shocks: list[Shock], fit: Regression) -> tuple[list[Shock], Regression]:
        """Drops the weakest, until each of the rest is significant even when the noise is refitted without it."""
        while shocks:
            own = slice(len(self.design.columns), None)
            statistics = np.abs(fit.beta[own]) / np.sqrt(np.diag(fit.inverse)[own] * fit.variance)
            weakest = int(statistics.argmin())
            others = shocks[:weakest] + shocks[weakest + 1 :]
            short = self.length <= EVERY_DATE
            if statistics[weakest] > self.critical * (2 if short else 1):
                break
            without = self.fit(others, fit.arma) if short else Regression(self._with(others), fit.arma)
            gain = 2 * (fit.log_likelihood - without.log_likelihood) / self.design.observations
            if statistics[weakest] > self.critical and fit.freedom * np.expm1(gain) > self.critical**2:
                break
            shocks = others
            fit = without
        return shocks, fit

    def spell_out_runs(self, shocks: list[Shock], fit: Regression) -> tuple[list[Shock], Regression]:
        """A short shutdown shows first as shifts down and up again. A spike at each of its dates says it better."""
        for shift in sorted(shock for shock in shocks if shock.kind == "level_shift"):
            ends = [s.index for s in shocks if s.kind != "spike" or s.index == self.length - 1]
            ends = [end for end in ends if 0 < end - shift.index <= _LONGEST_RUN]
            if shift not in shocks or not ends or self.deadline.remaining <= 0:
                continue
            spikes = [Shock(at, "spike") for at in range(shift.index, max(ends)) if at not in self.design.gaps]
            spelt = spikes + [shock for shock in shocks if not shift.index <= shock.index <= max(ends)]
            if fit.freedom - len(spelt) + len(shocks) > FEWEST_SPARE:
                other = self.fit(spelt, fit.arma)
                if other.log_likelihood > fit.log_likelihood - 3:
                    shocks, fit = self.prune(spelt, other)
        return shocks, fit

    def _with(self, shocks: Sequence[Shock]) -> Design:
        return with_rows(self.design, shock_rows(shocks, self.length))

    def _additions(self, fit: Regression, most: int) -> list[Shock]:
        shocks, rows = candidates(fit, suspect_dates(fit))
        residuals = fit.residuals
        added = list[Shock]()
        while shocks and len(added) < min(most, fit.freedom - FEWEST_SPARE):
            best, size, statistic = strongest(rows, residuals, fit.freedom - len(added), self.tied)
            if statistic < self.critical:
                break
            added.append(shocks[best])
            chosen = rows[best]
            residuals = residuals - size * rows[best]
            rows = rows - np.outer(rows @ chosen / (chosen @ chosen), chosen)
        return added


def _reading_the_last(shocks: list[Shock], fit: Regression) -> list[Shock]:
    """Nothing shows yet if a jump at the last value will stay. It does if ordinary shocks do, unless it is wild."""
    design = fit.design
    values = np.delete(design.series.values.doubles, design.gaps)
    last = int(observed_at(design.series)[-1])
    ar, ma = expanded(design.layout, fit.arma)
    lasting = psi_weights(np.convolve(ar, design.differencing), ma, 3)[1:].mean() > _LASTING
    wild = abs(values[-1] - values[-2]) > _WILD * min(abs(values[-1]), abs(values[-2]))
    kind: OutlierKind = "level_shift" if lasting and not wild else "spike"
    return [Shock(last, kind) if shock.index == last else shock for shock in shocks]
