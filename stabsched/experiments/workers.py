"""Where rows are computed: in this process, in local processes, on Dask, or on any Executor."""

from __future__ import annotations

import logging
import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import (
    BrokenExecutor,
    CancelledError,
    Executor,
    Future,
    ProcessPoolExecutor,
    as_completed,
)
from contextlib import ExitStack, contextmanager
from multiprocessing.connection import Connection
from types import ModuleType
from typing import TYPE_CHECKING, TypeVar

from ..model.errors import InputError

if TYPE_CHECKING:
    from distributed import Client

Task = TypeVar("Task")
Result = TypeVar("Result")
CONNECT_SECONDS = 10
MOST_ON_WINDOWS = 61  # processes in one pool: Windows cannot wait for more
RESUME = "Run it again; an output file keeps the rows that are done."


def results(
    work: Callable[[Task], Result],
    tasks: Sequence[Task],
    workers: int | None,
    executor: Executor | None,
    scheduler: str | None,
) -> Generator[Result, None, None]:
    """``work(task)`` for each task, in the order in which they finish. Closing it cancels the rest."""
    if scheduler is not None:
        with _without_dask_logs(), _connect(scheduler) as client:
            yield from _on_dask(client, work, tasks)
    elif hasattr(executor, "get_executor"):  # the caller's own Dask client
        yield from _on_dask(executor, work, tasks)
    elif executor is not None:
        yield from _on_executor(executor, work, tasks)
    elif (count := process_count(workers, len(tasks))) > 1:
        with _processes(count) as pool:
            yield from _on_executor(pool, work, tasks, starts_workers=True)
    else:
        yield from map(work, tasks)


def process_count(workers: int | None, tasks: int) -> int:
    """How many local processes to start: as many as asked for, or one a core, if that many can be used."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    count = min(workers or cores, tasks)
    return min(count, MOST_ON_WINDOWS) if sys.platform == "win32" else count


def _on_executor(
    executor: Executor, work: Callable[[Task], Result], tasks: Sequence[Task], starts_workers: bool = False
) -> Iterator[Result]:
    futures: list[Future[Result]] = []
    try:
        with ExitStack() as stack:
            if starts_workers:  # a pool starts them as it is given tasks
                stack.enter_context(_without_main())
                stack.enter_context(_interrupts_held())
            futures.extend(executor.submit(work, task) for task in tasks)
        yield from (future.result() for future in as_completed(futures))
    except BrokenExecutor:
        futures.clear()  # the pool is failing them all, and prints a traceback if one is cancelled meanwhile
        raise InputError(f"A worker ended abruptly, perhaps for lack of memory. {RESUME}") from None
    finally:
        for future in futures:
            future.cancel()


def _on_dask(client: Client, work: Callable[[Task], Result], tasks: Sequence[Task]) -> Iterator[Result]:
    import distributed

    futures, scheduler = [], getattr(client.scheduler, "address", "its address")
    try:
        # Without pure=False, Dask would answer a task that it has seen before with the old timing.
        futures = client.map(work, tasks, pure=False)
        yield from (future.result() for future in distributed.as_completed(futures, loop=client.loop))
    except distributed.KilledWorker:
        raise InputError(
            f"Dask's workers keep dying on one row, perhaps for lack of memory. {RESUME}"
        ) from None
    except Exception as error:
        if client.status == "running" and not isinstance(error, CancelledError | OSError):
            raise
        raise InputError(
            f"The Dask scheduler at {scheduler} was lost, or cancelled the run. {RESUME}"
        ) from None
    finally:
        for future in futures:
            future.release()  # the scheduler cancels a task that nobody waits for


def _connect(address: str) -> Client:
    try:
        from distributed import Client
    except ImportError:
        raise InputError("A scheduler needs Dask. Install it with: pip install distributed") from None
    try:
        return Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise InputError(
            f"No Dask scheduler answers at {address!r} ({error}). Give its address as tcp://host:port."
        ) from None


@contextmanager
def _without_dask_logs() -> Iterator[None]:
    """Dask's client logs a lost connection with tracebacks, where our error says it in a line."""

    def drop(record: logging.LogRecord) -> bool:
        return False

    with ExitStack() as stack:
        for logger in map(logging.getLogger, ("distributed.client", "distributed.batched")):
            logger.addFilter(drop)
            stack.callback(logger.removeFilter, drop)
        yield


@contextmanager
def _processes(count: int) -> Iterator[Executor]:
    """Workers that end when their lifeline closes: after the run, on an interrupt, or if we are killed."""
    context = multiprocessing.get_context("spawn")  # a fork would copy the locks of a notebook's threads
    lifeline, held = context.Pipe(duplex=False)
    pool = ProcessPoolExecutor(count, context, _tie_to, (lifeline,))
    with lifeline, held:
        try:
            yield pool
        except BaseException:
            held.close()
            raise
        finally:
            pool.shutdown(cancel_futures=True)


def _tie_to(lifeline: Connection) -> None:
    """In a new worker: leave Ctrl-C to the parent, and end as soon as the lifeline closes."""

    def watch() -> None:
        try:
            lifeline.poll(None)
        finally:
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()


@contextmanager
def _without_main() -> Iterator[None]:
    """Workers started here do not run the caller's script again, so it needs no ``__main__`` guard."""
    main, sys.modules["__main__"] = sys.modules["__main__"], ModuleType("__main__")
    try:
        yield
    finally:
        sys.modules["__main__"] = main


@contextmanager
def _interrupts_held() -> Iterator[None]:
    """Workers started here inherit a block on Ctrl-C, which protects them until `_tie_to` has run."""
    if not hasattr(signal, "pthread_sigmask"):  # Windows
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)
