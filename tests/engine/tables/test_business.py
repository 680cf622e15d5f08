"""Files as shops, meters and programs export them."""

import gzip
import io
import json

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

from arbima.tables.formats.parquet import _with_periods_dated
from tests.support.tables import codes, read, refusal, values

DAYS = [f"2024-01-{day:02}" for day in range(1, 29)]


def daily(name, cells):
    return f"date;{name}\n" + "".join(f"{day};{cell}\n" for day, cell in zip(DAYS, cells, strict=False))


@pytest.mark.parametrize("frequency", ["D", "M", "Q", "Q-MAR", "Y", "Y-JUN", "W", "W-WED", "h", "min"])
def test_periods_in_parquet_are_dated_as_pandas_dates_them(frequency):
    periods = pd.period_range("2019-05-07", periods=6, freq=frequency)
    table = read(pd.DataFrame({"y": np.arange(6) + 0.5}, periods).to_parquet())
    assert pd.to_datetime(table.times).tolist() == periods.start_time.tolist()


def test_periods_are_dated_where_pandas_has_not_named_their_type():
    metadata = {"ARROW:extension:name": "pandas.period", "ARROW:extension:metadata": '{"freq": "M"}'}
    table = pa.table([[600, None]], pa.schema([pa.field("month", pa.int64(), metadata=metadata)]))
    assert _with_periods_dated(table)["month"].to_pylist() == ["2020-01-01", "NA"]


@pytest.mark.parametrize(
    ("name", "first"),
    [
        (lambda step: f"{step / 2:g}", "00:00"),
        (lambda step: f"{step / 2 + 0.5:g}".replace(".", ","), "00:30"),
        (lambda step: f"{step // 2}.{step % 2 * 30:02}", "00:00"),
        (lambda step: f"{step // 2:02}{step % 2 * 30:02}", "00:00"),
        (lambda step: f"{step / 48:.6f}", "00:00"),
        (lambda step: f"HH{step + 1}", "00:00"),
    ],
)
def test_columns_headed_by_times_in_figures_are_one_series(name, first):
    rows = [";".join(str(100 * day + step) for step in range(48)) for day in range(3)]
    table = read(daily(";".join(map(name, range(48))), rows))
    assert (table.reading.frequency, table.times[0]) == ("30 minutes", f"2024-01-01T{first}:00")
    assert values(table) == {"value": " ".join(rows).replace(";", " ")}


@pytest.mark.parametrize(
    ("cells", "options", "expected", "warned"),
    [
        (["$5", "$ -", "$7"], {}, "5 0 7", False),
        (["5 €", "–", "7 €"], {}, "5 0 7", True),
        (["5", "-", "7"], {}, "5 _ 7", True),
        (["5", "-", "0"], {}, "5 _ 0", False),
        (["5", "-", "7"], {"dashes": "zero"}, "5 0 7", False),
        (["$5", "-", "$7"], {"dashes": "gap"}, "5 _ 7", False),
    ],
)
def test_a_dash_is_zero_or_a_gap_and_a_guess_is_reported(cells, options, expected, warned):
    table = read(daily("x", cells), **options)
    assert (values(table)["x"], "dashes_assumed" in codes(table)) == (expected, warned)


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["810K", "1.02M", "-2.5B"], "810000 1020000 -2500000000"),
        (["950", "1.2k", "NA"], "950 1200 _"),
        (["$1.25bn", "$900m", "$3"], "1250000000 900000000 3"),
        (["273K", "280K", "290K"], "273 280 290"),
    ],
)
def test_shortened_numbers_are_multiplied_out(cells, expected):
    assert values(read(daily("x", cells)))["x"] == expected


@pytest.mark.parametrize("cells", [["273K", "274", "275"], ["1.2m", "950", "800"], ["$1K", "€2M", "$3K"]])
def test_a_letter_that_may_be_a_unit_is_refused(cells):
    assert "another unit" in refusal(daily("x", cells)).detail


FRAME = pd.DataFrame({"sales": [1.5, None, 3.25]}, pd.date_range("2024-01-01", periods=3, name="date"))
RECORDS = json.loads(FRAME.reset_index().to_json(orient="records", date_format="iso"))


