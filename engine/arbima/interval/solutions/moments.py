"""Proofs for the two moment methods, from autocorrelations in balls."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice

import numpy as np
from flint import arb, arb_mat

from arbima.interval.arithmetic.balls import ball, check_size, column, inverse, too_wide, within
from arbima.interval.arithmetic.jets import Jet, constant, gradient, variables
from arbima.interval.arithmetic.krawczyk import prove_root
from arbima.interval.arithmetic.ladder import check_time
from arbima.interval.arithmetic.roots import outside
from arbima.interval.claims import (
    Claim,
)
from arbima.interval.data import BallDesign
from arbima.interval.forms import moment_equations as equations
from arbima.interval.forms.autocovariances import sample_autocovariances, sample_mean
from arbima.interval.forms.moment_equations import Numbers
from arbima.interval.forms.moment_errors import linearise
from arbima.interval.solutions.solution import Solution
from arbima.model.results.parts import Reason, Unproved, Verdict

MOST_ITERATES = 5_000
_NEAR = 1e-6  # an iterate that is further than this from the limit is not worth trying


@dataclass(frozen=True)
class Matched:
    """For every point of `rho`, the one stationary and invertible model that has those autocorrelations."""

    rho: list[arb]  # from lag 0
    arma: list[arb]
    variance_ratio: arb  # σ²/γ₀


@dataclass(frozen=True)
class Sample:
    """The moments of a differenced series with no gaps and no regressors."""

    estimated_mean: list[arb]  # empty if the mean is given or absent
    autocovariances: list[arb]  # about the model's mean, at lags 0…p + q + 1

    @classmethod
    def of(cls, data: BallDesign) -> "Sample":
        given = data.layout.beta_slots[0].fixed if data.layout.has_mean else 0
        centre = sample_mean(data.response) if given is None else ball(given)
        estimated_mean = [centre] if given is None else []
        return cls(estimated_mean, sample_autocovariances(data.response, data.layout.arma_size + 1, centre))

    @property
    def autocorrelations(self) -> list[arb]:
        """At lags 0…p + q."""
        return [arb(1), *(value / self.autocovariances[0] for value in self.autocovariances[1:-1])]

    def solution(self, model: Matched, claim: Claim) -> Solution:
        sigma2 = self.autocovariances[0] * model.variance_ratio
        return Solution(claim=claim, free=model.arma + self.estimated_mean, sigma2=sigma2)


def match(rho: Sequence[arb], p: int) -> Matched:
    """The AR equations are regular, and a spectrum has only one invertible factor, so the model is unique."""
    check_size(4 * len(rho) ** 2)
    values = _array(rho)
    ar = solve_balls(*equations.yule_walker(values, p))
    _require_outside(list(ar), "stationary")
    ma, variance = _factorised(equations.filtered(values, ar))
    _require_outside(ma, "invertible")
    return Matched(list(rho), [*ar, *ma], variance)


def match_limit(r: Sequence[arb], p: int, observations: int, listed: int) -> tuple[Matched, list[Matched]]:
    """The limit of the modified method started at `r`, and its first `listed` iterates.

    The iteration is s ↦ g(s) in one number, and every iterate is enclosed up to some sₖ. Let s* be a fixed point,
    and X the interval about it that reaches to sₖ. If |g′| < 1 all over X, then by the mean value theorem the later
    iterates stay in X and tend to s*. Each has a model if every point of X has one.
    """
    iteration = _Iteration(_array(r), p, observations)
    iterates = [match(r, p)]
    fixed = None
    for share in islice(iteration.shares(), MOST_ITERATES):
        latest = iteration.model(share)
        if len(iterates) < listed:
            iterates.append(latest)
        elif not abs(iteration.step(share, 0).value - share) > _NEAR:
            fixed = iteration.fixed_point(share) if fixed is None else fixed
            if iteration.contracts(fixed + within(share - fixed)):
                return iteration.model(fixed), iterates
            if share.overlaps(fixed):
                raise too_wide("the iteration could not be shown to contract about its fixed point")
    raise Unproved(Reason.NOT_CONVERGED, f"the exact iterates did not settle in {MOST_ITERATES} steps")


def covariance(model: Matched, p: int, observations: int, variance: arb | None = None) -> arb_mat:
    """The large-sample covariance of the coefficients at this model; with the series' `variance`, of its mean too."""
    size = len(model.arma)
    check_time(size**2 * (size - p + 4) * 1e-6)
    rho = _array(model.rho)
    ar = _array(model.arma[:p])
    factor = _array([arb(1), *(-theta for theta in model.arma[p:])]) * model.variance_ratio.sqrt()
    slopes, noise, outputs = (
        arb_mat(len(part), part.shape[1], list(part.flat)) for part in linearise(rho, ar, factor, solve_balls)
    )
    influence = outputs * inverse(slopes)
    rows = (influence * noise * influence.transpose() / observations).tolist()
    if variance is None:
        return arb_mat(size, size, [entry for row in rows for entry in row])
    return arb_mat(
        [*([*row, 0] for row in rows), [0] * size + [variance * equations.mean_variance(rho, ar, observations)]]
    )


