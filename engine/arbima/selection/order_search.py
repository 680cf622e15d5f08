"""Which candidates are tried: a stepwise walk after Hyndman and Khandakar (2008), or the full grid."""

from dataclasses import dataclass
from functools import lru_cache
from itertools import product

from arbima.selection.candidates import Scoreboard, Shape

_STARTS = ((1, 0, 1, 0), (0, 1, 0, 1))
_RESTARTS = ((2, 0), (2, 2))  # p and q. They come late, since they cost the most on a long series.
_PAIR_MOVES = [move for move in product((-1, 0, 1), repeat=2) if any(move)]
_MOVES = [(0, 0, *move) for move in _PAIR_MOVES] + [(*move, 0, 0) for move in _PAIR_MOVES]
_TRADES = [(*a, *b) for a in _PAIR_MOVES for b in _PAIR_MOVES if sum(a) * sum(b) < 0 and sum(a) + sum(b) >= 0]


@dataclass(frozen=True)
class Bounds:
    orders: tuple[int, int, int, int]  # the largest p, q, P and Q
    total: int  # of their sum
    means: tuple[bool, ...]  # the choices for the mean, the preferred one first

    def allows(self, shape: Shape) -> bool:
        inside = all(0 <= order <= most for order, most in zip(shape.orders, self.orders, strict=True))
        return inside and sum(shape.orders) <= self.total


def grid(board: Scoreboard, bounds: Bounds) -> None:
    """Smaller models come first, so that each starts from those in it, and a time limit cuts off the largest."""
    ranges = (range(min(most, bounds.total) + 1) for most in bounds.orders)
    shapes = (Shape(p, q, sp, sq, mean) for p, q, sp, sq in product(*ranges) for mean in bounds.means)
    for shape in sorted(filter(bounds.allows, shapes), key=sum):
        board.score(shape)
    while board.search_best():
        pass


def stepwise(board: Scoreboard, bounds: Bounds, thorough: bool = True) -> None:
    """Unless `thorough`, it walks once, and the winner gets no wide search."""
    for mean in bounds.means:
        board.score(Shape(mean=mean))
    mean = next((mean for mean in bounds.means if board.trials[Shape(mean=mean)].reason is None), bounds.means[0])
    _walk(board, bounds, [Shape(*orders, mean) for orders in _STARTS])
    if not thorough:
        return
    _walk(board, bounds, [board.best().shape._replace(p=p, q=q) for p, q in _RESTARTS])
    while board.search_best():
        _walk(board, bounds, [])


def _walk(board: Scoreboard, bounds: Bounds, starts: list[Shape]) -> None:
    """Moves to the first neighbour that is better, the smallest first, until the leader has none left to try."""
    for start in starts:
        p, q, sp, sq = map(min, start.orders, bounds.orders)
        if bounds.allows(shape := Shape(p, q, sp, sq, start.mean)):
            board.score(shape)
    leader = None
    while leader != board.best().shape:
        leader = board.best().shape
        for shape in _neighbours(leader, bounds):
            if shape not in board.trials:
                board.score(shape)
                if board.best().shape != leader:
                    break


@lru_cache(maxsize=1024)
def _neighbours(shape: Shape, bounds: Bounds) -> tuple[Shape, ...]:
    """The smallest first."""
    near = [shape._replace(mean=mean) for mean in bounds.means]
    # With no room for another term, the way on is to trade some for others, seasonal and ordinary alike.
    moves = _MOVES + _TRADES if sum(shape.orders) == bounds.total else _MOVES
    for move in moves:
        p, q, sp, sq = (order + step for order, step in zip(shape.orders, move, strict=True))
        near.append(Shape(p, q, sp, sq, shape.mean))
    return tuple(sorted(filter(bounds.allows, near), key=sum))
