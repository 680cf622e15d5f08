"""Guesses at what to do with a cell: which rivals to try, and whether it is near enough an optimum to be kept."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from arbima.hints.rounded.guide import Guide
from arbima.interval.uncertain.box import Box
from arbima.interval.uncertain.comparison.chart import Chart
from arbima.interval.uncertain.comparison.frame import Frame
from arbima.interval.uncertain.comparison.scouting import Advice
from arbima.model.inputs.numbers import FloatArray

_SPARE = 4.5  # times its loss, the margin at which a cell is about as likely to be beaten as not
# In spreads, how near an optimum a kept cell must seem. Coarse cells are quick, but would run on along a ridge.
_COARSEST = 1.3
_FINEST = 0.15
_REACH = 1.5  # half ranges past the optima that were seen, from where the finest holds
_REWEIGHTINGS = 6
_EDGE = 1 - 1e-7  # the largest reciprocal of a rival's MA root
_LEAST_SPREAD = 1e-4  # models that are nearer than this differ by too little to be told apart in doubles
_SMALL_SPREAD = 0.01  # below this, a failure may be due to rounding, or to a criterion that is flat on the unit circle
_GROWTH = 20.0
_WIDE_BOX = 8  # in z


def scouts(frame: Frame, plain: Chart, seen: Box) -> Iterator["RivalScout"]:
    """Yields a scout for the spread that the errors seem to cause, and then coarser ones, as for larger errors.

    `seen` is where optima are known to lie, on the `plain` chart.
    """
    if not plain.size:
        yield RivalScout(frame, plain, seen, 0.0, np.zeros((0, 0)))
        return
    spread, axes = _spread_and_axes(Guide(frame, plain))
    while spread < 1:
        yield RivalScout(frame, plain, seen, spread, axes * spread)
        if spread >= _SMALL_SPREAD:
            return
        spread *= _GROWTH


class RivalScout:
    def __init__(self, frame: Frame, plain: Chart, seen: Box, spread: float, axes: FloatArray) -> None:
        self.spread = spread
        self.axes = axes
        self.guide = Guide(frame, Chart(plain.layout, plain.origin, self.axes))
        self._rows = self.guide.chart.directions[plain.layout.free_arma]
        self._middle = seen.centre
        self._halves = np.maximum(seen.widths, np.linalg.norm(self._rows, axis=1)) / 2

    def advise(self, box: Box, errors: FloatArray) -> Advice:
        centre = box.centre
        squares = np.square(box.widths / 2)
        shape = self.guide.shape(centre)
        loss = shape.losses @ squares
        rival, margin, errors = self._rival(centre, errors, shape.information)
        step = rival - centre
        distance = np.sqrt(step @ shape.information @ step) + np.sqrt(shape.information.diagonal() @ squares)
        beyond = self._beyond(centre)
        near = bool(distance <= self.spread * np.interp(beyond, [0, _REACH], [_COARSEST, _FINEST]))
        if margin > _SPARE * loss:
            return Advice([rival], near, errors)
        # Where the errors' own squares matter, a linear model can miss a rival. One lies back toward the optima.
        back = centre * beyond / (1 + beyond)
        if beyond > 0 and near and back @ shape.information @ back > _SPARE * loss:
            return Advice([self._allowed(centre - back), self._allowed(centre - back / 2)], near, errors)
        return Advice([], near, errors)

    def split_axis(self, box: Box) -> int:
        """The axis that seems to cost most. Far from the estimate, the centre says little of the box."""
        if box.widths.max() > _WIDE_BOX:
            return int(np.argmax(box.widths))
        losses = np.nan_to_num(self.guide.shape(box.centre).losses)
        losses = np.clip(losses, self._usual_losses / 4, self._usual_losses * 64)
        return int(np.argmax(losses * box.widths**2))

    @cached_property
    def _usual_losses(self) -> FloatArray:
        return self.guide.shape(np.zeros(len(self.axes))).losses

    def _beyond(self, point: FloatArray) -> float:
        return float(np.max(np.abs(self._rows @ point - self._middle) / self._halves) - 1)

    def _rival(
        self, point: FloatArray, errors: FloatArray, information: FloatArray
    ) -> tuple[FloatArray, float, FloatArray]:
        """The nearest optimum of any series, on a model that is linear about `errors`; its margin; and new errors."""
        here = self.guide.slopes(point, errors)
        best = point
        best_margin = 0.0
        if not np.isfinite(here.by_model).all():
            return best, best_margin, errors
        step = _safest_step(here.by_model - here.mixed @ errors, here.mixed, 2 * information)
        for share in (1.0, 0.5, 0.2, 0.05):
            rival = self._allowed(point + share * step)
            value, pull = self.guide.criterion(rival, errors)
            difference = here.by_errors - pull
            margin = float(here.value - value - difference @ errors - np.abs(difference).sum())
            if margin > best_margin:
                best = rival
                best_margin = margin
            elif best_margin:
                break
        return best, best_margin, (errors + np.sign(step @ here.mixed)) / 2

    def _allowed(self, point: FloatArray) -> FloatArray:
        """With any MA root that is inside the unit circle moved just outside it."""
        chart = self.guide.chart
        arma = self.guide.arma(point)
        moves = np.zeros_like(arma)
        for places in chart.bounded:
            if _EDGE < np.abs(arma[places]).sum() < np.inf:
                roots = np.roots(np.append(1.0, -arma[places]))
                moves[places] = -np.poly(roots * _EDGE / np.maximum(np.abs(roots), _EDGE))[1:].real - arma[places]
        return point + np.linalg.solve(self._rows, moves[chart.layout.free_arma]) if moves.any() else point


def _spread_and_axes(plain: Guide) -> tuple[float, FloatArray]:
    """Returns how far the optima seem to spread, in the metric of the information, and axes of length 1 in it."""
    estimate = np.zeros(plain.chart.size)
    axes = np.linalg.inv(np.linalg.cholesky(plain.shape(estimate).information)).T
    slopes = plain.slopes(estimate, np.zeros(plain.frame.error_count))
    first_order = np.abs(axes.T @ slopes.mixed).sum(axis=1).max() / 2
    # On the unit circle the optimum does not move to first order, though the criterion does.
    spread = float(max(first_order, np.abs(slopes.by_errors).sum() / 4, _LEAST_SPREAD))
    return spread, axes


def _safest_step(gradient: FloatArray, mixed: FloatArray, hessian: FloatArray) -> FloatArray:
    """The p at which gradient·p + |p·mixed|₁ + p·hessian·p/2 is least, by reweighted least squares."""
    step = -np.linalg.solve(hessian, gradient)
    for _ in range(_REWEIGHTINGS):
        sizes = np.abs(step @ mixed)
        way = -np.linalg.solve(hessian + (mixed / (sizes + 0.05 * sizes.mean() + 1e-300)) @ mixed.T, gradient)
        length = (-gradient @ way - np.abs(way @ mixed).sum()) / (way @ hessian @ way + 1e-300)
        step = way * (length if length > 0 else 0.3)
    return np.asarray(step)
