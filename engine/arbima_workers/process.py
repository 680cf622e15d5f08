"""One worker process as the pool sees it. Jobs travel on a socket of its own, so that its death breaks no other."""

import asyncio
import os
import signal
from contextlib import ExitStack, suppress
from dataclasses import dataclass
from typing import Any, cast

from arbima_workers import frames, system
from arbima_workers.failures import WorkerLostError
from arbima_workers.launch import Life, launch


@dataclass
class Process:
    reader: asyncio.StreamReader
    writer: asyncio.StreamWriter
    bell: asyncio.StreamReader
    bell_writer: asyncio.StreamWriter
    life: Life
    max_bytes: int | None
    pid: int | None = None
    rings_due: int = 0  # more than 1 after a turn that outlasted the doze

    @classmethod
    async def start(cls, prepare: str, max_bytes: int | None) -> "Process":
        lines, life = launch(prepare)
        with ExitStack() as on_failure:
            on_failure.callback(lines.bell.close)
            reader, writer = await asyncio.open_connection(sock=lines.jobs, limit=frames.PIECE)
            on_failure.callback(writer.close)
            bell, bell_writer = await asyncio.open_connection(sock=lines.bell)
            on_failure.pop_all()
        process = cls(reader, writer, bell, bell_writer, life, max_bytes)
        try:
            await process.send(max_bytes)
            process.pid, _ = await process.receive()
        except BaseException:
            process.kill()
            raise
        return process

    async def send(self, message: object) -> None:
        if self.life.done() or self.reader.at_eof():
            raise ConnectionResetError
        try:
            await frames.send(self.writer, message)
        except ConnectionError as error:
            raise await self._cause_of_death() or error from None

    async def receive(self) -> tuple[Any, int]:
        """A message and its size. Raises ConnectionError if the process died before it had read what was sent."""
        try:
            return await frames.receive(self.reader)
        except ConnectionError as error:
            raise await self._cause_of_death() or error from None
        except asyncio.IncompleteReadError:
            raise await self._cause_of_death() or WorkerLostError(f"exit code {self.life.result()}") from None

    async def doze(self, seconds: float) -> None:
        """Lets results gather in the socket until the worker rings for this turn, or dies, or `seconds` have passed."""
        transport = cast(asyncio.Transport, self.writer.transport)
        self.rings_due += 1
        if transport.is_closing():
            return
        transport.pause_reading()
        with suppress(TimeoutError, ConnectionError):
            async with asyncio.timeout(seconds):
                while self.rings_due and (rings := await self.bell.read(self.rings_due)):
                    self.rings_due -= len(rings)
        if not transport.is_closing():
            transport.resume_reading()

    def kill(self) -> None:
        if self.pid and not self.life.done():
            with suppress(OSError):
                os.kill(self.pid, system.KILL)
        self.writer.close()
        self.bell_writer.close()

    async def _cause_of_death(self) -> TimeoutError | MemoryError | None:
        """The error of the job's limit that ended the process, if one did."""
        code = await asyncio.to_thread(self.life.result)
        if code == system.EXPIRED and self.pid:
            return TimeoutError()
        # When an allocation fails, Rust, FLINT and GMP abort, and OpenBLAS exits with 1.
        if code == system.OUT_OF_MEMORY or (self.max_bytes and code in (-signal.SIGABRT, 1)):
            return MemoryError()
        return None
