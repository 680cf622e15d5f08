"""From upload to download, in a browser."""

import csv
import io
import json
import os
import subprocess

import pytest

from tests.support.server import live_service
from tests.support.workbench import (
    ROWS,
    SALES,
    copy_curl,
    download,
    drop,
    error_at,
    fit,
    last_body,
    press,
    saved_by,
    settle,
    upload,
)

pytestmark = pytest.mark.browser

INKED = "c => c.getContext('2d').getImageData(0, 0, c.width, c.height).data.filter(Boolean).length"


def shell(command, folder=None, **variables):
    environment = os.environ | {"no_proxy": "*"} | variables
    done = subprocess.run(["bash"], input=command, text=True, capture_output=True, cwd=folder, env=environment)
    return json.loads(done.stdout)


def test_from_a_file_to_the_downloads(page, client):
    page.locator("#file").set_input_files(SALES)
    page.locator(".suggestions button").first.wait_for()
    assert "every month" in page.locator("#reading").inner_text()
    fit(page, (0, 1, 1), (0, 1, 1))
    assert page.locator("#fit-title").inner_text() == "ARIMA(0,1,1)(0,1,1)[12]"
    canvases = page.locator("canvas").all()
    assert len(canvases) == 9
    assert all(canvas.evaluate(INKED) > 1000 for canvas in canvases)

    answer = shell(copy_curl(page))
    marked = page.locator(".coefficients mark").first.inner_text()
    assert len(marked) >= 12
    assert all(bound.startswith(marked) for bound in answer["parameters"][0]["value"]["enclosure"].values())

    name, text = download(page, "Download forecast")
    rows = list(csv.DictReader(io.StringIO(text)))
    assert (name, len(rows), rows[0]["time"]) == ("sales-forecast.csv", 24, "2026-01-01")
    steps = answer["forecast"]["steps"]
    assert [float(row["forecast"]) for row in rows] == [step["mean"]["estimate"] for step in steps]
    assert float(rows[-1]["upper_95"]) == steps[-1]["limits"][1]["upper"]["estimate"]

    model = json.loads(download(page, "Download model")[1])
    request = {"series": {"values": [float(x) for _, x in ROWS]}, "model": model, "forecast": {"horizon": 1}}
    again = client.post("/v1/forecast", json=request).json()["forecast"]["steps"][0]
    assert again["mean"]["estimate"] == pytest.approx(steps[0]["mean"]["estimate"], rel=1e-10)


def test_candidates_side_by_side(page):
    press(page, "Yearly levels")
    press(page, "Choose a model for me")
    winner = page.locator("#fit-title").inner_text()
    page.locator(".candidates button").nth(1).click()
    settle(page)
    assert page.locator("#fit-title").inner_text() != winner
    assert page.locator(".fits thead th").count() == 3
    page.locator(".fits button").click()
    assert page.locator("#fit-title").inner_text() == winner

    page.locator("#forecast").get_by_label("Steps ahead").fill("5")
    page.get_by_label("Limits from", exact=True).select_option("backtest")
    press(page, "Update the forecast")
    assert len(download(page, "Download forecast")[1].split()) == 6
    assert "limits from past forecast errors" in page.locator("#forecast figcaption").inner_text()
    assert page.locator(".fits thead th").count() == 3


def test_every_method_can_be_chosen(page):
    press(page, "Yearly levels")
    for method in page.locator("#method option").all_inner_texts():
        page.get_by_label("Method").select_option(label=method)
        fit(page, (2, 0, 0))
        assert page.locator("#model-result .heading").inner_text().split("\n")[1].startswith(method)
        assert page.locator(".coefficients mark").count() >= 3


def test_pasted_values_are_sent_with_every_digit(page):
    values = [f"{x}0000000000000000000000001" for _, x in ROWS[:40]]
    page.get_by_label("Or paste values").fill("\n".join(values))
    press(page, "Read values")
    page.get_by_text("More options").click()
    page.get_by_label("Uncertainty").fill("0.00000100000000000000000000001")
    fit(page, (1, 0, 0))
    assert ",".join(values) in last_body(page, "fit")
    assert "0.00000100000000000000000000001" in last_body(page, "fit")


