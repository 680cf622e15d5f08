import numpy as np
import pandas as pd
import polars as pl
import pytest

import arbima
from arbima import ArbimaError

IDS = ["region", "shop"]
MONTHS = pd.date_range("2020-01", periods=30, freq="MS")
QUICK = {"id": IDS, "workers": 1, "periods": [], "outliers": False, "calendar": []}


def shop(region, name, values, times=MONTHS):
    return pd.DataFrame({"region": region, "shop": name, "ds": times, "y": values})


def shops(rates=(0.3, 5, 40, 2)):
    rng = np.random.default_rng(0)
    keys = [("north", "a"), ("north", "b"), ("south", "a"), ("south", "b")]
    return pd.concat(shop(*key, rng.poisson(rate, 30) * 1.0) for key, rate in zip(keys, rates, strict=True))


def assert_adds_up(many):
    items = many.to_frame()
    for _, group in many.to_frame("groups").iterrows():
        own = items[items["ds"] == group["ds"]]
        for name in IDS:
            own = own if pd.isna(group[name]) else own[own[name] == group[name]]
        assert group["mean"] == pytest.approx(own["mean"].sum(), rel=1e-12)
        assert group["lower_95"] <= group["mean"] <= group["upper_95"]


def codes(notices):
    return [notice.code for notice in notices]


def test_crossed_groups_add_up_and_counts_stay_non_negative():
    seen = []
    many = arbima.forecast_many(
        shops(),
        3,
        groups=[[], ["region"], ["shop"]],
        totals=[(1, 3)],
        progress=lambda *done: seen.append(done),
        **QUICK,
    )
    assert list(many.groups) == [(None, None), ("north", None), ("south", None), (None, "a"), (None, "b")]
    assert_adds_up(many)
    assert many.to_frame()[["mean", "lower_95"]].min().min() >= 0
    total = many.groups[None, None].forecast
    assert total.point == "mean"
    assert total.totals[0].mean.estimate == pytest.approx(many.to_frame("totals")["mean"].sum())
    assert {(4, 4), (5, 5)} < set(seen)


def test_a_bad_item_fails_alone_and_its_groups_say_so():
    quarterly = shop("south", "c", np.arange(10.0), MONTHS[::3])
    frame = pd.concat([shops(), quarterly, shop("west", "a", np.nan)])
    many = arbima.forecast_many(frame, 2, groups=[["region"]], **QUICK)
    assert list(many.errors) == [("south", "c"), ("west", "a")]
    assert "every quarter" in str(many.errors["south", "c"])
    (left_out,) = [each for each in many.groups.warnings["south", None] if each.code == "items_left_out"]
    assert "shop='c'" in left_out.message
    assert "items_left_out" not in codes(many.groups["north", None].warnings)
    assert many.groups.errors["west", None].code == "items_failed"
    assert_adds_up(many)


@pytest.mark.parametrize("absent", ["gap", "zero"])
def test_items_that_start_late_or_end_early_are_forecast_for_the_same_dates(absent):
    values = np.random.default_rng(1).normal(50, 1, 30)
    late = shop("north", "late", values[10:], MONTHS[10:])
    early = shop("north", "early", values[:20], MONTHS[:20])
    many = arbima.forecast_many(
        pd.concat([late, early, shop("north", "a", 30 * values)]), 2, groups=[[]], absent=absent, **QUICK
    )
    assert set(many.to_frame()["ds"]) == set(pd.to_datetime(["2022-07", "2022-08"]))
    assert "item_ends_early" in codes(many.warnings["north", "early"])
    assert (many["north", "early"].forecast.steps[0].mean.estimate > 40) == (absent == "gap")
    assert_adds_up(many)


def test_a_shop_that_is_closed_on_sundays_adds_nothing_then():
    days = pd.date_range("2024-01-01", periods=56)
    values = np.random.default_rng(2).normal(100, 1, (2, 56))
    values[0, days.dayofweek == 6] = np.nan
    frame = pd.concat([shop("north", "closes", values[0], days), shop("north", "open", values[1], days)])
    many = arbima.forecast_many(frame, 8, id=IDS, groups=[[]], workers=1)
    assert_adds_up(many)
    assert many.to_frame("groups")["mean"].tolist() == pytest.approx([200] * 6 + [100, 200], rel=0.03)


