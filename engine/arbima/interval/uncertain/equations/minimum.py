"""The equations of a minimum of S·exp(penalty/terms), which is that of terms·log S + penalty."""

from collections.abc import Sequence
from contextlib import suppress
from enum import Enum, auto
from typing import Protocol, TypeVar

import numpy as np
import scipy  # its submodules load on first use
from flint import arb, arb_mat

from arbima.interval.arithmetic.jets import Jet, constant, variables
from arbima.interval.data import BallDesign
from arbima.interval.uncertain.bounds.expansion import as_row, written_jacobian
from arbima.interval.uncertain.bounds.statistics import Statistics
from arbima.interval.uncertain.equations.filters import combine
from arbima.model.inputs.numbers import FloatArray
from arbima.model.results.parts import Reason, Unproved

A = TypeVar("A", arb, arb_mat)


class Sum(Enum):
    LIKELIHOOD = auto()  # the exact sum, with log det(Γ/σ²) as its penalty
    EXACT = auto()
    CONDITIONAL = auto()  # from shock p + 1
    ZEROS = auto()  # conditional, from the first shock

    @property
    def conditional(self) -> bool:
        return self in (Sum.CONDITIONAL, Sum.ZEROS)


class Objective(Protocol):
    """In unknowns ξ of its own, which are 0 at the estimate."""

    size: int
    patience: int

    def sums(self, unknowns: list[Jet[arb]]) -> tuple[Jet[arb_mat], Jet[arb]]:
        """The row of S/scale², and the penalty."""

    def moves(self, unknowns: list[Jet[arb]]) -> list[Jet[arb]]:
        """Of the free parameters. The map is regular, so a local minimum in ξ is one in them."""

    def at_one(self, unknowns: list[Jet[arb]]) -> Jet[arb]:
        """φ(1)Φ(1)"""

    def statistics(self, unknowns: list[Jet[arb]]) -> Statistics: ...

    def admissible(self, unknowns: list[Jet[arb]]) -> bool: ...


class Minimum:
    """The equations are the gradient in z. The results are the free parameters, the constant, S and the penalty."""

    def __init__(self, data: BallDesign, start: Sequence[arb], objective: Objective, terms: int) -> None:
        self.data = data
        self.start = start
        self.objective = objective
        self.terms = terms
        self.size = objective.size
        self.patience = objective.patience
        self.basis = np.eye(self.size)
        self.basis = _whitening(written_jacobian(self.functions([arb(0)] * self.size, 1)[: self.size]))

    def functions(self, point: list[arb], order: int) -> list[Jet[arb_mat]]:
        unknowns = self._unknowns(point, order + 1)
        total, penalty = self.objective.sums(unknowns)
        count = total.value.ncols() - 1
        plain = _truncated(total, order)
        equations = [_partial(total, j) + plain * (_partial(penalty, j) / self.terms) for j in range(self.size)]
        free = self.free(variables(point, order))
        beta = self.data.coefficients(free).beta
        level = beta[0] * self.objective.at_one(self._unknowns(point, order)) if self.data.layout.has_mean else None
        results = [as_row(x, count) for x in (*free, level or constant(arb(0)))]
        scale = arb(self.data.design.scale)
        return [*equations, *results, plain * (scale * scale), as_row(_truncated(penalty, order), count)]

    def free(self, z: Sequence[Jet[arb]]) -> list[Jet[arb]]:
        moves = self.objective.moves(combine(self.basis, z))
        return [move + value for move, value in zip(moves, self.start, strict=True)]

    def statistics(self, centre: list[arb]) -> Statistics:
        return self.objective.statistics(self._unknowns(centre, 1))

    def admissible(self, point: list[arb]) -> bool:
        return self.objective.admissible(self._unknowns(point, 0))

    def _unknowns(self, point: list[arb], order: int) -> list[Jet[arb]]:
        return combine(self.basis, variables(point, order))


def parameter_directions(data: BallDesign, arma_blocks: Sequence[FloatArray], others: int = 0) -> FloatArray:
    """With beta in the design's standardised units, and `others` further unknowns that move no parameter."""
    matrix = scipy.linalg.block_diag(np.zeros((0, 0)), *arma_blocks, data.design.beta_jacobian())
    return np.pad(matrix, ((0, 0), (0, others)))


def _whitening(hessian: FloatArray) -> FloatArray:
    """Triangular with no zero on its diagonal, so that a box in z is a neighbourhood. ξ₀ depends on z₀ alone."""
    with suppress(np.linalg.LinAlgError):
        basis = np.tril(np.linalg.inv(np.linalg.cholesky(hessian[::-1, ::-1])).T[::-1, ::-1])
        if np.isfinite(basis).all() and basis.diagonal().all():
            return basis
    raise Unproved(Reason.SINGULAR, "the estimates are not an isolated optimum")


def _truncated(jet: Jet[A], order: int) -> Jet[A]:
    return Jet({key: part for key, part in jet.parts.items() if len(key) <= order}, order)


def _partial(jet: Jet[A], variable: int) -> Jet[A]:
    """The derivative, which is a jet of one order less."""
    parts: dict[tuple[int, ...], A] = {(): jet.value * 0}
    for key, part in jet.parts.items():
        if variable in key:
            place = key.index(variable)
            parts[key[:place] + key[place + 1 :]] = part * key.count(variable)
    return Jet(parts, max(jet.order - 1, 0))
