"""Transfer functions: time, and on simulated models how often the best optimum is reached and proved.

    python -m benchmarks.transfers [--furnace FILE] [--models 500] [--first 2000] [--no-proofs]

FILE is Box and Jenkins's Series J as CSV, with a header, the input first. Without it, a simulated series of the same
length and model stands in.
"""

import argparse
import statistics
import time
from collections import Counter
from pathlib import Path

import numpy as np

import arbima
from benchmarks.report import duration, print_table
from tests.support.responses import response
from tests.support.simulate import simulate, stable_coefficients

FURNACE = arbima.Model((2, 0, 0), transfers=[arbima.Transfer("x", delay=3, numerator=2, denominator=1)])
LENGTHS = (1000, 3000, 10_000)
RESTARTS = 200
NEAR = 0.01  # of the log-likelihood
ON_THE_EDGE = {"response_does_not_die_out", "no_maximum", "ar_root_on_unit_circle"}


def simulated_furnace(length):
    x = simulate(0, length, ar=[1.7, -0.76]) / 5
    y = 53 + response(x, [-0.5, -0.4, -0.5], [0.55], delay=3) + simulate(1, length, ar=[1.5, -0.6]) / 4
    return y.round(1), x.round(3)


def seconds(y, x, certify):
    """The median of three."""
    times = []
    for _ in range(3):
        start = time.process_time()
        fit = arbima.fit(y, FURNACE, regressors={"x": x}, certify=certify)
        times.append(time.process_time() - start)
        if certify and fit.certificate.status != "proved":
            raise SystemExit(fit.certificate.claim)
    return statistics.median(times)


def print_times(furnace):
    cases = {f"Simulated, {length:,} values": simulated_furnace(length) for length in LENGTHS}
    if furnace is None:
        cases = {"Simulated, 296 values": simulated_furnace(296), **cases}
    else:
        x, y = np.loadtxt(furnace, delimiter=",", skiprows=1, unpack=True)
        cases = {"Series J, 296 values": (y, x), **cases}
    rows = [[name, duration(seconds(*data, False)), duration(seconds(*data, True))] for name, data in cases.items()]
    print_table(["The gas furnace model", "Without the proof", "With it"], rows)


def stable(rng, degree):
    return stable_coefficients(rng, degree, largest=0.9)


def random_model(seed):
    """One or two inputs, whose effects are each from half to five times the size of the noise."""
    rng = np.random.default_rng(seed)
    length = rng.choice([60, 120, 300])
    p, d, q = rng.integers(0, [3, 2, 2]).tolist()
    noise = simulate(seed, length, ar=stable(rng, p), ma=stable(rng, q))
    y = noise.cumsum() if d else noise
    regressors = {}
    transfers = []
    for name in ("x", "z")[: rng.choice([1, 1, 1, 2])]:
        transfer = arbima.Transfer(name, rng.integers(0, 4), rng.integers(0, 3), rng.choice([1, 1, 2]))
        x = 5 + simulate(rng.integers(1 << 30), length, ar=[rng.uniform(0, 0.9)])
        effect = response(x, rng.normal(size=transfer.numerator + 1), stable(rng, transfer.denominator), transfer.delay)
        y = y + effect * noise.std() / effect.std() * np.exp(rng.uniform(np.log(0.5), np.log(5)))
        regressors[name] = x.round(3)
        transfers.append(transfer)
    if rng.random() < 0.2:
        y[rng.integers(5, length, 3)] = np.nan
    return arbima.Series(y.round(3), regressors), arbima.Model((p, d, q), transfers=transfers)


def print_search(seeds, certify):
    missed = []
    times = []
    edges = 0
    outcomes = Counter()
    for seed in seeds:
        series, model = random_model(seed)
        start = time.process_time()
        fit = arbima.fit(series, model, certify=False)
        times.append(time.process_time() - start)
        thorough = arbima.fit(series, model, certify=False, starts=RESTARTS)
        if float(fit.log_likelihood) < float(thorough.log_likelihood) - NEAR:
            missed.append(seed)
        if ON_THE_EDGE & {warning.code for warning in fit.warnings}:
            edges += 1
        elif certify:
            certificate = arbima.fit(series, model).certificate
            outcomes[certificate.reason or certificate.status] += 1
    rows = [
        [f"Within {NEAR} of the best of {RESTARTS} starts", f"{1 - len(missed) / len(seeds):.1%}"],
        ["The seeds of the rest", ", ".join(map(str, missed)) or "none"],
        ["Mean time without the proof", duration(statistics.mean(times))],
        ["At the edge of the region", f"{edges / len(seeds):.1%}"],
    ]
    if certify:
        rows.append(["Interior optima proved", f"{outcomes.pop('proved', 0) / (len(seeds) - edges):.1%}"])
        rows.append(["The rest, by reason", ", ".join(f"{n} `{reason}`" for reason, n in outcomes.items()) or "none"])
    print_table([f"{len(seeds)} simulated models", ""], rows)


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--furnace", type=Path, metavar="FILE")
    parser.add_argument("--models", type=int, default=500)
    parser.add_argument("--first", type=int, default=2000, help="the first seed; the search was tuned on lower ones")
    parser.add_argument("--no-proofs", action="store_true", help="of the simulated models")
    arguments = parser.parse_args()
    arbima.warm_up()
    print_times(arguments.furnace)
    print_search(range(arguments.first, arguments.first + arguments.models), not arguments.no_proofs)


if __name__ == "__main__":
    main()
