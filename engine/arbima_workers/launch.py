"""Starts a worker process: from a template where there is a fork, and from nothing elsewhere.

The caller's own process is never forked, since another of its threads may hold a lock. The standard fork server would
avoid that too, but it runs the caller's script again in each worker, and leaves the workers behind on SIGTERM.
"""

import atexit
import itertools
import multiprocessing
import os
import pkgutil
import signal
import socket
import subprocess
import sys
import threading
from concurrent.futures import Future
from contextlib import closing, suppress
from typing import TypeAlias

from arbima_workers import system, template
from arbima_workers.inside import Lines, work

Life: TypeAlias = Future[int]  # done, with the exit code, when the process has ended
_TURN_BYTES = 2**20  # of results that a line should hold unread


def start_template(prepare: str) -> None:
    """Begins to call `prepare` in the process that workers are forked from, and returns at once."""
    if system.CAN_FORK:
        _template(prepare)


def launch(prepare: str) -> tuple[Lines, Life]:
    """The lines to a new worker, in which the function named `prepare` has been called, and the worker's life."""
    our_jobs, their_jobs = _line()
    our_bell, their_bell = _line()
    ours = Lines(our_jobs, our_bell)
    with closing(Lines(their_jobs, their_bell)) as theirs:
        try:
            return ours, _template(prepare).fork(theirs) if system.CAN_FORK else _spawn(prepare, theirs)
        except BaseException:
            ours.close()
            raise


def _line() -> tuple[socket.socket, socket.socket]:
    ours, theirs = socket.socketpair()
    with suppress(OSError):  # the system may grant less
        theirs.setsockopt(socket.SOL_SOCKET, socket.SO_SNDBUF, _TURN_BYTES)
    if theirs.family == socket.AF_INET:  # as on Windows
        theirs.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return ours, theirs


class _Template:
    """The template process as its owner sees it. It is kept, so that only the first pool waits for it."""

    def __init__(self, prepare: str) -> None:
        self.control, theirs = socket.socketpair()
        with theirs:
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-m", template.__name__, prepare, str(theirs.fileno())],
                stdin=subprocess.DEVNULL,
                env=os.environ | system.ONE_THREAD | {"PYTHONPATH": os.pathsep.join(map(str, sys.path))},
                pass_fds=[theirs.fileno()],
                process_group=0,  # a signal to the owner's group must not reach workers that have requests to finish
            )
        self.is_alive = True
        self._lives: dict[int, Life] = {}
        self._numbers = itertools.count()
        self._lock = threading.Lock()
        self._listener = threading.Thread(target=self._listen, name="arbima-template", daemon=True)
        self._listener.start()

    def fork(self, lines: Lines) -> Life:
        with self._lock:
            if not self.is_alive:
                raise ConnectionResetError("The template process has ended.")
            number = next(self._numbers)
            life = self._lives[number] = Life()
            socket.send_fds(self.control, [template.ORDER.pack(number)], [lines.jobs.fileno(), lines.bell.fileno()])
        return life

    def stop(self) -> None:
        with suppress(OSError):
            self.control.shutdown(socket.SHUT_RDWR)
        self._listener.join()

    def _listen(self) -> None:
        size = template.DEATH.size
        with suppress(OSError):
            while len(death := self.control.recv(size, socket.MSG_WAITALL)) == size:
                number, code = template.DEATH.unpack(death)
                self._lives.pop(number).set_result(code)
        with suppress(OSError):  # without the template, nobody would end its workers
            os.killpg(self._process.pid, signal.SIGKILL)
        code = self._process.wait()
        with self._lock:
            self.is_alive = False
            self.control.close()
        for life in self._lives.values():
            life.set_result(code)


_templates: dict[str, _Template] = {}
_starting = threading.Lock()


def _template(prepare: str) -> _Template:
    with _starting:
        if prepare not in _templates or not _templates[prepare].is_alive:
            _templates[prepare] = _Template(prepare)
        return _templates[prepare]


@atexit.register
def _stop_templates() -> None:
    for each in _templates.values():
        each.stop()


def _disown_templates() -> None:
    """A fork of the owner needs templates of its own, and must not keep its parent's alive."""
    global _starting
    _starting = threading.Lock()
    while _templates:
        _templates.popitem()[1].control.close()


if system.CAN_FORK:
    os.register_at_fork(after_in_child=_disown_templates)


def _spawn(prepare: str, lines: Lines) -> Life:
    process = multiprocessing.get_context("spawn").Process(target=_work_spawned, args=(prepare, lines), daemon=True)
    process.start()
    life = Life()

    def wait() -> None:
        process.join()
        life.set_result(process.exitcode or 0)

    threading.Thread(target=wait, daemon=True).start()
    return life


def _work_spawned(prepare: str, lines: Lines) -> None:
    from threadpoolctl import threadpool_limits

    threading.Thread(target=_end_with_the_owner, daemon=True).start()
    os.environ.update(system.ONE_THREAD)
    pkgutil.resolve_name(prepare)()
    threadpool_limits(1)  # the caller's script may have loaded BLAS before the variables were set
    os._exit(work(lines))


def _end_with_the_owner() -> None:
    if owner := multiprocessing.parent_process():
        owner.join()
        os._exit(0)
