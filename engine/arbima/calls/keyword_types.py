"""The keywords of each public call. `make openapi` writes this file from the declarations of the options."""

# ruff: noqa: E501
# fmt: off
from collections.abc import Iterable, Mapping
from typing import Literal, TypedDict

from arbima.calls.types import Data, Moment, Regressors, Times, Whole
from arbima.model.inputs.auto_model import AutoModel, Bounds
from arbima.model.inputs.effects import Adjustment, Term
from arbima.model.inputs.numbers import Number
from arbima.model.inputs.occasions import Occasion
from arbima.model.inputs.options import Backcasting, ForecastOptions, Method, Span
from arbima.model.inputs.origins import ModelOrigin
from arbima.model.inputs.processes import Simulation
from arbima.model.inputs.spec import BoxCox
from arbima.model.inputs.terms import Event, Fourier, Holidays
from arbima.model.inputs.transfers import Transfer


class _Series(TypedDict, total=False):
    regressors: Regressors | None
    uncertainty: Number | None
    uncertainties: Data | None
    start: Moment | None
    frequency: str | None
    value: str | None
    time: str | bool | None
    date_order: Literal["day_first", "month_first", "year_first"] | None
    time_zone: str | None
    repeated_dates: Literal["first", "last", "sum", "mean", "count"] | None
    times: Times | None
    absent: Literal["gap", "zero"] | None


class _Model(TypedDict, total=False):
    order: Iterable[Whole] | Whole | None
    seasonal_order: Iterable[Whole] | Whole | None
    include_mean: bool | None
    ar_lags: Iterable[Whole] | Whole | None
    ma_lags: Iterable[Whole] | Whole | None
    fixed: Mapping[str, Number] | None
    box_cox: BoxCox | Mapping[str, object] | Number | Literal[True, "auto"] | None
    fourier: Iterable[Fourier | Mapping[str, object] | tuple[object, ...]] | Fourier | Mapping[str, object] | tuple[object, ...] | None
    ma_sign: Literal["minus", "plus"] | None
    coefficients: Mapping[str, Number] | None
    sigma2: Number | None
    format: Whole | None
    events: Iterable[Event | Mapping[str, object] | tuple[object, ...] | Literal["spike", "level_shift", "decay", "ramp"]] | Event | Mapping[str, object] | tuple[object, ...] | Literal["spike", "level_shift", "decay", "ramp"] | None
    calendar: Iterable[Literal["easter", "trading_days", "month_length"]] | Literal["easter", "trading_days", "month_length"] | None
    holidays: Holidays | Mapping[str, object] | tuple[object, ...] | str | None
    transfers: Iterable[Transfer | Mapping[str, object] | tuple[object, ...] | str] | Transfer | Mapping[str, object] | tuple[object, ...] | str | None
    origin: ModelOrigin | Mapping[str, object] | tuple[object, ...] | None
    occasions: Iterable[Occasion | Mapping[str, object] | tuple[object, ...]] | Occasion | Mapping[str, object] | tuple[object, ...] | None
    adjustment: Adjustment | Mapping[str, object] | tuple[object, ...] | Iterable[Term | Mapping[str, object] | tuple[object, ...]] | Term | Literal[True, "auto"] | None


class _ForecastOptions(TypedDict, total=False):
    horizon: Whole | None
    levels: Iterable[Number] | Number | None
    limits_from: Literal["model", "bootstrap", "backtest"] | None
    backward_origin: Whole | None
    future_regressors: Regressors | None
    point: Literal["median", "mean"] | None
    seed: Whole | None
    quantiles: Iterable[Number] | Number | None
    totals: Iterable[Span | Mapping[str, object] | tuple[object, ...]] | Span | Mapping[str, object] | tuple[object, ...] | None
    paths: Whole | None


class _ProofOptions(TypedDict, total=False):
    time_limit: float | None
    certify: bool
    digits: Whole
    include: Iterable[str] | None


class AutoForecastKeywords(_Series, _ProofOptions, total=False):
    levels: Iterable[Number] | Number | None
    limits_from: Literal["model", "bootstrap", "backtest"] | None
    backward_origin: Whole | None
    future_regressors: Regressors | None
    point: Literal["median", "mean"] | None
    seed: Whole | None
    quantiles: Iterable[Number] | Number | None
    totals: Iterable[Span | Mapping[str, object] | tuple[object, ...]] | Span | Mapping[str, object] | tuple[object, ...] | None
    paths: Whole | None
    periods: Iterable[Number] | Number | None
    box_cox: BoxCox | Mapping[str, object] | Number | Literal[True, "auto"] | None
    outliers: bool
    calendar: Iterable[Literal["easter", "trading_days", "month_length"]] | Literal["easter", "trading_days", "month_length"] | None
    holidays: Holidays | Mapping[str, object] | tuple[object, ...] | str | None
    non_negative: bool | None
    bounds: Bounds | Mapping[str, object] | tuple[object, ...] | Number | Literal[True, "auto"] | None
    occasions: Iterable[Occasion | Mapping[str, object] | tuple[object, ...]] | Occasion | Mapping[str, object] | tuple[object, ...]
    model: AutoModel | Mapping[str, object] | str | None
    history: bool
    anomaly_level: Number
    components: bool


