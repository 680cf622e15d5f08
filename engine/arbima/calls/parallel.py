"""Many jobs on all cores, or on a Dask cluster. A job that fails, or kills its process, spoils no other."""

import math
import multiprocessing
import pickle
import warnings
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import Future
from contextlib import closing
from functools import lru_cache, partial
from importlib import import_module
from queue import Empty, SimpleQueue
from typing import Any, TypeAlias

from arbima.model.errors import ArbimaError
from arbima_workers import blocking, system, turns
from arbima_workers.cores import available_cores
from arbima_workers.failures import Failure, WorkerLostError

Work: TypeAlias = Callable[[Any], Any]
_Done: TypeAlias = Generator[tuple[int, Any]]

PREPARE = f"{__name__}:prepare"
_CHUNKS_A_THREAD = 16  # enough for Dask's workers to end together, and for the progress to move
_LARGEST_CHUNK = 32
_PROBE_SECONDS = 1
_GUARD = 'Here each one imports your script, so put the script\'s code under `if __name__ == "__main__":`'


def run_all(work: Work, jobs: Sequence[Any], workers: int | None, client: Any) -> _Done:
    """Yields each job's number, and its result or its ArbimaError, as they end. `work` and the jobs must pickle."""
    left = dict(enumerate(jobs))
    if client is not None:
        with closing(_on_cluster(work, jobs, client)) as results:
            for number, outcome in results:
                del left[number]
                yield number, outcome
        if left:
            message = f"The Dask cluster was lost. The last {len(left):,} of {len(jobs):,} series run on this machine."
            warnings.warn(message, RuntimeWarning, stacklevel=3)
    yield from _on_this_machine(work, left, workers)


def prepare() -> None:
    """Loads what the jobs need, once for all the workers."""
    import_module("arbima.floating.warmup").warm_up()
    for module in ("calls.many.forecasts", "operations.auto_forecast", "operations.fit", "operations.forecast"):
        import_module(f"arbima.{module}")


def _on_this_machine(work: Work, jobs: dict[int, Any], workers: int | None) -> Iterator[tuple[int, Any]]:
    workers = min(workers or available_cores(), len(jobs))
    if workers <= 1 or multiprocessing.current_process().daemon:  # a daemon is one of another pool's workers
        for number, job in jobs.items():
            yield number, _attempt(work, job)
        return
    packed_work = pickle.dumps(work)
    batch = turns.Work(list(jobs), lambda number: _call(packed_work, jobs[number]), math.inf)
    try:
        with closing(blocking.run_all(batch, workers, PREPARE)) as results:
            for number, outcome in results:
                died = isinstance(outcome, Failure)
                yield number, _failure("Its process died, perhaps for want of memory") if died else outcome
    except WorkerLostError:
        advice = "Their own error is printed above. Mend that" if system.CAN_FORK else _GUARD
        detail = f"The worker processes could not start. {advice}, or pass workers=1."
        raise ArbimaError("workers_failed", detail) from None


def _call(packed_work: bytes, job: Any) -> Callable[[], Any]:
    """Each job is pickled by itself, so that one that cannot cross to a worker fails alone."""
    try:
        packed_job = pickle.dumps(job)
    except Exception as error:
        return partial(_failure, f"Its data cannot be sent to a worker ({type(error).__name__}: {error})")
    return partial(_attempt, _unpack_and_run, (packed_work, packed_job))


def _unpack_and_run(packed: tuple[bytes, bytes]) -> Any:
    packed_work, packed_job = packed
    return _unpack_work(packed_work)(pickle.loads(packed_job))


_unpack_work = lru_cache(maxsize=1)(pickle.loads)


def _on_cluster(work: Work, jobs: Sequence[Any], client: Any) -> _Done:
    """Yields what the cluster finishes, and ends early if the cluster is lost."""
    if client.status != "running":
        raise ArbimaError("cluster_unavailable", f"The Dask client is {client.status}. Connect anew, or pass none.")
    chunks: dict[Future[list[Any]], range] = {}
    try:
        _submit(work, jobs, client, chunks)
        for future in _as_they_end(list(chunks), client):
            numbers = chunks.pop(future)
            if future.cancelled() or isinstance(error := future.exception(), OSError):
                continue
            if error is None:
                yield from zip(numbers, future.result(), strict=True)
            else:
                lost = _failure(f"Its worker failed ({type(error).__name__}: {error})")
                yield from ((number, lost) for number in numbers)
    finally:
        for future in chunks:
            future.cancel()


def _submit(work: Work, jobs: Sequence[Any], client: Any, chunks: dict[Future[list[Any]], range]) -> None:
    """Adds to `chunks` the future of each chunk, with the numbers of its jobs, for as long as the cluster stands."""
    try:
        threads = max(1, sum(client.nthreads().values()))
        size = max(1, min(_LARGEST_CHUNK, len(jobs) // (threads * _CHUNKS_A_THREAD)))
        executor = client.get_executor(pure=False)
        for first in range(0, len(jobs), size):
            chunk = jobs[first : first + size]
            chunks[executor.submit(_run_chunk, work, chunk)] = range(first, first + len(chunk))
    except Exception as error:
        if client.status == "running" and not isinstance(error, OSError):
            raise


def _as_they_end(futures: list[Future[list[Any]]], client: Any) -> Iterator[Future[list[Any]]]:
    """Dask may leave a future waiting for ever when its scheduler has gone, so the client is watched too."""
    ended: SimpleQueue[Future[list[Any]]] = SimpleQueue()
    for future in futures:
        future.add_done_callback(ended.put)
    waiting = len(futures)
    while waiting:
        try:
            yield ended.get(timeout=_PROBE_SECONDS)
            waiting -= 1
        except Empty:
            if client.status != "running":
                return


def _run_chunk(work: Work, jobs: Sequence[Any]) -> list[Any]:
    return [_attempt(work, job) for job in jobs]


def _attempt(work: Work, job: Any) -> Any:
    try:
        return work(job)
    except ArbimaError as error:
        return error.with_traceback(None)
    except Exception as error:
        return _failure(f"The computation broke down ({type(error).__name__}: {error})")


def _failure(what: str) -> ArbimaError:
    return ArbimaError("computation_failed", f"{what}. Try this series by itself.")