def test_a_dropped_file(page):
    drop(page, SALES.read_text(), "dropped.csv")
    page.locator("#findings").wait_for()
    assert "dropped.csv" in page.locator("#reading").inner_text()


def test_with_an_api_key_behind_a_prefix(visit):
    with live_service(api_keys="open-sesame", root_path="/tools") as service:
        page = visit(f"{service.url}/tools/")
        press(page, "Daily demand")
        assert "needs an API key" in error_at(page, "#key")
        for key, is_refused in (("wrong", True), ("open-sesame", False)):
            page.locator("#key").fill(key)
            press(page, "Use this key")
            assert page.locator("#key-error").is_visible() == is_refused
        assert "3 missing" in page.locator("#reading").inner_text()
        press(page, "Fit this model")
        command = copy_curl(page)
        assert "open-sesame" not in command
        assert shell(command, ARBIMA_API_KEY="open-sesame")["forecast"]["steps"][0]["time"] == "2025-05-26"


def test_by_keyboard_alone(page):
    def reach(text):
        for _ in range(60):
            page.keyboard.press("Tab")
            if page.evaluate("document.activeElement.textContent") == text:
                page.keyboard.press("Enter")
                return settle(page)
        pytest.fail(f"Tab never reaches {text}")

    reach("Yearly levels")
    assert page.evaluate("document.activeElement.id") == "automatic-title"
    reach("Choose a model for me")
    assert page.evaluate("document.activeElement.id") == "fit-title"
    name, _ = saved_by(page, lambda: reach("Download forecast (CSV)"))
    assert name == "level-forecast.csv"
    unnamed = "fields => fields.filter(field => !field.labels.length).length"
    assert page.locator("input, select, textarea").evaluate_all(unnamed) == 0


def test_on_a_narrow_screen(page):
    page.set_viewport_size({"width": 320, "height": 640})
    upload(page, SALES.read_text().replace("sales", "W" * 150))
    press(page, "Choose a model for me")
    press(page, "Run the backtest")
    for fold in page.locator("main summary:visible").all():
        fold.click()
        settle(page)
    press(page, "Add an event")
    assert page.evaluate("document.documentElement.scrollWidth") <= 320  # less, beside a scroll bar
    box = page.locator(".interval").first.bounding_box()
    assert box["x"] + box["width"] <= 320


@pytest.mark.parametrize(
    ("name", "cell"),
    [
        ("<img src=x onerror=alert(1)><b>", "'<img src=x onerror=alert(1)><b>"),
        ('=SUM(1,2)&"x"', '\'=SUM(1,2)&"x"'),
        ("Größe '$(touch made)`touch made`\\\nJSON", "Größe '$(touch made)`touch made`\\\nJSON"),
    ],
)
def test_a_hostile_name_stays_text(page, tmp_path, name, cell):
    file = io.StringIO()
    future = [(f"2026-0{month}", "", month) for month in (1, 2, 3)]
    rows = [(month, x, index * index % 7) for index, (month, x) in enumerate(ROWS)]
    csv.writer(file).writerows([("month", name, f"{name}!"), *rows, *future])
    upload(page, file.getvalue(), "<i>.csv")
    page.get_by_text("Regressors and their responses").click()
    page.locator("#regressors input").check()
    fit(page, (1, 0, 0))

    assert page.locator("#reading figcaption bdi").text_content() == name
    assert f"{name}!" in page.locator(".coefficients bdi").all_text_contents()
    assert page.locator("main img, main b, main i").count() == 0
    rows = list(csv.DictReader(io.StringIO(download(page, "Download forecast")[1])))
    assert [row["series"] for row in rows] == [cell] * 3
    assert f"{name}!" in shell(copy_curl(page), tmp_path)["model"]["coefficients"]
    assert list(tmp_path.iterdir()) == []
