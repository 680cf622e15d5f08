"""How far the uncertainty moves each parameter: to first order, and for real inputs that are refitted."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from decimal import MAX_PREC, Context, Decimal
from typing import NamedTuple, TypeAlias

import numpy as np

from arbima.estimators.matching import modified_moments, moments
from arbima.estimators.matching.series import MomentProblem
from arbima.estimators.perfect_fit import perfect_estimate
from arbima.estimators.protocol import Estimator
from arbima.hints.rounded.equations import extremes
from arbima.interval.uncertain.bounds.expansion import Expansion
from arbima.model.errors import ArbimaError
from arbima.model.inputs.numbers import FloatArray
from arbima.model.inputs.options import Deadline, FitOptions, Method
from arbima.model.results.fits import Fit
from arbima.model.results.parts import Parameter, Sensitivity
from arbima.preparation.design import Design
from arbima.preparation.layout import Layout
from arbima.preparation.prepare import prepare

# The free parameters, in the engine's sign, when each input moves by that share of its uncertainty.
Refit: TypeAlias = Callable[[FloatArray], FloatArray]
# From the free parameters at some shares: the gradients there of the AR and MA coefficients, by each share.
Steer: TypeAlias = Callable[[FloatArray, FloatArray], FloatArray]

_EXACT = Context(prec=MAX_PREC)
_LINEAR = 1e-6  # of a parameter's natural size: a refit in doubles would blur a smaller change
_NUDGE = 1e-4  # of that size, for a derivative by refitting
_CLIMBS = 6
_CURVED = 0.02  # of the first-order change: a departure from it that makes a climb worth while
_GAIN = 2e-3  # of that change: a step of the climb that makes another worth while


class Reach(NamedTuple):
    """How far the uncertainty moves one parameter, in the engine's sign."""

    first_order: float
    lower: float
    upper: float
    linear: bool  # whether the change is too small to refit, so that the ends follow from `first_order`


class Probe:
    """Refits along the directions that the method's equations point to. `origin` is their expansion at the estimate."""

    def __init__(
        self, origin: Expansion, estimates: FloatArray, radii: FloatArray, scales: Sequence[float], deadline: Deadline
    ) -> None:
        """`radii` are the uncertainties to first order, in the units of the expansion's."""
        self.estimates = estimates
        self.scales = np.array(scales)
        self.deadline = deadline
        results = slice(len(origin.box.lower), len(origin.box.lower) + len(estimates))
        found = extremes(origin, np.concatenate([origin.rows[results], -origin.rows[results]]))
        steps = np.array([float(unit.step) for unit in origin.units[results]])
        self.gradients = found.gradients[: len(estimates)] * radii * steps[:, None]
        self.first_order = np.nan_to_num(np.abs(self.gradients).sum(axis=1))
        self.shares = np.nan_to_num(found.errors / origin.statistics.radii).reshape(2, len(estimates), len(radii))

    def measure_slopes(self, refit: Refit) -> None:
        """For a method that the equations only approximate."""
        for index in np.flatnonzero(self.first_order > _LINEAR * self.scales).tolist():
            share = _NUDGE * self.scales[index] / self.first_order[index]
            up, down = (self._try(refit, np.sign(self.gradients[index]) * step) for step in (share, -share))
            if up is not None and down is not None:
                self.first_order[index] = abs(up[index] - down[index]) / (2 * share)

    def ranges(self, refit: Refit, steer: Steer | None = None) -> list[Reach]:
        """Returns one for each free parameter."""
        linear = self.first_order < _LINEAR * self.scales
        change = np.where(linear, self.first_order, 0.0)
        seen = [self.estimates - change, self.estimates + change]
        for index in np.flatnonzero(~linear).tolist():
            for sign, shares in zip((1, -1), self.shares[:, index], strict=True):
                pushed = list(self._push(refit, index, sign, shares))
                if steer and pushed:
                    furthest = max(pushed, key=lambda pair: sign * pair[0][index])
                    pushed += self._climb(refit, steer, index, sign, *furthest)
                seen += [np.where(linear, self.estimates, values) for values, _ in pushed]
        columns = (self.first_order, np.min(seen, axis=0), np.max(seen, axis=0), linear)
        return [Reach(*row) for row in zip(*(column.tolist() for column in columns), strict=True)]

    def _push(self, refit: Refit, index: int, sign: int, shares: FloatArray) -> Iterator[tuple[FloatArray, FloatArray]]:
        """Refits that move one parameter one way: at the first-order corner, and at `shares` if that is elsewhere."""
        corner = sign * np.sign(self.gradients[index])
        if np.abs(corner - shares).mean() > 0.01 and (values := self._try(refit, corner)) is not None:
            yield values, corner
        # Where the uncertainty is large, the whole of it can overshoot, or leave no solution at all.
        for share in (1.0, 0.5, 0.2):
            if (values := self._try(refit, shares * share)) is not None:
                yield values, shares * share
                if sign * (values - self.estimates)[index] > 0.4 * share * self.first_order[index]:
                    return

    def _climb(
        self, refit: Refit, steer: Steer, index: int, sign: int, values: FloatArray, shares: FloatArray
    ) -> Iterator[tuple[FloatArray, FloatArray]]:
        """Further refits, each toward the corner that the gradient at the last one points to."""
        change = self.first_order[index]
        step = 1.0
        if abs(sign * (values - self.estimates)[index] - change) < _CURVED * change:
            return
        for _ in range(_CLIMBS):
            if self.deadline.remaining <= 0 or index >= len(gradients := steer(values, shares)):
                return
            other = shares + step * (sign * np.sign(np.nan_to_num(gradients[index])) - shares)
            found = self._try(refit, other)
            if found is None or (gain := sign * (found - values)[index]) < 0:
                step /= 3
                continue
            values = found
            shares = other
            yield values, shares
            if gain < _GAIN * change:
                return

    def _try(self, refit: Refit, shares: FloatArray) -> FloatArray | None:
        try:
            values = refit(shares) if self.deadline.remaining > 0 else None
        except ArbimaError:
            return None
        return values if values is not None and np.isfinite(values).all() else None


