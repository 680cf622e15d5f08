"""Groups that add up: their accuracy beside hierarchicalforecast, and the cost of reconciling a large catalogue.

    python -m benchmarks.groups accuracy FILE [--alone]
    python -m benchmarks.groups scale [--items 1000 10000] [--workers N]

FILE has the columns unique_id, ds and y: Tourism Research Australia's quarterly trips (`tourism` in the R package
tsibble), with ids such as `Victoria/Melbourne/Holiday`. The last eight quarters are held out. Errors are scaled as in
MASE, and "all levels" is the mean over the levels.

The catalogue is simulated: 48 months of each item, with 10 items to a store and 10 stores to a region.
"""

import argparse
import resource
import time
import warnings
from collections import defaultdict

import numpy as np
import pandas as pd

import arbima
from arbima.calls.many.running import Runner
from benchmarks.report import duration, print_table, processor

IDS = ["state", "region", "purpose"]
GROUPS = [[], ["state"], ["purpose"], ["state", "region"], ["state", "purpose"]]
HELD_OUT = 8
PERIOD = 4
MONTHS = 48


def accuracy(path, alone):
    frame = pd.read_csv(path, parse_dates=["ds"])
    frame[IDS] = frame.pop("unique_id").str.split("/", expand=True)
    every = pd.concat([_summed(frame, names) for names in (*GROUPS, IDS)])
    cutoff = sorted(frame["ds"].unique())[-HELD_OUT - 1]
    past = frame[frame["ds"] <= cutoff]
    alone_each = arbima.forecast_many(every[every["ds"] <= cutoff], HELD_OUT, id=IDS, point="mean", levels=[0.8, 0.95])
    many = arbima.forecast_many(past, HELD_OUT, id=IDS, groups=GROUPS, levels=[0.8, 0.95])
    forecasts = {
        "Arbima, reconciled": pd.concat([many.to_frame(), many.to_frame("groups").fillna("")]),
        "Arbima, each by itself": alone_each.to_frame(),
    }
    if not alone:
        forecasts |= _peer(past)
    names = [" and ".join(names) or "total" for names in (*GROUPS, IDS)]
    rows = [[method, *_scores(every, cutoff, each)] for method, each in forecasts.items()]
    print_table(["MASE", *names, "all levels", "all series", "within 80%, 95%: groups", "items"], rows)


def _summed(frame, names):
    sums = frame.groupby([*names, "ds"], as_index=False)["y"].sum()
    return sums.assign(
        level=len(GROUPS) if names == IDS else GROUPS.index(names), **dict.fromkeys(set(IDS) - set(names), "")
    )


def _scores(every, cutoff, forecasts):
    past = every[every["ds"] <= cutoff]
    scales = past.assign(scale=past.groupby(IDS)["y"].diff(PERIOD).abs()).groupby(IDS)["scale"].mean()
    rows = every[every["ds"] > cutoff].merge(forecasts, "left", on=[*IDS, "ds"]).join(scales, on=IDS)
    assert rows["mean"].notna().all()
    rows["error"] = (rows["y"] - rows["mean"]).abs() / rows["scale"]
    by_level = rows.groupby("level")["error"].mean()
    errors = [f"{error:.3f}" for error in (*by_level, by_level.mean(), rows["error"].mean())]
    is_item = rows["level"] == len(GROUPS)
    return [*errors, _coverage(rows[~is_item]), _coverage(rows[is_item])]


def _coverage(rows):
    if "lower_95" not in rows:
        return ""
    return ", ".join(f"{rows['y'].between(rows[f'lower_{at}'], rows[f'upper_{at}']).mean():.0%}" for at in (80, 95))


