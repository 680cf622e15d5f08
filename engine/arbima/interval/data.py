"""The data of a fit as balls, in their own units, rebuilt from the decimals at each precision."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import numpy as np
from flint import arb, ctx
from numpy.typing import NDArray

from arbima.interval.arithmetic.balls import ball, check_size, column_balls
from arbima.interval.arithmetic.jets import Jet, constant
from arbima.interval.arithmetic.sequences import Terms, polynomial
from arbima.interval.terms import plain_columns
from arbima.interval.transfers import FilteredInput
from arbima.model.inputs.numbers import FloatArray
from arbima.model.inputs.series import Series
from arbima.model.inputs.spec import Model
from arbima.model.results.parts import Reason, Unproved
from arbima.preparation.design import Design
from arbima.preparation.polynomials import difference_lags
from arbima.preparation.prepare import placeholders


@dataclass(frozen=True)
class Coefficients:
    """Every coefficient of a model, in the engine's sign, with its derivatives."""

    arma: list[Jet[arb]]
    beta: list[Jet[arb]]  # one for each of layout.beta_slots, in the data's units
    delta: Sequence[Jet[arb]] = ()  # the filters' denominators


class BallDesign:
    """The series as written. It takes only integers from `design`, and none of its doubles but as hints."""

    def __init__(self, design: Design) -> None:
        self.design = design
        self.layout = design.layout
        self.model = design.model
        self._bits = ctx.prec  # what is kept must not be built during a step at a lower precision

    @cached_property
    def levels(self) -> list[arb]:
        """The transformed series, with a placeholder in each gap."""
        series = self.design.series
        check_size(4 * len(series))
        with ctx.workprec(max(ctx.prec, self._bits)):
            balls = column_balls(series.values)
            levels = [balls[source] for source in placeholders(series.values).tolist()]
            return levels if self.model.box_cox is None else [transformed(x, self.model) for x in levels]

    @cached_property
    def response(self) -> list[arb]:
        """The differenced series."""
        return differenced(self.levels, self.model)

    @cached_property
    def _terms(self) -> tuple[Terms, list[Terms]]:
        """The differenced series, and what each entry of `unfiltered` multiplies."""
        with ctx.workprec(max(ctx.prec, self._bits)):
            return regression_terms(self.levels, plain_columns(self.design.series, self.model), self.model)

    @cached_property
    def _inputs(self) -> list[FilteredInput]:
        with ctx.workprec(max(ctx.prec, self._bits)):
            return self.filtered_inputs(self.design.series)

    def filtered_inputs(self, series: Series) -> list[FilteredInput]:
        """`series` is the design's own, or that with its future."""
        require_no_uncertain_filter(self.design)
        return [FilteredInput(series, self.model, self.layout, filter_) for filter_ in self.layout.filters]

    def unfiltered(self, beta: Sequence[Jet[arb]]) -> list[Jet[arb]]:
        """The entries that belong to no filter: the mean, and then one for each of `plain_columns`."""
        omegas = {place for filter_ in self.layout.filters for place in filter_.omegas}
        return [value for place, value in enumerate(beta) if place not in omegas]

    def disturbance(self, beta: Sequence[Jet[arb]], delta: Sequence[Jet[arb]] = ()) -> Jet[Terms]:
        """w − μ: the differenced series less its mean and the differenced effects of its regressors."""
        result = disturbance(*self._terms, self.unfiltered(beta))
        for filtered in self._inputs:
            result -= filtered.effect(beta, delta).map(self._differenced)
        return result

    def _differenced(self, terms: Terms) -> Terms:
        return (self.differencing * terms).after(self.model.lost) if self.model.lost else terms

    def coefficients(self, free: Sequence[Jet[arb]]) -> Coefficients:
        """Puts the fixed values, and the zeros of a subset model, around the free ones."""
        layout = self.layout
        values = iter(free)
        every = [constant(arb(0))] * layout.size
        for slot in layout.slots:
            every[slot.index] = next(values) if slot.fixed is None else constant(ball(slot.fixed))
        arma, beta, delta = layout.parts(every)
        return Coefficients(list(arma), list(beta), delta)

    def at(self, free: Sequence[arb]) -> Coefficients:
        """`coefficients` without derivatives."""
        return self.coefficients([constant(value) for value in free])

    def polynomials(self, arma: Sequence[Jet[arb]]) -> tuple[Jet[Terms], Jet[Terms]]:
        """φ(B)Φ(Bˢ) and θ(B)Θ(Bˢ)."""
        ar, ma, sar, sma = self.layout.split(arma)
        period = self.layout.period
        return _seasonal_product(ar, sar, period), _seasonal_product(ma, sma, period)

    @cached_property
    def degrees(self) -> tuple[int, int]:
        """Of the two polynomials, whether or not their last coefficients happen to be zero."""
        p, q, sp, sq = self.layout.orders
        return p + sp * self.layout.period, q + sq * self.layout.period

    @cached_property
    def differencing(self) -> Terms:
        """(1 − B)ᵈ(1 − Bˢ)ᴰ"""
        result = Terms.of([arb(1)])
        for lag in difference_lags(self.model):
            result *= polynomial([constant(arb(1))], lag).value
        return result

    def start(self, arma: FloatArray, beta: FloatArray) -> list[arb]:
        """The free parameters of an estimate in doubles, as a place to start from."""
        return [ball(Fraction(x)) for x in (*arma[self.layout.free_arma].tolist(), *self.design.natural_beta(beta))]

    def double_doubles(self) -> NDArray[np.complex128]:
        """For hints: the columns and then the differenced series, each entry as a double and the rest of it."""
        response, columns = self._terms
        rows = np.zeros((len(columns) + 1, response.length), dtype=np.complex128)
        for row, terms in zip(rows, [*columns, response], strict=True):
            leading = list(map(float, terms.kept))
            row.real[: len(leading)] = leading
            row.imag[: len(leading)] = [float(x - first) for x, first in zip(terms.kept, leading, strict=True)]
        return rows

    def scales(self) -> list[float]:
        """The natural size of each free parameter."""
        beta: list[float] = np.abs(self.design.beta_jacobian()).sum(axis=1).tolist()
        return [1.0] * len(self.layout.free_arma) + beta + [1.0] * len(self.layout.free_delta)


