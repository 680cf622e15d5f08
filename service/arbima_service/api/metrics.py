"""What /metrics reports."""

from collections.abc import Iterator

from prometheus_client import (
    CollectorRegistry,
    Counter,
    Histogram,
    ProcessCollector,
    disable_created_metrics,
    generate_latest,
)
from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, Metric
from prometheus_client.registry import Collector

from arbima_service.problems import Reply
from arbima_workers.pool import Pool

SECONDS = (0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30, 60, 300)


class PoolCollector(Collector):
    def __init__(self, pool: Pool) -> None:
        self._pool = pool

    def collect(self) -> Iterator[Metric]:
        yield GaugeMetricFamily("arbima_queue_length", "Jobs that wait for a worker.", self._pool.waiting)
        yield GaugeMetricFamily("arbima_workers_ready", "Workers that are alive and warm.", self._pool.ready)
        yield GaugeMetricFamily("arbima_workers_busy", "Workers that have a job.", self._pool.busy)
        yield CounterMetricFamily("arbima_worker_restarts", "Workers that were replaced.", self._pool.restarts)


class Metrics:
    def __init__(self) -> None:
        disable_created_metrics()  # type: ignore[no-untyped-call]
        self._registry = registry = CollectorRegistry()
        ProcessCollector(registry=registry)
        self._requests = Counter("arbima_requests", "Requests that ended.", ["route", "status"], registry=registry)
        self._latency = Histogram(
            "arbima_request_duration_seconds",
            "Time to the end of the answer.",
            ["route"],
            buckets=SECONDS,
            registry=registry,
        )
        self._jobs = Counter("arbima_batch_jobs", "Jobs of batches that ended.", ["status"], registry=registry)
        self._proofs = Counter("arbima_proofs", "Certificates, by their status.", ["outcome"], registry=registry)
        for outcome in ("proved", "unproved", "not_requested"):
            self._proofs.labels(outcome)

    def watch(self, pool: Pool) -> None:
        self._registry.register(PoolCollector(pool))

    def count_request(self, route: str, status: int, seconds: float) -> None:
        self._requests.labels(route, status).inc()
        self._latency.labels(route).observe(seconds)

    def count_job(self, reply: Reply) -> None:
        self._jobs.labels(reply.status).inc()
        self.count_proof(reply)

    def count_proof(self, reply: Reply) -> None:
        if reply.proof:
            self._proofs.labels(reply.proof).inc()

    def text(self) -> bytes:
        return generate_latest(self._registry)