@pytest.mark.parametrize(
    "text",
    [
        *(FRAME.to_json(orient=form, date_format="iso") for form in ("columns", "index", "split", "table")),
        FRAME["sales"].to_json(date_format="iso"),
        json.dumps(RECORDS, indent=1),
        f"```json\n// sales\n{json.dumps(RECORDS)}\n```",
        "\n".join(map(json.dumps, RECORDS)),
        json.dumps({"count": 3, "result": {"rows": RECORDS}}),
        json.dumps([{"page": 1}, RECORDS]),
        json.dumps({"unit": "kg", "daily": {"time": DAYS[:3], "sales": [1.5, None, 3.25]}}),
        json.dumps(list(zip(DAYS, [1.5, None, 3.25], strict=False))),
        json.dumps(
            [{"date": DAYS[0], "sold": {"kg": "1.5"}}, {"date": DAYS[1]}, {"sold": {"kg": 3.25}, "date": DAYS[2]}]
        ),
    ],
)
def test_json_in_its_usual_shapes(text):
    table = read(text)
    assert (list(values(table).values()), table.times) == (["1.5 _ 3.25"], DAYS[:3])


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ('[{"x": 1},\n{"x": }]', "Line 2, at character 7"),
        ('{"a": [1, 2], "b": [1]}', "same length"),
        ('{"a": [{"x": 1}], "b": [{"x": 2}]}', "Set sheet"),
        ('{"error": "not found"}', "no table"),
        pytest.param("[[" * 100_000, "too deeply", id="deep"),  # newer Pythons go deeper
    ],
)
def test_json_that_is_no_table_is_refused(text, words):
    assert words in refusal(text).detail


@pytest.mark.parametrize(("yes", "no"), [("yes", "no"), ("TRUE", "FALSE"), ("Y", "N"), ("1", ""), ("x", "")])
def test_a_column_of_yes_and_no_is_a_series(yes, no):
    flags = [0, 1, 1, 0, 0, 1, 0]
    table = read(daily("offer_flag;sales", [f"{yes if flag else no};{10 + row}" for row, flag in enumerate(flags)]))
    assert values(table) == {"offer_flag": "0 1 1 0 0 1 0", "sales": "10 11 12 13 14 15 16"}


def test_yes_and_no_still_label_the_series_of_a_long_table():
    table = read("date,adjusted,x\n" + "".join(f"{day},{word},5\n" for day in DAYS[:4] for word in ("yes", "no")))
    assert [(column.keys, column.measure) for column in table.columns] == [
        ({"adjusted": w}, "x") for w in ("yes", "no")
    ]


def test_till_lines_are_summed_or_counted():
    text = "ticket,time,paid\n71,2024-01-01 09:13,2.5\n72,2024-01-01 17:40,4\n74,2024-01-03 11:02,1\n"
    assert "repeated_dates" in refusal(text).detail
    assert values(read(text, frequency="day", repeated_dates="sum")) == {"paid": "6.5 _ 1"}
    assert values(read(text, frequency="day", repeated_dates="sum", absent="zero")) == {"paid": "6.5 0 1"}
    times = "\n".join(line.split(",")[1] for line in text.splitlines())
    for file in (text, times):
        assert values(read(file, frequency="day", repeated_dates="count")) == {"count": "2 0 1"}


def test_rows_are_gathered_by_the_days_of_the_wall_clock():
    text = "time,x\n2024-03-30T22:30Z,1\n2024-03-30T23:30Z,2\n2024-03-31T22:30Z,4\n"
    table = read(text, frequency="day", repeated_dates="sum", time_zone="Europe/Berlin")
    assert (values(table), table.times[0]) == ({"x": "1 2 4"}, "2024-03-30")


@pytest.mark.parametrize(
    ("weekdays", "frequency"), [((1, 3, 5), "day"), ((0, 2, 4), "business day"), ((0, 3), "business day")]
)
def test_some_days_of_each_week(weekdays, frequency):
    days = [day for place, day in enumerate(DAYS) if place % 7 in weekdays]
    table = read("date,x\n" + "".join(f"{day},5\n" for day in days))
    assert table.reading.frequency == frequency
    assert [time for time, value in zip(table.times, table.columns[0].series.values, strict=True) if value] == days


