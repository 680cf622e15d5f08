"""Forecasts from uncertain data, on the transformed scale: the means, and the variances over σ²."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import accumulate
from typing import Protocol

from flint import arb, arb_mat, arb_series, ctx

from arbima.interval.arithmetic.balls import check_size, inverse, within
from arbima.interval.arithmetic.jets import Jet, constant, variables
from arbima.interval.arithmetic.ladder import check_time
from arbima.interval.arithmetic.sequences import Terms
from arbima.interval.data import Coefficients, disturbance, regression_terms
from arbima.interval.forms.likelihood import ExactForm
from arbima.interval.forms.prediction import predict
from arbima.interval.uncertain.data import UncertainData
from arbima.interval.uncertain.gradient import exact_gradient
from arbima.interval.uncertain.products import dot

_MOST_PRODUCTS = 2e8


@dataclass(frozen=True)
class ParameterBox:
    """The free parameters of every series are `free` at some point of the balls `box`."""

    free: Callable[[Sequence[Jet[arb]]], list[Jet[arb]]]
    box: list[arb]


class Cover(Protocol):
    """A set that holds the parameters of every series, and bounds the forecasts over itself."""

    def predict(
        self, origin: int, horizon: int, regressors: Sequence[list[arb]], share: float
    ) -> tuple[list[arb], list[arb]]:
        """With that share of the usual effort."""


@dataclass(frozen=True)
class Forecaster:
    """`coefficients` holds those of every series too, in a ball each."""

    data: UncertainData
    coefficients: Coefficients
    region: ParameterBox
    horizon: int
    regressors: Sequence[list[arb]]

    def predict(self, origin: int) -> tuple[list[arb], list[arb]]:
        data = self.data
        coefficients = self.coefficients
        p, q = self.data.degrees
        first = origin - p - data.model.lost
        if not q and first >= 0 and not any(first <= gap < origin for gap in data.design.gaps.tolist()):
            return self._by_recursion(origin)
        if data.layout.free or self.horizon**2 * (origin + self.horizon) > _MOST_PRODUCTS:
            return predict(data.wide, coefficients, origin, self.horizon, self.regressors)
        means, variances = predict(data, coefficients, origin, self.horizon, self.regressors)
        reach = [dot([abs(x) for x in row], data.radii[:origin]) for row in self._weights(coefficients, origin)]
        return [mean + within(most) for mean, most in zip(means, reach, strict=True)], variances

    def _weights(self, coefficients: Coefficients, origin: int) -> list[list[arb]]:
        """Of each forecast on each value, but for sign.

        The forecasts are the future values that make S least. With S = yᵀKy over past and future together, they
        are −K_ff⁻¹K_fp times the past, and a row of K is the gradient of S at a series with a single 1.
        """
        data = self.data
        lost = self.data.model.lost
        check_size(4 * self.horizon * (origin + self.horizon))
        count = origin + self.horizon - lost
        gaps = [gap for gap in data.design.gaps.tolist() if gap < origin]
        rows = []
        for time in range(origin, origin + self.horizon):
            single = constant(data.differencing.delayed(time - lost).first(count))
            rows.append(exact_gradient(data, ExactForm(data, coefficients.arma, single, count, gaps), count).value)
        check_time(self.horizon**2 * (origin + self.horizon) * 2e-8)
        weights = inverse(arb_mat([row[origin:] for row in rows])) * arb_mat([row[:origin] for row in rows])
        return list(weights.tolist())

    def _by_recursion(self, origin: int) -> tuple[list[arb], list[arb]]:
        """For a pure AR model whose last values are all there.

        Any path misses the forecasts by 1/(φΔ) times the future shocks that it implies. Those are expanded about the
        middle of the box, and φ = φ₀(1 + ε). Each term is filtered before its ball goes in, so signs can cancel.
        """
        data = self.data
        horizon = self.horizon
        box = self.region.box
        middle = data.coefficients(self.region.free(variables([z.mid() for z in box], 0)))
        across = data.coefficients(self.region.free(variables(box, 1)))
        path = [mean.mid() for mean in predict(data, middle, origin, horizon, self.regressors)[0]]
        ar = data.polynomials(middle.arma)[0].value
        whole = ar * data.differencing
        psi = whole.reciprocal(horizon)
        miss = psi * self._future_shocks(data.levels[:origin] + path, middle).value
        miss += self._spread(psi, self._future_shocks(data.wide.levels[:origin] + path, across))
        for age in range(1, data.degrees[0] + data.model.lost + 1):
            check_time()
            miss += psi * whole.after(age) * within(data.radii[origin - age])
        factor = _reciprocal(
            self._spread(ar.reciprocal(horizon), data.polynomials(across.arma)[0]) + Terms.of([arb(1)])
        )
        weights = (psi * factor).balls()
        least = accumulate(x.abs_lower() * x.abs_lower() for x in weights)
        most = accumulate(x.abs_upper() * x.abs_upper() for x in weights)
        means = [guess - error for guess, error in zip(path, (miss * factor).balls(), strict=True)]
        return means, [low.union(high) for low, high in zip(least, most, strict=True)]

    def _future_shocks(self, levels: list[arb], coefficients: Coefficients) -> Jet[Terms]:
        terms = regression_terms(levels, [values[: len(levels)] for values in self.regressors], self.data.model)
        shocks = self.data.polynomials(coefficients.arma)[0] * disturbance(*terms, coefficients.beta)
        return shocks.map(lambda part: Terms.of(part.after(part.length - self.horizon).balls(), self.horizon))

    def _spread(self, filter_: Terms, jet: Jet[Terms]) -> Terms:
        """How far the filtered jet can be from its value at the middle of the box, by the mean value theorem."""
        steps = (filter_ * part * within(self.region.box[key[0]].rad()) for key, part in jet.parts.items() if key)
        return sum(steps, Terms.of([], self.horizon))


def _reciprocal(series: Terms) -> Terms:
    """Term by term, which for 1 plus balls about zero loses nothing, however wide they are."""
    cap = ctx.cap
    ctx.cap = series.length
    try:
        return Terms.of(arb_series(series.balls()).inv().coeffs(), series.length)
    finally:
        ctx.cap = cap


def standard_error(sigma2: arb, variance: arb) -> arb:
    """From the ends, since a product of wide balls is far wider than need be. Neither factor is negative."""
    least = sigma2.abs_lower() * variance.abs_lower()
    return least.sqrt().union((sigma2.abs_upper() * variance.abs_upper()).sqrt())
