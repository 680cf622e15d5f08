"""The values that identification looks at, their summary, and what to warn of."""

from decimal import Context, Decimal, localcontext

import numpy as np

from arbima.model.errors import ArbimaError, require
from arbima.model.inputs.numbers import FloatArray
from arbima.model.inputs.selection import IdentifyOptions
from arbima.model.inputs.series import Series
from arbima.model.inputs.spec import Model
from arbima.model.results.identification import Identification, Summary
from arbima.model.results.parts import Notice
from arbima.preparation import box_cox
from arbima.preparation.design import Design
from arbima.preparation.polynomials import difference_lags
from arbima.preparation.prepare import difference, prepare
from arbima.selection.differencing import without_nan
from arbima.selection.search_space import settle_power
from arbima.selection.unit_roots import FEWEST

_MOST_DEFAULT_LAGS = 25_000


def differenced_model(series: Series, period: int, options: IdentifyOptions) -> Model:
    order = options.differences
    seasonal = options.seasonal_differences
    require(period > 1 or not seasonal, "Seasonal differences need a period of 2 or more.", "/seasonal_differences")
    _require_values(len(without_nan(series.values.doubles)), order + seasonal * period)
    transform = settle_power(series, options.box_cox, period)
    return Model([0, order, 0], [0, seasonal, 0, period] if seasonal else None, include_mean=True, box_cox=transform)


def _require_values(present: int, lost: int) -> None:
    if present < lost + 2:
        raise ArbimaError(
            "too_few_observations",
            f"Identification needs at least {lost + 2} values: {lost} for differencing and 2 more, with no gap in "
            f"their differences. The series has {present} that count. Give more values, or difference less.",
            "/series/values",
        )


def with_gaps(design: Design) -> FloatArray:
    """The response with NaN at the gaps. A design that has gaps must be undifferenced."""
    values = design.response.copy()
    values[design.gaps] = np.nan
    return values


def differenced_values(level: Design, model: Model) -> tuple[FloatArray, Decimal, float]:
    """Standardised values with NaN at the gaps, their centre and their scale. They are all zero if constant."""
    design = prepare(_changes(level.series, model), Model(), 1) if len(level.gaps) else prepare(level.series, model, 1)
    values = with_gaps(design)
    # A Box-Cox transform is worked to 80 digits, and what varies only past 70 is its round-off.
    if model.power is not None and design.scale < 1e-70 * (level.scale + abs(float(level.centre))):
        values = values * 0
    return values, design.centre, design.scale


def _changes(series: Series, model: Model) -> Series:
    """The differences as a series with gaps of its own, so that no placeholder sets their centre or their scale."""
    with localcontext(Context(prec=1200)):
        exact = np.array([Decimal("NaN") if value is None else value for value in series.values.decimals()])
        changes = difference(box_cox.transform(exact, model.power), difference_lags(model))
    _require_values(model.lost + sum(not change.is_nan() for change in changes), model.lost)
    return Series([None if change.is_nan() else change for change in changes])


def lag_count(length: int, asked: int | None) -> int:
    if asked is None:
        return min(max(1, length // 4), _MOST_DEFAULT_LAGS)
    require(
        asked < length, f"The series has {length} values after differencing, so lags is {length - 1} at most.", "/lags"
    )
    return asked


def summarise(present: FloatArray, length: int, centre: Decimal, scale: float) -> Summary:
    def natural(value: float) -> float:
        return float(centre + Decimal(value * scale))

    deviation = float(present.std())
    unit = (present - present.mean()) / (deviation or 1)
    lower, median, upper = map(natural, np.quantile(present, (0.25, 0.5, 0.75)).tolist())
    return Summary(
        observations=len(present),
        gaps=length - len(present),
        mean=natural(float(present.mean())),
        variance=(deviation * scale) ** 2,
        std_deviation=deviation * scale,
        minimum=natural(float(present.min())),
        lower_quartile=lower,
        median=median,
        upper_quartile=upper,
        maximum=natural(float(present.max())),
        skewness=float(np.mean(unit**3)) if deviation else None,
        excess_kurtosis=float(np.mean(unit**4) - 3) if deviation else None,
    )


def identification_warnings(series: Series, result: Identification, options: IdentifyOptions) -> list[Notice]:
    summary = result.summary
    warnings = []
    length = summary.observations + summary.gaps
    if not result.acf:
        message = "The values are constant after differencing, so they have no correlations and need no tests."
        warnings.append(Notice("exact_pattern", message))
    elif summary.observations < 50:
        tests = f", and the unit-root tests need {FEWEST}" if summary.observations < FEWEST else ""
        message = f"{summary.observations} values are few: correlations are a rough guide below 50{tests}."
        warnings.append(Notice("short_series", message))
    if summary.gaps:
        message = (
            f"{summary.gaps} of {length} values are missing after differencing. The correlations sum over the pairs "
            f"that are there, which draws them toward zero by about {summary.gaps / length:.0%}, and the unit-root "
            "tests close up the gaps. Nothing is imputed."
        )
        warnings.append(Notice("gaps", message))
    if series.regressors:
        message = "All but the cross-correlations describe the series alone. Selection allows for the regressors."
        warnings.append(Notice("regressors_ignored", message))
    if options.lags is None and length // 4 > _MOST_DEFAULT_LAGS:
        warnings.append(
            Notice("lags_limited", f"The correlations stop at lag {_MOST_DEFAULT_LAGS}; set lags for others.")
        )
    return warnings
