"""Simulate the example series. Run it to write the files of sales and the workbench's examples again."""

import csv
from datetime import date, timedelta
from pathlib import Path

import numpy as np
from scipy.signal import lfilter

ROOT = Path(__file__).resolve().parent.parent
WORKBENCH = ROOT / "service/arbima_service/workbench/static/examples"


def arma(ar, ma, length, seed, warm_up=200):
    """A series with unit shocks, from polynomials that start at lag 0."""
    return lfilter(ma, ar, np.random.default_rng(seed).standard_normal(length + warm_up))[warm_up:]


def sales(months=120):
    """Months of ARIMA(0,1,1)(0,1,1)[12] about a trend and a yearly pattern."""
    pattern = np.resize([-95, -120, -35, 5, 50, 105, 140, 115, 10, -45, -105, -25], months)
    ar = np.convolve([1, -1], [1, *[0] * 11, -1])
    ma = np.convolve([1, -0.45], [1, *[0] * 11, -0.6])
    values = 820 + 4.5 * np.arange(months) + pattern + 18 * arma(ar, ma, months, seed=3, warm_up=0)
    return [("month", "sales"), *((f"{2016 + t // 12}-{t % 12 + 1:02}", f"{x:.1f}") for t, x in enumerate(values))]


def later_sales():
    """The latest five years of the same, half a year on, with a poor February."""
    header, *rows = sales(126)
    return [header, *((month, f"{float(x) - 150:.1f}" if month == "2026-02" else x) for month, x in rows[-60:])]


def demand():
    """Twenty weeks of days, with a weekly cycle and three missing dates."""
    pattern = np.tile([28, 35, 33, 30, 12, -58, -80], 20)
    values = 640 + pattern + 11 * arma([1, -0.7], [1], 140, seed=2)
    days = (date(2025, 1, 6) + timedelta(t) for t in range(140))
    rows = [(day.isoformat(), f"{x:.0f}") for day, x in zip(days, values, strict=True)]
    return [("day", "demand"), *(row for t, row in enumerate(rows) if t not in (45, 46, 101))]


def cycle():
    """An AR(2) whose complex roots give a cycle of about eleven years."""
    values = 52 + 6 * arma([1, -1.4, 0.7], [1], 150, seed=5)
    return [("year", "level"), *((1876 + t, f"{x:.2f}") for t, x in enumerate(values))]


def write(path, rows):
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("w", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows(rows)


if __name__ == "__main__":
    write(ROOT / "examples/sales.csv", sales())
    write(ROOT / "examples/sales_later.csv", later_sales())
    for example in (sales, demand, cycle):
        write(WORKBENCH / f"{example.__name__}.csv", example())