def _peer(past):
    from hierarchicalforecast.core import HierarchicalReconciliation
    from hierarchicalforecast.methods import MinTrace
    from hierarchicalforecast.utils import aggregate
    from statsforecast import StatsForecast
    from statsforecast.models import AutoETS

    levels = [["all", *names] for names in (*GROUPS, IDS)]
    with warnings.catch_warnings(action="ignore"):
        series, summing, tags = aggregate(past.assign(all="all"), levels)
        models = StatsForecast([AutoETS(season_length=PERIOD)], "QS")
        base = models.forecast(df=series, h=HELD_OUT, fitted=True)
        reconciler = HierarchicalReconciliation([MinTrace("mint_shrink")])
        found = reconciler.reconcile(Y_hat_df=base, Y_df=models.forecast_fitted_values(), S_df=summing, tags=tags)
    keys = defaultdict(dict)
    for names, ids in zip(levels, tags.values(), strict=True):
        for each in ids:
            keys[each] = dict.fromkeys(IDS, "") | dict(zip(names, each.split("/"), strict=True))
    table = pd.DataFrame(list(found["unique_id"].map(keys))).assign(ds=found["ds"].to_numpy())
    return {
        "hierarchicalforecast's MinT on AutoETS": table.assign(mean=found.iloc[:, -1].to_numpy()),
        "AutoETS, each by itself": table.assign(mean=found["AutoETS"].to_numpy()),
    }


def scale(counts, workers):
    print_table(
        ["items", "groups", "forecasting", "reconciling", "share", "peak memory"], [_cost(n, workers) for n in counts]
    )


def _cost(count, workers):
    """Reconciling is all but the series' own forecasts: lining up, summing, MinT, and moving each forecast."""
    catalogue = arbima.Catalogue(arbima.ForecastOptions(12), arbima.ManyOptions(groups=[[], ["region"], ["store"]]))
    for item, values in enumerate(_sales(count)):
        keys = {"region": item // 100, "store": item // 10, "item": item}
        catalogue.add(keys, arbima.Series(values, start="2020-01", frequency="month"))
    runner = Runner(workers, None, None)
    forecasting = 0.0
    reconciling = 0.0
    for _ in ("items", "groups"):
        began = time.process_time()
        jobs = catalogue.jobs()
        reconciling += time.process_time() - began
        timed = runner.run(_timed, jobs)
        forecasting += sum(seconds for _, seconds in timed)
        catalogue.take([outcome for outcome, _ in timed])
    began = time.process_time()
    assert not catalogue.jobs()
    for entry in (*catalogue.items, *catalogue.groups):
        entry.result()
    reconciling += time.process_time() - began
    peak = 1024 * resource.getrusage(resource.RUSAGE_SELF).ru_maxrss  # of the whole process, the library included
    sizes = [f"{count:,}", f"{len(catalogue.groups):,}"]
    return [
        *sizes,
        duration(forecasting),
        duration(reconciling),
        f"{reconciling / forecasting:.1%}",
        f"{peak / 1e6:.0f} MB",
    ]


def _timed(job):
    began = time.process_time()
    return job(), time.process_time() - began


def _sales(count):
    """Counts from a few a year to hundreds a month, on one season and a level that wanders by region."""
    rng = np.random.default_rng(0)
    season = 1 + 0.3 * np.sin(2 * np.pi * np.arange(MONTHS) / 12)
    levels = np.exp(rng.normal(0, 0.03, (count // 100 + 1, MONTHS)).cumsum(axis=1))[np.arange(count) // 100]
    return rng.poisson(rng.lognormal(2, 1.5, (count, 1)) * season * levels).astype(float)


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    commands = parser.add_subparsers(dest="command", required=True)
    first = commands.add_parser("accuracy")
    first.add_argument("file")
    first.add_argument("--alone", action="store_true", help="without the other packages")
    second = commands.add_parser("scale")
    second.add_argument("--items", type=int, nargs="+", default=[1000, 10_000])
    second.add_argument("--workers", type=int)
    arguments = parser.parse_args()
    print(processor(), end="\n\n")
    arbima.warm_up()
    if arguments.command == "accuracy":
        accuracy(arguments.file, arguments.alone)
    else:
        scale(arguments.items, arguments.workers)


if __name__ == "__main__":
    from benchmarks import groups  # the workers find a function by its module, which must not be __main__

    groups.main()
