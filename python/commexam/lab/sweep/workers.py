"""Where a sweep runs: in this process, a process for each core, or a Dask cluster."""

import multiprocessing
import os
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, CancelledError, Future, ProcessPoolExecutor
from contextlib import AbstractContextManager, ExitStack, contextmanager, nullcontext
from typing import Any, NamedTuple

from ... import _checks as check
from .work import Task, perform

_CONNECT_SECONDS = 10
_IDLE_SECONDS = 60  # for which a cluster may be without workers


class Workers(NamedTuple):
    submit: Callable[[Task], Future]
    #: How many tasks to keep under way.
    capacity: Callable[[], int]
    #: The length of a task: long against the cost of sending it, and short against an interrupt.
    seconds: float


def worker_pool(workers: int | None, scheduler: Any) -> AbstractContextManager[Workers]:
    if scheduler is not None:
        if workers is not None:
            raise ValueError("give workers or scheduler, not both")
        return _cluster(scheduler)
    count = _cores() if workers is None else check.integer("workers", workers, 1, 1024)
    return (
        _processes(count) if count > 1 else nullcontext(Workers(_in_this_process, lambda: 1, 0.1))
    )


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1


def _in_this_process(task: Task) -> Future:
    future: Future = Future()
    future.set_result(perform(task))
    return future


@contextmanager
def _processes(count: int) -> Iterator[Workers]:
    # Forked workers start at once, with the kernels loaded.
    context = multiprocessing.get_context("fork" if sys.platform == "linux" else None)
    if context.get_start_method() == "fork":
        pool: Any = ProcessPoolExecutor(count, context, _start_worker)
        stop: dict[str, bool] = {"cancel_futures": True}
    else:  # Unlike spawned workers, loky's do not run the script again, so it needs no guard.
        import loky
        from loky.backend.context import LokyContext

        pool = loky.ProcessPoolExecutor(count, context=LokyContext(), initializer=_start_worker)
        stop = {"kill_workers": True}
    try:
        pool.submit(int).result()  # forks before a progress bar starts its thread
        yield Workers(lambda task: pool.submit(perform, task), lambda: 2 * count, 0.1)
    except BrokenExecutor:
        raise OSError("a worker process died, perhaps for lack of memory") from None
    finally:
        pool.shutdown(**stop)


def _start_worker() -> None:
    """A worker leaves interrupts to its parent, and never outlives it."""

    def follow_parent() -> None:
        parent = os.getppid()
        while os.getppid() == parent:
            time.sleep(0.5)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    threading.Thread(target=follow_parent, daemon=True).start()


@contextmanager
def _cluster(scheduler: Any) -> Iterator[Workers]:
    """Dask gives the tasks of a lost worker to another."""
    try:
        from distributed import Client
    except ImportError:
        raise OSError("a scheduler needs Dask: pip install 'gr-commexam[dask]'") from None

    with ExitStack() as stack:
        client = scheduler
        if not isinstance(client, Client):
            client = stack.enter_context(
                Client(client, timeout=_CONNECT_SECONDS, set_as_default=False)
            )
        executor, size = client.get_executor(pure=False), _ClusterSize(client)
        stack.callback(executor.shutdown, wait=False)
        try:
            yield Workers(lambda task: executor.submit(perform, task), size.capacity, 0.5)
        except CancelledError:
            raise OSError("the Dask scheduler has gone, or has cancelled the work") from None


class _ClusterSize:
    """Follows the size of a cluster."""

    def __init__(self, client: Any) -> None:
        self._client, self._threads = client, 0
        self._asked, self._had_workers = -float("inf"), time.monotonic()

    def capacity(self) -> int:
        now = time.monotonic()
        if now > self._asked + 1:
            if self._client.status != "running":
                raise CancelledError
            self._threads, self._asked = sum(self._client.nthreads().values()), now
        if self._threads:
            self._had_workers = now
        elif now > self._had_workers + _IDLE_SECONDS:
            raise OSError(f"the Dask scheduler has had no workers for {_IDLE_SECONDS} seconds")
        return 2 * self._threads
