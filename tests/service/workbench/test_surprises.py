"""Where a user could lose work, or be given something other than what was asked for."""

from datetime import date, timedelta

import pytest

from tests.support.simulate import simulate
from tests.support.workbench import ROWS, csv_of, drawn, error_at, fit, press, sent, settle, upload

pytestmark = pytest.mark.browser

MONTHS = [month for month, _ in ROWS[:63]]
SALES = [float(x) for _, x in ROWS[:60]]
PRICE = [10 + index * index % 7 for index in range(63)]
SHOPS = csv_of(month=MONTHS, north=SALES, south=SALES[::-1], price=PRICE)


def pick(page, name):
    page.locator("#column").select_option(label=name)
    settle(page)


def test_the_settings_and_the_fitted_models_outlast_a_change_of_series(page):
    upload(page, SHOPS)
    page.locator("#auto-horizon").fill("2")
    page.get_by_text("Tell it what you know").click()
    page.locator("#auto-country").fill("US")
    page.locator("#auto-regressors").get_by_label("price").check()
    fit(page, (2, 1, 0))

    request, _ = sent(page, "auto-forecast", lambda: pick(page, "south"))
    assert (request["forecast"]["horizon"], request["holidays"]) == (2, {"country": "US"})
    assert [regressor["name"] for regressor in request["series"]["regressors"]] == ["price"]
    assert page.locator("#ar").input_value() == "2"
    assert page.locator("#fit-title").count() == 0
    pick(page, "north")
    assert page.locator("#fit-title").inner_text() == "ARIMA(2,1,0)"

    request, _ = sent(page, "auto-forecast", lambda: upload(page, SHOPS))
    assert (request["forecast"]["horizon"], request.get("holidays")) == (24, None)
    assert page.locator("#fit-title").count() == 0


def test_a_search_gives_the_name_that_was_typed_and_a_forecast_follows_it(page):
    names = [*(f"Land {n}" for n in range(12)), "South Sudan", "Sudan"]
    rows = [["country", "code", *range(1990, 2020)]]
    rows += [[name, f"C{chr(65 + n)}X", *SALES[n : n + 30]] for n, name in enumerate(names)]
    upload(page, "\n".join(",".join(map(str, row)) for row in rows))
    title = page.locator("#automatic figcaption bdi").first
    page.get_by_label("Find a series").fill("sudan")
    press(page, "Forecast again")
    assert title.inner_text().startswith("Sudan")
    page.get_by_label("Find a series").fill("atlantis")
    press(page, "Forecast again")
    assert "No series" in error_at(page, "#column-search")
    assert title.count() == 0


def test_a_flag_is_offered_as_a_regressor_and_is_not_the_first_series(page):
    promotion = [int(index % 5 == 2) for index in range(60)]
    sales = [x + 80 * flag for x, flag in zip(SALES, promotion, strict=True)]
    upload(page, csv_of(month=MONTHS[:60], promotion=promotion, sales=sales))
    assert page.locator("#column option").all_inner_texts() == ["sales", "promotion"]
    request, _ = sent(page, "auto-forecast", lambda: press(page, "Use it as a regressor"))
    assert request["series"]["regressors"] == [{"name": "promotion", "values": promotion}]
    assert request["forecast"]["regressors"] == [{"name": "promotion", "values": [0] * 24}]
    assert "taken to be 0 from step 1" in page.locator("#automatic .notes").inner_text()


def test_a_tenfold_value_is_marked_at_the_edge_and_flattens_nothing(page):
    upload(page, csv_of(month=MONTHS[:60], sales=[*SALES[:30], 10 * SALES[30], *SALES[31:]]))
    for step in ("#automatic", "#reading"):
        top = page.locator(f"{step} canvas").first.evaluate("canvas => Chart.getChart(canvas).scales.y.max")
        assert max(SALES) < top < 2 * max(SALES)
        assert drawn(page, step)["Off the chart"] == [[30, top]]


