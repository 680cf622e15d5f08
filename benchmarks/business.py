"""The automatic forecast on the practice tasks, beside Chronos-2's recorded scores and the time of MSTL.

    python -m benchmarks.business FOLDER [--alone] [--parts]

FOLDER holds `practice.py`, which cuts the tasks into windows, and `practice_peers.json`. With `--parts`, each part of
the method is turned off in turn, on every task. The method was tuned on these tasks.
"""

import argparse
import json
import sys
import time
import warnings
from dataclasses import replace
from pathlib import Path
from typing import Any
from unittest.mock import patch

import numpy as np
from threadpoolctl import threadpool_limits

import arbima
from arbima.automatic.finding import find
from arbima.automatic.tuning import TUNING, Tuning
from arbima.model.inputs.numbers import FloatArray
from benchmarks.report import duration, print_table, processor

DECILES = [decile / 10 for decile in range(1, 10)]
_NEVER = 1e9
PARTS: dict[str, dict[str, Any]] = {
    "Each holiday's own effect": {"named_holidays": False},
    "Special days": {"special_days": False},
    "Run-ups": {"run_ups": False},
    "The days off's own patterns": {"days_off": False},
    "A year from a short overlap": {"cycles_of_days": 1.5},
    "The shapes of regressors": {"driver_shapes": False},
    "Closures": {"closures": False},
    "Counts": {"counts": False},
    "Less weight on unsettled times": {"volatility": False},
    "More noise on special days": {"special_noise": 0.0},
    "Members on two scales": {"two_scales": False},
    "The errors' own shape": {"shape_worth": _NEVER},
}


def _arbima(window: Any) -> FloatArray:
    """Returns the deciles, as [decile, lead]."""
    length = len(window.past)
    past = {name: values[:length] for name, values in window.drivers.items()}
    future = {name: values[length:] for name, values in window.drivers.items()}
    series = arbima.Series(window.past, past, start=window.start, frequency=window.frequency)
    wanted = arbima.ForecastOptions(len(window.future), levels=(), quantiles=DECILES, regressors=future)
    place = arbima.Holidays(window.country) if window.country else None
    options = arbima.AutoOptions(certify=False, include=["forecast"], holidays=place)
    steps = arbima.auto_forecast(series, wanted, options).forecast.steps
    return np.array([[quantile.value.estimate for quantile in step.quantiles] for step in steps]).T


def _mstl_seconds(window: Any) -> float:
    """It takes no gaps, so they are filled; and no regressors or holidays."""
    from statsforecast.models import MSTL

    seen = np.flatnonzero(~np.isnan(window.past))
    values = np.interp(np.arange(len(window.past)), seen, window.past[seen])
    seasons = [24, 168] if window.frequency == "hour" else [7, 365]
    model = MSTL([season for season in seasons if 2 * season < len(values)])
    start = time.process_time()
    with warnings.catch_warnings(action="ignore"):
        model.forecast(values, len(window.future), level=[20, 40, 60, 80])
    return time.process_time() - start


class Tasks:
    def __init__(self, folder: Path) -> None:
        sys.dont_write_bytecode = True
        sys.path.insert(0, str(folder))
        self.windows = __import__("practice").tasks()
        self.losses = __import__("scoring").losses
        self.peer = json.loads((folder / "practice_peers.json").read_text())["Chronos-2"]

    def score(self, name: str, tuning: Tuning = TUNING) -> tuple[float, float, float]:
        """Returns the quantile loss over Chronos-2's, the share inside the 80% limits, and the seconds a window."""
        windows = self.windows[name]
        start = time.process_time()
        with patch.object(find, "TUNING", tuning):
            _, loss, inside = np.mean([self.losses(window, _arbima(window)) for window in windows], axis=0)
        return loss / self.peer[name]["loss"], inside, (time.process_time() - start) / len(windows)


def _geometric_mean(ratios: list[float]) -> float:
    return float(np.exp(np.mean(np.log(ratios))))


def compare(tasks: Tasks, alone: bool) -> list[float]:
    rows = []
    ratios = []
    for name, windows in tasks.windows.items():
        _arbima(windows[0])  # imports and compilation are not timed
        ratio, inside, seconds = tasks.score(name)
        peer = ""
        if not alone and windows[0].frequency in ("day", "hour"):
            _mstl_seconds(windows[0])
            peer = duration(float(np.mean([_mstl_seconds(window) for window in windows[::4]])))
        rows.append([name, f"{ratio:.2f}", f"{inside:.0%}", duration(seconds), peer])
        ratios.append(ratio)
    rows.append(["Geometric mean", f"{_geometric_mean(ratios):.3f}", "", "", ""])
    print_table(["Task", "Quantile loss over Chronos-2's", "Inside 80%", "CPU a window", "MSTL"], rows)
    return ratios


def parts(tasks: Tasks, whole: list[float]) -> None:
    """A part that earns only on the task that it was tuned on shows in the last column."""
    rows = []
    for part, changes in PARTS.items():
        ratios = [tasks.score(name, replace(TUNING, **changes))[0] for name in tasks.windows]
        costs = [without / with_it for without, with_it in zip(ratios, whole, strict=True)]
        most = int(np.argmax(costs))
        others = costs[:most] + costs[most + 1 :]
        most_hurt = f"{list(tasks.windows)[most]} {costs[most] - 1:+.0%}"
        rows.append([part, f"{_geometric_mean(costs) - 1:+.1%}", most_hurt, f"{_geometric_mean(others) - 1:+.1%}"])
    print_table(["Loss without", "All tasks", "The task that it helps most", "That task left out"], rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--alone", action="store_true", help="do not time MSTL")
    parser.add_argument("--parts", action="store_true", help="show what each part of the method earns")
    arguments = parser.parse_args()
    tasks = Tasks(arguments.folder)
    print(f"On {processor()}.\n")
    with threadpool_limits(1):
        whole = compare(tasks, arguments.alone)
        if arguments.parts:
            parts(tasks, whole)


if __name__ == "__main__":
    main()
