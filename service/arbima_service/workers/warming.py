"""Compiles or loads all that a worker will need. Run as a module, it compiles the kernels in advance."""

import json
import os
import time

from arbima import warm_up
from arbima_service import cli, operations, rounds
from arbima_service.limits import Limits
from arbima_service.logs import configure_logs, logger
from arbima_service.schemas import batch, tables
from arbima_service.schemas.catalogue import OPERATIONS
from arbima_service.schemas.examples import EXAMPLES
from arbima_service.workers import pool

ALSO_USED = (cli, batch, rounds, tables, pool)  # imported here, or each new worker would import them again


class Progress:
    """Logs the first start's compilation at each tenth of the way."""

    def __init__(self) -> None:
        self._began = time.monotonic()
        self._tenths = 0

    def __call__(self, done: int, total: int) -> None:
        if not done:
            logger.info("First start: compiling the numerical kernels. Later starts are quick.")
        elif (tenths := 10 * done // total) > self._tenths:
            self._tenths = tenths
            logger.info("Compiled %d%% of the kernels in %.0f s.", 10 * tenths, time.monotonic() - self._began)


def prepare() -> None:
    """Makes this process ready to be a worker, or the template of all the workers."""
    configure_logs(style=os.environ.get("ARBIMA_LOG_FORMAT") or "auto")
    warm()


def warm() -> None:
    warm_up(Progress())
    # Real requests also reach whatever is imported or built on first use.
    for name, operation in OPERATIONS.items():
        operation.function()
        operations.run(name, json.dumps(EXAMPLES[name][0]).encode(), Limits(), seconds=600)


if __name__ == "__main__":
    configure_logs(style="plain")
    warm()
