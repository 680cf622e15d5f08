"""The moment equations for uncertain data, in a form that is linear in the autocovariances c.

The unknowns are φ and θ. Let e(k) be the covariance of φ(B)w with w, k steps earlier. The equations are e(k) = 0 for
q < k ≤ q + p, and that the autocovariances of φ(B)w are in proportion to those of θ(B). The modified method first
turns cₖ into s·c₀ + (1 − s)·cₖ·N/(N − k), where s = A/(γ₀N) is that of the model φ, θ itself.
"""

from collections.abc import Sequence

import numpy as np
import scipy  # its submodules load on first use
from flint import arb, arb_mat

from arbima.interval.arithmetic.balls import check_size
from arbima.interval.arithmetic.jets import Jet, constant, variables
from arbima.interval.arithmetic.roots import outside
from arbima.interval.forms.moment_equations import cross_covariances, factor_products
from arbima.interval.uncertain.bounds.expansion import as_row, patience, written_jacobian
from arbima.interval.uncertain.bounds.statistics import Statistics
from arbima.interval.uncertain.equations.filters import Filters, combine
from arbima.interval.uncertain.equations.sample import Sample
from arbima.model.results.parts import Reason, Unproved, Verdict
from arbima.preparation.layout import Layout


class Moments:
    """The results are the coefficients, the mean, the constant, σ², and the sample's autocovariances."""

    def __init__(self, sample: Sample, layout: Layout, arma: Sequence[arb], corrected_for: int | None) -> None:
        """`corrected_for` is N, for the modified method."""
        self.sample = sample
        self.corrected_for = corrected_for
        self.p, self.q, _, _ = layout.orders
        check_size(8 * len(arma) ** 3)
        self.ar = Filters(layout, arma)
        self.start = list(arma)
        self.size = self.p + self.q
        self.directions = scipy.linalg.block_diag(self.ar.directions[0], np.eye(self.q))
        self.patience = patience(self.size, len(sample.statistics.radii))
        self.basis = self.preconditioner = np.eye(self.size)
        self._prepare()
        self._straighten()
        self._prepare()

    def functions(self, point: list[arb], order: int) -> list[Jet[arb_mat]]:
        sample = self.sample
        z = variables(point, order)
        values = self.coefficients(z)
        at_one = self.ar.at_one(combine(self.basis, z))
        ar = values[: self.p]
        theta = np.array([constant(arb(1)), *(-x for x in values[self.p :])])
        squares = list(factor_products(theta))
        mixed, *changes = (self._equations(affine, z, ar, squares) for affine in self._affine)
        if self.corrected_for:
            share = _long_run_ratio(ar, at_one, squares) / self.corrected_for
            mixed = [plain + change * share for plain, change in zip(mixed, changes[0], strict=True)]
        coefficients = [as_row(value, sample.mean.ncols() - 1) for value in values]
        scaled = [row * sample.unit for row in (mixed.pop(), *map(constant, sample.autocovariances))]
        return [*mixed, *coefficients, constant(sample.mean), constant(sample.mean) * at_one, *scaled]

    def coefficients(self, z: Sequence[Jet[arb]]) -> list[Jet[arb]]:
        moves = combine(self.directions, combine(self.basis, z))
        return [move + value for move, value in zip(moves, self.start, strict=True)]

    def statistics(self, centre: list[arb]) -> Statistics:
        return self.sample.statistics

    def admissible(self, point: list[arb]) -> bool:
        if self.sample.definite and not self.q and not self.corrected_for:
            return True
        ma = [x.value for x in self.coefficients(variables(point, 0))[self.p :]]
        return self.ar.stationary(combine(self.basis, variables(point, 0))) and outside(ma) is Verdict.PROVED

    def _equations(
        self, affine: list[Jet[arb_mat]], z: list[Jet[arb]], ar: list[Jet[arb]], squares: list[Jet[arb]]
    ) -> list[Jet[arb_mat]]:
        """The mixed equations, and then σ², for one set of autocovariances."""
        at_z = [sum((constant(x) * z[key[0]] for key, x in f.parts.items() if key), constant(f.value)) for f in affine]
        q = self.q
        cross = at_z[: self.q + 1]
        mixed = at_z[self.q + 1 :]
        # Each e(k) past lag q is zero at a solution, and is left out.
        filtered = [sum((e * -a for e, a in zip(cross[k + 1 :], ar, strict=False)), cross[k]) for k in range(q + 1)]
        moving = [filtered[k] * squares[0] - filtered[0] * squares[k] for k in range(1, q + 1)]
        rows = zip(self.preconditioner[:, self.p :].tolist(), mixed, strict=True)
        return [*(_mix(row, moving, first) for row, first in rows), filtered[0] / squares[0]]

    def _prepare(self) -> None:
        """e(0)…e(q) and the mixed AR equations are affine in z, so their jets at 0 are the whole of them.

        Mixing before any ball goes in lets terms cancel. For the same reason the modified method's autocovariances
        are kept in two parts, of which s multiplies the second.
        """
        c = self.sample.autocovariances[: self.size + 1]
        parts = [c]
        ar = self.coefficients(variables([arb(0)] * self.size, 1))[: self.p]
        if n := self.corrected_for:
            raised = [row * (arb(n) / (n - lag)) for lag, row in enumerate(c)]
            parts = [raised, [c[0] - row for row in raised]]
        self._affine = []
        for part in parts:
            cross = list(cross_covariances(np.array([constant(row) for row in part]), np.array(ar)))[self.q :]
            mixed = [
                _mix(row, cross[self.q + 1 :], constant(0 * c[0])) for row in self.preconditioner[:, : self.p].tolist()
            ]
            self._affine.append(cross[: self.q + 1] + mixed)

    def _straighten(self) -> None:
        """Turns z to follow the solutions' spread, and mixes the equations so that their Jacobian is the identity."""
        functions = self.functions([arb(0)] * self.size, 1)[: self.size]
        jacobian = written_jacobian(functions)
        try:
            reciprocal = np.linalg.inv(jacobian)
        except np.linalg.LinAlgError:
            raise Unproved(Reason.SINGULAR, "the moment equations are singular") from None
        if self.q:
            statistics = self.sample.statistics
            weights = np.array([f.value.entries()[1:] for f in functions], float)
            moves = reciprocal @ weights @ statistics.linear * (statistics.radii / statistics.radii.max())
            spread = moves @ moves.T
            lower = np.linalg.cholesky(spread + np.diag(1e-3 * spread.diagonal() + 1e-12 * spread.trace() + 1e-300))
            self.basis = lower / lower.diagonal()
        self.preconditioner = np.linalg.solve(self.basis, reciprocal)
        if not arb_mat(self.preconditioner.tolist()).det() != 0:
            raise Unproved(Reason.SINGULAR, "the moment equations are singular")


