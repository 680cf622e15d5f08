"""What a file gives at once: its series, and the automatic forecast of one."""

import csv
import gzip
import io
import json
from datetime import date, timedelta

import pytest

from arbima import TableOptions
from tests.support.workbench import (
    ROWS,
    csv_of,
    download,
    drawn,
    drop,
    error_at,
    press,
    sent,
    settle,
    untidy_sales,
    upload,
)

pytestmark = pytest.mark.browser


def test_the_forecast_comes_first_with_its_outliers_and_members(page):
    _, answer = sent(page, "auto-forecast", lambda: upload(page, untidy_sales()))
    chart = page.locator("#automatic canvas").bounding_box()
    assert 0 < chart["y"] < chart["y"] + chart["height"] < page.viewport_size["height"]
    assert page.locator("#findings").inner_text() == answer["findings"]["summary"]
    assert "limits from the members" in page.locator("#automatic figcaption").inner_text()
    marks = drawn(page, "#automatic")
    assert (marks["Spike"], [x for x, _ in marks["Level shift"]]) == ([[40, 600]], [89])
    rows = csv.DictReader(io.StringIO(download(page, "Download forecast", "#automatic")[1]))
    assert [float(row["forecast"]) for row in rows] == [s["mean"]["estimate"] for s in answer["forecast"]["steps"]]

    page.get_by_label("Show the whole series").uncheck()
    assert drawn(page, "#automatic")["Spike"] == []
    assert "1 more marked" in page.locator("#automatic .legend").inner_text()

    assert not page.locator(".members").is_visible()
    page.get_by_text("Members (").click()
    member = answer["members"][0]
    assert json.loads(download(page, "Save", ".members")[1]) == member["model"]
    press(page, f"Open {member['name']}")
    assert "not refitted" in page.locator("#model-result").inner_text()
    assert drawn(page, "#forecast")["Spike"] == [[40, 600]]


def test_what_it_would_find_can_be_overruled(page):
    upload(page, untidy_sales() + "2026-01,9000\n")
    assert "The last value" in page.locator("#automatic .notes").inner_text()
    page.get_by_text("Tell it what you know").click()
    page.get_by_label("Periods, in steps").fill("yearly")
    press(page, "Forecast again")
    assert "365.25" in error_at(page, "#auto-periods")
    page.get_by_label("Periods, in steps").fill("none")
    page.get_by_label("Look for outliers").uncheck()
    page.get_by_label("Scale").select_option("Logarithm")
    found = sent(page, "auto-forecast", lambda: press(page, "Forecast again"))[1]["findings"]
    assert (found["periods"], found["outliers"], found["box_cox"]) == ([], [], {"power": 0})


def test_one_series_among_hundreds_is_found_and_cut_to_its_span(page):
    values = [x for _, x in ROWS[:30]]
    rows = [["country", *range(1990, 2020)], *([f"Land {n}", *values] for n in range(300))]
    rows.append(["Côte d'Azur", *[""] * 5, *values[5:27], *[""] * 3])
    upload(page, "\n".join(",".join(map(str, row)) for row in rows))
    assert page.locator("#column-count").inner_text().startswith("301 series")
    page.get_by_label("Find a series").fill("azur COTE")
    assert page.locator("#column option").all_inner_texts() == ["Côte d'Azur"]
    request, answer = sent(page, "auto-forecast", lambda: page.keyboard.press("Enter"))
    assert request["series"] == {"values": values[5:27], "start": "1995-01-01", "frequency": "year"}
    assert answer["forecast"]["steps"][0]["time"] == "2017-01-01"
    assert "its own span, 1995 to 2016" in page.locator("#automatic .notes").inner_text()

    page.get_by_text("Regressors and their responses").click()
    page.locator("#regressors").get_by_label("Find a regressor").fill("land 299")
    page.locator("#regressors").get_by_label("Land 299").check()
    request, _ = sent(page, "fit", lambda: press(page, "Fit this model"))
    assert request["series"]["regressors"] == [{"name": "Land 299", "values": values[5:27]}]
    assert request["forecast"]["regressors"] == [{"name": "Land 299", "values": values[27:]}]


