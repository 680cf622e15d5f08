"""A real Dask scheduler and two real worker processes, which listen on loopback alone."""

import json
from contextlib import ExitStack
from functools import partial

import psutil
import pytest

from tests.support.cluster import Dask
from tests.support.jobs import NDJSON, batch_of, quick_fit, results, slow_fit
from tests.support.server import grandchildren, live_service, paused, wait_until


@pytest.fixture(scope="module")
def dask(tmp_path_factory):
    with ExitStack() as stack:
        yield Dask(stack, tmp_path_factory.mktemp("dask"))


@pytest.fixture(scope="module")
def front(dask):
    with live_service(scheduler=dask.address, max_seconds=2) as service:
        yield service


def refusal(front):
    response = front.client.post("/v1/batch", json={"jobs": []})
    if response.is_success:
        return None
    assert (response.status_code, response.json()["code"]) == (503, "cluster_unavailable")
    assert "retry-after" in response.headers
    return response.json()["detail"]


@pytest.fixture(scope="module")
def cluster(dask, front):
    """The service is started first, and must say what is missing at each step until the cluster stands."""
    assert "cannot be reached" in refusal(front)
    assert front.client.post("/v1/fit", json=quick_fit()).status_code == 200
    dask.start("scheduler", "--port", str(dask.port))
    wait_until(lambda: "no workers" in refusal(front), seconds=60)
    workers = [dask.start("worker", dask.address, "--nthreads", "1", "--no-nanny") for _ in range(2)]
    wait_until(lambda: refusal(front) is None and all(grandchildren(worker.pid) for worker in workers), seconds=120)
    return workers


def computing(workers):
    return {process.pid for worker in workers for process in grandchildren(worker.pid)}


def test_nothing_listens_beyond_loopback(dask, front, cluster):
    processes = [psutil.Process(process.pid) for process in [*dask.processes, front.process]]
    listening = [c.laddr.ip for p in processes for c in p.net_connections() if c.status == psutil.CONN_LISTEN]
    assert set(listening) == {"127.0.0.1"}


def test_the_cluster_gives_the_same_results(front, cluster, client):
    batch = batch_of([*map(quick_fit, range(20)), {"series": {"values": [1, 2]}}])
    assert front.client.post("/v1/batch", json=batch).content == client.post("/v1/batch", json=batch).content


def test_a_job_past_its_time_is_stopped_on_the_cluster(front, cluster):
    with paused([process for worker in cluster for process in grandchildren(worker.pid)]):
        (result,) = front.client.post("/v1/batch", json=batch_of([quick_fit()])).json()["results"]
    assert result["error"]["code"] == "time_limit"


def test_hanging_up_frees_the_cluster(front, cluster):
    wait_until(lambda: len(computing(cluster)) == 2)
    before = computing(cluster)
    with front.client.stream("POST", "/v1/batch", json=batch_of([slow_fit()] * 50), headers=NDJSON):
        wait_until(lambda: all(psutil.Process(pid).status() == psutil.STATUS_RUNNING for pid in before))
    wait_until(lambda: not before & computing(cluster), seconds=10)


def test_a_large_job_crosses_to_the_cluster(front, cluster):
    text = json.dumps(batch_of([quick_fit()])).replace('"series"', " " * 2**20 + '"series"')
    assert "fit" in front.client.post("/v1/batch", content=text).json()["results"][0]


def test_every_job_is_answered_once_when_a_worker_is_killed(front, cluster):
    with front.client.stream("POST", "/v1/batch", json=batch_of([quick_fit()] * 100), headers=NDJSON) as response:
        lines = results(response)
        found = [next(lines)]
        cluster.pop().kill()
        found += lines
    assert sorted(result["index"] for result in found) == list(range(100))
    assert all(result["fit"] == found[0]["fit"] for result in found)


@pytest.mark.contract
@pytest.mark.parametrize("workers_return", [True, False])
def test_every_job_is_answered_when_the_scheduler_restarts(tmp_path, workers_return):
    with ExitStack() as stack:
        dask = Dask(stack, tmp_path)
        start_scheduler = partial(dask.start, "scheduler", "--port", str(dask.port))
        start_worker = partial(dask.start, "worker", dask.address, "--nthreads", "1", "--no-nanny")
        scheduler = start_scheduler()
        worker = start_worker()
        front = stack.enter_context(live_service(scheduler=dask.address))
        wait_until(lambda: refusal(front) is None, seconds=120)
        with front.client.stream("POST", "/v1/batch", json=batch_of([quick_fit()] * 200), headers=NDJSON) as response:
            lines = results(response)
            found = [next(lines)]
            with paused(grandchildren(worker.pid)):
                scheduler.terminate()
                worker.wait(60)
            start_scheduler()
            if workers_return:
                start_worker()
            found += lines
        assert sorted(result["index"] for result in found if "fit" in result) == list(range(200))
        assert workers_return or "in place of the cluster" in front.log_path.read_text()
