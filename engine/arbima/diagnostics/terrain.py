"""How the criterion changes with the errors, away from the estimate: for sensitivities, and for rival optima."""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from arbima.hints.rounded.guide import Guide
from arbima.interval.enclosures.uncertain import proving, sum_of, working_bits
from arbima.interval.uncertain.comparison.chart import Chart
from arbima.interval.uncertain.comparison.frame import fit_frame
from arbima.interval.uncertain.data import UncertainData
from arbima.model.estimate import Estimate
from arbima.model.inputs.numbers import FloatArray, IntArray
from arbima.model.inputs.options import Deadline, FitOptions
from arbima.model.results.fits import Fit, LocalOptimum
from arbima.model.results.parts import Notice, Parameter, Unproved

_MOST_WORK = 2e8  # multiplications in one evaluation
_MOST_CLIMBING = 5e7  # multiplications for one set of gradients
_OVERHEAD = 2e5  # of an evaluation, in multiplications
_NUDGE = 1e-4


@dataclass(frozen=True)
class Terrain:
    guide: Guide
    found: Estimate
    moving: IntArray  # the values that have an error
    work: float

    @classmethod
    def around(cls, data: UncertainData, found: Estimate, options: FitOptions, deadline: Deadline) -> "Terrain | None":
        """None for a method with no criterion, or where it is not worth its cost."""
        layout = data.layout
        p, q = data.degrees
        columns = 1 + q + len(data.design.gaps) + len(layout.free)
        work = len(data.design.series) * columns * (p + q + columns) + p**3 + _OVERHEAD
        if not (options.optimises and len(layout.free_arma) and work <= _MOST_WORK):
            return None
        if len(found.optima) < 2 and work > _MOST_CLIMBING / 10:
            return None
        with suppress(Unproved), proving(working_bits(options.digits, data.design), deadline):
            data.require_domain()
            start = data.start(found.arma, found.beta)
            guide = Guide(fit_frame(data, start, sum_of(options)), Chart.plain(data, start))
            return cls(guide, found, np.flatnonzero([not radius.is_zero() for radius in data.radii]), work)
        return None

    def gradients(self, free: FloatArray, shares: FloatArray) -> FloatArray:
        """Of the AR and MA coefficients by each share, at the optimum `free` of the series with those shares."""
        size = self.guide.chart.size
        errors = shares[self.moving]
        result = np.zeros((size, len(shares)))
        point = self._point(free[:size])
        if self.work * (size + 1) ** 2 > _MOST_CLIMBING:
            return result[:0]
        with np.errstate(all="ignore"), suppress(np.linalg.LinAlgError):
            here = self.guide.slopes(point, errors)
            nearby = np.array([self.guide.slopes(point + step, errors).by_model for step in np.eye(size) * _NUDGE])
            result[:, self.moving] = -np.linalg.solve((nearby - here.by_model) / _NUDGE, here.mixed)
        return result

    def rival_warnings(self, fit: Fit) -> list[Notice]:
        """Names the first other optimum that lies outside the enclosures, and whose lead the errors could undo."""
        none = np.zeros(self.guide.frame.error_count)
        layout = self.guide.chart.layout
        slots = layout.free[: self.guide.chart.size]
        with np.errstate(all="ignore"):
            value, pull = self.guide.criterion(np.zeros(len(slots)), none)
            for optimum in self.found.optima[1:]:
                point = self._point(np.array([optimum.coefficients[slot.name] * slot.sign for slot in slots]))
                other, other_pull = self.guide.criterion(point, none)
                if other - value < np.abs(other_pull - pull).sum() and not _enclosed(optimum, fit.parameters):
                    return [_rival({slot.name: optimum.coefficients[slot.name] for slot in slots})]
        return []

    def _point(self, free_arma: FloatArray) -> FloatArray:
        return np.asarray(free_arma - self.found.arma[self.guide.chart.layout.free_arma])


def _enclosed(optimum: LocalOptimum, parameters: list[Parameter]) -> bool:
    pairs = [
        (optimum.coefficients[p.name], p.value.enclosure)
        for p in parameters
        if p.name in optimum.coefficients and not p.fixed
    ]
    return all(bounds and float(bounds.lower) <= value <= float(bounds.upper) for value, bounds in pairs)


def _rival(coefficients: dict[str, float]) -> Notice:
    where = ", ".join(f"{name} = {value:.4g}" for name, value in coefficients.items())
    message = (
        f"Another optimum, at {where}, fits so nearly as well that it could be the better one for a series within the "
        "uncertainty. The enclosures and sensitivities follow the reported optimum only. Compare the two in optima, or "
        "choose a smaller model."
    )
    return Notice("rival_optimum", message)
