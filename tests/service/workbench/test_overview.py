"""Every series of a file at once."""

import csv
import io

import pytest

from tests.support.workbench import ROWS, csv_of, download, press, sent, upload

pytestmark = pytest.mark.browser

HOSTILE = "=1+1<b>x</b>"
SHOPS = [("north", "Ayr", 1), ("north", "Oban", 3), ("south", "Deal", 2), ("south", HOSTILE, 0.5)]


def long_file():
    lines = ["month,region,shop,sales,price"]
    for place, (region, shop, size) in enumerate(SHOPS):
        for index, (month, _) in enumerate(ROWS[:43]):
            sales = round(size * float(ROWS[index + 12 * place][1]), 1) if index < 40 else ""
            lines.append(f"{month},{region},{shop},{sales},{10 + (index * index + place) % 7}")
    return "\n".join(lines)


def column_texts(page, place):
    return page.locator(f".overview tbody tr > :nth-child({place})").all_inner_texts()


def test_a_long_file_gives_groups_that_add_up_backtests_and_one_download(page):
    upload(page, long_file())
    page.locator("#auto-horizon").fill("3")
    page.get_by_label("In one total").check()
    page.get_by_label("By region").check()
    _, batch = sent(page, "batch", lambda: press(page, "Forecast them all"))
    assert column_texts(page, 1)[:3] == ["Total", "region: north", "region: south"]
    assert page.locator(".overview .sparkline").count() == 7
    assert page.locator("main b").count() == 0

    backtests = [result["backtest"] for result in batch["results"]]
    ratios = [each["overall"]["mae"] / min(b["overall"]["mae"] for b in each["baselines"]) for each in backtests]
    assert column_texts(page, 5)[3:] == [f"{ratio:.2f}" for ratio in ratios]

    rows = list(csv.DictReader(io.StringIO(download(page, "Download all", "#overview")[1])))
    firsts = {(row["region"], row["shop"]): float(row["forecast"]) for row in rows if row["lead"] == "1"}
    assert len(rows) == 21
    assert firsts["south", ""] == pytest.approx(firsts["south", "Deal"] + firsts["south", f"'{HOSTILE}"])
    assert firsts["", ""] == pytest.approx(firsts["north", ""] + firsts["south", ""])

    for order in ("descending", "ascending"):
        press(page, "Sum ahead")
        sums = [float(text) for text in column_texts(page, 4)[3:]]
        assert sums == sorted(sums, reverse=order == "descending")
        assert page.locator("[aria-sort]").get_attribute("aria-sort") == order

    press(page, "Oban")
    assert "Oban" in page.locator("#automatic figcaption bdi").first.inner_text()
    assert len(column_texts(page, 1)) == 7


def test_each_series_of_a_long_file_gets_its_own_regressor(page):
    upload(page, long_file())
    page.get_by_text("Tell it what you know").click()
    page.locator("#auto-regressors input").first.check()
    page.get_by_label("Backtest each").uncheck()
    request, answer = sent(page, "forecast-many", lambda: press(page, "Forecast every series"))
    assert [item["series"]["regressors"][0]["values"][0] for item in request["items"]] == [10, 11, 12, 13]
    assert [len(item["forecast"]["steps"]) for item in answer["items"]] == [3] * 4


def test_a_series_that_fails_is_named_in_the_table_and_in_the_download(page):
    values = [x for _, x in ROWS[:30]]
    upload(page, csv_of(month=[month for month, _ in ROWS[:30]], good=values, short=values[:1], flag=[0, 1] * 15))
    page.get_by_label("Backtest each").uncheck()
    press(page, "Forecast them all")
    press(page, "Warnings")
    assert column_texts(page, 1) == ["short", "good"]
    assert "at least 2 values" in column_texts(page, 6)[0]
    failed = list(csv.DictReader(io.StringIO(download(page, "Download all", "#overview")[1])))[-1]
    assert (failed["series"], failed["forecast"]) == ("short", "")
    assert "at least 2 values" in failed["warnings"]

    upload(page, csv_of(x=values))
    assert page.locator("#overview").is_hidden()
