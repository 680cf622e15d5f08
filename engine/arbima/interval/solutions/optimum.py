"""Proving that an objective has a strict local minimum in a tiny box."""

import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from flint import arb, arb_mat

from arbima.interval.arithmetic import jets
from arbima.interval.arithmetic.balls import inverse, too_wide, total
from arbima.interval.arithmetic.jets import Jet
from arbima.interval.arithmetic.krawczyk import Root, Thrift, positive_definite, prove_root
from arbima.interval.arithmetic.ladder import check_time
from arbima.interval.arithmetic.roots import both, factor_verdicts, require_proved_stationary
from arbima.interval.claims import (
    Among,
    Claim,
    GivenParameters,
    Optimum,
    Remark,
)
from arbima.interval.data import BallDesign, Coefficients
from arbima.interval.forms.exact.sums import ExactSums
from arbima.interval.forms.likelihood import log_likelihood
from arbima.interval.solutions.circle import Factored, factored
from arbima.interval.solutions.solution import Solution
from arbima.model.inputs.numbers import FloatArray
from arbima.model.results.parts import Reason, Unproved, Verdict

# Gives S and a penalty. What is minimised is (terms·log S + penalty)/2.
Objective: TypeAlias = Callable[[Coefficients], tuple[Jet[arb], Jet[arb]]]


@dataclass(frozen=True)
class Hints:
    """What makes a proof cheaper."""

    covariance: FloatArray | None = None  # of the estimate in doubles
    errors: bool = True  # whether the covariance is to be enclosed; if not, a far wider box serves


_NO_HINTS = Hints()


@dataclass(frozen=True)
class _Minimum:
    free: list[arb]
    sum_of_squares: arb
    penalty: arb
    covariance: arb_mat | None
    on_circle: bool


def prove_maximum_likelihood(
    data: BallDesign, arma: FloatArray, beta: FloatArray, hints: Hints = _NO_HINTS
) -> Solution:
    def objective(coefficients: Coefficients) -> tuple[Jet[arb], Jet[arb]]:
        form = ExactSums(data, coefficients)
        return form.sum_of_squares, form.log_det

    n = data.design.observations
    found = _Proof(data, objective, n, list(factored(data.layout, arma)), symmetric=True).run(arma, beta, hints)
    likelihood = log_likelihood(found.sum_of_squares, found.penalty, n)
    return _solution(found, n, Optimum("maximum", "the exact Gaussian likelihood"), likelihood)


def prove_least_squares(
    data: BallDesign,
    arma: FloatArray,
    beta: FloatArray,
    squares: Callable[[Coefficients], Jet[arb]],
    terms: int,
    name: str,
    hints: Hints = _NO_HINTS,
) -> Solution:
    """`squares` gives a sum of `terms` squares, which the claim calls `name`."""

    def objective(coefficients: Coefficients) -> tuple[Jet[arb], Jet[arb]]:
        return squares(coefficients), jets.constant(arb(0))

    found = _Proof(data, objective, terms, list(factored(data.layout, arma)), symmetric=False).run(arma, beta, hints)
    among = Among.NO_MA_ROOT_INSIDE if found.on_circle else Among.ALL
    return _solution(found, terms, Optimum("minimum", name, among), None)


def _solution(found: _Minimum, terms: int, optimum: Optimum, likelihood: arb | None) -> Solution:
    subject = optimum if found.free else GivenParameters(optimum.criterion)
    return Solution(
        claim=Claim(subject, remarks=(Remark.ON_CIRCLE,) if found.on_circle else ()),
        free=found.free,
        sigma2=found.sum_of_squares / terms,
        sum_of_squares=found.sum_of_squares,
        log_likelihood=likelihood,
        covariance=found.covariance,
        on_circle=found.on_circle,
    )


