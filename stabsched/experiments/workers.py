"""Where rows are computed: in this process, in local processes, on Dask, or on any Executor."""

from __future__ import annotations

import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import Executor, Future, ProcessPoolExecutor, as_completed
from contextlib import ExitStack, contextmanager
from types import ModuleType
from typing import Any, TypeVar

from ..model.errors import InputError

T = TypeVar("T")
CONNECT_SECONDS = 10


def results(
    work: Callable[[Any], T], tasks: Sequence[Any], workers: int | None, executor: Any, scheduler: str | None
) -> Generator[T, None, None]:
    """``work(task)`` for each task, in the order in which they finish. Closing it cancels the rest."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    count = min(workers or cores, len(tasks))
    with ExitStack() as stack:
        if scheduler is not None:
            executor = stack.enter_context(_client(scheduler))
        if hasattr(executor, "get_executor"):
            # Dask would otherwise answer a task that it has seen before with the old timing.
            executor = executor.get_executor(pure=False)
        if executor is None and count <= 1:
            yield from map(work, tasks)
            return
        futures: list[Future[T]] = []
        stack.callback(lambda: [future.cancel() for future in futures])
        if executor is None:
            executor = stack.enter_context(_processes(count))
            with _without_main():
                futures.extend(executor.submit(work, task) for task in tasks)
        else:
            futures.extend(executor.submit(work, task) for task in tasks)
        yield from (future.result() for future in as_completed(futures))


def _client(address: str) -> Any:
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


def _tie_to(lifeline: Any) -> None:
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
