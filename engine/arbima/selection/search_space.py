"""What a series can bear: its differencing, the choices for the mean, and the largest orders."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Literal

from arbima.model.errors import ArbimaError, require
from arbima.model.inputs.options import Deadline
from arbima.model.inputs.selection import SelectOptions
from arbima.model.inputs.series import Series
from arbima.model.inputs.spec import BoxCox, Model
from arbima.model.results.identification import Differencing
from arbima.model.results.parts import Notice
from arbima.preparation import box_cox
from arbima.preparation.design import Design
from arbima.preparation.prepare import prepare
from arbima.selection.differencing import choose_differencing, unexplained, without_nan
from arbima.selection.order_search import Bounds
from arbima.selection.outliers.regression import pilot

_VALUES_A_TERM = 3  # each AR or MA term takes this many observations, and each seasonal one this many cycles
_SHORT = 10  # below this, AICc would drop a mean that is plainly needed, and the forecasts would all be zero

Bases = dict[bool, Design | ArbimaError]


@dataclass(frozen=True)
class SearchSpace:
    differencing: Differencing
    bases: Bases  # the designs without AR or MA terms, by whether they have a mean
    bounds: Bounds
    criterion: Literal["aicc", "aic", "bic"]
    warnings: list[Notice]

    @property
    def designs(self) -> list[Design]:
        return [base for base in self.bases.values() if isinstance(base, Design)]


@contextmanager
def own_pointers() -> Iterator[None]:
    """Here the fields of a model, such as `box_cox`, sit at the top of the request."""
    try:
        yield
    except ArbimaError as error:
        raise ArbimaError(error.code, error.detail, error.pointer and error.pointer.removeprefix("/model")) from None


def settle_power(series: Series, transform: BoxCox | None, period: int) -> BoxCox | None:
    if transform is None or transform.power is not None:
        return transform
    return BoxCox(box_cox.choose_power(series.values, period))


def level_design(series: Series, period: int, options: SelectOptions) -> Design:
    """The undifferenced regression, with a mean. It goes without one only if the caller allows, or values are short."""
    model = Model(fourier=options.fourier, events=options.events, calendar=options.calendar, holidays=options.holidays)
    model = replace(model, occasions=options.occasions, ma_sign=options.ma_sign)
    cycle = period if period > 1 else max([1, *(int(float(wave.period)) for wave in model.fourier)])
    model = replace(model, box_cox=settle_power(series, options.box_cox, cycle))
    try:
        return prepare(series, model, spare=1)
    except ArbimaError as error:
        if error.code == "collinear_regressors" and options.include_mean is not False:
            raise
        return prepare(series, replace(model, include_mean=False), spare=1)


def search_space(level: Design, period: int, options: SelectOptions) -> SearchSpace:
    seasonal = period > 1 or not options.seasonal_differences
    require(seasonal, "Seasonal differences need a period of 2 or more.", "/seasonal_differences")
    wanted = choose_differencing(
        unexplained(_without_events(level, period)), period, options.differences, options.seasonal_differences
    )
    differencing, bases = _feasible(level, period, wanted, options)
    design = next(base for base in bases.values() if isinstance(base, Design))
    spare = design.observations - len(design.columns)
    cycles = level.observations // (_VALUES_A_TERM * period) if period > 1 else 0
    orders = options.max_p, options.max_q, min(options.max_seasonal_p, cycles), min(options.max_seasonal_q, cycles)
    bounds = Bounds(orders, min(options.max_order, (spare - 1) // _VALUES_A_TERM), tuple(bases))
    criterion = "aic" if options.criterion == "aicc" and spare <= 2 else options.criterion
    return SearchSpace(differencing, bases, bounds, criterion, _warnings(bounds, criterion, period, cycles, options))


def _without_events(level: Design, period: int) -> Design:
    """Least squares on a trending series would take the trend for a shift, and leave a spike where it found one."""
    if not level.model.events:
        return level
    try:
        fit = pilot(level.series, level.model, period, Deadline())
        sizes = fit.named(fit.beta)
        fixed = {event.name: sizes[event.name] for event in level.model.events}
        fixed |= {
            slot.name: value for slot, value in zip(level.layout.delta_slots, fit.design.delta.tolist(), strict=True)
        }
        return prepare(level.series, replace(level.model, fixed=fixed), spare=0)
    except ArbimaError:
        return level


def _feasible(level: Design, period: int, wanted: Differencing, options: SelectOptions) -> tuple[Differencing, Bases]:
    """Gives up differences that were chosen here, the seasonal one first, until some model can be fitted."""
    order = wanted.differences
    seasonal = wanted.seasonal_differences
    model = replace(level.model, order=[0, order, 0], seasonal_order=[0, seasonal, 0, period] if seasonal else None)
    bases = _bases(level, model, options.include_mean)
    errors = [base for base in bases.values() if isinstance(base, ArbimaError)]
    if len(errors) < len(bases):
        return wanted, bases
    if seasonal and options.seasonal_differences is None:
        seasonal -= 1
    elif order and options.differences is None:
        order -= 1
    else:
        raise errors[-1]
    reason = f"{wanted.reason} That could not be fitted, so d = {order} and D = {seasonal} were taken: {errors[-1]}"
    return _feasible(level, period, Differencing(order, seasonal, reason), options)


def _bases(level: Design, model: Model, include_mean: bool | None) -> Bases:
    bases: Bases = {}
    open_choice = (True, False) if model.order[1] + model.seasonal[1] <= 1 else (False,)
    for mean in open_choice if include_mean is None else (include_mean,):
        try:
            bases[mean] = prepare(level.series, replace(model, include_mean=mean))
        except ArbimaError as error:
            bases[mean] = error
        else:
            if not model.lost and _needs_mean(level):
                break
    return bases


def _needs_mean(level: Design) -> bool:
    """Values of one sign cannot have a mean of zero, though one outlier can make the criterion prefer it."""
    values = without_nan(level.series.values.doubles)
    one_sign = bool(values.min() >= 0 or values.max() <= 0)
    return level.observations < _SHORT or (one_sign and not level.series.regressors)


def _warnings(bounds: Bounds, criterion: str, period: int, cycles: int, options: SelectOptions) -> list[Notice]:
    cuts = []
    if bounds.total < min(options.max_order, sum(bounds.orders)):
        cuts.append(f"the AR and MA terms were held to {bounds.total} in all")
    if period > 1 and not cycles and options.max_seasonal_p + options.max_seasonal_q:
        cuts.append(f"no seasonal AR or MA term was tried, as that takes {_VALUES_A_TERM} cycles of {period} values")
    if criterion != options.criterion:
        cuts.append("AIC was used, as AICc is undefined")
    return [Notice("search_reduced", f"The series is short, so {'; and '.join(cuts)}.")] if cuts else []
