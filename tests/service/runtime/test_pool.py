"""The pool: whose turn it is, and workers that die, hang or run out of memory."""

import asyncio
import json
import os
import signal
import socket
import sys
import time
from functools import partial
from unittest.mock import Mock

import psutil
import pytest

from arbima_service.problems import problem
from arbima_service.schemas.batch import Job
from arbima_service.workers.pool import Pool
from arbima_service.workers.runner import Work
from arbima_workers import frames, inside, system, worker
from arbima_workers.pool import Pool as Workers
from tests.support.server import is_alive, wait_until

LINUX = pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces the limit")


def with_pool(scenario, size=1, **options):
    async def run():
        pool = Pool(size, **options)
        try:
            return await scenario(pool)
        finally:
            await pool.close()

    return asyncio.run(run())


@pytest.mark.parametrize(
    ("call", "status", "code"),
    [
        pytest.param(partial(time.sleep, 600), 504, "time_limit", id="overruns"),
        pytest.param(partial(signal.raise_signal, signal.SIGSTOP), 504, "time_limit", id="freezes"),
        pytest.param(partial(signal.raise_signal, signal.SIGKILL), 503, "worker_lost", id="is killed"),
        pytest.param(os.abort, 413, "too_large", id="aborts for want of memory", marks=LINUX),
    ],
)
def test_a_fault_costs_one_job_and_the_worker_is_replaced(monkeypatch, call, status, code):
    monkeypatch.setattr(worker, "STUCK_SECONDS", 1.5)

    async def scenario(pool):
        return await asyncio.gather(pool.run(os.getpid, 5), pool.run(call, 0.1), pool.run(os.getpid, 5))

    before, reply, after = with_pool(scenario, max_worker_bytes=2**31)
    assert (reply.status, json.loads(reply.body)["code"]) == (status, code)
    assert isinstance(after, int)
    assert after != before


def test_a_worker_that_dies_idle_costs_nothing():
    async def scenario(pool):
        os.kill(await pool.run(os.getpid, 5), signal.SIGKILL)
        return await pool.run(partial(abs, -3), 5)

    assert with_pool(scenario) == 3


@pytest.mark.parametrize(
    ("call", "status"), [pytest.param(partial(bytearray, 2**32), 413, marks=LINUX), (partial(int, "x"), 500)]
)
def test_an_exception_in_any_call_is_a_problem_and_the_worker_stays(call, status):
    async def scenario(pool):
        return [await pool.run(each, 30) for each in (os.getpid, call, os.getpid)]

    before, reply, after = with_pool(scenario, max_worker_bytes=2**31)
    assert (reply.status, after) == (status, before)


def test_a_template_that_dies_is_replaced_and_leaves_no_worker():
    async def scenario():
        pool = Workers(1, "os:getppid")
        try:
            first = psutil.Process(await pool.run(os.getpid, 30))
            first.parent().kill()
            await asyncio.to_thread(wait_until, lambda: not is_alive(first))
            return await pool.run(partial(abs, -3), 30)
        finally:
            await pool.close()

    assert asyncio.run(scenario()) == 3


@pytest.mark.parametrize("refusal", [ValueError("not allowed to raise maximum limit"), PermissionError()])
def test_a_refused_memory_limit_is_only_a_warning(monkeypatch, caplog, refusal):
    monkeypatch.setattr("resource.setrlimit", Mock(side_effect=refusal))
    system._limit_memory(2**31)
    assert "runs with no limit" in caplog.text


def test_windows_gets_no_more_workers_than_it_allows(monkeypatch):
    assert system.allowed_workers(128) == 128
    monkeypatch.setattr(sys, "platform", "win32")
    assert [system.allowed_workers(wanted) for wanted in (8, 128)] == [8, 61]


def test_a_jobs_own_limit_brings_the_alarm_forward_and_never_back():
    def left_after(seconds):
        inside._set_limit(100)
        inside.shorten_limit(seconds)
        return signal.setitimer(signal.ITIMER_REAL, 0)[0]

    assert 10 < left_after(20) <= 20 + inside.OWN_GRACE_SECONDS
    assert 90 < left_after(200) <= 100