def test_a_warning_of_the_reader_is_shown_and_settled(page):
    text = "month,a,b\n" + "".join(f"{month},{x},{'<1' if n == 9 else x}\n" for n, (month, x) in enumerate(ROWS[:20]))
    file = {"name": "data.csv.gz", "mimeType": "application/gzip", "buffer": gzip.compress(text.encode())}
    page.locator("#file").set_input_files(file)
    page.locator("#column").select_option("b")
    settle(page)
    assert "set bounds" in page.locator("#automatic .notes").inner_text()
    press(page, "Change the reading")
    request, _ = sent(page, "auto-forecast", lambda: page.get_by_label("bounds").select_option("half"))
    assert request["series"]["values"][9] == "0.5"


def test_days_that_the_forecast_skips_keep_their_room_on_the_chart(page):
    days = [date(2024, 1, 1) + timedelta(n) for n in range(70) if n % 7 != 6]
    text = "day,x\n" + "".join(f"{day},{x}\n" for day, (_, x) in zip(days, ROWS, strict=False))
    steps = sent(page, "auto-forecast", lambda: upload(page, text))[1]["forecast"]["steps"]
    expected = [[(date.fromisoformat(step["time"]) - days[0]).days, step["mean"]["estimate"]] for step in steps]
    assert expected[0][0] == 70
    assert [point for point in drawn(page, "#automatic")["Forecast"][1:] if point[1] is not None] == expected


def test_every_option_of_the_reader_is_offered(page):
    upload(page, "x\n1\n")
    assert "at least 2 values" in page.locator("#automatic .error").inner_text()
    names = page.locator("#reading-form [name]").evaluate_all("fields => fields.map(field => field.name)")
    assert set(names) == set(TableOptions.model_fields)


def test_components_history_and_effects_come_from_the_stored_model(page):
    flags = [int(index % 5 == 2) for index in range(72)]
    sales = [round(float(x) + 150 * flag, 1) for (_, x), flag in zip(ROWS, flags, strict=False)]
    sales[30] = 300
    sales[50] = ""
    upload(page, csv_of(month=[month for month, _ in ROWS[:72]], sales=sales, offer=flags))
    _, found = sent(page, "auto-forecast", lambda: press(page, "Use it as a regressor"))

    request, answer = sent(page, "auto-forecast", page.get_by_text("Components:").click)
    assert request["model"]["checksum"] == found["model"]["checksum"]
    titles = page.locator("#components figcaption bdi").all_inner_texts()
    assert titles == [*(component["name"] for component in answer["components"]), "Seasonally adjusted"]
    trend = answer["components"][0]
    assert [y for _, y in drawn(page, "#components")[trend["name"]]] == trend["values"][:72]

    _, answer = sent(page, "auto-forecast", page.get_by_text("History:").click)
    marks = drawn(page, "#history")
    assert 30 in dict(marks["Anomaly"])
    assert marks["Gap, filled"] == [[50, answer["history"][50]["expected"]]]

    page.get_by_text("Effects of").click()
    size = page.get_by_role("region", name="Effects").locator("tr", has_text="offer").locator("td").nth(1)
    assert float(size.inner_text()) == pytest.approx(150, rel=0.3)


def test_an_automatic_model_is_saved_and_forecasts_a_longer_series(page):
    months, values = zip(*ROWS[:62], strict=True)
    upload(page, csv_of(month=months[:60], sales=values[:60]))
    saved = download(page, "Download model", "#automatic")[1]
    upload(page, csv_of(month=months, sales=values))
    _, answer = sent(page, "auto-forecast", lambda: drop(page, saved, "model.json"))
    assert answer["model"] == json.loads(saved)
    assert answer["forecast"]["steps"][0]["time"] == "2021-03-01"
    assert "a stored model" in page.locator("#automatic-result").inner_text()
