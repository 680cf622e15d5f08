"""What the service adds to the engine, on loopback: python -m benchmarks.overhead [--count 2000] [--megabytes 125]

Prints three tables of docs/explanation/performance.md. Each job fits a (1,1,1) model to 100 values, with 12 forecasts.
"""

import argparse
import json
import statistics
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import psutil

import arbima
from benchmarks.load import connect, post
from benchmarks.report import duration, print_table
from tests.support.server import live_service
from tests.support.simulate import simulate

ORDER = (1, 1, 1)
HORIZON = 12
LEAN = ["forecast"]
SERIES = [(100 + simulate(seed, 100, ar=[0.6], ma=[-0.3]).cumsum()).round(2) for seed in range(50)]
ROUNDS = 5
CALLERS = 8


def request(index, include=LEAN):
    fields = {"series": {"values": SERIES[index % len(SERIES)].tolist()}, "model": {"order": ORDER}, "certify": False}
    return fields | {"forecast": {"horizon": HORIZON}} | ({"include": include} if include else {})


def engine(index, include=LEAN):
    """The seconds that the library takes for the same job, with every part that the answer holds."""
    began = time.perf_counter()
    options = arbima.FitOptions(certify=False, forecast=arbima.ForecastOptions(HORIZON), include=include)
    fit = arbima.fit(SERIES[index % len(SERIES)], arbima.Model(ORDER), options)
    _ = include or fit.diagnostics
    return time.perf_counter() - began


def succeed(connection, path, body, accept="application/json"):
    seconds, outcome, answer = post(connection, path, body, accept)
    if outcome != "ok" or b'"error":' in answer:
        raise SystemExit(f"A request failed: {outcome}")
    return seconds, answer


def single(service, count):
    rows = []
    with connect(service) as connection:
        for include in (LEAN, None):
            sent = [succeed(connection, "/v1/fit", json.dumps(request(i, include)).encode()) for i in range(count)]
            own = statistics.median(engine(index, include) for index in range(count))
            remote, size = (statistics.median(column) for column in zip(*((s, len(a)) for s, a in sent), strict=True))
            rows.append([f"`{json.dumps(include)}`", duration(own), duration(remote), f"{size / 1000:.1f} kB"])
    print_table(["`include`", "The library", "Over HTTP", "Answer"], rows)


def batches(one, two, count):
    """The three take turns, so that a change in the machine's speed touches all."""
    body = json.dumps({"jobs": [{"id": index, "fit": request(index)} for index in range(count)]}).encode()

    def batch(service):
        with connect(service) as connection:
            return succeed(connection, "/v1/batch", body, "application/x-ndjson")[0]

    rounds = [(sum(map(engine, range(count))), batch(one), batch(two)) for _ in range(ROUNDS)]
    own, slow, fast = (statistics.median(column) / count for column in zip(*rounds, strict=True))
    header = ["Jobs", "The library, a job", "One worker", "Over the library", "Two workers", "Times faster"]
    row = [f"{count:,}", duration(own), duration(slow), f"{slow / own:.2f}", duration(fast), f"{slow / fast:.2f}"]
    print_table(header, [row])


def probes(service, megabytes):
    """Eight large batches at once, whose callers hang up after their first results."""
    values = np.random.default_rng(0).normal(size=megabytes * 100 // 21).tolist()
    job = json.dumps({"id": 0, "fit": request(0) | {"series": {"values": values}}}).encode()
    body = b'{"jobs":[%b]}' % b",".join([job] * min(10_000, megabytes * 10**6 // len(job)))

    def call(_):
        with connect(service) as connection:
            connection.request("POST", "/v1/batch", body, {"Accept": "application/x-ndjson"})
            response = connection.getresponse()
            response.read(10**6)
            return response.status

    front = psutil.Process(service.process.pid)
    waits = []
    memory = 0
    with ThreadPoolExecutor(CALLERS) as threads, connect(service) as connection:
        calls = [threads.submit(call, caller) for caller in range(CALLERS)]
        while not all(each.done() for each in calls):
            began = time.perf_counter()
            connection.request("GET", "/healthz")
            connection.getresponse().read()
            waits.append(time.perf_counter() - began)
            memory = max(memory, front.memory_info().rss)
            time.sleep(0.01)
    admitted = sum(each.result() == 200 for each in calls)
    header = ["Batches admitted", "`/healthz`, median", "Slowest", "Memory of the HTTP process"]
    times = [duration(statistics.median(waits)), duration(max(waits))]
    print_table(header, [[f"{admitted} of {len(body) / 1e6:.0f} MB", *times, f"{memory / 1e9:.2f} GB"]])


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=2000, help="jobs in a batch; a quarter as many single requests")
    parser.add_argument("--megabytes", type=int, default=125, help="of each large batch; 0 leaves them out")
    arguments = parser.parse_args()
    arbima.warm_up()
    with live_service(workers=1) as one, live_service(workers=2) as two:
        single(one, arguments.count // 4)
        batches(one, two, arguments.count)
        if arguments.megabytes:
            probes(two, arguments.megabytes)


if __name__ == "__main__":
    main()
