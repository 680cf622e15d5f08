"""The process from which every worker is forked: `python -m arbima_workers.template PREPARE DESCRIPTOR`.

It calls the function named PREPARE once, so the kernels are loaded once whatever the number of workers, and a lost
worker is replaced at once. It has one thread, so no fork inherits a lock that another thread holds. When its owner
ends, in whatever way, the socket DESCRIPTOR closes, and it ends all the workers and itself.
"""

import gc
import os
import pkgutil
import selectors
import signal
import socket
import struct
import sys
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress

from arbima_workers.inside import Lines, work

ORDER = struct.Struct("!Q")  # from the owner: a new worker's number, which comes with its two lines
DEATH = struct.Struct("!Qi")  # to the owner: a worker's number and its exit code


class _Template:
    def __init__(self, control: socket.socket) -> None:
        self._control = control
        self._numbers: dict[int, int] = {}  # of the living workers, by process id
        self._signals, self._signal_sender = socket.socketpair()

    def serve(self) -> None:
        """Returns when the owner has gone."""
        self._signal_sender.setblocking(False)
        signal.set_wakeup_fd(self._signal_sender.fileno())
        signal.signal(signal.SIGCHLD, lambda *_: None)
        selector = selectors.PollSelector()
        selector.register(self._control, selectors.EVENT_READ)
        selector.register(self._signals, selectors.EVENT_READ)
        while True:
            for ready, _ in selector.select():
                if ready.fileobj is self._signals:
                    self._signals.recv(4096)
                    self._report_deaths()
                    continue
                order, descriptors, _, _ = socket.recv_fds(self._control, ORDER.size, 2)
                if not order:
                    return
                jobs, bell = (socket.socket(fileno=descriptor) for descriptor in descriptors)
                self._fork(ORDER.unpack(order)[0], Lines(jobs, bell))

    def _fork(self, number: int, lines: Lines) -> None:
        with closing(lines):
            try:
                pid = os.fork()
            except OSError as error:  # too many processes, or too little memory
                self._control.sendall(DEATH.pack(number, error.errno or 1))
                return
            if pid == 0:
                self._become_worker(lines)
        self._numbers[pid] = number

    def _become_worker(self, lines: Lines) -> None:
        signal.set_wakeup_fd(-1)
        signal.signal(signal.SIGCHLD, signal.SIG_DFL)
        for inherited in (self._control, self._signals, self._signal_sender):
            inherited.close()
        os._exit(work(lines))

    def _report_deaths(self) -> None:
        while self._numbers:
            pid, status = os.waitpid(-1, os.WNOHANG)
            if not pid:
                return
            if pid in self._numbers:
                self._control.sendall(DEATH.pack(self._numbers.pop(pid), os.waitstatus_to_exitcode(status)))


@contextmanager
def _while_the_owner_lives() -> Iterator[None]:
    """Should the owner end during a long compilation, end too."""
    owner = os.getppid()

    def check(*_: object) -> None:
        if os.getppid() != owner:
            os._exit(0)

    signal.signal(signal.SIGALRM, check)
    signal.setitimer(signal.ITIMER_REAL, 1, 1)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)


def main(prepare: str, descriptor: str) -> None:
    with _while_the_owner_lives():
        pkgutil.resolve_name(prepare)()
    gc.freeze()  # or each worker's collector would touch, and so copy, every shared page
    with suppress(ConnectionError):
        _Template(socket.socket(fileno=int(descriptor))).serve()
    os.killpg(os.getpid(), signal.SIGKILL)  # it leads a group of its own, which holds the workers and nothing else


if __name__ == "__main__":
    main(*sys.argv[1:])