class FitKeywords(_Series, _Model, _ForecastOptions, _ProofOptions, total=False):
    method: Literal["maximum_likelihood", "unconditional_least_squares", "conditional_least_squares", "moments", "modified_moments"] | Method
    forecast: ForecastOptions | Mapping[str, object] | tuple[object, ...] | Whole | None
    confidence: Number
    starts: Whole | None
    initial: Mapping[str, Number]
    max_iterations: Whole | None
    tolerance: float | None
    presample: Literal["observed", "zeros"]
    backcasting: Backcasting | Mapping[str, object] | tuple[object, ...] | Whole | Literal[True, "auto"] | None
    overfit: bool
    scope: Literal["local", "global"]
    intervals: Literal["wald", "student", "profile"]


class SelectKeywords(_Series, _ForecastOptions, _ProofOptions, total=False):
    period: Whole | None
    criterion: Literal["aicc", "aic", "bic"]
    stepwise: bool
    differences: Whole | None
    seasonal_differences: Whole | None
    include_mean: bool | None
    max_p: Whole
    max_q: Whole
    max_seasonal_p: Whole
    max_seasonal_q: Whole
    max_order: Whole
    box_cox: BoxCox | Mapping[str, object] | Number | Literal[True, "auto"] | None
    fourier: Iterable[Fourier | Mapping[str, object] | tuple[object, ...]] | Fourier | Mapping[str, object] | tuple[object, ...]
    ma_sign: Literal["minus", "plus"]
    confidence: Number
    forecast: ForecastOptions | Mapping[str, object] | tuple[object, ...] | Whole | None
    events: Iterable[Event | Mapping[str, object] | tuple[object, ...] | Literal["spike", "level_shift", "decay", "ramp"]] | Event | Mapping[str, object] | tuple[object, ...] | Literal["spike", "level_shift", "decay", "ramp"]
    calendar: Iterable[Literal["easter", "trading_days", "month_length"]] | Literal["easter", "trading_days", "month_length"]
    holidays: Holidays | Mapping[str, object] | tuple[object, ...] | str | None
    outliers: bool
    occasions: Iterable[Occasion | Mapping[str, object] | tuple[object, ...]] | Occasion | Mapping[str, object] | tuple[object, ...]
    allow_ma_unit_root: bool


class ForecastKeywords(_Series, _Model, _ForecastOptions, _ProofOptions, total=False):
    pass


class PredictKeywords(_ProofOptions, total=False):
    levels: Iterable[Number] | Number | None
    limits_from: Literal["model", "bootstrap", "backtest"] | None
    backward_origin: Whole | None
    future_regressors: Regressors | None
    point: Literal["median", "mean"] | None
    seed: Whole | None
    quantiles: Iterable[Number] | Number | None
    totals: Iterable[Span | Mapping[str, object] | tuple[object, ...]] | Span | Mapping[str, object] | tuple[object, ...] | None
    paths: Whole | None


class AutoPredictKeywords(_ProofOptions, total=False):
    levels: Iterable[Number] | Number | None
    limits_from: Literal["model", "bootstrap", "backtest"] | None
    backward_origin: Whole | None
    future_regressors: Regressors | None
    point: Literal["median", "mean"] | None
    seed: Whole | None
    quantiles: Iterable[Number] | Number | None
    totals: Iterable[Span | Mapping[str, object] | tuple[object, ...]] | Span | Mapping[str, object] | tuple[object, ...] | None
    paths: Whole | None
    occasions: Iterable[Occasion | Mapping[str, object] | tuple[object, ...]] | Occasion | Mapping[str, object] | tuple[object, ...]
    history: bool
    anomaly_level: Number
    components: bool


class IdentifyKeywords(_Series, _ProofOptions, total=False):
    differences: Whole
    seasonal_differences: Whole
    period: Whole | None
    lags: Whole | None
    box_cox: BoxCox | Mapping[str, object] | Number | Literal[True, "auto"] | None


class BacktestKeywords(_Series, _Model, total=False):
    time_limit: float | None
    horizon: Whole
    windows: Whole | None
    step: Whole
    method: Literal["maximum_likelihood", "unconditional_least_squares", "conditional_least_squares", "moments", "modified_moments"] | Method
    levels: Iterable[Number] | Number
    limits_from: Literal["model", "bootstrap", "backtest"]
    point: Literal["median", "mean"]
    seed: Whole
    period: Whole | None
    periods: Iterable[Number] | Number | None
    outliers: bool
    non_negative: bool | None
    bounds: Bounds | Mapping[str, object] | tuple[object, ...] | Number | Literal[True, "auto"] | None


