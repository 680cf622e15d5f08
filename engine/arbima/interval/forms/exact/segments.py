"""N when there are gaps: eliminated a segment of time after another, so that its cost is linear in their number.

The unknowns z before a time act on the later shocks g·Ez only through the next r of them, r = max(q, p + d + sD):
from there on, θ(B) carries them forward. Those r shocks are the state s. A segment has the shocks Uᵀs + Hᵀz, for its
own gaps z, and hands on the state Vᵀs + Tᵀz.
"""

import time
from bisect import bisect_left
from collections.abc import Sequence
from functools import cached_property
from itertools import pairwise
from typing import TypeAlias

from flint import arb, arb_mat

from arbima.interval.arithmetic.blocks import Block
from arbima.interval.arithmetic.delays import delayed_dots, leading_dots
from arbima.interval.arithmetic.jets import Jet, constant, gram
from arbima.interval.arithmetic.ladder import check_time
from arbima.interval.arithmetic.sequences import Terms
from arbima.interval.forms.exact.filters import Filters
from arbima.interval.forms.exact.stretches import Solver, Stretch, joined, segment

_Shifted: TypeAlias = list[tuple[Terms, int]]  # sequences, each with its delay
LONG_PRESAMPLE = 24  # from here on, it is slow to write the presample's rows out


class Segments:
    def __init__(self, filters: Filters, ends: Sequence[int], state: int = 0) -> None:
        """`ends` are where the segments end, the last at 0. All but the first must be of one length.

        A lone segment hands on just the first `state` entries of the state.
        """
        self.filters = filters
        self.ends = [filters.length + end for end in ends]
        self.size = filters.state if len(ends) > 1 else state
        self.step = ends[1] - ends[0] if len(ends) > 1 else 0
        assert ends[-1] == 0
        assert self.ends[0] >= max(filters.presample, filters.p)
        assert all(end - start == self.step for start, end in pairwise(ends))
        self.h = filters.divisor.divide(
            filters.ar * constant(filters.differencing.first(max(self.ends[0], self.step) + self.size))
        )
        self._known: dict[tuple[int, ...], Stretch] = {}
        whole = self._first()
        starts = self.ends[:-1]
        self._began = time.monotonic()
        # Radii grow with every join that a state passes through undamped. Halving makes those joins few.
        for group in [starts] if starts and self._undamped else [[start] for start in starts]:
            whole = joined(whole, self._halved(group), opening=True)
        self.covariance = whole.noise.value  # of the last state
        self.pivots = whole.pivots
        self._log_det_change = whole.log_det_change
        solver = Solver(whole)
        self.solve = solver.solve
        self.last_state = solver.last_state

    def log_det_change(self) -> Jet[arb]:
        return self._log_det_change

    def _halved(self, starts: Sequence[int]) -> Stretch:
        if half := len(starts) // 2:
            return joined(self._halved(starts[:half]), self._halved(starts[half:]), opening=False)
        done = (starts[0] - self.ends[0]) // self.step
        if done > 3:  # at twice the pace so far, would the rest be in time?
            check_time((time.monotonic() - self._began) * (len(self.ends) - 1 - done) / done / 2)
        delays = tuple(gap - starts[0] for gap in self._gaps(starts[0], starts[0] + self.step))
        stretch = self._known.get(delays) or self._later(delays)
        if len(delays) < 3:  # few enough to recur
            self._known[delays] = stretch
        return stretch

    @property
    def _undamped(self) -> bool:
        return any(sum(abs(float(entry)) for entry in row) > 0.7 for row in self._responses[2].value.tolist())

    def _gaps(self, start: int, end: int) -> list[int]:
        gaps = self.filters.gaps
        return gaps[bisect_left(gaps, start) : bisect_left(gaps, end)]

    def _first(self) -> Stretch:
        """No state comes in. The presample and the second side of the form lie wholly within it."""
        filters = self.filters
        end = self.ends[0]
        gaps = self._gaps(0, end)
        presample = range(filters.presample)

        def effects(weights: Jet[Terms], spread: Jet[Terms]) -> Jet[_Shifted]:
            rows = weights.map(lambda terms: [(terms, delay) for delay in presample])
            return rows + spread.map(lambda terms: [(terms, gap) for gap in gaps])

        shocks = effects(filters.divisor.divide(filters.ar.map(lambda terms: terms.first(end + self.size))), self.h)
        normal = _gram(shocks, end, filters.presample)
        for side in filters.sides[1:]:
            corner = effects(side.weights, side.weights * constant(filters.differencing))
            normal -= _gram(corner, side.length, filters.presample)
        cross = constant(arb_mat(len(presample) + len(gaps), self.size))
        nothing = constant(arb_mat(self.size, self.size))
        return segment(normal, cross, shocks.map(lambda shifted: self._handed(shifted, end)), nothing, nothing)

    def _later(self, delays: Sequence[int]) -> Stretch:
        responses, energy, carry = self._responses
        rows = self._h_balls.map(lambda balls: _delayed(balls, delays))
        normal = gram(lambda left, right: left * right.transpose(), rows)
        hand = self.h.map(lambda terms: self._handed([(terms, delay) for delay in delays], self.step))
        return segment(normal, rows * responses, hand, energy, carry)

    def _handed(self, shifted: _Shifted, end: int) -> arb_mat:
        """T"""
        entries = [x for terms, delay in shifted for x in terms.at(range(end - delay, end - delay + self.size))]
        return arb_mat(len(shifted), self.size, entries)

    @cached_property
    def _h_balls(self) -> Jet[list[arb]]:
        return self.h.map(lambda terms: terms.at(range(self.step)))

    @cached_property
    def _responses(self) -> tuple[Jet[arb_mat], Jet[arb_mat], Jet[arb_mat]]:
        """Uᵀ, UUᵀ and Vᵀ. The shocks that begin with s are (θs, cut to r terms)/θ."""
        filters = self.filters
        size = self.size
        length = self.step
        weights = filters.divisor.divide(Jet({(): Terms.of([arb(1)], length + size)}, filters.order))
        begun = filters.ma.map(lambda terms: toeplitz(terms, range(size), size))
        within = weights.map(lambda terms: toeplitz(terms, range(length), size)) * begun
        after = weights.map(lambda terms: toeplitz(terms, range(length, length + size), size)) * begun
        return within, gram(lambda left, right: left.transpose() * right, within), after


