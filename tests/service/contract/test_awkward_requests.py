"""Requests that are well formed and awkward. Few of Schemathesis's random bodies get as far as the engine."""

import random

import numpy as np
import pytest

from arbima.model.inputs.options import Method
from arbima_service.limits import Limits
from arbima_service.operations import run
from arbima_service.schemas.catalogue import OPERATIONS
from arbima_service.schemas.examples import EXAMPLES
from arbima_service.schemas.text.writing import write_exact
from tests.support.answers import answered, call
from tests.support.simulate import simulate

pytestmark = pytest.mark.contract

COEFFICIENTS = [0, 0.3, -0.3, 0.5, 0.5, -0.6, 0.9, 1, -1, 0.999999999999, 2, 1e-200, 1e30]
EXTREMES = [0, -1, 1, 2, 10**19, 10**300, 1e-320, -1e308, 1e139, 0.9999999999999999, "", "\0", None, [], [0], {}, True]


class Draw(random.Random):
    def maybe(self, chance=0.15, **choices):
        """Some of these fields, each with one of its choices."""
        return {name: self.choice(options) for name, options in choices.items() if self.random() < chance}

    def values(self, length):
        noise = simulate(self.randrange(10**6), length, ar=[0.5])
        time = np.arange(length)
        shapes = [noise, noise, noise + 20, noise.cumsum(), 0 * noise, 0 * noise + 7, time, time % 4, 1.5**time]
        shapes += [noise > 1, time == length // 2, (-1.0) ** time, noise + 1e15]
        return (self.choice(shapes) * self.choice([1.0] * 6 + [1e-130, 1e120])).tolist()

    def series(self):
        length = self.choice([1, 3, 5, 8, 14, 20, 30, 30, 45, 60])
        share = self.choice([0, 0, 0, 0, 0.1, 0.6])
        return (
            {"values": [None if self.random() < share else value for value in self.values(length)]}
            | self.maybe(
                regressors=[[{"name": "x", "values": self.values(length)}]],
                uncertainty=[0, 1e-300, 1e-6, 0.05, 1e100],
                frequency=["month", "quarter", "business day"],
            )
            | self.choice([{}, {}, self.dates()])
        )

    def dates(self):
        start = self.choice(["2020-01", "2020-01-31", "2020-01-01T00:00+05:00", "0001-01-01", "9999-10-01"])
        return {"start": start, "frequency": self.choice(["month", "day", "business day", "week", "hour", "year"])}

    def calendar(self):
        places = [{"country": "US"}, {"country": "DE", "subdivision": "BY"}, {"country": "nowhere"}]
        effects = [["easter"], ["trading_days", "month_length"]]
        occasions = [[{"name": "fair", "dates": ["2020-01-03", "2020-02-03", "9999-12-31"]}]]
        return self.maybe(0.05, calendar=effects, holidays=places, occasions=occasions)

    def terms(self):
        place = self.choice([{"index": 0}, {"index": 7}, {"index": 10**30}, {"time": "2020-03"}])
        event = {"kind": self.choice(["spike", "level_shift", "decay"])} | place
        return self.maybe(0.1, events=[[event], [event, event]]) | self.calendar()

    def model(self, series=None):
        """With coefficients, when it is given the series that they are for."""
        p, d, q = self.choice([0, 1, 1, 2]), self.choice([0, 0, 1, 2]), self.choice([0, 0, 1, 2])
        model = {"order": [p, d, q]} | self.maybe(
            seasonal_order=[[1, 0, 0, 4], [0, 1, 1, 4], [0, 1, 0, 2], [1, 0, 1, 12]],
            box_cox=[{}, {"power": 0}, {"power": -2}, {"power": 0.5}, {"power": 10}],
            ma_sign=["plus"],
        )
        seasonal_p, _, seasonal_q, _ = model.get("seasonal_order", [0] * 4)
        orders = {"ar": p, "ma": q, "sar": seasonal_p, "sma": seasonal_q}
        names = [f"{kind}{lag + 1}" for kind, order in orders.items() for lag in range(order)] + ["mean"]
        if series is None:
            fixed = {self.choice(names): self.choice(COEFFICIENTS)}
            model |= self.terms()
            return model | self.maybe(include_mean=[True, False], fixed=[fixed], fourier=[[{"period": 4, "terms": 2}]])
        names += ["x"] * ("regressors" in series)
        coefficients = {name: self.choice(COEFFICIENTS) for name in names}
        return model | {"coefficients": coefficients, "sigma2": self.choice([1, 1, 1, 0, 1e-250, 1e130])}

    def limits(self):
        levels = [[], [0.5, 0.999999999999], [1e-20]]
        return self.maybe(0.3, levels=levels, limits_from=["bootstrap", "backtest"], point=["mean"], seed=[10**30])

    def forecast(self, series):
        horizon = self.choice([1, 3, 40])
        future = {"regressors": [{"name": "x", "values": self.values(horizon)}]} if "regressors" in series else {}
        readings = self.maybe(quantiles=[[1e-12, 0.5]], totals=[[{"first": 1, "last": horizon}]], paths=[3])
        return {"horizon": horizon} | future | readings | self.limits() | self.maybe(backward_origin=[1, 5, 50])

    def choices(self):
        """What steers an automatic forecast."""
        bounds = [{"lower": -100, "upper": 100}, {"lower": 0, "upper": 1}, {"lower": -1e130}, {"upper": 7}]
        fields = self.maybe(periods=[[], [2], [4, 7.5]], box_cox=[{}], outliers=[False], non_negative=[True])
        return fields | self.maybe(bounds=bounds) | self.calendar()

    def item(self, shop, dates):
        return {"keys": {"shop": shop}, "series": {"values": self.series()["values"]} | dates}

    def request(self, name):
        series = self.series()
        proof = self.maybe(certify=[False], digits=[1, 40], time_limit=[1e-9])
        periods = self.maybe(0.4, period=[1, 2, 4, 365], differences=[0, 2], seasonal_differences=[0, 1], box_cox=[{}])
        match name:
            case "fit":
                fields = {"model": self.model(), "method": self.choice([Method.MAXIMUM_LIKELIHOOD, *Method])}
                fields |= self.maybe(0.5, forecast=[self.forecast(series)])
                fields |= self.maybe(overfit=[True], starts=[1, 7], max_iterations=[1], tolerance=[1e-300, 1e9])
                fields |= self.maybe(scope=["global"], intervals=["student", "profile"])
                if fields["method"] == Method.UNCONDITIONAL_LEAST_SQUARES:
                    fields |= self.maybe(0.5, backcasting=[{}, {"max_backcasts": 0}, {"tolerance": 0}])
            case "forecast":
                fields = {"model": self.model(series), "forecast": self.forecast(series)}
            case "likelihood":
                fields = {"model": self.model(series)}
            case "identify":
                fields = periods | self.maybe(lags=[1, 100])
            case "select":
                fields = periods | self.maybe(0.3, forecast=[self.forecast(series)], include_mean=[True], max_order=[0])
                fields |= self.terms() | self.maybe(0.3, outliers=[True])
            case "auto_forecast":
                fields = {"forecast": self.forecast(series)} | self.choices()
                fields |= self.maybe(0.3, history=[True], components=[True])
            case "forecast_many":
                dates = self.choice([{}, self.dates()])
                items = [self.item(shop, dates) for shop in ("a", "b", "c")]
                fields = {"items": items, "forecast": {"horizon": self.choice([1, 3, 40])}} | self.choices()
                return fields | self.maybe(0.5, groups=[[[]], [[], ["shop"]]])
            case "surface":
                axes = self.choice([["ar1"], ["ar1", "ma1"], ["mean"], ["ma1", "mean"]])
                fields = {"model": self.model() | self.maybe(0.7, order=[[1, 0, 1]]), "parameters": axes, "points": 3}
                ranges = [{axes[0]: ends} for ends in ([0, 0], [-5, 5], [-1e308, 1e308])]
                fields |= self.maybe(ranges=ranges, quantity=["sum_of_squares", "conditional_sum_of_squares"])
            case "backtest":
                model = self.choice([self.model(), self.model(series)])
                return {"series": series, "model": model} | self.limits() | self.maybe(0.4, horizon=[3], windows=[1, 4])
            case "process":
                return {"model": self.model(series)} | self.maybe(0.5, lags=[1, 2000], simulate=[{"length": 2000}])
            case "fit_autocorrelations":
                lags = [self.choice([0, 0.1, 0.2, 0.5, -0.5, 0.9, 1e-200, 0.999999999999]) for _ in range(4)]
                fields = {"autocorrelations": lags, "observations": self.choice([4, 50, 10**12]), "model": self.model()}
                fields |= self.maybe(0.7, model=[{"order": order} for order in ([1, 0, 0], [1, 0, 1], [0, 0, 1])])
                return fields | proof | self.maybe(0.5, method=["modified_moments"], uncertainty=[0.005, 1])
        return {"series": series} | fields | proof


@pytest.mark.parametrize("name", OPERATIONS)
def test_each_gets_an_answer_within_its_schema_or_a_reasoned_refusal(name):
    requests = [Draw(f"{name} {seed}").request(name) for seed in range(100)]
    answers = [call(name, request, seconds=2) for request in requests]
    broken = [r for r, answer in zip(requests, answers, strict=True) if answer.get("code") == "computation_failed"]
    assert broken == []
    assert sum("code" not in answer for answer in answers) >= 20


def variants(node):
    """The document with one member replaced, in every way. Of a list, only the first three members are."""
    yield from EXTREMES
    if isinstance(node, dict):
        yield from (node | {name: other} for name, value in node.items() for other in variants(value))
    elif isinstance(node, list):
        yield from ([*node[:i], other, *node[i + 1 :]] for i, item in enumerate(node[:3]) for other in variants(item))


@pytest.mark.parametrize("name", OPERATIONS)
def test_no_extreme_value_in_any_field_reaches_a_bug(name):
    example, fields = EXAMPLES[name][0], OPERATIONS[name].request.model_fields
    requests = [*variants(example), *(example | {field: value} for field in fields for value in EXTREMES)]
    assert [body for body in map(write_exact, requests) if run(name, body, Limits(), 0.1).status == 500] == []


DAYS = [str(day) for day in np.datetime64("2024-12-01") + np.arange(44)]
SALES = (simulate(1, 40, ar=[0.5]) + 20).round(1).tolist()
PRICES = (simulate(2, 44) + 9).round(1).tolist()
OCCASIONS = [{"name": "fair", "dates": [DAYS[5], DAYS[41]]}]
DAILY = {"values": SALES, "start": DAYS[0], "frequency": "day"}
DATED = {
    "values": SALES,
    "times": DAYS[:40],
    "time_zone": "Europe/Berlin",
    "repeated_dates": "sum",
    "absent": "zero",
    "regressors": [
        {"name": "price", "values": PRICES, "times": DAYS},
        {"name": "offer", "labels": ["none", "none", "flyer", "none"] * 11, "times": DAYS},
    ],
}
READINGS = {"horizon": 3, "quantiles": [0.9], "totals": [{"first": 1, "last": 2}], "paths": 2}
TERM = {
    "name": "all",
    "kind": "season",
    "coefficient": 0.1,
    "harmonics": {"period": 7, "cosines": [0.1], "sines": [0.2]},
    "days": {"occasion": "fair", "first": 0, "last": 1, "weekdays": [0, 4], "unless": "fair"},
    "driver": {"regressor": "price", "lag": 1, "memory": 0.5, "logarithm": 1, "above": 0, "below": 9, "centre": 2},
    "shock": {"kind": "turn", "step": 3, "length": 9},
}
TERMS = [
    TERM,
    {"name": "eve", "kind": "holiday", "coefficient": 1, "days": {"yearly": "12-24"}},
    {"name": "pay", "kind": "calendar", "coefficient": 1, "days": {"monthly": -1}, "calendar": "easter"},
]
MEMBER = {
    "order": [1, 0, 0],
    "coefficients": {"ar1": 0.5, "mean": 20, "price": 0, "adjustment": 1},
    "sigma2": 1,
    "adjustment": {"terms": TERMS, "occasions": OCCASIONS, "origin": DAYS[0], "skipped": 0, "launch": 1},
}
PRICED = DAILY | {"regressors": DATED["regressors"][:1]}
WITH_TERMS = {
    "order": [1, 0, 0],
    "occasions": OCCASIONS,
    "holidays": {"country": "US"},
    "transfers": [{"regressor": "price", "delay": 1, "numerator": 1, "denominator": 0}],
    "events": [{"kind": "ramp", "index": 30}],
}
CHOICES = {"bounds": {"lower": 0, "upper": 100}, "occasions": OCCASIONS, "holidays": {"country": "US"}}

# The fields that no example has: for each, the route, a sound request, and the field to spoil.
NESTED = {
    "times": ("fit", {"series": DATED, "model": {"order": [1, 0, 0]}, "forecast": READINGS}, "series"),
    "readings": ("auto_forecast", {"series": DAILY, "forecast": READINGS}, "forecast"),
    "terms": ("fit", {"series": PRICED, "model": WITH_TERMS, "forecast": READINGS}, "model"),
    "adjustment": ("forecast", {"series": PRICED, "model": MEMBER, "forecast": READINGS}, "model"),
    "bounds": ("auto_forecast", {"series": DAILY, "forecast": READINGS} | CHOICES, "bounds"),
    "occasions": ("auto_forecast", {"series": DAILY, "forecast": READINGS} | CHOICES, "occasions"),
}


@pytest.mark.parametrize("case", NESTED)
def test_no_extreme_value_in_a_field_that_no_example_has_reaches_a_bug(case):
    assert_no_variant_reaches_a_bug(*NESTED[case])


@pytest.mark.parametrize(
    ("maker", "taker", "fields"),
    [("fit", "forecast", {"model": WITH_TERMS}), ("auto_forecast", "auto_forecast", CHOICES)],
)
def test_no_extreme_value_in_a_stored_model_reaches_a_bug(maker, taker, fields):
    request = {"series": PRICED, "forecast": READINGS}
    stored = answered(maker, request | fields)["model"]
    assert_no_variant_reaches_a_bug(taker, request | {"model": stored}, "model")


def assert_no_variant_reaches_a_bug(name, request, field):
    answered(name, request)
    spoilt = {write_exact(other): write_exact(request | {field: other}) for other in variants(request[field])}
    assert [part for part, body in spoilt.items() if run(name, body, Limits(), 1).status == 500] == []
