"""The service under load, on loopback: python -m benchmarks.load [--scale 0.1]

Prints tables of docs/explanation/performance.md. Every loop is bounded in count, and every request in time.
"""

import argparse
import json
import random
import statistics
import threading
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress
from http.client import HTTPConnection, HTTPException
from urllib.parse import urlsplit

import psutil

from tests.support.server import live_service
from tests.support.simulate import simulate

ORDER = [1, 0, 1]
SERIES = [simulate(seed, 100, ar=[0.7], ma=[-0.4], mean=50).tolist() for seed in range(50)]
KILL_EVERY = 250  # requests


def fit_request(index, **options):
    return {"series": {"values": SERIES[index % len(SERIES)]}, "model": {"order": ORDER}, **options}


def mixed_request(index):
    """Of every twenty: fourteen fits, two forecasts, and one each of identify, select, batch and a mistake."""
    series = fit_request(index)["series"]
    stored = {"order": ORDER, "coefficients": {"ar1": 0.7, "ma1": -0.4, "mean": 50}, "sigma2": 1}
    others = [
        *[("/v1/forecast", {"series": series, "model": stored, "forecast": {"horizon": 12}})] * 2,
        ("/v1/identify", {"series": series}),
        ("/v1/select", {"series": series, "certify": False}),
        ("/v1/batch", {"jobs": [{"id": job, "fit": fit_request(job, certify=False)} for job in range(5)]}),
        ("/v1/fit", {"series": series}),
    ]
    return others[index % 20] if index % 20 < len(others) else ("/v1/fit", fit_request(index, certify=index % 2 == 0))


def connect(service):
    """http.client takes a fraction of httpx's CPU time, and the callers share the cores with the service."""
    return closing(HTTPConnection(urlsplit(service.url).netloc, timeout=300))


def post(connection, path, body, accept="application/json"):
    """The seconds taken, the outcome, and the answer."""
    began = time.perf_counter()
    try:
        connection.request("POST", path, body, {"Content-Type": "application/json", "Accept": accept})
        response = connection.getresponse()
        answer = response.read()
    except (OSError, HTTPException):
        connection.close()
        return time.perf_counter() - began, "no answer", b""
    return time.perf_counter() - began, "ok" if response.status == 200 else json.loads(answer)["code"], answer


def drive(service, requests, callers, before_each=lambda index: None):
    """Sends each request once. Returns the wall time, and each request's seconds and outcome."""
    pending = enumerate([(path, json.dumps(body).encode()) for path, body in requests])

    def call(_):
        measured = []
        with connect(service) as connection:
            for index, (path, body) in pending:
                before_each(index)
                measured.append(post(connection, path, body)[:2])
        return measured

    began = time.perf_counter()
    with ThreadPoolExecutor(callers) as threads:
        measured = [each for part in threads.map(call, range(callers)) for each in part]
    return time.perf_counter() - began, measured


def table(title, header, rows):
    print(f"\n{title}\n")
    for row in [header, ["---"] * len(header), *rows]:
        print("| " + " | ".join(map(str, row)) + " |", flush=True)


def milliseconds(seconds):
    return f"{1000 * seconds:.1f} ms"


def throughput(service, count):
    rows = []
    for certify in (False, True):
        for callers in (1, 8, 64):
            wall, measured = drive(
                service, [("/v1/fit", fit_request(i, certify=certify)) for i in range(count)], callers
            )
            centiles = statistics.quantiles([seconds for seconds, _ in measured], n=100, method="inclusive")
            failed = sum(outcome != "ok" for _, outcome in measured)
            latency = [milliseconds(centiles[49]), milliseconds(centiles[98])]
            rows.append(["yes" if certify else "no", callers, f"{count / wall:.0f}", *latency, failed])
    header = ["Proved", "Callers", "Requests a second", "p50", "p99", "Failed"]
    table(f"ARMA(1,1) on 100 values, two workers, {count:,} requests a row", header, rows)


def batch_rate(service, count, certify):
    body = json.dumps({"jobs": [{"id": i, "fit": fit_request(i, certify=certify)} for i in range(count)]}).encode()
    with connect(service) as connection:
        seconds, _, answer = post(connection, "/v1/batch", body, "application/x-ndjson")
    if sum("fit" in json.loads(line) for line in answer.splitlines()) != count:
        raise SystemExit("A job of the batch was not fitted.")
    return count / seconds


def scaling(one, two, most):
    """Unproved jobs are quick, so it takes more of them to outlast the machine's noise."""
    rows = []
    for certify, count in ((False, most), (True, most // 10)):
        rounds = [[batch_rate(service, count, certify) for service in (one, two)] for _ in range(3)]
        slow, fast = map(statistics.median, zip(*rounds, strict=True))
        rows.append(["yes" if certify else "no", f"{count:,}", f"{slow:.0f}", f"{fast:.0f}", f"{fast / slow:.2f}"])
    header = ["Proved", "Jobs", "One worker", "Two workers", "Ratio"]
    table("Jobs a second in a batch of such fits (median of three)", header, rows)


def megabytes(service):
    """Of the service and all its processes, with the pages that they share counted once."""
    front = psutil.Process(service.process.pid)
    total = 0
    for process in [front, *front.children(recursive=True)]:
        with suppress(psutil.Error):
            memory = process.memory_full_info()
            total += getattr(memory, "pss", memory.uss)
    return f"{total / 1e6:.0f}"


def soak(service, count):
    chooser = random.Random(0)
    lock = threading.Lock()
    killed = []
    memory = []

    def disturb(index):
        if (index + 1) % (count // 5) == 0:
            memory.append(megabytes(service))
        if index % KILL_EVERY == KILL_EVERY // 2:
            with lock, suppress(psutil.Error, IndexError):
                victim = chooser.choice(service.workers())
                victim.kill()
                killed.append(victim)

    wall, measured = drive(service, map(mixed_request, range(count)), 8, disturb)
    outcomes = Counter(outcome for _, outcome in measured)
    unanswered = outcomes.pop("no answer", 0)
    rows = [
        ["Seconds", f"{wall:.0f}"],
        ["Workers killed", len(killed)],
        *[[f"Answered `{outcome}`", f"{number:,}"] for outcome, number in outcomes.most_common()],
        ["Not answered", unanswered],
        ["MB in all processes, after each fifth of the run", ", ".join(memory)],
    ]
    table(f"{count:,} mixed requests from 8 callers, one in twenty of them invalid", ["Measure", "Result"], rows)
    if unanswered:
        raise SystemExit("Some requests got no answer.")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--scale", type=float, default=1, help="multiplies the numbers of requests")
    scale = parser.parse_args().scale
    with live_service(workers=1) as one, live_service(workers=2) as two:
        for service in (one, two):
            drive(service, map(mixed_request, range(40)), 2)
        throughput(two, round(1000 * scale))
        scaling(one, two, min(10_000, round(10_000 * scale)))
        soak(two, round(10_000 * scale))


if __name__ == "__main__":
    main()
