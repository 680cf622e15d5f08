"""Grids of years by weeks."""

from datetime import date

import pytest

from tests.support.tables import codes, read, values

FIRST = date.fromisocalendar(2019, 10, 1)
LAST = date.fromisocalendar(2021, 30, 1)


def cell(year, week, filler):
    """Each value counts the weeks from the first. Only 2020 has a week 53."""
    if week == 53 and year != 2020:
        return filler
    monday = date.fromisocalendar(year, week, 1)
    return str(100 + (monday - FIRST).days // 7) if FIRST <= monday <= LAST else ""


def grid(corner, label="{}", weeks=53, filler="", on_its_side=False):
    numbers = range(1, weeks + 1)
    rows = [[corner, *map(label.format, numbers)]]
    rows += [[str(year), *(cell(year, week, filler) for week in numbers)] for year in (2019, 2020, 2021)]
    return "\n".join(map(",".join, zip(*rows, strict=True) if on_its_side else rows))


@pytest.mark.parametrize("on_its_side", [False, True])
@pytest.mark.parametrize(
    ("named", "label", "filler"), [(True, "{}", ""), (False, "{}", ""), (True, "W{:02}", "0"), (False, "Week {}", "-")]
)
def test_it_is_one_weekly_series(on_its_side, named, label, filler):
    corner = "week" if on_its_side else "year"
    table = read(grid(corner if named else "", label, filler=filler, on_its_side=on_its_side))
    assert (table.times[0], table.times[-1], table.period) == (str(FIRST), str(LAST), 52)
    assert values(table) == {"value": " ".join(map(str, range(100, 100 + len(table.times))))}
    assert codes(table) == ["years_unfolded"]


def test_a_week_53_that_the_grid_lacks_is_a_gap():
    table = read(grid("year", weeks=52))
    assert (table.columns[0].gaps, table.times[-1]) == (1, str(LAST))


def test_numbered_shops_are_no_weeks():
    assert len(read(grid("shop", on_its_side=True)).columns) == 53


def test_the_weeks_can_be_kept_apart():
    assert len(read(grid("year"), time_column="year").columns) == 53


def test_numbered_months_may_have_an_empty_corner_too():
    rows = [",".join(["", *map(str, range(1, 13))]), "2020" + ",5.5" * 12, "2021" + ",6.5" * 12]
    table = read("\n".join(rows))
    assert (len(table.columns), table.times[0], len(table.times)) == (1, "2020-01-01", 24)
