"""Series without noise: constants, lines and repeating patterns, with or without regressors."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import product

import numpy as np

from arbima.diagnostics.correlogram import lagged_products
from arbima.floating.process import as_vector
from arbima.floating.screening import first_steps_recur
from arbima.model.errors import ArbimaError
from arbima.model.inputs.numbers import FloatArray
from arbima.model.inputs.selection import SelectOptions
from arbima.model.inputs.spec import Model
from arbima.preparation import box_cox
from arbima.preparation.design import Design
from arbima.preparation.identifiability import without_gaps
from arbima.preparation.prepare import prepare
from arbima.selection.differencing import regression_residuals

# Values that a program computed in doubles follow their rule only to round-off. What is left must be this small
# beside the size of the values, and also beside their spread, lest a large offset make real noise look small.
OF_SIZE = 1e-12
OF_SPREAD = 1e-8
_SCREEN_TOLERANCE = 100 * OF_SPREAD
_FEWEST_SCREENED = 12
_LONGEST_CYCLE = 10_000
_REPEATS = 6  # values that must repeat, and a full cycle at least, for a period that nobody named to be believed


def exact_model(level: Design, designs: Iterable[Design]) -> Model | None:
    """The model of the first design that leaves nothing of the series. `level` is its undifferenced design."""
    size = np.nanmax(np.abs(box_cox.transform(level.series.values.doubles, level.model.power)))
    tolerance = min(OF_SIZE * size, OF_SPREAD * level.scale)
    return next((_bearable(design) for design in designs if _largest_residual(design) <= tolerance), None)


def pattern_designs(level: Design, period: int, options: SelectOptions) -> Iterator[Design]:
    """The patterns that `options` allow and that the series is long enough to bear out, the simplest first."""
    if _plainly_noisy(level, options):
        return
    for model, repeats in _models(level, period, options):
        try:
            design = prepare(level.series, model, spare=1)
        except ArbimaError:
            continue  # this model does not suit the series; the search reports it if none does
        if design.observations >= repeats:
            yield design


def name_pattern(model: Model, regressors: bool) -> str:
    differences = model.order[1] + model.seasonal[1]
    degree = differences if model.has_mean else differences - 1
    pattern = ("constant", "an exact line", "an exact polynomial")[min(max(degree, 0), 2)]
    if model.seasonal[1]:
        trend = f", on {pattern}" if degree > 0 else ""
        pattern = f"a pattern that repeats exactly every {model.seasonal[3]} values{trend}"
    subject = "Apart from its regression, the series" if regressors or model.has_terms else "The series"
    return f"{subject} is {pattern}"


def _plainly_noisy(level: Design, options: SelectOptions) -> bool:
    """Whether a quick test rules out every pattern. In those of the usual orders, the second differences recur."""
    unusual = (options.differences or 0) > 1 or (options.seasonal_differences or 0) > 1
    if unusual or level.layout.regression_slots or len(level.gaps) or level.observations < _FEWEST_SCREENED:
        return False
    return not first_steps_recur(as_vector(np.diff(level.response)), _SCREEN_TOLERANCE, 0.0)


def _models(level: Design, period: int, options: SelectOptions) -> Iterator[tuple[Model, int]]:
    """Each with the number of observations that must bear it out."""
    means = (False, True) if options.include_mean is None else (options.include_mean,)
    for cycle, repeats in _cycles(level, period, options.seasonal_differences):
        seasonal = [0, options.seasonal_differences or 1, 0, cycle] if cycle > 1 else None
        orders = range(2 if seasonal else 3) if options.differences is None else [options.differences]
        for order, mean in product(orders, means):
            if mean or order == orders[0] or len(means) == 1:  # else one difference fewer, with a mean, was the same
                model = replace(level.model, order=[0, order, 0], seasonal_order=seasonal, include_mean=mean)
                curved = mean and order > (0 if seasonal else 1)
                yield model, repeats + 1 if curved else repeats


def _cycles(level: Design, period: int, seasonal_differences: int | None) -> Iterator[tuple[int, int]]:
    if not seasonal_differences:
        yield 1, 2 if level.observations == 3 else 2 + len(level.columns)
    if seasonal_differences != 0 and period > 1 and _varies_after(level, period):
        yield period, max(2, period // 2)
    if seasonal_differences is None:
        found = _repeat_length(level)
        if found not in (1, period) and _varies_after(level, found):
            yield found, max(_REPEATS, found)


def _varies_after(level: Design, cycle: int) -> bool:
    """Whether the values after each season's first vary. A run of zeros, or one step, matches a cycle by chance."""
    seen = np.delete(np.arange(len(level.response)), level.gaps)
    firsts = np.unique(seen % cycle, return_index=True)[1]
    later = level.response[np.delete(seen, firsts)]
    return bool((later != later[:1]).any())


def _repeat_length(level: Design) -> int:
    """The least lag whose differences are all but constant; 1 if there is none."""
    seen = np.ones(len(level.response))
    seen[level.gaps] = 0
    times = np.arange(len(seen))
    line = np.polyfit(times, level.response, 1, w=seen)
    values = (level.response - np.polyval(line, times)) * seen
    lags = min(len(seen) // 2, _LONGEST_CYCLE)
    pairs = np.rint(lagged_products(seen, lags))
    squares = sum(_cross(values**2, seen, lags)) - 2 * lagged_products(values, lags)
    sums = np.subtract(*_cross(values, seen, lags))
    even = (pairs >= _REPEATS) & (squares - sums**2 / np.maximum(pairs, 1) <= 1e-10 * (values @ values))
    return int(even[1:].argmax()) + 1


def _cross(first: FloatArray, second: FloatArray, lags: int) -> tuple[FloatArray, FloatArray]:
    """Σ first[t + k]·second[t] and Σ first[t]·second[t + k], for k = 0…lags."""
    size = 1 << (len(first) + lags).bit_length()
    circular = np.fft.irfft(np.fft.rfft(first, size) * np.fft.rfft(second, size).conj())
    return circular[: lags + 1], circular[-np.arange(lags + 1)]


def _largest_residual(design: Design) -> float:
    rows = without_gaps(design, np.vstack([design.response, design.columns]))
    return float(np.abs(regression_residuals(rows[0], rows[1:])).max()) * design.scale


def _bearable(design: Design) -> Model:
    """Three values show a line but are too few for a fit to estimate its drift, so the drift is given to it."""
    if design.observations >= len(design.columns) + 2:
        return design.model
    rows = without_gaps(design, np.vstack([design.response, design.columns]))
    beta = design.natural_beta(np.linalg.lstsq(rows[1:].T, rows[0])[0])
    return replace(design.model, fixed={slot.name: float(x) for slot, x in zip(design.layout.free, beta, strict=True)})
