"""Dot products of many delayed copies of two sequences, without writing the copies out.

With both sequences cut to L terms, G(i, j) = Σ a[t − i]·b[t − j] over t < L. Delaying both by one more step loses the
last product:

    G(i, j) = G(i − 1, j − 1) − a[L − i]·b[L − j].

So G(i, j) is their correlation at lag i − j, less the products a[L − i + k]·b[L − j + k] for k below both i and j.
"""

from collections.abc import Sequence

from flint import arb, arb_mat

from arbima.interval.arithmetic.ladder import check_time
from arbima.interval.arithmetic.sequences import Terms


def leading_dots(a: Terms, b: Terms, count: int, length: int) -> list[list[arb]]:
    """G(i, j) for i and j below `count`."""
    a = a.first(length)
    b = b.first(length)
    first_column = a.against(b, count).balls()
    rows = [b.against(a, count).balls()]
    b_ends = b.at(range(length - 1, length - count, -1))
    for start, a_end in zip(first_column[1:], a.at(range(length - 1, length - count, -1)), strict=True):
        check_time()
        rows.append([start, *(dot - a_end * b_end for dot, b_end in zip(rows[-1], b_ends, strict=False))])
    return rows


def delayed_dots(a: Terms, b: Terms, count: int, delays: Sequence[int], length: int) -> arb_mat:
    """G(i, j) for i below `count`, with a column for each j of `delays`."""
    a = a.first(length)
    b = b.first(length)
    longest = max(delays)
    correlation = a.against(b.delayed(longest), longest + count).balls()
    whole = arb_mat([correlation[longest - j : longest - j + count] for j in delays])
    zeros = [arb(0)] * count
    a_ends = a.at(range(length - count, length)) + zeros
    a_rows = arb_mat([a_ends[count - i : 2 * count - i] for i in range(count)])
    b_rows = arb_mat([(b.at(range(length - j, min(length - j + count, length))) + zeros)[:count] for j in delays])
    check_time()
    return whole.transpose() - a_rows * b_rows.transpose()
