"""Tests of residuals for autocorrelation and normality, and the verdict that they add up to."""

import math
from dataclasses import dataclass

import numpy as np

from arbima.diagnostics.correlogram import lagged_products
from arbima.model.inputs.numbers import FloatArray
from arbima.model.results.diagnostics import Normality, Portmanteau, ResidualVerdict

REPORTED_LAGS = (12, 24, 36, 48)
FEWEST_TESTED = 8
_NORMAL_95 = 1.959963984540054
# The first test has the usual level. The others are stricter, so that together they seldom cry wolf.
_FIRST_LEVEL = 0.05
_FURTHER_LEVEL = 0.01
_NAMED_LAGS = 6


@dataclass(frozen=True)
class ResidualCorrelations:
    """Autocorrelations from lag 1, with the number of pairs of residuals behind each."""

    count: int
    acf: FloatArray
    pairs: FloatArray

    @classmethod
    def of(cls, centred: FloatArray, period: int) -> "ResidualCorrelations":
        """NaN is a gap. It counts as zero, which keeps the autocorrelations positive definite."""
        present = ~np.isnan(centred)
        count = int(present.sum())
        lags = min(count - 1, max(REPORTED_LAGS[-1], 2 * period))
        products = lagged_products(np.where(present, centred, 0.0), lags)
        if count == len(centred):
            pairs = count - np.arange(1.0, lags + 1)
        else:
            pairs = lagged_products(present.astype(np.float64), lags)[1:].round()
        return cls(count, products[1:] / products[0], pairs)

    @property
    def band(self) -> float:
        return _NORMAL_95 / math.sqrt(self.count)

    @property
    def squared_scores(self) -> FloatArray:
        """Each squared autocorrelation over its variance under white noise: the terms of Ljung and Box."""
        return self.count * (self.count + 2.0) * self.acf**2 / np.maximum(self.pairs, 1)

    def ljung_box(self, lags: tuple[int, ...], estimated: int) -> list[Portmanteau]:
        return self._tests(self.squared_scores, lags, estimated)

    def box_pierce(self, lags: tuple[int, ...], estimated: int) -> list[Portmanteau]:
        shrinkage = (self.count - np.arange(1, len(self.acf) + 1)) / (self.count + 2)
        return self._tests(self.squared_scores * shrinkage, lags, estimated)

    def _tests(self, terms: FloatArray, lags: tuple[int, ...], estimated: int) -> list[Portmanteau]:
        statistics = terms.cumsum().tolist()
        freedoms = ((self.pairs > 0).cumsum() - estimated).tolist()
        usable = ((lag, statistics[lag - 1], freedoms[lag - 1]) for lag in lags if lag <= len(terms))
        return [Portmanteau(lag, q, freedom, chi_squared_tail(q, freedom)) for lag, q, freedom in usable if freedom > 0]


def chi_squared_tail(statistic: float, freedom: int) -> float:
    """By its finite sum, since importing scipy.special would outlast a fit from the command line."""
    half = statistic / 2
    if not half > 0:
        return 1.0
    log = math.log(half)
    powers = (freedom / 2 - k for k in range(1, freedom // 2 + 1))
    total = sum(math.exp(power * log - half - math.lgamma(power + 1)) for power in powers)
    if freedom % 2:
        total += math.erfc(math.sqrt(half))
    return min(1.0, total)


def jarque_bera(centred: FloatArray) -> Normality | None:
    count = len(centred)
    if count < FEWEST_TESTED:
        return None
    squares = centred * centred
    variance = float(squares.sum()) / count
    skewness = float(squares @ centred) / count / variance**1.5
    kurtosis = float(squares @ squares) / count / variance**2 - 3
    statistic = count / 6 * (skewness**2 + kurtosis**2 / 4)
    return Normality(statistic, math.exp(-statistic / 2), skewness, kurtosis)


def judge(found: ResidualCorrelations, normality: Normality | None, estimated: int, period: int) -> ResidualVerdict:
    # Past half the length, the chi-squared distribution no longer describes the statistic.
    reach = min(len(found.acf), found.count // 2)
    lags = sorted({min(lag, reach) for lag in (*REPORTED_LAGS, 2 * period, estimated + 6) if lag >= REPORTED_LAGS[0]})
    tests = found.ljung_box(tuple(lags), estimated)
    if found.count < FEWEST_TESTED or not tests:
        return ResidualVerdict(None, [], f"There are too few residuals ({found.count}) to test this model.")
    evidence = _evidence(tests, found.squared_scores[:reach])
    remark = ""
    if normality is not None and normality.p_value < _FURTHER_LEVEL:
        remark = f" They are not normal (Jarque-Bera {_p(normality.p_value)}): look for outliers, or try box_cox."
    if evidence is None:
        return ResidualVerdict(True, [], f"The residuals look like white noise ({_quote(tests[0])}).{remark}")
    faults = _faults(found, reach)
    summary = f"The residuals are autocorrelated at {_name(faults)} ({evidence}). {_advice(faults[0], period)}{remark}"
    return ResidualVerdict(False, faults, summary)


def _evidence(tests: list[Portmanteau], scores: FloatArray) -> str | None:
    for index, test in enumerate(tests):
        if test.p_value < (_FURTHER_LEVEL if index else _FIRST_LEVEL):
            return _quote(test)
    # A sum over many lags can drown one spike.
    spike = len(scores) * chi_squared_tail(float(scores.max()), 1)
    return f"{_p(spike)} for the largest of {len(scores)} lags" if spike < _FURTHER_LEVEL else None


def _faults(found: ResidualCorrelations, reach: int) -> list[int]:
    """The lags outside the band, the worst first; or the worst alone, when only their sum is too large."""
    sizes = np.abs(found.acf[:reach])
    ranked = np.argsort(-sizes, kind="stable")[: max(1, np.count_nonzero(sizes > found.band))]
    return [lag + 1 for lag in ranked.tolist()]


def _advice(worst: int, period: int) -> str:
    if period > 1 and worst % period == 0:
        return "Try one more seasonal AR or MA term."
    if worst <= 3:
        return "Try one more AR or MA term."
    return f"Try a term at lag {worst}, or seasonal terms if the series has a season of that length."


def _name(lags: list[int]) -> str:
    words = [str(lag) for lag in sorted(lags[:_NAMED_LAGS])]
    if len(lags) > _NAMED_LAGS:
        words.append(f"{len(lags) - _NAMED_LAGS} more")
    return f"lag {words[0]}" if len(words) == 1 else f"lags {', '.join(words[:-1])} and {words[-1]}"


def _quote(test: Portmanteau) -> str:
    return f"Ljung-Box {_p(test.p_value)} to lag {test.lag}"


def _p(value: float) -> str:
    return f"p = {value:.2g}" if value >= 1e-4 else "p < 0.0001"
