import json
import os
import signal
import socket
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from http.client import HTTPConnection
from urllib.parse import urlsplit

import psutil
import pytest

from arbima_service.schemas.examples import EXAMPLES
from tests.support.jobs import batch_of, quick_fit
from tests.support.server import is_alive, live_service, paused, wait_until


def test_sigterm_to_the_whole_group_finishes_the_requests_in_flight():
    with live_service() as service, ThreadPoolExecutor() as threads:
        family = psutil.Process(service.process.pid).children(recursive=True)
        with paused(service.workers()):
            running = threads.submit(service.client.post, "/v1/fit", json=quick_fit())
            wait_until(lambda: service.metric("arbima_workers_busy") == 1)
            queued = threads.submit(service.client.post, "/v1/batch", json=batch_of([quick_fit()] * 3))
            wait_until(lambda: service.metric("arbima_queue_length") == 1)
            os.killpg(service.process.pid, signal.SIGTERM)
            wait_until(lambda: not service.answers("/healthz"))
        assert running.result().status_code == 200
        assert ["fit" in result for result in queued.result().json()["results"]] == [True] * 3
        assert service.process.wait(30) == 0
        wait_until(lambda: not any(map(is_alive, family)))
        assert {line["level"] for line in service.logs()} == {"info"}


@pytest.mark.parametrize(("seconds", "signals"), [(0.1, 1), pytest.param(600, 2, marks=pytest.mark.contract)])
def test_a_caller_who_has_stopped_reading_cannot_hold_up_the_end(seconds, signals):
    with live_service(shutdown_seconds=seconds) as service, ThreadPoolExecutor() as threads, stalled_caller(service):
        with paused(service.workers()):
            running = threads.submit(service.client.post, "/v1/fit", json=quick_fit())
            wait_until(lambda: service.metric("arbima_workers_busy") == 1)
            service.process.terminate()
            wait_until(lambda: service.process.poll() is not None or (signals > 1 and service.process.terminate()))
        assert service.process.returncode == 0
        assert (running.result().status_code, running.result().json()["code"]) == (503, "shutting_down")
        assert "error" not in {line["level"] for line in service.logs()}


def stalled_caller(service):
    """It asks for more than the sockets hold, and reads only the headers."""
    connection = HTTPConnection(urlsplit(service.url).netloc)
    connection.connect()
    connection.sock.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 4096)
    connection.request("POST", "/v1/process", json.dumps(EXAMPLES["process"][0] | {"simulate": {"length": 10**6}}))
    assert connection.getresponse().status == 200
    return closing(connection)
