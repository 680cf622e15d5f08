"""Autocovariances as statistics of uncertain data, or of uncertain published autocorrelations."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from flint import arb, arb_mat, arb_poly

from arbima.interval.arithmetic.balls import ball, total
from arbima.interval.forms.autocovariances import sample_autocovariances, sample_mean
from arbima.interval.uncertain.bounds.statistics import Statistic, Statistics
from arbima.interval.uncertain.data import UncertainData
from arbima.interval.uncertain.products import Products, dot


@dataclass(frozen=True)
class Sample:
    """Rows over the statistics: autocovariances from lag 0, in multiples of `unit`, and the mean."""

    statistics: Statistics
    autocovariances: list[arb_mat]
    mean: arb_mat
    unit: arb
    definite: bool  # whether they come from a series, and so always give a stationary pure AR model


def published(autocorrelations: Sequence[arb], radius: arb) -> Sample:
    """From lag 0, which is exact."""
    count = len(autocorrelations) - 1
    each = (Statistic([arb(0)] * lag + [arb(1)]) for lag in range(count))
    rows = [_row(value, lag - 1, count) for lag, value in enumerate(autocorrelations)]
    return Sample(Statistics([radius] * count, count, each), rows, arb_mat(1, 1 + count), arb(1), False)


def observed(data: UncertainData, lags: int) -> Sample:
    layout = data.layout
    scale = arb(data.design.scale)
    given = layout.beta_slots[0].fixed if layout.has_mean else 0
    mean = sample_mean(data.response) if given is None else ball(given)
    deviations = [(value - mean) / scale for value in data.response]
    each = _changes(data, deviations, lags, estimated=given is None)
    radii = Products(data, 0).radii
    statistics = Statistics(radii, lags + 2, each, centred=given is None and not data.model.lost)
    rows = [_row(c, lag, lags + 2) for lag, c in enumerate(sample_autocovariances(deviations, lags, arb(0)))]
    return Sample(statistics, rows, _row(mean / scale, lags + 1, lags + 2) * scale, scale * scale, True)


def _changes(data: UncertainData, deviations: list[arb], lags: int, estimated: bool) -> Iterator[Statistic]:
    """Of each autocovariance, and then of the mean.

    With m the mean of the errors w of the differenced series, Σ(wₜ − m)(wₜ₊ₖ − m) is Σwₜwₜ₊ₖ − (n + k)m², plus m times
    the first k and the last k of them. After differencing m is tiny, and all that is a rest. Without differencing the
    statistics take the mean out themselves.
    """
    n = len(deviations)
    one = arb_poly([1])
    whole = Products(data, 0)
    averaging = whole.linear(arb_poly([arb(1) / n] * n)) if estimated else []
    drift = dot([abs(x) for x in averaging], whole.radii) if estimated and whole.lost else arb(0)
    largest = max(radius.abs_upper() for radius in whole.radii) * total(map(abs, whole.differencing.coeffs()))
    for lag in range(lags + 1):
        zeros = [arb(0)] * lag
        pull = [(a + b) / n for a, b in zip(zeros + deviations, deviations[lag:] + zeros, strict=False)]
        middle = sample_mean(pull) if estimated else arb(0)
        linear = whole.linear(arb_poly([x - middle for x in reversed(pull)]))
        products = Products(data, lag)
        delay = one.left_shift(lag)
        rest = dot(products.overhang(one), products.overhang(delay)) + drift * ((n + lag) * drift + 2 * lag * largest)
        yield Statistic(linear, [x / n for x in products.lags(one, delay)], rest / n)
    yield Statistic(averaging)


def _row(value: arb, statistic: int, count: int) -> arb_mat:
    """`value` plus the change in one of the statistics, or in none if that is −1."""
    return arb_mat([[value, *(1 if index == statistic else 0 for index in range(count))]])
