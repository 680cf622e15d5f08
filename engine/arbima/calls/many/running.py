"""Where the jobs of one call run, and how their progress shows."""

from collections.abc import Callable, Sequence
from typing import Any, TypeAlias

from arbima.calls.parallel import Work, run_all
from arbima.calls.types import Client
from arbima.display.progress import Bar, is_watched
from arbima.model.errors import require
from arbima.model.inputs.conform import conformed, shown

Progress: TypeAlias = Callable[[int, int], object]  # of the counts of the series done and of all

_ALL_CORES = -1  # as scikit-learn has it


class Runner:
    def __init__(self, workers: int | None, client: Client | None, progress: bool | Progress | None) -> None:
        workers = conformed(workers, int | None, "workers")
        self._workers = None if workers == _ALL_CORES else workers
        require(self._workers is None or self._workers > 0, "workers is 1 or more, or None for all the cores.")
        require(client is None or hasattr(client, "get_executor"), f"client takes a Dask Client, not {shown(client)}.")
        self._client = client
        self._progress = progress if callable(progress) else conformed(progress, bool | None, "progress")

    def run(self, work: Work, jobs: Sequence[Any], label: str = "Series") -> list[Any]:
        """Returns each job's result, or its ArbimaError, in the order of the jobs."""
        report = self._reporter(label)
        outcomes: list[Any] = [None] * len(jobs)
        report(0, len(jobs))
        for done, (number, outcome) in enumerate(run_all(work, jobs, self._workers, self._client), 1):
            outcomes[number] = outcome
            report(done, len(jobs))
        return outcomes

    def _reporter(self, label: str) -> Progress:
        if callable(self._progress):
            return self._progress
        wanted = is_watched() if self._progress is None else self._progress
        return Bar(label) if wanted else lambda done, total: None