class LikelihoodKeywords(_Series, _Model, _ProofOptions, total=False):
    pass


class SurfaceKeywords(_Series, _Model, total=False):
    time_limit: float | None
    parameters: Iterable[str] | str
    ranges: Mapping[str, Iterable[float] | float]
    points: Whole | None
    quantity: Literal["log_likelihood", "sum_of_squares", "conditional_sum_of_squares"]
    confidence: Number


class ProcessKeywords(_Model, total=False):
    lags: Whole | None
    simulate: Simulation | Mapping[str, object] | tuple[object, ...] | Whole | None


class FitAutocorrelationsKeywords(_Model, _ProofOptions, total=False):
    method: Literal["maximum_likelihood", "unconditional_least_squares", "conditional_least_squares", "moments", "modified_moments"] | Method
    uncertainty: Number | None
    confidence: Number
    max_iterations: Whole | None
    tolerance: float | None
    intervals: Literal["wald", "student"]


class BacktestManyKeywords(_Model, total=False):
    uncertainty: Number | None
    uncertainties: Data | None
    start: Moment | None
    frequency: str | None
    date_order: Literal["day_first", "month_first", "year_first"] | None
    time_zone: str | None
    repeated_dates: Literal["first", "last", "sum", "mean", "count"] | None
    times: Times | None
    absent: Literal["gap", "zero"] | None
    time_limit: float | None
    windows: Whole | None
    step: Whole
    method: Literal["maximum_likelihood", "unconditional_least_squares", "conditional_least_squares", "moments", "modified_moments"] | Method
    levels: Iterable[Number] | Number
    limits_from: Literal["model", "bootstrap", "backtest"]
    point: Literal["median", "mean"]
    seed: Whole
    period: Whole | None
    periods: Iterable[Number] | Number | None
    outliers: bool
    non_negative: bool | None
    bounds: Bounds | Mapping[str, object] | tuple[object, ...] | Number | Literal[True, "auto"] | None


class ForecastManyKeywords(_Model, total=False):
    uncertainty: Number | None
    uncertainties: Data | None
    start: Moment | None
    frequency: str | None
    date_order: Literal["day_first", "month_first", "year_first"] | None
    time_zone: str | None
    repeated_dates: Literal["first", "last", "sum", "mean", "count"] | None
    times: Times | None
    absent: Literal["gap", "zero"] | None
    levels: Iterable[Number] | Number | None
    limits_from: Literal["model", "bootstrap", "backtest"] | None
    backward_origin: Whole | None
    point: Literal["median", "mean"] | None
    seed: Whole | None
    quantiles: Iterable[Number] | Number | None
    totals: Iterable[Span | Mapping[str, object] | tuple[object, ...]] | Span | Mapping[str, object] | tuple[object, ...] | None
    paths: Whole | None
    time_limit: float | None
    digits: Whole
    include: Iterable[str] | None
    periods: Iterable[Number] | Number | None
    outliers: bool
    non_negative: bool | None
    bounds: Bounds | Mapping[str, object] | tuple[object, ...] | Number | Literal[True, "auto"] | None
    history: bool
    anomaly_level: Number
    components: bool
    method: Literal["maximum_likelihood", "unconditional_least_squares", "conditional_least_squares", "moments", "modified_moments"] | Method
    forecast: ForecastOptions | Mapping[str, object] | tuple[object, ...] | Whole | None
    confidence: Number
    starts: Whole | None
    initial: Mapping[str, Number]
    max_iterations: Whole | None
    tolerance: float | None
    presample: Literal["observed", "zeros"]
    backcasting: Backcasting | Mapping[str, object] | tuple[object, ...] | Whole | Literal[True, "auto"] | None
    overfit: bool
    scope: Literal["local", "global"]
    intervals: Literal["wald", "student", "profile"]


class ReadTableKeywords(TypedDict, total=False):
    sheet: str | None
    encoding: str | None
    delimiter: Literal["comma", "semicolon", "tab", "pipe", "spaces", "none"] | None
    decimal: Literal["point", "comma"] | None
    skip_rows: Whole | None
    header: bool | None
    missing: Iterable[Number] | Number | None
    corrections: Iterable[str] | str | None
    dashes: Literal["gap", "zero"] | None
    empty_rows: Literal["skip", "gaps"] | None
    time_column: str | None
    date_order: Literal["day_first", "month_first", "year_first"] | None
    frequency: str | None
    repeated_dates: Literal["first", "last", "sum", "mean", "count"] | None
    absent: Literal["gap", "zero"] | None
    split_by: Iterable[str] | None
    layout: Literal["tall", "wide"] | None
    keep: Iterable[str] | None
    sentinels: Literal["gaps", "keep"] | None
    bounds: Literal["gap", "limit", "half", "zero"] | None
    time_zone: str | None
