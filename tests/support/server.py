"""A live service on a free loopback port, started as a user would start it."""

import json
import os
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

import httpx
import psutil

ARBIMA = Path(sys.executable).with_name("arbima")
START_SECONDS = 600  # the first start compiles the kernels


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def wait_until(condition, seconds=30):
    """Returns the first true value of `condition()`."""
    end = time.monotonic() + seconds
    while not (value := condition()):
        if time.monotonic() > end:
            raise TimeoutError(f"Still waiting after {seconds} s for {condition}")
        time.sleep(0.05)
    return value


def is_alive(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def grandchildren(pid):
    """A pool's workers: the children of the template process."""
    found = []
    for child in psutil.Process(pid).children():
        with suppress(psutil.NoSuchProcess):
            found += child.children()
    return found


@contextmanager
def paused(processes):
    """Holds their jobs for as long as a test needs, at no cost in time."""
    for process in processes:
        process.suspend()
    try:
        yield
    finally:
        for process in processes:
            with suppress(psutil.NoSuchProcess):
                process.resume()


@dataclass
class Service:
    url: str
    process: subprocess.Popen
    client: httpx.Client
    log_path: Path

    def logs(self):
        return [json.loads(line) for line in self.log_path.read_text().splitlines()]

    def workers(self):
        return grandchildren(self.process.pid)

    def metric(self, name):
        """The value of one sample, named as /metrics prints it; 0 if it is absent."""
        samples = dict(line.rsplit(" ", 1) for line in self.client.get("/metrics").text.splitlines())
        return float(samples.get(name, 0))

    def answers(self, path):
        if self.process.poll() is not None:
            raise RuntimeError(f"The service stopped:\n{self.log_path.read_text()}")
        try:
            return self.client.get(path).status_code == 200
        except httpx.TransportError:
            return False


@contextmanager
def running(command, **options):
    """A process that is gone when the block ends."""
    with subprocess.Popen(command, **options) as process:
        try:
            yield process
        finally:
            process.terminate()
            try:
                process.wait(30)
            except subprocess.TimeoutExpired:
                process.kill()


@contextmanager
def live_service(workers=1, *, command=(ARBIMA, "serve"), wait_for="/readyz", env=None, **settings):
    """Runs the service in an empty folder. `max_jobs=3` stands for ARBIMA_MAX_JOBS=3."""
    port = free_port()
    url = f"http://127.0.0.1:{port}"
    environment = {name: value for name, value in (env or os.environ).items() if not name.startswith("ARBIMA_")}
    environment |= {f"ARBIMA_{name.upper()}": str(value) for name, value in settings.items()}
    arguments = [*command, "--host", "127.0.0.1", "--port", str(port), "--workers", str(workers)]
    with (
        tempfile.TemporaryDirectory() as folder,
        (log_path := Path(folder, "log")).open("w") as log,
        running(arguments, cwd=folder, env=environment, stdout=log, stderr=log, start_new_session=True) as process,
        httpx.Client(base_url=url, timeout=120, trust_env=False) as client,
    ):
        service = Service(url, process, client, log_path)
        wait_until(lambda: service.answers(wait_for), START_SECONDS)
        yield service
