"""Proving that an objective has a strict local minimum in a tiny box."""

import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple, TypeAlias

from flint import arb, arb_mat

from arbima.interval.arithmetic import jets
from arbima.interval.arithmetic.balls import ball, inverse, too_wide, total
from arbima.interval.arithmetic.jets import Jet
from arbima.interval.arithmetic.krawczyk import Root, positive_definite, prove_root
from arbima.interval.arithmetic.ladder import check_time
from arbima.interval.arithmetic.newton import Thrift
from arbima.interval.arithmetic.roots import both, factor_verdicts, require_proved_stationary
from arbima.interval.claims import Among, Claim, GivenParameters, Optimum, Remark
from arbima.interval.data import BallDesign, Coefficients
from arbima.interval.forms.exact.sums import ExactSums, log_det_of
from arbima.interval.forms.likelihood import log_likelihood
from arbima.interval.solutions.circle import Factored
from arbima.interval.solutions.solution import Solution
from arbima.interval.solutions.tied_mean import implied_mean, substituted
from arbima.model.inputs.numbers import FloatArray
from arbima.model.results.parts import Reason, Unproved, Verdict


class Sums(NamedTuple):
    """What is minimised is (terms·log S + penalty)/2."""

    squares: Jet[arb]  # S
    penalty: Jet[arb]  # less the log determinants of `pivots`, which are taken only where its value is wanted
    pivots: Sequence[arb_mat] = ()


Objective: TypeAlias = Callable[[Coefficients], Sums]


class Curvature(NamedTuple):
    """The inverse Hessian by the coordinates that move is near units·covariance·unitsᵀ."""

    covariance: FloatArray
    units: FloatArray


@dataclass(frozen=True)
class Hints:
    """Where to look. Wrong hints can fail a proof, and cannot make it false."""

    start: list[Fraction]  # a coordinate for each free parameter, in the data's units
    circle: list[Factored]  # the MA factors whose coordinates are not their coefficients
    curvature: Curvature | None
    lossy: bool  # whether the objective is likely to lose many bits in balls
    cause: Callable[[Unproved, int], Unproved]  # a better reason for a failure at so many bits


Hinter: TypeAlias = Callable[[BallDesign], Hints]


@dataclass(frozen=True)
class _Minimum:
    free: list[arb]
    sum_of_squares: arb
    penalty: arb
    covariance: arb_mat | None
    on_circle: bool


def prove_maximum_likelihood(data: BallDesign, hints: Hints, errors: bool = True) -> Solution:
    """Without `errors` the covariance is not enclosed, and a far wider box serves."""

    def objective(coefficients: Coefficients) -> Sums:
        form = ExactSums(data, coefficients)
        return Sums(form.sum_of_squares, form.log_det_less_pivots(), form.pivots)

    n = data.design.observations
    found = _Proof(data, objective, n, hints, symmetric=True).run(errors)
    likelihood = log_likelihood(found.sum_of_squares, found.penalty, n)
    return _solution(found, n, Optimum("maximum", "the exact Gaussian likelihood"), likelihood)


