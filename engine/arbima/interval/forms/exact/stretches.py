"""Stretches of time with their own unknowns eliminated, and how two of them join.

In the form zᵀNz − 2zᵀρ, a stretch meets the others only through the state s that it takes in and the state s′ that it
hands on. Let ν and ν′ be half the slopes, by s and by s′, of the least value of all the terms from there on. Then

    s′ = Fs + b − Cν′,    ν = As + η + Fᵀν′,

where b and η are linear in ρ. Each column of a matrix is a separate ρ.
"""

from collections.abc import Sequence
from typing import NamedTuple

from flint import arb, arb_mat

from arbima.interval.arithmetic import jets
from arbima.interval.arithmetic.balls import identity, inverse
from arbima.interval.arithmetic.jets import Jet, quotient
from arbima.interval.arithmetic.ladder import check_time


class Stretch(NamedTuple):
    energy: Jet[arb_mat]  # A
    carry: Jet[arb_mat]  # F
    noise: Jet[arb_mat]  # C
    pivots: list[arb_mat]  # their determinants multiply to that of N, over its own unknowns
    log_det_change: Jet[arb]  # of that N
    solver: "Leaf | Join"


class Leaf(NamedTuple):
    reciprocal: arb_mat  # D⁻¹
    follow: arb_mat  # Y
    hand: arb_mat  # T


class Join(NamedTuple):
    first: "Leaf | Join"
    second: "Leaf | Join"
    reciprocal: arb_mat  # R
    carry: arb_mat  # F₁
    noise: arb_mat  # C₁
    later_energy: arb_mat  # A₂
    later_carry: arb_mat  # F₂


def segment(
    normal: Jet[arb_mat], cross: Jet[arb_mat], hand: Jet[arb_mat], energy: Jet[arb_mat], carry: Jet[arb_mat]
) -> Stretch:
    """For the shocks Uᵀs + Hᵀz and s′ = Vᵀs + Tᵀz, from D = HHᵀ, HUᵀ, T, UUᵀ and Vᵀ.

    The best z is D⁻¹ρ − Ys − D⁻¹Tν′, with Y = D⁻¹HUᵀ.
    """
    reciprocal = inverse(normal.value)
    follow = quotient(cross, normal, reciprocal)
    handed = _transposed(hand)
    return Stretch(
        energy - _transposed(cross) * follow,
        carry - handed * follow,
        handed * quotient(hand, normal, reciprocal),
        [normal.value],
        jets.log_det_change(normal, reciprocal),
        Leaf(reciprocal, follow.value, hand.value),
    )


def joined(first: Stretch, second: Stretch, opening: bool) -> Stretch:
    """The state between them is R(F₁s + b₁ − C₁η₂ − C₁F₂ᵀν′), with R = (I + C₁A₂)⁻¹.

    An `opening` stretch takes in no state: its A and F are zero, and stay so.
    """
    scale = first.noise * second.energy + identity(first.noise.value.nrows())
    reciprocal = inverse(scale.value)
    energy = first.energy
    carry = first.carry
    noise = second.carry * quotient(first.noise, scale, reciprocal) * _transposed(second.carry) + second.noise
    if not opening:
        between = quotient(carry, scale, reciprocal)
        energy = energy + _transposed(carry) * (second.energy * between)
        carry = second.carry * between
    values = first.carry.value, first.noise.value, second.energy.value, second.carry.value
    pivots = [*first.pivots, *second.pivots, scale.value]
    change = first.log_det_change + second.log_det_change + jets.log_det_change(scale, reciprocal)
    return Stretch(energy, carry, noise, pivots, change, Join(first.solver, second.solver, reciprocal, *values))


class Solver:
    """For an opening stretch that runs to the end. It has no recursion, since joins may nest thousands deep."""

    def __init__(self, whole: Stretch) -> None:
        self.size = whole.noise.value.nrows()
        self.nodes = list[Leaf | Join]()
        pending = [whole.solver]
        while pending:
            node = pending.pop()
            self.nodes.append(node)
            if isinstance(node, Join):
                pending += [node.first, node.second]

    def solve(self, right: arb_mat) -> arb_mat:
        """N⁻¹·right. Each join hands s and ν′ down to its two parts, the later one first."""
        zero = arb_mat(self.size, right.ncols())
        blocks = []
        pending = [(zero, zero)]
        for node, record in zip(self.nodes, self._upward(right)[1][::-1], strict=True):
            check_time()
            state, slope = pending.pop()
            if isinstance(node, Leaf):
                blocks.append(record[0] - node.follow * state - node.reciprocal * (node.hand * slope))
            else:
                pulled = node.later_carry.transpose() * slope
                between = record[0] + node.reciprocal * (node.carry * state - node.noise * pulled)
                pending += [(state, node.later_energy * between + record[1] + pulled), (between, slope)]
        return arb_mat(right.nrows(), right.ncols(), [entry for block in blocks[::-1] for entry in block.entries()])

    def last_state(self, right: arb_mat) -> arb_mat:
        """The state that the unknowns N⁻¹·right hand on at the end."""
        return self._upward(right)[0]

    def _upward(self, right: arb_mat) -> tuple[arb_mat, list[Sequence[arb_mat]]]:
        """b of the whole; and for each leaf D⁻¹ρ, and for each join R(b₁ − C₁η₂) and η₂."""
        entries = right.entries()
        width = right.ncols()
        used = 0
        done: list[tuple[arb_mat, arb_mat]] = []  # b and η
        records: list[Sequence[arb_mat]] = []
        for node in reversed(self.nodes):
            check_time()
            if isinstance(node, Leaf):
                count = node.reciprocal.nrows()
                given = arb_mat(count, width, entries[used * width : (used + count) * width])
                used = used + count
                own = node.reciprocal * given
                records.append([own])
                done.append((node.hand.transpose() * own, node.follow.transpose() * given))
            else:
                later_mean, later_push = done.pop()
                mean, push = done.pop()
                between = node.reciprocal * (mean - node.noise * later_push)
                records.append([between, later_push])
                push += node.carry.transpose() * (node.later_energy * between + later_push)
                done.append((node.later_carry * between + later_mean, push))
        return done[0][0], records


def _transposed(jet: Jet[arb_mat]) -> Jet[arb_mat]:
    return jet.map(arb_mat.transpose)
