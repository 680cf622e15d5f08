"""Proving that a system of equations has exactly one solution in a tiny box."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from flint import arb, arb_mat, ctx

from arbima.interval.arithmetic.balls import column, identity, inverse, too_wide, within
from arbima.interval.arithmetic.jets import Jet, jacobian, variables
from arbima.interval.arithmetic.newton import System, Thrift, refine


@dataclass(frozen=True)
class Root:
    box: list[arb]  # holds exactly one solution; the last call of the system was on this box, with the Jacobian
    tight: list[arb]  # inside the box, and holds that solution too
    centre: list[arb]  # an exact point of the box; the system was called with this very list


def prove_root(system: System, start: Sequence[arb], scales: Sequence[float], thrift: Thrift | None = None) -> Root:
    """Failure proves nothing, not even that there is no solution. `scales` are the unknowns' natural sizes."""
    centre, values, reach, bits = refine(system, [x.mid() for x in start], scales, thrift)
    box = [x + within(reach * scale) for x, scale in zip(centre, scales, strict=True)]
    with ctx.workprec(bits):
        _, slopes = system(box, True)
    assert slopes is not None
    tight = krawczyk(centre, values, box, slopes)
    if tight is None:
        raise too_wide("no box was found that holds exactly one solution; the problem may be singular")
    return Root(box, tight, centre)


def krawczyk(centre: list[arb], values: list[arb], box: list[arb], slopes: arb_mat) -> list[arb] | None:
    """Krawczyk's test, given F at an exact `centre` of `box`, and the Jacobian over `box`.

    Success proves that the box holds exactly one zero of F, and that the result holds it.
    """
    guess = inverse(slopes.mid()).mid()
    offsets = column(box) - column(centre)
    image = (column(centre) - guess * column(values) + (identity(len(box)) - guess * slopes) * offsets).entries()
    inside = (
        x.is_finite() and x.contains(c) and x.contains_interior(k) for x, c, k in zip(box, centre, image, strict=True)
    )
    return list(image) if all(k.is_finite() for k in image) and all(inside) else None


def equations(function: Callable[[list[Jet[arb]]], Sequence[Jet[arb]]]) -> System:
    """The system function(x) = 0, for a function written in jets."""

    def system(point: list[arb], with_jacobian: bool) -> tuple[list[arb], arb_mat | None]:
        results = function(variables(point, 1 if with_jacobian else 0))
        return [result.value for result in results], jacobian(results, len(point)) if with_jacobian else None

    return system


def positive_definite(matrix: arb_mat) -> bool | None:
    """Whether every symmetric matrix in the ball is positive definite, or none is; None if undecided."""
    rows = matrix.tolist()
    for k, pivot_row in enumerate(rows):
        if not pivot_row[k] > 0:
            return False if pivot_row[k] <= 0 else None
        for i in range(k + 1, len(rows)):
            ratio = pivot_row[i] / pivot_row[k]
            rows[i][i:] = [a - ratio * b for a, b in zip(rows[i][i:], pivot_row[i:], strict=True)]
    return True
