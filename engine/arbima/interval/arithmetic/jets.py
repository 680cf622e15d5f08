"""Derivatives to second order, by arithmetic on truncated Taylor series.

A jet's parts may be balls, ball matrices or ball sequences. When the variables are balls, each part holds
that Taylor coefficient at every point of the balls.
"""

import operator
from collections.abc import Callable, Iterator, Sequence
from typing import Any, Generic, TypeAlias, TypeVar

from flint import arb, arb_mat

from arbima.interval.arithmetic.balls import check_elimination_time, column, inverse, too_wide
from arbima.interval.arithmetic.ladder import check_time

A = TypeVar("A")
B = TypeVar("B")
C = TypeVar("C")
Monomial: TypeAlias = tuple[int, ...]  # sorted variable numbers: () is the value, (0, 0) the coefficient of x₀²


class Jet(Generic[A]):
    """A missing part is exactly zero. A constant has order 0, and takes the order of whatever it meets."""

    __slots__ = ("order", "parts")

    def __init__(self, parts: dict[Monomial, A], order: int) -> None:
        self.parts = parts
        self.order = order

    @property
    def value(self) -> A:
        return self.parts[()]

    @property
    def linear(self) -> list[Monomial]:
        """The keys of the parts of first order."""
        return [key for key in self.parts if len(key) == 1]

    def up_to(self, order: int) -> "Jet[A]":
        return Jet({key: part for key, part in self.parts.items() if len(key) <= order}, order)

    def map(self, linear: Callable[[A], B]) -> "Jet[B]":
        parts = {}
        for key, part in self.parts.items():
            check_time()
            parts[key] = linear(part)
        return Jet(parts, self.order)

    def __add__(self, other: "Jet[A] | A | int") -> "Jet[A]":
        addend = _lifted(other)
        parts = dict(self.parts)
        for key, part in addend.parts.items():
            add_to(parts, key, part)
        return Jet(parts, max(self.order, addend.order))

    def __neg__(self) -> "Jet[A]":
        return self.map(operator.neg)  # type: ignore[arg-type]

    def __sub__(self, other: "Jet[A] | A | int") -> "Jet[A]":
        return self + -_lifted(other)

    def __rsub__(self, other: A | int) -> "Jet[A]":
        return -self + other

    def __mul__(self, other: "Jet[A] | Jet[arb] | A | arb | int") -> "Jet[A]":
        return product(operator.mul, self, _lifted(other))

    def __truediv__(self, other: "Jet[arb] | arb | int") -> "Jet[A]":
        divisor = _lifted(other)
        return quotient(self, divisor, 1 / divisor.value, lambda left, right: right * left)

    def __rtruediv__(self: "Jet[arb]", other: arb | int) -> "Jet[arb]":
        return constant(arb(other)) / self

    __radd__ = __add__
    __rmul__ = __mul__


def constant(value: A) -> Jet[A]:
    return Jet({(): value}, 0)


def variables(point: Sequence[arb], order: int) -> list[Jet[arb]]:
    return [Jet({(): x, (i,): arb(1)} if order else {(): x}, order) for i, x in enumerate(point)]


def gather(jets: Sequence[Jet[arb]]) -> Jet[list[arb]]:
    """One jet of lists from a list of jets."""
    keys = {(), *(key for jet in jets for key in jet.parts)}
    zero = arb(0)
    parts = {key: [jet.parts.get(key, zero) for jet in jets] for key in sorted(keys)}
    return Jet(parts, max((jet.order for jet in jets), default=0))


def product(bilinear: Callable[[A, B], C], left: Jet[A], right: Jet[B]) -> Jet[C]:
    order = max(left.order, right.order)
    parts: dict[Monomial, C] = {}
    for first, second, key in _pairs(left, right, order):
        add_to(parts, key, bilinear(left.parts[first], right.parts[second]))
    return Jet(parts, order)


def gram(inner: Callable[[A, A], arb_mat], jet: Jet[A]) -> Jet[arb_mat]:
    """`product(inner, jet, jet)` at half the cost, for an `inner` that swapping its arguments transposes."""
    parts: dict[Monomial, arb_mat] = {}
    for first, second, key in _pairs(jet, jet, jet.order):
        if first <= second:
            term = inner(jet.parts[first], jet.parts[second])
            add_to(parts, key, term if first == second else term + term.transpose())
    return Jet(parts, jet.order)


def quotient(top: Jet[A], bottom: Jet[B], reciprocal: Any, times: Callable[[Any, Any], Any] = operator.mul) -> Jet[A]:
    """The y with bottom·y = top, given the reciprocal of bottom's value. Each degree follows from those below."""
    order = max(top.order, bottom.order)
    left_over = dict(top.parts)
    parts = {}
    for degree in range(order + 1):
        for key in [key for key in left_over if len(key) == degree]:
            check_time()
            part = parts[key] = times(reciprocal, left_over.pop(key))
            for other, factor in bottom.parts.items():
                if 0 < len(other) <= order - degree:
                    add_to(left_over, _merged(key, other), -times(factor, part))
    return Jet(parts, order)


