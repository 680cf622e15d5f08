"""Encodings, delimiters, numbers and layout."""

import json
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from arbima import TableOptions
from arbima_service.limits import Limits
from arbima_service.schemas.tables import run
from tests.support.tables import codes, read, refusal, values

CLEAN = "month,Größe\n2020-01,1234.50\n2020-02,-7.25\n2020-03,NA\n2020-04,0.001\n"
SEMICOLONS = CLEAN.replace(",", ";").replace(".", ",")
SAME = {
    "mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "utf-16 without a mark": CLEAN.encode("utf-16-be"),
    "utf-32": CLEAN.encode("utf-32"),
    "cp1252": CLEAN.encode("cp1252"),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "decimal comma": SEMICOLONS,
    "thousands points": SEMICOLONS.replace("1234", "1.234"),
    "thousands spaces": SEMICOLONS.replace("1234", "1\u202f234"),
    "thousands apostrophes": CLEAN.replace("1234", "1’234"),
    "thousands commas": CLEAN.replace("1234.50", '"1,234.50"'),
    "spaces": CLEAN.replace(",", "   "),
    "spaces and a decimal comma": SEMICOLONS.replace(";", " "),
    "spaces in the dates": "month Größe\nJan 2020 1234.50\nFeb 2020 -7.25\nMar 2020 NA\nApr 2020 0.001",
    "sep line": "sep=;\n" + SEMICOLONS,
    "title": "Sales, by month; 2020\n\n" + CLEAN,
    "title without a blank": "Report 7,\n2024-05-01,\nRows,4\n" + CLEAN,
    "units": CLEAN.replace("Größe\n", "Größe\n,(1000 t)\n"),
    "empty rows": CLEAN.replace("\n", "\n\n,\n"),
    "total": CLEAN + "Total,1227.251\n\nSource: us\n",
    "trailing delimiter": CLEAN.replace("\n", ",\n"),
    "empty cell": CLEAN.replace("NA", ""),
    "short row": CLEAN.replace(",NA", ""),
    "missing date": CLEAN.replace("2020-03,NA\n", ""),
    "newest first": "\n".join([CLEAN.split()[0], *CLEAN.split()[:0:-1]]),
    "brackets": CLEAN.replace("-7.25", "(7.25)"),
    "minus sign": CLEAN.replace("-7.25", "−7.25"),
    "currency": CLEAN.replace("1234", "$1234").replace("-7", "-$7"),
    "markdown": "```\n"
    + "".join(f"| {row.replace(',', ' | ')} |\n" for row in CLEAN.replace("ße", "ße\n---,---").split())
    + "```",
    "numpy's header": "# " + CLEAN,
}


@pytest.mark.parametrize("name", SAME)
def test_a_file_saved_another_way_gives_the_same_series(name):
    table = read(SAME[name])
    assert values(table) == {"Größe": "1234.50 -7.25 _ 0.001"}
    assert (table.columns[0].series.start, table.columns[0].series.frequency) == ("2020-01-01", "month")


@pytest.mark.parametrize(
    ("name", "encoding"), [("Продажи за месяц", "cp1251"), ("Πωλήσεις", "cp1253"), ("売上高の合計", "cp932")]
)
def test_other_code_pages(name, encoding):
    table = read(f"{name}\n1.5\n2.5\n".encode(encoding))
    assert values(table) == {name: "1.5 2.5"}
    assert codes(table) == ["encoding_assumed"]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("1.5\n2.5\nNA\n4", {"column 1": "1.5 2.5 _ 4"}),
        ("1.5, 2.5, 3, 4", {"column 1": "1.5 2.5 3 4"}),
        ("[1.5, 2,\n null, 3]\n", {"column 1": "1.5 2 _ 3"}),
        ("1.5,\n2.5,\n3.5\n", {"column 1": "1.5 2.5 3.5"}),
        ("a,b\n1.5,\n,3\n2,4\n", {"a": "1.5 _ 2", "b": "_ 3 4"}),
        ("label,x\nlot 12,1\nlot 13,2\n", {"x": "1 2"}),
        ("A long title\n\n2020-01 1.5\n2020-02 2.5\n", {"column 2": "1.5 2.5"}),
        ("1.5 2.5 3", {"column 1": "1.5 2.5 3"}),
        ("1,5; 2,5; 3", {"column 1": "1.5 2.5 3"}),
        ("112,118,132,129", {"column 1": "112 118 132 129"}),
        ("x\n17,0\n16,6\n", {"x": "17.0 16.6"}),
        ("17,5\n16\n15,25\n", {"column 1": "17.5 16 15.25"}),
        ("x\n1,234.5\n987.5\n", {"x": "1234.5 987.5"}),
        ("x\n1 234,5\n2 987,5\n", {"x": "1234.5 2987.5"}),
        ("Monthly sales\n12\n13\n", {"Monthly sales": "12 13"}),
        ("A title\n\nx\n12\n13\n", {"x": "12 13"}),
        ('x\n1\n""\n3\n', {"x": "1 _ 3"}),
        ('A title\n""\nx\n1\n3\n', {"x": "1 3"}),
        ("a,b\n-,-\n7,2\n5,3\n", {"a": "7 5", "b": "2 3"}),
        ("x\nNA\n2\n3\n", {"x": "_ 2 3"}),
        ("a,b\n17,5\n16,6\n", {"a": "17 16", "b": "5 6"}),
        ("1,112\n2,118\n3,132\n", {"column 2": "112 118 132"}),
        (",x\n0,1.5\n1,2.5\n2,3\n", {"x": "1.5 2.5 3"}),
        ('"x"\n"1" 1.5\n"2" 2.5\n"3" 4\n', {"x": "1.5 2.5 4"}),
        ("t,x\n3,30\n2,20\n1,10\n", {"x": "10 20 30"}),
        ("x,x\n1.5,2\n3,4\n", {"x": "1.5 3", "x (2)": "2 4"}),
        ("date,2019,2020\n2021-01-01,1,2\n2021-01-02,3,4", {"2019": "1 3", "2020": "2 4"}),
        ("A title\n\n2021-01-01,1\n2021-01-02,3", {"column 2": "1 3"}),
        ("unit price   units sold\n1.5   2\n2.5   7\n", {"unit price": "1.5 2.5", "units sold": "2 7"}),
        ('a,b\n"1,234",2.5\n"2,000",3\n', {"a": "1234 2000", "b": "2.5 3"}),
        ('x\n"12,34,567"\n5\n', {"x": "1234567 5"}),
    ],
)
def test_plain_columns(text, expected):
    assert values(read(text)) == expected