@pytest.mark.parametrize("form", ["{}-W{:02}", "{}{:02}", "{}-{:02}", "{1}/{0}", "{}-W{:02}-1", "{},{}"])
@pytest.mark.parametrize("year_of", ["%G", "%Y"])
def test_weeks_run_on_through_a_week_53(form, year_of):
    sundays = pd.date_range("2020-11-01", periods=70, freq="7D")
    rows = [form.format(day.strftime(year_of), day.week) for day in sundays]
    table = read(("year,week,x\n" if "," in form else "week,x\n") + "".join(f"{row},5.5\n" for row in rows))
    assert table.times == (sundays - pd.Timedelta(days=6)).strftime("%Y-%m-%d").tolist()


def test_a_week_that_is_split_between_two_years_is_joined_on_request():
    text = "week,x\n" + "".join(
        f"{label},1\n" for label in ("2021-W51", "2021-W52", "2021-W53", "2022-W01", "2022-W02")
    )
    assert "spans the new year" in refusal(text).detail
    assert values(read(text, repeated_dates="sum")) == {"x": "1 1 2 1"}


@pytest.mark.parametrize(("row", "year"), [(9, "2042"), (27, "2042"), (9, "2014"), (0, "1024")])
def test_a_mistyped_year_is_named_with_its_line(row, year):
    wrong = year + DAYS[row][4:]
    error = refusal(daily("x", [5] * 28).replace(DAYS[row], wrong))
    assert f"Line {row + 2} has '{wrong}'" in error.detail


def test_a_lone_early_date_is_kept_with_a_warning():
    assert "stray_date" in codes(read(daily("x", [5] * 28).replace(DAYS[0], "2023-11-01")))


@pytest.mark.parametrize("first_sheet", ["Contents", "Sheet1"])
def test_a_table_of_contents_is_passed_over(first_sheet):
    contents = pd.DataFrame({"Table": np.arange(6) / 10 + 1.1, "Title": "Sales by month and shop", "Page": range(3, 9)})
    file = io.BytesIO()
    with pd.ExcelWriter(file) as book:
        contents.to_excel(book, sheet_name=first_sheet, index=False)
        pd.DataFrame({"date": DAYS[:6], "x": 5}).to_excel(book, sheet_name="1.1", index=False)
    assert read(file.getvalue()).reading.sheet == "1.1"


def test_a_cell_is_corrected():
    assert values(read(daily("x", [5, "1O24", 7]), corrections=["1O24=1024"])) == {"x": "5 1024 7"}
    assert refusal(daily("x", [5, 6]), corrections=["5"]).pointer == "/corrections"


@pytest.mark.parametrize("line", [b"\n", b" ,\r\n"])
def test_millions_of_empty_lines_are_refused(line):
    assert refusal(gzip.compress(line * 2**21, 1)).code == "too_large"


def test_an_accent_is_the_same_however_it_is_stored():
    assert read("year,shop,x\n2020,Café,1\n2020,Bar,2\n2021,Cafe\u0301,3\n2021,Bar,4\n").names == ["Café", "Bar"]


@pytest.mark.parametrize("is_wide", [False, True])
def test_a_label_that_groups_the_series_is_among_their_keys(is_wide):
    shops = ["north,Ayr,GB", "north,Oban,GB", "south,Deal,GB"]
    months = [f"2024-0{month}" for month in range(1, 7)]
    if is_wide:
        lines = [f"region,shop,country,{','.join(months)}", *(f"{shop},5,3,8,1,9,2" for shop in shops)]
    else:
        rows = [f"{month},{shop},{3 + index}.5" for shop in shops for index, month in enumerate(months)]
        lines = ["month,region,shop,country,sales", *rows]
    table = read("\n".join(lines))
    assert table.names == ["Ayr", "Oban", "Deal"]
    assert table.columns[2].keys == {"region": "south", "shop": "Deal"}