def solve_balls(matrix: Numbers, right: Numbers) -> Numbers:
    """Success proves that every matrix in the ball is regular."""
    check_time(len(right) ** 3 * 2e-8)
    try:
        return _array(arb_mat(len(right), len(right), list(matrix.flat)).solve(column(list(right))).entries())
    except ZeroDivisionError:
        raise too_wide("the Yule-Walker equations could not be told from singular ones") from None


def solve_jets(matrix: Numbers, right: Numbers) -> Numbers:
    """For jets of the first order: A·dx = db − dA·x."""
    values = np.vectorize(lambda jet: jet.value, otypes=[object])
    centre = solve_balls(values(matrix), values(right))
    left_over = right - matrix @ _array([constant(x) for x in centre])
    parts = {(): centre}
    for key in {key for jet in left_over for key in jet.parts if key}:
        parts[key] = solve_balls(values(matrix), _array([jet.parts.get(key, arb(0)) for jet in left_over]))
    return _array([Jet({key: part[i] for key, part in parts.items()}, 1) for i in range(len(right))])


@dataclass(frozen=True)
class _Iteration:
    r: Numbers
    p: int
    observations: int

    def shares(self) -> Iterator[arb]:
        """By the mean value form, since a plain evaluation would widen the ball at every step."""
        share = arb(equations.next_share(self.r, self.p, self.observations, solve_balls))
        while True:
            yield share
            share = self.step(share.mid(), 0).value + self.slope(share) * (share - share.mid())

    def step(self, share: arb, order: int) -> Jet[arb]:
        r, solve = (_array([constant(x) for x in self.r]), solve_jets) if order else (self.r, solve_balls)
        rho = equations.corrected(r, variables([share], 1)[0] if order else share, self.observations)
        result = equations.next_share(rho, self.p, self.observations, solve)
        return result if isinstance(result, Jet) else constant(result)

    def slope(self, shares: arb) -> arb:
        return gradient(self.step(shares, 1), 1)[0]

    def model(self, share: arb) -> Matched:
        return match(list(equations.corrected(self.r, share, self.observations)), self.p)

    def fixed_point(self, near: arb) -> arb:
        def system(point: list[arb], with_slope: bool) -> tuple[list[arb], arb_mat | None]:
            result = self.step(point[0], 1 if with_slope else 0)
            return [result.value - point[0]], column([gradient(result, 1)[0] - 1]) if with_slope else None

        return prove_root(system, [near], [1.0]).tight[0]

    def contracts(self, shares: arb) -> bool:
        """Whether |g′| < 1 all over `shares`, and each of them gives a model."""
        try:
            self.model(shares)
            return bool(abs(self.slope(shares)) < 1)
        except Unproved as failure:
            if failure.reason is Reason.TIME_LIMIT:
                raise
            return False


def _factorised(covariances: Numbers) -> tuple[list[arb], arb]:
    """θ₁…θ_q and σ², for every point of the balls."""
    if len(covariances) == 1:
        if not covariances[0] > 0:
            raise too_wide("the shock variance could not be shown to be positive")
        return [], covariances[0]
    start = equations.factorise(covariances.astype(np.float64))
    if start is None:
        raise too_wide("no moving average was found with these autocovariances")

    def system(point: list[arb], with_jacobian: bool) -> tuple[list[arb], arb_mat | None]:
        check_time(len(point) ** 3 * 4e-8)
        factor = _array(point)
        slopes = arb_mat(equations.factor_slopes(factor).tolist()) if with_jacobian else None
        return list(equations.factor_products(factor) - covariances), slopes

    first, *others = prove_root(system, [arb(x) for x in start.tolist()], [float(start[0])] * len(start)).tight
    return [-other / first for other in others], first * first


def _require_outside(coefficients: list[arb], what: str) -> None:
    verdict = outside(coefficients)
    if verdict is Verdict.UNDECIDED:
        raise too_wide(f"the solution of the moment equations could not be shown to be {what}")
    if verdict is Verdict.DISPROVED:
        raise Unproved(Reason.ON_BOUNDARY, f"the exact solution of the moment equations is not {what}")


def _array(entries: Sequence[object]) -> Numbers:
    return np.fromiter(entries, dtype=object, count=len(entries))