def log(jet: Jet[arb]) -> Jet[arb]:
    """log(a + d) = log a + x − x²/2 + …, with x = d/a. Success proves a > 0."""
    value = _positive_log(jet.value)
    reciprocal = 1 / jet.value
    parts = {key: part * reciprocal for key, part in jet.parts.items()}
    linear = [(key, part) for key, part in parts.items() if len(key) == 1 and jet.order == 2]
    for place, (key, x) in enumerate(linear):
        add_to(parts, key + key, -x * x / 2)
        for other, y in linear[:place]:
            add_to(parts, _merged(key, other), -x * y)
    return Jet(parts | {(): value}, jet.order)


def log_det(jet: Jet[arb_mat]) -> Jet[arb]:
    """Success proves det A > 0."""
    value = log_determinant(jet.value)
    return log_det_change(jet, inverse(jet.value)) + value if len(jet.parts) > 1 else Jet({(): value}, jet.order)


def log_det_change(jet: Jet[arb_mat], reciprocal: arb_mat) -> Jet[arb]:
    """log det(A + D) − log det A = tr X − tr X²/2 + …, with X = A⁻¹D, given A⁻¹."""
    result = Jet({(): arb(0)}, jet.order)
    keys = [key for key in jet.parts if key]
    if not keys:
        return result
    traces = _flat([jet.parts[key] for key in keys]) * column(reciprocal.transpose().entries())
    result.parts.update(zip(keys, traces.entries(), strict=True))
    linear = {key: jet.parts[key] for key in jet.linear}
    return result - half_trace_of_square(reciprocal, linear) if jet.order == 2 and linear else result


def log_determinant(matrix: arb_mat) -> arb:
    """Success proves that the determinant is positive."""
    check_elimination_time(matrix)
    return _positive_log(matrix.det())


def half_trace_of_square(reciprocal: arb_mat, linear: dict[Monomial, arb_mat]) -> Jet[arb]:
    """tr X²/2 to second order, for X = A⁻¹D, from A⁻¹ and the linear parts of D."""
    ratios = list(Jet(linear, 2).map(reciprocal.__mul__).parts.values())
    traces = _flat(ratios) * _flat([ratio.transpose() for ratio in ratios]).transpose()
    return from_pairs(list(linear), traces / 2)


def from_pairs(keys: Sequence[Monomial], matrix: arb_mat) -> Jet[arb]:
    """The quadratic form Σ matrix[i, j]·xᵢxⱼ, for the variables that `keys` name."""
    rows = matrix.tolist()
    parts = {key + key: rows[i][i] for i, key in enumerate(keys)}
    for i, key in enumerate(keys):
        parts.update((_merged(key, keys[j]), rows[i][j] + rows[j][i]) for j in range(i))
    return Jet(parts, 2)


def gradient(jet: Jet[arb], size: int) -> list[arb]:
    """Of a jet whose variables were made with order 1 or 2."""
    return [jet.parts.get((i,), arb(0)) for i in range(size)]


def jacobian(jets: Sequence[Jet[arb]], size: int) -> arb_mat:
    return arb_mat(len(jets), size, [entry for jet in jets for entry in gradient(jet, size)])


def hessian(jet: Jet[arb], size: int) -> arb_mat:
    """Of a jet whose variables were made with order 2."""
    matrix = arb_mat(size, size)
    for key, part in jet.parts.items():
        if len(key) == 2:
            i, j = key
            matrix[i, j] = matrix[j, i] = 2 * part if i == j else part
    return matrix


def _pairs(left: Jet[A], right: Jet[B], order: int) -> Iterator[tuple[Monomial, Monomial, Monomial]]:
    up_to = [[key for key in right.parts if len(key) <= degree] for degree in range(order + 1)]
    for first in left.parts:
        for second in up_to[order - len(first)]:
            check_time()
            yield first, second, _merged(first, second)


def _merged(first: Monomial, second: Monomial) -> Monomial:
    return first + second if first <= second else second + first


def add_to(parts: dict[Monomial, Any], key: Monomial, term: Any) -> None:
    parts[key] = parts[key] + term if key in parts else term


def _lifted(value: Any) -> Jet[Any]:
    return value if isinstance(value, Jet) else constant(arb(value) if isinstance(value, int) else value)


def _positive_log(value: arb) -> arb:
    if not value > 0:
        raise too_wide("a determinant or a sum of squares could not be told from zero")
    return value.log()


def _flat(matrices: Sequence[arb_mat]) -> arb_mat:
    """A row for each."""
    check_time()
    return arb_mat([matrix.entries() for matrix in matrices])