def test_a_planned_promotion_is_not_diluted_by_the_group():
    frame = shops((50, 50, 50, 50)).assign(offer=np.tile(np.arange(30) % 7 == 3, 4) * 1.0)
    frame["y"] += 100 * frame["offer"]
    planned = pd.DataFrame({"ds": pd.to_datetime(["2022-07"]), "offer": 1.0})
    asked = {"id": IDS, "model": (0, 0, 0), "regressors": ["offer"], "future_regressors": planned, "workers": 1}
    together = arbima.forecast_many(frame, 1, groups=[[]], **asked)
    assert together.to_frame()["mean"].tolist() == arbima.forecast_many(frame, 1, **asked).to_frame()["mean"].tolist()
    assert_adds_up(together)


def test_a_new_item_and_one_that_never_sells_keep_their_own_forecasts():
    values = np.random.default_rng(4).normal(100, 8, 30)
    old = [shop("north", "a", values), shop("north", "b", values[::-1]), shop("north", "none", 0.0)]
    together = arbima.forecast_many(pd.concat(old), 1, groups=[[]], **QUICK)
    assert together["north", "none"].forecast.steps[0].mean.estimate == 0
    frame = pd.concat([*old, shop("north", "new", values[:3] / 2, MONTHS[-3:])])
    alone = arbima.forecast_many(frame, 1, point="mean", **QUICK).to_frame()["mean"]
    assert arbima.forecast_many(frame, 1, groups=[[]], **QUICK).to_frame()["mean"].tolist() == alone.tolist()


def test_whole_numbers_as_times_and_ids_in_polars():
    values = np.random.default_rng(3).normal(9, 1, 40)
    frame = pl.DataFrame({"unique_id": [1] * 25 + [2] * 15, "ds": [*range(25), *range(8, 23)], "y": values})
    many = arbima.forecast_many(frame, 1, groups=[[], ["unique_id"]], model=(0, 0, 0), workers=1)
    groups = many.to_frame("groups")
    assert groups["unique_id"].to_list() == [None, 1, 2]
    assert groups["ds"].to_list() == [25] * 3
    assert groups["mean"].to_list() == pytest.approx([many.to_frame()["mean"].sum(), *many.to_frame()["mean"]])


@pytest.mark.parametrize(
    ("keywords", "cause"),
    [
        ({"groups": [["state"]]}, "'state', which is not among"),
        ({"groups": [["shop"], ["shop"]]}, "listed twice"),
        ({"groups": [[]], "certify": True}, "not proved"),
        ({"groups": [[]], "paths": 10}, "paths would not agree"),
    ],
)
def test_what_cannot_apply_is_refused(keywords, cause):
    with pytest.raises(ArbimaError, match=cause):
        arbima.forecast_many(shops(), 2, id=IDS, **keywords)


def test_a_group_with_a_new_item_is_no_surer_than_that_item():
    values = np.random.default_rng(4).normal(100, 1, 30)
    frame = pd.concat([shop("north", "a", values), shop("north", "new", [20.0, 90.0, 45.0], MONTHS[-3:])])
    many = arbima.forecast_many(frame, 1, groups=[[]], **QUICK)
    errors = [many["north", name].forecast.steps[0].std_error.estimate for name in ("a", "new")]
    total = many.groups[None, None].forecast.steps[0]
    assert np.hypot(*errors) - 1e-9 <= total.std_error.estimate <= sum(errors) + 1e-9
    assert total.limits[0].upper.estimate - total.limits[0].lower.estimate > 3 * errors[1]


def test_a_stray_last_date_fails_alone_and_names_the_row_of_the_whole_frame():
    frame = shops().reset_index(drop=True)
    frame.loc[59, "ds"] = pd.Timestamp("2023-06")
    many = arbima.forecast_many(frame, 1, groups=[[]], **QUICK)
    assert many.errors["north", "b"].detail.startswith("Row 59 has '2023-06-01' in 'ds'")
    assert set(many.to_frame()["ds"]) == {pd.Timestamp("2022-07")}


def test_items_with_the_same_repeated_date_each_name_their_own_rows():
    times = MONTHS[[0, 1, 1, 2]]
    many = arbima.forecast_many(pd.concat(shop("north", name, 1.0, times) for name in "ab"), 1, **QUICK)
    assert many.errors["north", "b"].detail.startswith(
        "Row 6 has '2020-02-01' in 'ds', which repeats the date of row 5."
    )
    assert "forecast_many" not in many.errors["north", "a"].detail
