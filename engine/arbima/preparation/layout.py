"""Where each named parameter sits in the engine's three vectors.

`arma` is [ar1…p, ma1…q, sar1…P, sma1…Q], every lag present, always in the minus sign of Box and Jenkins.
`beta` is [mean, regressors…, Fourier terms…, events…, calendar effects…, days]. A regressor with a transfer has its
ω₀, ω₁, … there, in its own place.
`delta` is the denominators of the filters, one after another.
"""

import math
import sys
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from difflib import get_close_matches
from fractions import Fraction
from functools import cached_property, lru_cache
from typing import Literal, TypeVar

import numpy as np

from arbima.model.errors import invalid, require
from arbima.model.inputs.numbers import LARGEST, FloatArray, IntArray, Number, as_decimal
from arbima.model.inputs.spec import Model
from arbima.preparation.filters import Filter, filters_of

T = TypeVar("T")

# The index of "constant", which may be given in place of the mean unless a regressor has that name. It has no slot.
CONSTANT = sys.maxsize


@dataclass(frozen=True)
class Slot:
    """A parameter that the user sees. The user's value is `sign` times the engine's."""

    name: str
    index: int  # into arma, then beta, then delta
    sign: int
    fixed: Decimal | Fraction | None  # in the engine's sign; a fraction only for the mean that a constant implies


@dataclass(frozen=True)
class Layout:
    orders: tuple[int, int, int, int]  # p, q, P, Q
    period: int
    has_mean: bool
    slots: tuple[Slot, ...]  # lags that a subset model leaves out have no slot, and are zero
    filters: tuple[Filter, ...] = ()
    # A fixed constant beside free AR coefficients. The mean then has a free slot, but is this over φ(1)Φ(1).
    constant: Decimal | None = None

    @classmethod
    def of(cls, model: Model, regressors: Sequence[str] = ()) -> "Layout":
        is_subset = model.ar_lags is not None or model.ma_lags is not None
        if regressors or model.fixed or model.has_terms or model.transfers or is_subset:
            return cls._build(model, regressors)
        return _plain(tuple(model.order), tuple(model.seasonal), model.has_mean, model.ma_sign)

    @classmethod
    def _build(cls, model: Model, regressors: Sequence[str]) -> "Layout":
        orders = (model.order[0], model.order[2], model.seasonal[0], model.seasonal[2])
        places = _arma_places(model, orders)
        filters = filters_of(model, regressors)
        for index, name in enumerate(_regression_names(model, regressors, filters), sum(orders)):
            taken = name in places or (name == "mean" and not model.has_mean)
            require(not taken, f"The name {name!r} is taken by another parameter.", "/series/regressors")
            places[name] = (index, 1)
        fixed = _signed(model.fixed, places, "/model/fixed")
        slots = tuple(Slot(name, index, sign, fixed.get(index)) for name, (index, sign) in places.items())
        layout = cls(orders, model.seasonal[3], model.has_mean, slots, filters)
        return layout._with_constant(fixed[CONSTANT]) if CONSTANT in fixed else layout

    def _with_constant(self, constant: Decimal) -> "Layout":
        """The mean is then the constant over φ(1)Φ(1), exactly."""
        stated = self.beta_slots[0]
        if constant and self._has_free_ar:
            detail = "A fixed constant and a fixed mean would tie the AR coefficients together. Give one of the two."
            require(stated.fixed is None, detail, "/model/fixed/constant")
            detail = (
                "A constant cannot be fixed while a denominator or a decay is estimated. Fix the mean in its place."
            )
            require(not self.free_delta, detail, "/model/fixed/constant")
            return replace(self, constant=constant)
        mean = Fraction(constant) / self._ar_at_one() if constant else Fraction(0)
        require(abs(mean) <= LARGEST, f"The constant implies a mean larger than {LARGEST:g}.", "/model")
        detail = f"The constant implies a mean of {float(mean)!r}, and another mean is given. Give one of the two."
        require(stated.fixed is None or agree(stated.fixed, mean), detail, "/model")
        return replace(self, slots=tuple(replace(slot, fixed=mean) if slot is stated else slot for slot in self.slots))

    @property
    def _has_free_ar(self) -> bool:
        ar, _, sar, _ = self.split(range(self.arma_size))
        return any(slot.index in ar or slot.index in sar for slot in self.free)

    def _ar_at_one(self) -> Fraction:
        given = {slot.index: slot.fixed for slot in self.slots}
        ar, _, sar, _ = self.split([given.get(index, 0) for index in range(self.arma_size)])
        at_one = math.prod(1 - sum(Fraction(value or 0) for value in factor) for factor in (ar, sar))
        detail = "The AR coefficients have a root at 1, so a constant implies no mean. Difference the series instead."
        require(at_one != 0, detail, "/model")
        return Fraction(at_one)

    @cached_property
    def arma_size(self) -> int:
        return sum(self.orders)

    @cached_property
    def free(self) -> tuple[Slot, ...]:
        return tuple(slot for slot in self.slots if slot.fixed is None)

    @property
    def tied_mean(self) -> int | None:
        """The place among the free parameters of a mean that `constant` ties to the AR coefficients."""
        return None if self.constant is None else len(self.free_arma)

    @property
    def estimated(self) -> int:
        """How many degrees of freedom the parameters take."""
        return len(self.free) if self.constant is None else len(self.free) - 1

    @cached_property
    def beta_slots(self) -> tuple[Slot, ...]:
        return tuple(slot for slot in self.slots[: len(self.slots) - self.delta_size] if slot.index >= self.arma_size)

    @cached_property
    def regression_slots(self) -> tuple[Slot, ...]:
        """Those of beta but the mean."""
        return self.beta_slots[1:] if self.has_mean else self.beta_slots

    @cached_property
    def delta_size(self) -> int:
        return self.filters[-1].deltas.stop if self.filters else 0

    @cached_property
    def delta_slots(self) -> tuple[Slot, ...]:
        return self.slots[len(self.slots) - self.delta_size :]

    @cached_property
    def free_delta(self) -> list[int]:
        """Places in delta."""
        return [place for place, slot in enumerate(self.delta_slots) if slot.fixed is None]

    @cached_property
    def size(self) -> int:
        """Of arma, beta and delta together."""
        return self.arma_size + len(self.beta_slots) + self.delta_size

    def parts(self, values: Sequence[T]) -> tuple[Sequence[T], Sequence[T], Sequence[T]]:
        """The arma, beta and delta parts of a vector that the slots index."""
        first_delta = self.size - self.delta_size
        return values[: self.arma_size], values[self.arma_size : first_delta], values[first_delta:]

    @cached_property
    def free_arma(self) -> IntArray:
        return np.array([slot.index for slot in self.free if slot.index < self.arma_size], dtype=np.int64)

    @cached_property
    def fixed_arma(self) -> FloatArray:
        """The arma vector with its free entries at zero."""
        arma = np.zeros(self.arma_size)
        for slot in self.slots:
            if slot.fixed is not None and slot.index < self.arma_size:
                arma[slot.index] = float(slot.fixed)
        arma.flags.writeable = False  # a layout may serve many fits
        return arma

    def split(self, arma: Sequence[T]) -> tuple[Sequence[T], Sequence[T], Sequence[T], Sequence[T]]:
        """The ar, ma, sar and sma parts."""
        p, q, sp, sq = self.orders
        return arma[:p], arma[p : p + q], arma[p + q : p + q + sp], arma[p + q + sp : p + q + sp + sq]

    def read(self, named: Mapping[str, Number], pointer: str) -> dict[int, Decimal]:
        """The user's values by index, in the engine's sign."""
        return _signed(named, {slot.name: (slot.index, slot.sign) for slot in self.slots}, pointer)


