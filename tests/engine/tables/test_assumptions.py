"""What the reader assumes of a file, it says; and the values are those that it says."""

import pytest

from tests.support.tables import read, values


def lines(header, rows):
    return "\n".join([header, *rows]) + "\n"


@pytest.mark.parametrize(
    ("code", "file", "words", "numbers", "start"),
    [
        ("unit_removed", "share\n10%\n12%\n15%\n", "'%'", "10 12 15", None),
        ("scales_applied", "users\n1.5K\n2K\n3M\n", "(3)", "1500 2000 3000000", None),
        ("decimal_assumed", "a\tb\n1.234\t1\n2.345\t2\n3.456\t3\n", "read as 1.234", "1.234 2.345 3.456", None),
        ("names_not_read", "Sales of the shop\n2020-01 1\n2020-02 2\n2020-03 3\n", "Line 1", "1 2 3", "2020-01-01"),
        (
            "century_assumed",
            "year,month,n\n99,11,1\n99,12,2\n00,1,3\n00,2,4\n",
            "1999 to 2000",
            "1 2 3 4",
            "1999-11-01",
        ),
        (
            "frequencies_stacked",
            "period,n\n2020,10\n2021,26\n2020Q1,1\n2020Q2,2\n2020Q3,3\n2020Q4,4\n",
            "set frequency to year",
            "1 2 3 4",
            "2020-01-01",
        ),
        (
            "date_order_from_spacing",
            lines("date,n", (f"01/{1 + k % 12:02}/{2020 + k // 12},{k}" for k in range(14))),
            "day_first",
            " ".join(map(str, range(14))),
            "2020-01-01",
        ),
        (
            "days_unfolded",
            lines(
                ",".join(["date", *(f"{hour:02}:00" for hour in range(24))]),
                (",".join([f"2024-03-0{day + 1}", *map(str, range(24 * day, 24 * day + 24))]) for day in range(2)),
            ),
            "day",
            " ".join(map(str, range(48))),
            "2024-03-01",
        ),
    ],
    ids=lambda value: value if isinstance(value, str) and value.isidentifier() else "",
)
def test_an_assumption_is_reported(code, file, words, numbers, start):
    table = read(file)
    (message,) = [notice.message for notice in table.warnings if notice.code == code]
    assert words in message
    assert next(iter(values(table).values())) == numbers
    assert start is None or table.columns[0].series.start.startswith(start)


def test_dates_at_different_points_of_their_months_move_to_the_start():
    table = read("date,n\n2024-01-03,1\n2024-02-17,2\n2024-03-09,3\n", frequency="month")
    assert "dates_moved" in [notice.code for notice in table.warnings]
    assert table.columns[0].series.start == "2024-01-01"


def test_yes_and_no_are_read_as_one_and_zero():
    rows = (f"2024-01-0{day},{10 + day},{'yes' if day % 3 == 0 else 'no'}" for day in range(1, 8))
    table = read(lines("date,sales,offer", rows))
    (message,) = [notice.message for notice in table.warnings if notice.code == "switches_read"]
    assert "offer" in message
    assert values(table)["offer"] == "0 0 1 0 0 1 0"