def prove_least_squares(
    data: BallDesign, hints: Hints, errors: bool, squares: Callable[[Coefficients], Jet[arb]], terms: int, name: str
) -> Solution:
    """`squares` gives a sum of `terms` squares, which the claim calls `name`."""

    def objective(coefficients: Coefficients) -> Sums:
        return Sums(squares(coefficients), jets.constant(arb(0)))

    found = _Proof(data, objective, terms, hints, symmetric=False).run(errors)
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

    A mean that a fixed constant ties to the AR coefficients keeps its place, but is no coordinate.
    """

    def __init__(self, data: BallDesign, objective: Objective, terms: int, hints: Hints, symmetric: bool) -> None:
        self.data = data
        self.objective = objective
        self.terms = terms
        self.hints = hints
        self.symmetric = symmetric
        self.circle = hints.circle
        assert all(factor.is_ma_factor(data.layout) for factor in self.circle)
        assert len({factor.place for factor in self.circle}) == len(self.circle)
        self.size = len(data.layout.free)
        self.held = [place for factor in self.circle for place in factor.radii]
        self.tied = data.layout.tied_mean
        self.places = [place for place in range(self.size) if place != self.tied]
        self.moving = [place for place in self.places if place not in self.held]
        self.evaluated: list[tuple[list[arb], Sums]] = []

    def run(self, errors: bool) -> _Minimum:
        root = self._prove_root(errors)
        over_box = self._sums(root.box)
        coordinates = self._coordinates(root.tight, 1)
        free = self._free(coordinates)
        values = [x.value for x in free]
        self._check_admissible(coordinates, values)
        covariance = None
        if self.size:
            covariance = self._check_minimum(self._criterion(over_box), free)
        at_centre = self._sums(root.centre)
        return _Minimum(
            free=values,
            sum_of_squares=self._at_root(root, at_centre.squares, over_box.squares),
            penalty=self._at_root(root, at_centre.penalty, over_box.penalty) + log_det_of(at_centre.pivots),
            covariance=covariance if errors else None,
            on_circle=bool(self.circle),
        )

    def _prove_root(self, errors: bool) -> Root:
        if not self.moving:
            point: list[arb] = []
            self._system(point, True)
            return Root(point, point, point)
        start = [ball(self.hints.start[place]) for place in self.moving]
        scales = self.data.scales()
        guess = None
        if self.hints.curvature is not None:
            covariance, units = (arb_mat(matrix.tolist()) for matrix in self.hints.curvature)
            guess = (units * covariance * units.transpose()).mid()
        thrift = Thrift(guess, errors, self.hints.lossy)
        return prove_root(self._system, start, [scales[place] for place in self.moving], thrift)

    def _system(self, point: list[arb], with_hessian: bool) -> tuple[list[arb], arb_mat | None]:
        began = time.monotonic()
        coordinates = self._coordinates(point, 2 if with_hessian else 1)
        sums = self._objective(self._free(coordinates))
        self.evaluated.append((point, sums))
        criterion = self._criterion(sums)
        if point and all(x.is_exact() for x in point):
            spent = time.monotonic() - began
            check_time(spent if with_hessian else 2 * spent)  # the Hessian over the box is still to come
        slopes = jets.gradient(criterion, self.size)
        return [slopes[place] for place in self.moving], self._hessian(criterion, self.moving) if with_hessian else None

    def _objective(self, free: list[Jet[arb]]) -> Sums:
        if self.tied is None:
            return self.objective(self.data.coefficients(free))
        mean = free[self.tied]
        own = Jet({(): mean.value, (self.tied,): arb(1)}, mean.order)
        sums = self.objective(self.data.coefficients([*free[: self.tied], own, *free[self.tied + 1 :]]))
        squares, penalty = (substituted(jet, self.tied, mean) for jet in (sums.squares, sums.penalty))
        return sums._replace(squares=squares, penalty=penalty)

    def _criterion(self, sums: Sums) -> Jet[arb]:
        """Only its derivatives are used."""
        return (jets.log(sums.squares) * self.terms + sums.penalty) / 2

    def _sums(self, point: list[arb]) -> Sums:
        """Those of the last evaluation at this very list."""
        return next(sums for given, sums in reversed(self.evaluated) if given is point)

    def _at_root(self, root: Root, at_centre: Jet[arb], over_box: Jet[arb]) -> arb:
        """By the mean value theorem, from the value at the centre and the gradient over the box."""
        slopes = jets.gradient(over_box, self.size)
        changes = zip(self.moving, root.tight, root.centre, strict=True)
        return at_centre.value + total(slopes[place] * (x - centre) for place, x, centre in changes)

    def _coordinates(self, point: Sequence[arb], order: int) -> list[Jet[arb]]:
        values = dict(zip(self.moving, point, strict=True))
        return jets.variables([values.get(place, arb(1)) for place in range(self.size)], order)

    def _free(self, coordinates: list[Jet[arb]]) -> list[Jet[arb]]:
        free = list(coordinates)
        for factor in self.circle:
            free[factor.places] = factor.coefficients(coordinates)
        if self.tied is not None:
            free[self.tied] = implied_mean(self.data, free)
        return free

    def _hessian(self, criterion: Jet[arb], places: Sequence[int]) -> arb_mat:
        whole = jets.hessian(criterion, self.size)
        return arb_mat(len(places), len(places), [whole[i, j] for i in places for j in places])

    def _jacobian(self, free: Sequence[Jet[arb]]) -> arb_mat:
        rows = (jets.gradient(parameter, self.size) for parameter in free)
        return arb_mat([[row[place] for place in self.places] for row in rows])

    def _check_minimum(self, criterion: Jet[arb], free: list[Jet[arb]]) -> arb_mat | None:
        """Returns the covariance, where there is one."""
        # This is regular, so a neighbourhood in the coordinates is one in the parameters.
        inverse(self._jacobian([free[place] for place in self.places]))
        change = self._jacobian(free)
        slopes = jets.gradient(criterion, self.size)
        at_bound = bool(self.held) and not self.symmetric
        if at_bound and not all(slopes[place] < 0 for place in self.held):
            raise Unproved(Reason.ON_BOUNDARY, "the sum was not shown to fall toward the unit circle")
        curvature = self._hessian(criterion, self.moving if at_bound else self.places)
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
        _, ma_places, _, sma_places = layout.split(range(layout.arma_size))
        crossed = any(
            verdict is Verdict.DISPROVED and places[0] not in on_circle and set(places) & set(layout.free_arma)
            for verdict, places in ((ma, ma_places), (sma, sma_places))
        )
        clear = all(factor.only_these_on_circle(coordinates) for factor in self.circle)
        if crossed or not clear:
            raise Unproved(Reason.ON_BOUNDARY, "the optimum lies on the edge of the invertible models")
