"""Columns that share a prior variance, and are kept or dropped together."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import NamedTuple

import numpy as np

from arbima.automatic.finding.study import Study
from arbima.model.inputs.effects import Harmonics, Term
from arbima.model.inputs.numbers import FloatArray, IntArray
from arbima.preparation.effects import factors, waves

ALWAYS = -np.inf  # the evidence that a family needs when the caller asked for it


class Part(NamedTuple):
    """What one column stands for."""

    terms: tuple[Term, ...]  # without coefficients; the column is their sum
    period: Decimal | None = None
    harmonic: int = 0
    is_sine: bool = False


@dataclass(frozen=True, eq=False)
class Family:
    parts: list[Part]
    columns: FloatArray  # [step, part]
    shapes: FloatArray  # the prior variance of each coefficient, over that of the family
    cells: IntArray  # columns of one cell share their variance, as a cosine and its sine do
    pooling: float  # how many columns the family's variance counts for in a cell's
    evidence: float  # the log Bayes factor that it needs

    @property
    def term(self) -> Term:
        """The first, which names the family."""
        return self.parts[0].terms[0]

    @property
    def period(self) -> Decimal | None:
        """Of a plain season."""
        term = self.term
        return self.parts[0].period if term.kind == "season" and term.days is None else None


def of_terms(study: Study, terms: Sequence[Term], evidence: float | None = None) -> list[Family]:
    """Returns one family with a column for each term that varies where there are values; or none."""
    if not terms:
        return []
    columns = np.column_stack([factors(term, study.timeline) for term in terms])
    at_values = columns[study.seen]
    varies = np.ptp(at_values, axis=0) > 0
    if not varies.any():
        return []
    # The prior is of the effect on a day on which the term acts, whatever the unit of a regressor.
    sizes = np.abs(at_values[:, varies]).max(axis=0)
    parts = [Part((term,)) for term, keep in zip(terms, varies, strict=True) if keep]
    needed = study.tuning.effect_evidence if evidence is None else evidence
    cells = np.arange(len(parts))
    return [Family(parts, columns[:, varies], 1 / sizes**2, cells, study.tuning.effect_pooling, needed)]


def of_harmonics(
    study: Study, terms: tuple[Term, ...], period: Decimal, harmonics: Sequence[int], evidence: float
) -> list[Family]:
    """Returns one family of waves times the sum of the terms; or none. Harmonic 0 is that sum itself."""
    factor = np.sum([factors(term, study.timeline) for term in terms], axis=0)
    size = np.abs(factor[study.seen]).max()
    if not harmonics or not size:
        return []
    cosines, sines = waves(period, max(harmonics), study.timeline.clock)
    parts = []
    columns = []
    for harmonic in harmonics:
        parts.append(Part(terms, period, harmonic))
        columns.append(cosines[:, harmonic - 1] if harmonic else np.ones(len(factor)))
        if 0 < 2 * harmonic < period:
            parts.append(Part(terms, period, harmonic, is_sine=True))
            columns.append(sines[:, harmonic - 1])
    orders = np.array([part.harmonic for part in parts])
    shapes = 1 / (size * np.maximum(orders, 1)) ** 2 if period > 24 else 1 / (size**2 * np.maximum(orders, 1))
    cells = np.unique(orders, return_inverse=True)[1]
    table = np.column_stack(columns) * factor[:, None]
    return [Family(parts, table, shapes, cells, study.tuning.harmonic_pooling, evidence)]


def as_terms(parts: Sequence[Part], coefficients: FloatArray) -> list[Term]:
    """Returns the terms that these columns and coefficients make."""
    constants: defaultdict[Term, float] = defaultdict(float)
    patterns: defaultdict[tuple[Term, Decimal], dict[tuple[int, bool], float]] = defaultdict(dict)
    for part, coefficient in zip(parts, coefficients.tolist(), strict=True):
        for term in part.terms:
            if part.period is not None and part.harmonic:
                patterns[term, part.period][part.harmonic, part.is_sine] = coefficient
            else:
                constants[term] += coefficient
    terms = []
    for (term, period), weights in patterns.items():
        orders = range(1, max(harmonic for harmonic, _ in weights) + 1)
        cosines = tuple(weights.get((harmonic, False), 0.0) for harmonic in orders)
        sines = tuple(weights.get((harmonic, True), 0.0) for harmonic in orders)
        harmonics = Harmonics(as_written(period), cosines, sines)
        terms.append(replace(term, coefficient=constants.pop(term, 0), harmonics=harmonics))
    return terms + [replace(term, coefficient=coefficient) for term, coefficient in constants.items()]


def as_written(number: Decimal) -> float:
    """Returns a period or a power as a document holds it."""
    return int(number) if number % 1 == 0 else float(number)
