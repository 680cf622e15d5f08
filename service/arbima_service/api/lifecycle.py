"""uvicorn's server, with a word when it is ready and a deadline when it stops."""

import asyncio
import time
from collections.abc import Callable
from socket import socket
from types import FrameType

import uvicorn

from arbima_service.api.routes import Backend
from arbima_service.logs import logger

ECHO_SECONDS = 0.2  # `make` and `timeout` pass on a signal that their whole group got, so one may come twice
FAREWELL_SECONDS = 2  # for the last refusals to reach their callers


class Server(uvicorn.Server):
    """A signal gives the requests in flight `patience` seconds. A second one takes those away."""

    def __init__(self, config: uvicorn.Config, address: str, patience: float) -> None:
        super().__init__(config)
        self._address = address
        self._patience = patience
        self._signalled = 0.0
        self._deadline = 0.0

    @property
    def _backend(self) -> Backend:
        backend: Backend = self.lifespan.state["backend"]
        return backend

    async def main_loop(self) -> None:
        announcing = asyncio.create_task(self._announce())
        await super().main_loop()
        announcing.cancel()

    def handle_exit(self, sig: int, frame: FrameType | None) -> None:
        now = time.monotonic()
        if not self.should_exit:
            self.should_exit = True
            self._signalled = now
            self._deadline = now + self._patience
        elif now > self._signalled + ECHO_SECONDS:
            self._deadline = now

    async def shutdown(self, sockets: list[socket] | None = None) -> None:
        enforcing = asyncio.create_task(self._enforce_deadline())
        await super().shutdown(sockets)
        enforcing.cancel()

    async def _announce(self) -> None:
        pool = self._backend.pool.workers
        await pool.started()
        if pool.warm:
            plain = "Ready. Open {url}/ for the workbench, or {url}/docs for the API. Ctrl-C stops the service."
            logger.info("Ready.", extra={"fields": {"workers": pool.ready, "url": self._address}, "plain": plain})

    async def _enforce_deadline(self) -> None:
        if self.server_state.tasks:
            logger.info("Stopping. The requests in flight have %g s; a second signal ends them now.", self._patience)
        await _until(lambda: time.monotonic() > self._deadline)
        logger.warning("The time to stop is up. Requests that are cut short: %d.", len(self.server_state.tasks))
        closing = asyncio.create_task(self._backend.close())
        await asyncio.sleep(FAREWELL_SECONDS)
        for connection in list(self.server_state.connections):
            connection.transport.abort()  # close() would wait for a caller who has stopped reading
        await closing


async def _until(condition: Callable[[], bool]) -> None:
    while not condition():
        await asyncio.sleep(0.1)