def test_every_digit_is_kept_as_a_json_number():
    digits = ["0.1000000000000000000000000000000000000001", "12345678901234567890123", "1.50", "1E-30"]
    name = '{"values":[]'
    reply = run("\n".join([name, *digits]).encode(), TableOptions(delimiter="none"), Limits())
    assert ",".join(digits).encode() in reply.body
    column = json.loads(reply.body, parse_float=Decimal)["columns"][0]
    assert column == {"name": name, "series": {"values": [Decimal(text) for text in digits]}, "gaps": 0}


@pytest.mark.parametrize(
    ("text", "option", "value", "expected"),
    [
        ('x\n"1,234"\n"2,345"\n', "decimal", "point", "1234 2345"),
        ("x\n1,234\n2,345\n", "decimal", "comma", "1.234 2.345"),
        ("year;x\n2001;1.234\n2002;2.345\n", "decimal", "comma", "1234 2345"),
        ("x\n987\n1.234\n", "decimal", "comma", "987 1234"),
        ("17,5\n16,6\n19,1\n", "delimiter", "none", "17.5 16.6 19.1"),
        ("x\n1\nabc\n3\n4\n", "missing", ["abc"], "1 _ 3 4"),
        ("x\nabout 1\n2\n3\n", "missing", ["about 1"], "_ 2 3"),
    ],
)
def test_a_refusal_names_the_option_that_settles_it(text, option, value, expected):
    error = refusal(text)
    assert error.pointer == f"/{option}"
    assert option in error.detail
    assert list(values(read(text, **{option: value})).values()) == [expected]


@pytest.mark.parametrize(
    ("file", "words"),
    [
        ("", "empty"),
        ("a,b\n", "no column of numbers"),
        (bytes(range(256)) * 4, "neither text nor a workbook"),
        ("date,x\n2020-01,17,5\n2020-02,16,5\n", "Line 2 has 3 cells"),
        ("a b c\n1.5 2 3\n4.5 5\n7.5 8 9\n", "Line 3 has 2 cells"),
        ('x,note\n1,"open\n2,b\n3,c\n', "Line 2 opens a quotation mark"),
        ("x\n1\n2\n3\ninf\n", "Line 5 has 'inf'"),
        ("x\nInfinity\n2\n3\n", "Line 2 has 'Infinity'"),
        ("x\n1\n2\n10²\n3\n", "Line 4 has '10²'"),
        ("x\n5kW\n7MW\n", "another unit"),
        ("a;b\n1,5;1\n2,5;2\n3.5;7\n", "decimal mark"),
        ("x\n1e999\n2\n", "max_literal_exponent"),
        ("x\n1\n\x1b[31m\n3\n", r"'\x1b[31m'"),
    ],
)
def test_a_bad_file_is_refused_with_its_cause(file, words):
    assert words in refusal(file).detail


def test_an_empty_line_without_dates_is_reported_or_is_a_gap():
    assert codes(read("x\n1\n\n3\n")) == ["empty_rows_skipped"]
    assert values(read("x\n1\n\n3\n", empty_rows="gaps")) == {"x": "1 _ 3"}


def test_what_is_left_out_is_reported():
    table = read("Title\n\nday,x,note,none\n2020-01-01,1,a,\n2020-01-02,#DIV/0!,b,\nTotal,1,,\n")
    assert codes(table) == ["rows_ignored", "error_cells"]
    assert (table.reading.header_line, table.reading.rows, table.reading.ignored_columns) == (3, 2, ["note", "none"])


def test_header_and_skip_rows_overrule_the_file():
    assert values(read("7\n1\n2\n", header=True)) == {"7": "1 2"}
    assert values(read("x\n7\n1\n2\n", skip_rows=2)) == {"column 1": "1 2"}


def test_limits_are_named():
    assert "max_values" in refusal("x\n1\n2\n3\n", Limits(max_values=2)).detail
    assert "max_cells" in refusal("a,b\n1,2\n3,4\n", Limits(max_cells=4)).detail


PIECES = [*',;\t "\n\n\n|.-:/%e', "1", "23", "2020", "2020-01-01", "01/02/03", "9999-12-31T23:00-05:00", "0001-01-01"]
PIECES += ["x", "date", "year", "month", "NA", "Jan", "Q1", "Total", "sep=", "1,234", "٣", "12:00", "\n5,", "\n7.5"]


@settings(max_examples=300, deadline=None, derandomize=True, database=None)
@given(st.lists(st.sampled_from(PIECES), max_size=30).map("".join))
def test_any_text_gets_an_answer(text):
    reply = run(text.encode(), TableOptions(), Limits())
    assert ("columns" if reply.status == 200 else "detail") in json.loads(reply.body)