def test_a_jobs_own_limit_is_not_that_of_the_next_in_its_turn(monkeypatch):
    monkeypatch.setattr(inside, "TURN_SECONDS", 50)
    ours, theirs = socket.socketpair()
    our_bell, their_bell = socket.socketpair()
    with ours, theirs, our_bell, their_bell, ours.makefile("rb") as incoming:
        calls = [partial(inside.shorten_limit, 20), partial(signal.getitimer, signal.ITIMER_REAL)]
        inside._take_turn(inside.Lines(theirs, their_bell), calls, 100)
        assert our_bell.recv(9) == b"!"
        assert frames.read(incoming) == (None, True)
        (left, _), more = frames.read(incoming)
    assert (left > 50, more, signal.getitimer(signal.ITIMER_REAL)[0]) == (True, False, 0)


def test_a_large_body_and_a_large_answer_cross_whole():
    text = os.urandom(2 * frames.PIECE + 7).hex()

    async def scenario(pool):
        body = frames.lent(memoryview(bytearray(b"x" + text.encode()))[1:])
        return await pool.run(partial(bytes.decode, body), 30), await pool.run(partial(problem, "code", text), 30)

    echoed, reply = with_pool(scenario)
    assert echoed == json.loads(bytes(reply.body))["detail"] == text


def test_the_wait_for_a_worker_has_a_deadline():
    async def scenario(pool):
        await pool.workers.started()
        hog = asyncio.create_task(pool.run(partial(time.sleep, 600), 600))
        await asyncio.sleep(0)
        refused = await pool.run(os.getpid, 30, patience=0.05)
        hog.cancel()
        return refused, await pool.run(partial(abs, -3), 30, patience=30)

    refused, later = with_pool(scenario)
    assert (refused.status, later) == (503, 3)
    assert b"ARBIMA_MAX_QUEUE_SECONDS" in refused.body


def work(calls, **options):
    return Work(
        [Job(position, position) for position in range(len(calls))], lambda job: calls[job.position], 600, **options
    )


def named(position):
    return partial(problem, "code", str(position))


def details(ended):
    return [(job.position, json.loads(reply.body)["detail"]) for job, reply in ended]


def test_a_crash_in_the_middle_of_a_turn_costs_its_own_job():
    calls = list(map(named, range(300)))
    calls[150] = partial(signal.raise_signal, signal.SIGKILL)

    async def scenario(pool):
        return [each async for ended in pool.run_all(work(calls)) for each in details(ended)]

    found = sorted(with_pool(scenario, size=2))
    assert "worker died" in found.pop(150)[1]
    assert found == [(position, str(position)) for position in range(300) if position != 150]


def test_a_long_job_holds_up_no_other_and_closing_answers_it():
    calls = list(map(named, range(300)))
    calls[150] = partial(time.sleep, 600)

    async def scenario(pool):
        found = []
        async for ended in pool.run_all(work(calls)):
            found += details(ended)
            if len(found) == 299:
                await pool.close()
        return found

    *others, last = with_pool(scenario, size=3)
    assert sorted(others) == [(position, str(position)) for position in range(300) if position != 150]
    assert last[0] == 150
    assert "service stopped" in last[1]


def test_a_batch_that_holds_too_much_runs_one_job_at_a_time_and_ends():
    async def scenario(pool):
        results = pool.run_all(work(list(map(named, range(50))), crowded=lambda: True))
        return [job.position async for ended in results for job, _ in ended]

    assert with_pool(scenario, size=2) == list(range(50))


def test_a_single_job_does_not_wait_for_batches():
    async def scenario(pool):
        async def batch():
            async for ended in pool.run_all(work([named(0)] * 50)):
                order.extend(ended)

        order = []
        batches = asyncio.gather(batch(), batch(), batch())
        while not pool.workers.busy:
            await asyncio.sleep(0)
        await pool.run(os.getpid, 30)
        before = len(order)
        await batches
        return before

    assert with_pool(scenario) <= 1
