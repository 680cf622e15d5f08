"""The oracle for an automatic model: its terms a step and a day at a time, and its members by dense matrices."""

from calendar import monthrange
from datetime import date, timedelta
from itertools import pairwise
from statistics import median

from dateutil.easter import easter
from mpmath import mp, mpf

from tests.support.oracle import Oracle, number

DAY = timedelta(days=1)
WEEKDAYS = ["mon", "tue", "wed", "thu", "fri", "sat"]


class Steps:
    """A series' steps from the origin, the same by the wall clock, and the list of days that each step holds."""

    def __init__(self, steps, clock=None, days=None, regressors=None, occasions=()):
        self.steps = list(steps)
        self.clock = list(clock or steps)
        self.days = days
        self.regressors = regressors or {}
        self.occasions = {each.name: set(map(date.fromisoformat, each.dates)) for each in occasions}

    def effect(self, terms):
        columns = [self._term(term) for term in terms]
        return [mp.fsum(column[t] for column in columns) for t in range(len(self.steps))]

    def count(self, days, t):
        return sum(self._is_chosen(days, day) for day in self.days[t])

    def _term(self, term):
        drive = None if term.driver is None else driven(term.driver, self.regressors[term.driver.regressor])
        values = []
        for t, step in enumerate(self.steps):
            value = number(term.coefficient)
            if term.harmonics is not None:
                value += pattern(term.harmonics, self.clock[t] + 1)
            if term.days is not None:
                value *= self.count(term.days, t)
            if term.shock is not None:
                value *= shape(term.shock, step)
            if term.calendar is not None:
                value *= calendar_term(term.calendar, self.days[t])
            values.append(value if drive is None else value * drive[t])
        return values

    def _is_chosen(self, days, day):
        if (days.weekdays and day.weekday() not in days.weekdays) or day in self.occasions.get(days.unless, ()):
            return False
        return any(self._is_anchor(days, day - offset * DAY) for offset in range(days.first, days.last + 1))

    def _is_anchor(self, days, day):
        if days.occasion is not None:
            return day in self.occasions[days.occasion]
        if days.yearly is not None:
            return f"{day:%m-%d}" == days.yearly
        return days.monthly in (None, day.day, day.day - monthrange(day.year, day.month)[1] - 1)


def pattern(harmonics, time):
    angle = 2 * mp.pi * time / number(harmonics.period)
    pairs = enumerate(zip(harmonics.cosines, harmonics.sines, strict=True), 1)
    return mp.fsum(number(a) * mp.cos(k * angle) + number(b) * mp.sin(k * angle) for k, (a, b) in pairs)


def shape(shock, step):
    age = step - shock.step
    if age < 0:
        return 0
    return {"spike": 0 if age else 1, "level_shift": 1, "turn": min(age, shock.length)}[shock.kind]


def calendar_term(name, days):
    """For steps of one month."""
    if name == "easter":
        return mpf(sum(1 <= (easter(day.year) - day).days <= 8 for day in days)) / 8
    if name == "month_length":
        return len(days) - mpf("365.25") / 12
    weekdays = [day.weekday() for day in days]
    return weekdays.count(WEEKDAYS.index(name.removeprefix("trading_"))) - weekdays.count(6)


def driven(driver, given):
    """The smoothing is a weighted sum of the changes, and no recursion."""
    x = [number(given[max(t - driver.lag, 0)]) for t in range(len(given))]
    weights = [number(driver.memory) ** age for age in range(1, len(x) + 1)]
    changes = [0] + [later - earlier for earlier, later in pairwise(x)]
    values = []
    for t in range(len(x)):
        value = x[t] - mp.fdot(weights[: t + 1], changes[t::-1])
        if driver.logarithm is not None:
            value = mp.log(max(value, number(driver.logarithm)))
        if driver.above is not None:
            value = max(value, number(driver.above))
        if driver.below is not None:
            value = min(value, number(driver.below))
        values.append(value - number(driver.centre))
    return values


def automatic_means(model, values, steps, point="median"):
    """Each later step's point forecast, were the series open then. `steps` runs on to the horizon."""
    is_idle = [
        value != value or (model.zeros is not None and value == 0) or (model.launch is not None and step < model.launch)
        for value, step in zip(values, steps.steps, strict=False)
    ]
    opened = [None if idle else _opened(model, number(value)) for value, idle in zip(values, is_idle, strict=True)]
    members = []
    for scale in model.scales:
        effect = steps.effect(scale.terms)
        members += [_member(arima, scale.power, opened, effect, point) for arima in scale.members]
    return [_closed(model, median(step)) for step in zip(*members, strict=True)]


def _member(arima, power, values, effect, point):
    adjusted = [None if y is None else _box_cox(y, power) - e for y, e in zip(values, effect, strict=False)]
    first = next(t for t, value in enumerate(adjusted) if value is not None)
    oracle = Oracle(adjusted[first:], arima.order, arima.seasonal_order or (0, 0, 0, 1))
    means, variances = oracle.forecast(arima.coefficients, len(effect) - len(values))
    return [
        _untransformed(mean + e, number(arima.sigma2) * variance if point == "mean" else 0, power)
        for mean, variance, e in zip(means, variances, effect[len(values) :], strict=True)
    ]


def _box_cox(value, power):
    if power is None:
        return value
    return (value ** number(power) - 1) / number(power) if power else mp.log(value)


def _untransformed(mean, variance, power):
    if power is None:
        return mean
    if not power:
        return mp.exp(mean + variance / 2)
    base = 1 + number(power) * mean
    return base ** (1 / number(power)) * (1 + variance * (1 - number(power)) / (2 * base**2)) if base > 0 else mpf(0)


def _ends(model):
    """The bounds, which are infinite where none is given."""
    lower = model.bounds and model.bounds.lower
    upper = model.bounds and model.bounds.upper
    return -mp.inf if lower is None else number(lower), mp.inf if upper is None else number(upper)


def _opened(model, value):
    if not model.margin:
        return value
    lower, upper = _ends(model)
    distances = [value - lower + number(model.margin), upper - value + number(model.margin)]
    above, below = (1 if mp.isinf(distance) else distance for distance in distances)
    return mp.log(above / below)


def _closed(model, value):
    lower, upper = _ends(model)
    margin = number(model.margin)
    if margin and mp.isinf(upper):
        value = lower - margin + mp.exp(value)
    elif margin and mp.isinf(lower):
        value = upper + margin - mp.exp(-value)
    elif margin:
        value = (lower + upper) / 2 + ((upper - lower) / 2 + margin) * mp.tanh(value / 2)
    return max(min(value, upper), lower, -mp.inf if model.lowest is None else number(model.lowest))