def require_no_uncertain_filter(design: Design) -> None:
    if design.layout.filters and design.series.uncertainties is not None:
        why = "a transfer function or an estimated decay is proved only for data without an uncertainty"
        raise Unproved(Reason.UNSUPPORTED, why)


def _seasonal_product(plain: Sequence[Jet[arb]], seasonal: Sequence[Jet[arb]], period: int) -> Jet[Terms]:
    return polynomial(plain) * polynomial(seasonal, period) if seasonal else polynomial(plain)


def transformed(value: arb, model: Model) -> arb:
    """The model's Box-Cox transform; not finite outside its domain."""
    if model.box_cox is None:
        return value
    if not model.power:
        return value.log()
    power = ball(model.power)
    return (arb(-1) if value.is_zero() and model.power > 0 else (power * value.log()).expm1()) / power


def differenced(values: list[arb], model: Model) -> list[arb]:
    for lag in difference_lags(model):
        values = [later - earlier for later, earlier in zip(values[lag:], values, strict=False)]
    return values


def regression_terms(levels: list[arb], regressors: Sequence[list[arb]], model: Model) -> tuple[Terms, list[Terms]]:
    """The differenced series, and what each entry of beta multiplies."""
    length = len(levels) - model.lost
    columns = [differenced(values, model) for values in regressors]
    if model.has_mean:
        columns.insert(0, [arb(1)] * length)
    return Terms.of(differenced(levels, model), length), [Terms.of(values, length) for values in columns]


def disturbance(response: Terms, columns: Sequence[Terms], beta: Sequence[Jet[arb]]) -> Jet[Terms]:
    result = constant(response)
    for values, coefficient in zip(columns, beta, strict=True):
        result -= constant(values) * coefficient
    return result