def test_what_is_said_of_a_high_last_value_is_true(page):
    def first_width(values):
        _, answer = sent(page, "auto-forecast", lambda: upload(page, csv_of(month=MONTHS[:60], sales=values)))
        limits = answer["forecast"]["steps"][0]["limits"][-1]
        return limits["upper"]["estimate"] - limits["lower"]["estimate"]

    usual = first_width(SALES)
    for factor in (1.3, 2, 10):
        width = first_width([*SALES[:-1], round(factor * SALES[-1], 1)])
        said = page.locator("#automatic .notes").inner_text()
        assert "The last value" in said
        assert width > 1.1 * usual or "wider" not in said


def test_the_season_that_was_found_is_filled_in_by_hand(page):
    values = [round(50 + 20 * (index % 7 == 5) + noise, 1) for index, noise in enumerate(simulate(0, 140, ar=[0.3]))]
    upload(page, csv_of(x=values))
    assert [page.locator(field).input_value() for field in ("#period", "#season")] == ["7", "7"]
    assert "[7]" in page.locator(".suggestions").inner_text()


def test_a_backtest_outlasts_a_new_forecast_and_the_ljung_box_test_names_its_lag(page):
    press(page, "Yearly levels")
    _, answer = sent(page, "fit", lambda: fit(page, (2, 0, 0)))
    page.get_by_label("Origins", exact=True).fill("3")
    press(page, "Run the backtest")
    report = page.locator("#backtest-result").inner_text()
    page.locator("#horizon").fill("5")
    press(page, "Update the forecast")
    assert "forecasts were scored" in report
    assert page.locator("#backtest-result").inner_text() == report

    lag = answer["diagnostics"]["ljung_box"][-1]["lag"]
    assert page.locator(".fits tr", has_text="Ljung–Box").inner_text().endswith(f"to lag {lag}")


@pytest.mark.parametrize(("control", "value"), [("Mend it", 1024), ("Skip it", None)])
def test_a_mistyped_cell_is_named_and_can_be_mended_or_skipped(page, control, value):
    upload(page, csv_of(month=MONTHS[:60], sales=[*SALES[:20], "1O24", *SALES[21:]]))
    message = page.locator("#data .error").inner_text()
    assert "Line 22 has '1O24'" in message
    assert "missing" not in message
    request, _ = sent(page, "auto-forecast", lambda: press(page, control))
    assert request["series"]["values"][20] == value


def test_too_long_a_horizon_gets_a_message_and_no_old_forecast_is_offered(page):
    upload(page, SHOPS)
    page.get_by_text("Tell it what you know").click()
    page.get_by_text("Regressors and their responses").click()
    for step, prefix, action in (("#automatic", "auto-", "Forecast again"), ("#forecast", "", "Fit this model")):
        page.locator(f"#{prefix}regressors").get_by_label("price").check()
        press(page, action)
        offered = page.locator(step).get_by_role("button", name="Download forecast")
        assert offered.count() == 1
        page.locator(f"#{prefix}horizon").fill("12")
        press(page, action)
        assert "at most 3 steps" in error_at(page, f"#{prefix}horizon")
        assert page.locator(f"#{prefix}horizon").input_value() == "12"
        assert offered.count() == 0


def test_a_forecast_that_the_service_refuses_takes_the_last_download_away(page):
    press(page, "Yearly levels")
    page.locator("#auto-horizon").fill("99999999")
    press(page, "Forecast again")
    assert "max_horizon" in error_at(page, "#auto-horizon")
    assert page.get_by_role("button", name="Download").count() == 0


@pytest.mark.parametrize(("on", "horizon"), [(1, 14), (2.5, 12)])
def test_a_planned_promotion_lands_on_its_own_day_in_a_shop_that_closes_on_sundays(page, on, horizon):
    days = [date(2024, 1, 1) + timedelta(index) for index in range(154)]
    offer = [on if index % 11 == 6 else 0 for index in range(154)]
    sales = [round(100 + 60 * bool(x) + noise, 1) for x, noise in zip(offer, simulate(0, 140), strict=False)]
    upload(page, csv_of(day=days, sales=["" if n % 7 == 6 else x for n, x in enumerate(sales)], offer=offer))
    page.get_by_text("Tell it what you know").click()
    page.locator("#auto-regressors").get_by_label("offer").check()
    steps = sent(page, "auto-forecast", lambda: press(page, "Forecast again"))[1]["forecast"]["steps"]
    assert len(steps) == horizon
    assert [step["time"] for step in steps if step["mean"]["estimate"] > 130] == [str(days[149])]
