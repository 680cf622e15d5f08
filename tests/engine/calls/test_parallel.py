"""The library's workers: threads beside them, signals, and a cluster that is lost. Each job is a Python expression."""

import os
import signal
import subprocess
import sys
import threading
from contextlib import ExitStack, contextmanager

import psutil
import pytest

from arbima import ArbimaError
from arbima.calls import parallel
from arbima.calls.parallel import run_all
from tests.support.cluster import Dask
from tests.support.server import is_alive, wait_until

PID = "__import__('os').getpid()"
# With no `__main__` guard. Each job says that it has begun, and never ends.
SCRIPT = """
import os, sys
from arbima.calls import parallel

parallel.PREPARE = "os:getpid"
job = "__import__('os').write(1, b'begun\\\\n') and __import__('time').sleep(600)"
try:
    list(parallel.run_all(eval, [job] * 200, 2, None))
except KeyboardInterrupt:
    print("interrupted", flush=True)
    sys.stdin.read()
"""


@pytest.fixture(autouse=True)
def without_the_kernels(monkeypatch):
    monkeypatch.setattr(parallel, "PREPARE", "os:getpid")


def test_a_job_that_kills_its_process_or_cannot_be_sent_spoils_no_other():
    jobs = ["1", "__import__('os')._exit(1)", "1/0", threading.Lock(), "5"]
    outcomes = dict(run_all(eval, jobs, 2, None))
    assert (outcomes[0], outcomes[4]) == (1, 5)
    assert "process died" in str(outcomes[1])
    assert "ZeroDivisionError" in str(outcomes[2])
    assert "cannot be sent" in str(outcomes[3])


def test_a_worker_inherits_no_lock_that_the_caller_holds(monkeypatch):
    lock = threading.Lock()
    monkeypatch.setattr(sys, "held_lock", lock, raising=False)
    with lock:
        outcomes = dict(run_all(eval, ["hasattr(__import__('sys'), 'held_lock')"] * 2, 2, None))
    assert outcomes == {0: False, 1: False}


def test_no_worker_outlives_the_call():
    pids = {pid for _, pid in run_all(eval, [PID] * 20, 2, None)}
    assert os.getpid() not in pids
    wait_until(lambda: not any(map(psutil.pid_exists, pids)))


def test_workers_that_cannot_start_are_one_error(monkeypatch):
    monkeypatch.setattr("arbima_workers.worker.RETRY_SECONDS", 0)
    monkeypatch.setattr(parallel, "PREPARE", "sys:exit")
    with pytest.raises(ArbimaError, match=r"could not start.*workers=1"):
        list(run_all(eval, ["1", "2"], 2, None))


@contextmanager
def busy_script(folder):
    """The script's process, its template and its two workers, once both of those are at work."""
    (folder / "script.py").write_text(SCRIPT)
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, folder / "script.py"], start_new_session=True, **pipes) as script:
        try:
            assert [script.stdout.readline(), script.stdout.readline()] == [b"begun\n"] * 2
            (template,) = psutil.Process(script.pid).children()
            yield script, template, template.children()
        finally:
            script.kill()


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGKILL])
def test_the_workers_end_with_the_caller(tmp_path, number):
    with busy_script(tmp_path) as (script, template, workers):
        assert len(workers) == 2
        script.send_signal(number)
        wait_until(lambda: not any(map(is_alive, [template, *workers])))


def test_ctrl_c_ends_the_workers_and_starts_no_further_job(tmp_path):
    with busy_script(tmp_path) as (script, _, workers):
        os.killpg(script.pid, signal.SIGINT)
        assert script.stdout.readline() == b"interrupted\n"
        wait_until(lambda: not any(map(is_alive, workers)))
        assert script.communicate() == (b"", None)
        assert script.returncode == 0


def test_when_the_scheduler_dies_the_finished_results_stay_and_the_rest_run_here(tmp_path):
    from distributed import Client

    here = f"{PID} == {os.getpid()}"
    with ExitStack() as stack:
        dask = Dask(stack, tmp_path)
        scheduler = dask.start("scheduler", "--port", str(dask.port))
        worker = dask.start("worker", dask.address, "--nthreads", "2", "--no-nanny")
        stack.callback(worker.kill)
        client = stack.enter_context(Client(dask.address, timeout=60))
        results = run_all(eval, [here, f"{here} or __import__('time').sleep(600)"], 1, client)
        assert next(results) == (0, False)
        scheduler.kill()
        with pytest.warns(RuntimeWarning, match="cluster was lost. The last 1 of 2"):
            assert list(results) == [(1, True)]