class _Proof:
    """The gradient is zero in the box, and the Hessian is positive definite all over it.

    On the unit circle each ρ is held at 1, and the other coordinates are solved for. The likelihood is the same at
    ρ and 1/ρ (`symmetric`), so its slope in ρ is then zero too. A sum of squares must instead be shown to fall
    as ρ rises to 1, which makes the point a strict minimum among the models with ρ ≤ 1.
    """

    def __init__(
        self, data: BallDesign, objective: Objective, terms: int, circle: list[Factored], symmetric: bool
    ) -> None:
        self.data, self.objective, self.terms, self.circle, self.symmetric = data, objective, terms, circle, symmetric
        self.evaluated: list[tuple[list[arb], Sequence[Jet[arb]]]] = []  # S and the penalty, wherever they were taken
        self.size = len(data.layout.free)
        self.held = [place for factor in circle for place in factor.radii]
        self.moving = [place for place in range(self.size) if place not in self.held]

    def run(self, arma: FloatArray, beta: FloatArray, hints: Hints) -> _Minimum:
        start, scales = self.data.start(arma, beta), self.data.scales()
        for factor in self.circle:
            start[factor.places] = [arb(x) for x in factor.start]
        root = Root([], [], [])
        if self.moving:
            start, scales = [start[i] for i in self.moving], [scales[i] for i in self.moving]
            root = prove_root(self._system, start, scales, Thrift(self._guess(hints.covariance), hints.errors))
        else:
            self._system(root.box, True)
        # From here on, self.value is over the proved box.
        coordinates = self._coordinates(root.tight, 1)
        free = self._free(coordinates)
        self._check_admissible(coordinates, [x.value for x in free])
        covariance = self._check_minimum(jets.jacobian(free, self.size)) if self.size else None
        squares, penalty = (self._at_root(root, part) for part in (0, 1))
        return _Minimum(
            [x.value for x in free], squares, penalty, covariance if hints.errors else None, bool(self.circle)
        )

    def _at_root(self, root: Root, part: int) -> arb:
        """By the mean value theorem, from the value at the centre and the gradient over the box."""
        if not self.moving:
            return self._sums(root.box)[part].value
        slopes = jets.gradient(self._sums(root.box)[part], self.size)
        changes = zip(self.moving, root.tight, root.centre, strict=True)
        return self._sums(root.centre)[part].value + total(slopes[place] * (x - centre) for place, x, centre in changes)

    def _sums(self, point: list[arb]) -> Sequence[Jet[arb]]:
        return next(sums for given, sums in reversed(self.evaluated) if given is point)

    def _guess(self, covariance: FloatArray | None) -> arb_mat | None:
        """The inverse Hessian in doubles, where the moving coordinates are the parameters themselves."""
        if covariance is None or any(len(factor.start) > len(factor.radii) for factor in self.circle):
            return None
        first, change = len(self.data.layout.free_arma), np.eye(self.size)
        change[first:, first:] = self.data.design.beta_jacobian()
        among = np.ix_(self.moving, self.moving)
        if not np.isfinite(covariance[among]).all():
            return None
        units = arb_mat(change[among].tolist())
        return (units * arb_mat(covariance[among].tolist()) * units.transpose()).mid()

    def _system(self, point: list[arb], with_hessian: bool) -> tuple[list[arb], arb_mat | None]:
        began = time.monotonic()
        sums = self.objective(self.data.coefficients(self._free(self._coordinates(point, 1 + with_hessian))))
        self.evaluated.append((point, sums))
        self.value = (jets.log(sums[0]) * self.terms + sums[1]) / 2
        if point and all(x.is_exact() for x in point):
            check_time((time.monotonic() - began) * (2 - with_hessian))  # the Hessian over the box is still to come
        slopes = jets.gradient(self.value, self.size)
        return [slopes[i] for i in self.moving], self._hessian(self.moving) if with_hessian else None

    def _coordinates(self, point: Sequence[arb], order: int) -> list[Jet[arb]]:
        values = dict(zip(self.moving, point, strict=True))
        return jets.variables([values.get(place, arb(1)) for place in range(self.size)], order)

    def _free(self, coordinates: list[Jet[arb]]) -> list[Jet[arb]]:
        free = list(coordinates)
        for factor in self.circle:
            free[factor.places] = factor.coefficients(coordinates)
        return free

    def _hessian(self, places: Sequence[int]) -> arb_mat:
        whole = jets.hessian(self.value, self.size)
        return arb_mat(len(places), len(places), [whole[i, j] for i in places for j in places])

    def _check_minimum(self, change: arb_mat) -> arb_mat | None:
        """The covariance, where there is one. `change` is the Jacobian of the parameters by the coordinates."""
        inverse(change)  # regular, so a neighbourhood in the coordinates is one in the parameters
        slopes = jets.gradient(self.value, self.size)
        at_bound = bool(self.held) and not self.symmetric
        if at_bound and not all(slopes[place] < 0 for place in self.held):
            raise Unproved(Reason.ON_BOUNDARY, "the sum was not shown to fall toward the unit circle")
        curvature = self._hessian(self.moving if at_bound else range(self.size))
        definite = positive_definite(curvature)
        if definite is None:
            raise too_wide("the Hessian could not be told from a singular one")
        if not definite:
            raise Unproved(Reason.NOT_AN_OPTIMUM, "the point is a saddle, not an optimum; try other starts")
        return None if at_bound else change * inverse(curvature) * change.transpose()

    def _check_admissible(self, coordinates: list[Jet[arb]], free: list[arb]) -> None:
        layout = self.data.layout
        ar, ma, sar, sma = factor_verdicts(layout, [x.value for x in self.data.at(free).arma])
        require_proved_stationary(both(ar, sar))
        on_circle = {layout.free[factor.place].index for factor in self.circle}
        ma_places = layout.split(range(layout.arma_size))[1::2]
        crossed = any(
            verdict is Verdict.DISPROVED and places[0] not in on_circle and set(places) & set(layout.free_arma)
            for verdict, places in zip((ma, sma), ma_places, strict=True)
        )
        clear = all(factor.only_these_on_circle(coordinates) for factor in self.circle)
        if crossed or not clear:
            raise Unproved(Reason.ON_BOUNDARY, "the optimum lies on the edge of the invertible models")