def _mix(weights: list[float], jets: list[Jet[arb_mat]], first: Jet[arb_mat]) -> Jet[arb_mat]:
    return sum((jet * arb(weight) for weight, jet in zip(weights, jets, strict=True)), first)


def _long_run_ratio(ar: list[Jet[arb]], at_one: Jet[arb], squares: list[Jet[arb]]) -> Jet[arb]:
    """A/γ₀, where `squares` are the autocovariances of θ(B).

    With κ the partial autocorrelations of the AR part alone, its variance is 1/Π(1 − κ²) and φ(1) = Π(1 − κ). The
    factors that vanish near a unit root cancel, which keeps the balls narrow.
    """
    orders = [ar]
    top = sum(squares[1:], constant(arb(0))) * 2 + squares[0]
    while orders[0]:
        *earlier, last = orders[0]
        top = top * (1 + last)
        shrink = 1 - last * last
        orders.insert(0, [(a + last * b) / shrink for a, b in zip(earlier, reversed(earlier), strict=True)])
    rho = [constant(arb(1))]
    variance = squares[0]
    for lag in range(1, len(squares)):
        rho.insert(0, sum(map(Jet.__mul__, orders[min(lag, len(ar))], rho), constant(arb(0))))
        variance += squares[lag] * rho[0] * 2
    return top / variance / at_one