def agree(coefficient: Decimal | Fraction, fixed: Decimal | Fraction) -> bool:
    """A fit lists a fixed value among its coefficients as the nearest double, so that one decimal agrees too."""
    return coefficient in (fixed, Decimal(repr(float(fixed))))


@lru_cache(maxsize=4096)
def _plain(order: tuple[int, ...], seasonal: tuple[int, ...], mean: bool, ma_sign: Literal["minus", "plus"]) -> Layout:
    """Most models have nothing but their orders, and making their layout would be a tenth of a short fit."""
    return Layout._build(Model(order, seasonal, mean, ma_sign=ma_sign), ())


def _regression_names(model: Model, regressors: Sequence[str], filters: Sequence[Filter]) -> list[str]:
    """The names of beta, and then of delta."""
    filtered = {filter_.source: filter_.omega_names for filter_ in filters}
    names = ["mean"] if model.has_mean else []
    for source, name in enumerate([*regressors, *model.term_names]):
        names += filtered.get(source, [name])
    return names + [name for filter_ in filters for name in filter_.delta_names]


def _arma_places(model: Model, orders: Sequence[int]) -> dict[str, tuple[int, int]]:
    ma_sign = -1 if model.ma_sign == "plus" else 1
    kinds = (
        ("ar", model.ar_lags, 1),
        ("ma", model.ma_lags, ma_sign),
        ("sar", None, 1),
        ("sma", None, ma_sign),
    )
    places = {}
    offset = 0
    for (prefix, lags, sign), order in zip(kinds, orders, strict=True):
        free_lags = range(1, order + 1) if lags is None else sorted(lags)
        for lag in free_lags:
            places[f"{prefix}{lag}"] = (offset + lag - 1, sign)
        offset += order
    return places


def _signed(named: Mapping[str, Number], places: Mapping[str, tuple[int, int]], pointer: str) -> dict[int, Decimal]:
    if "mean" in places:
        places = {"constant": (CONSTANT, 1), **places}
    values = {}
    for name, number in named.items():
        here = f"{pointer}/{name.replace('~', '~0').replace('/', '~1')}"
        if name not in places:
            known = [other for other, (index, _) in places.items() if index != CONSTANT]
            raise invalid(f"The model has no parameter {name!r}. {_hint(name, known)}", here)
        index, sign = places[name]
        value = as_decimal(number, here)
        require(value.copy_abs() <= LARGEST, f"{name} is larger than {LARGEST:g}.", here)
        # Unary minus would round to the decimal context.
        values[index] = value if sign > 0 else value.copy_negate()
    return values


def _hint(name: str, known: list[str]) -> str:
    if name in ("mean", "constant"):
        return "Set include_mean to true."
    close = get_close_matches(name, known, n=1)
    return f"Did you mean {close[0]!r}?" if close else f"It has: {', '.join(known[:20]) or 'none'}."