def toeplitz(terms: Terms, times: range, width: int) -> arb_mat:
    """A row for each time t, with terms[t − j] in column j."""
    balls = terms.at(range(times.stop - 1, times.start - width, -1))
    return arb_mat(len(times), width, [x for row in range(len(times))[::-1] for x in balls[row : row + width]])


def _gram(shifted: Jet[_Shifted], length: int, presample: int) -> Jet[arb_mat]:
    """Over `length` entries. The first `presample` rows are one sequence at each delay, and the rest are another."""
    reach = max((terms.head.length() + delay for rows in shifted.parts.values() for terms, delay in rows), default=0)
    width = min(reach, length)  # no row of a block loses a term of its head before that
    if presample < LONG_PRESAMPLE or width <= presample:
        return gram(Block.dots, shifted.map(lambda rows: Block.of(rows, width)))
    gaps = [delay for _, delay in shifted.value[presample:]]

    def dots(left: tuple[_Shifted, Block], right: tuple[_Shifted, Block]) -> arb_mat:
        left_rows, left_gaps = left
        right_rows, right_gaps = right
        top = leading_dots(left_rows[0][0], right_rows[0][0], presample, length)
        if not gaps:
            return arb_mat(top)
        top_right = delayed_dots(left_rows[0][0], right_rows[-1][0], presample, gaps, length).tolist()
        bottom = delayed_dots(right_rows[0][0], left_rows[-1][0], presample, gaps, length).transpose().tolist()
        halves = zip(top + bottom, top_right + left_gaps.dots(right_gaps).tolist(), strict=True)
        return arb_mat([first + second for first, second in halves])

    return gram(dots, shifted.map(lambda rows: (rows, Block.of(rows[presample:], width))))


def _delayed(balls: list[arb], delays: Sequence[int]) -> arb_mat:
    zeros = [arb(0)] * len(balls)
    entries = []
    for delay in delays:
        entries += zeros[:delay] + balls[: len(balls) - delay]
    return arb_mat(len(delays), len(balls), entries)