def with_sensitivities(parameters: list[Parameter], layout: Layout, reached: list[Reach]) -> list[Parameter]:
    """A fixed parameter does not move."""
    free = iter(reached)
    result = []
    for parameter, slot in zip(parameters, layout.slots, strict=True):
        reach = next(free) if slot.fixed is None else Reach(0.0, float(slot.fixed), float(slot.fixed), linear=False)
        lower, upper = sorted((reach.lower * slot.sign, reach.upper * slot.sign))
        if reach.linear and (bounds := parameter.value.enclosure):
            # So small a range is centred on an estimate in doubles, and the proof knows better where it lies.
            lower, upper = (min(max(end, float(bounds.lower)), float(bounds.upper)) for end in (lower, upper))
        result.append(replace(parameter, sensitivity=Sensitivity(reach.first_order, lower, upper)))
    return result


def series_refit(design: Design, fit: Fit, estimator: Estimator, options: FitOptions, deadline: Deadline) -> Refit:
    """An optimising method starts from the estimate, so as to follow the same optimum."""
    series = design.series
    layout = design.layout
    if fit.moments is None:
        names = {slot.name for slot in layout.free if slot.index < layout.arma_size}
        initial = {parameter.name: parameter.value.estimate for parameter in fit.parameters if parameter.name in names}
        options = replace(options, starts=1, initial=initial, max_iterations=None, tolerance=None)

    def refit(shares: FloatArray) -> FloatArray:
        assert series.uncertainties is not None
        values = _moved(series.values.decimals(), series.uncertainties.decimals(), shares)
        other = prepare(series.with_values(values), design.model)
        if perfect_estimate(other, options):
            return np.full(len(layout.free), math.nan)  # the estimators need shocks
        found = estimator.estimate(other, options, deadline)
        free = np.array([*found.arma[layout.free_arma], *other.natural_beta(found.beta)], dtype=np.float64)
        return free * math.nan if any(notice.code == "not_converged" for notice in found.warnings) else free

    return refit


def autocorrelation_refit(r: Sequence[Decimal], radius: Decimal, problem: MomentProblem) -> Refit:
    method = moments if problem.options.method == Method.MOMENTS else modified_moments

    def refit(shares: FloatArray) -> FloatArray:
        other = np.array([1, *_moved(r[1:], [radius] * len(shares), shares)], dtype=np.float64)
        return np.asarray(method.fit_correlations(other, problem).model.arma)

    return refit


def _moved(
    values: Sequence[Decimal | None], radii: Sequence[Decimal | None], shares: FloatArray
) -> list[Decimal | None]:
    """Exactly, so that a share of 1 reaches the edge of the uncertainty and does not pass it."""
    return [
        None if value is None else _EXACT.fma(Decimal(f"{share:.9g}"), radius or 0, value)
        for value, radius, share in zip(values, radii, shares.tolist(), strict=True)
    ]
