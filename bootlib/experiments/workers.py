"""Run tasks on threads, or on any executor, and hand back their results in order.

Threads are the default. NumPy releases the interpreter's lock, and unlike processes they need no
start-up, no pickling and no `if __name__ == "__main__"`, on any platform.
"""

import os
import threading
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import CancelledError, Executor, Future, ThreadPoolExecutor
from contextlib import contextmanager
from functools import cache
from typing import Any

import numpy as np
from threadpoolctl import ThreadpoolController

from bootlib import arguments
from bootlib.data import Array

Task = Callable[[], Array]

MAX_WORKERS = 1024
AHEAD = 1024  # tasks handed to an executor of unknown size before any result is awaited

_thread = threading.local()


def stop_if_cancelled() -> None:
    """Let one of our own threads abandon its task after an interrupt."""
    if hasattr(_thread, "cancelled") and _thread.cancelled.is_set():
        raise CancelledError


def checked(workers: Any) -> int | Executor:
    """A number of threads, or an executor. None and -1 mean every core this process may use."""
    if hasattr(workers, "get_executor"):  # a Dask client
        return workers.get_executor()
    if hasattr(workers, "submit"):
        return workers
    if workers is None or (isinstance(workers, int) and workers == -1):
        allowed = getattr(os, "sched_getaffinity", None)
        return len(allowed(0)) if allowed else os.cpu_count() or 1
    return arguments.count("workers", workers, most=MAX_WORKERS)


def results(tasks: Iterable[Task], workers: int | Executor) -> Generator[Array, None, None]:
    """Each task's result, in the order of the tasks."""
    if not isinstance(workers, int):
        yield from _in_order(tasks, workers, AHEAD)
    elif workers == 1:
        yield from map(_run, tasks)
    else:
        cancelled = threading.Event()
        start = (_thread, "cancelled", cancelled)
        with ThreadPoolExecutor(workers, "bootlib", setattr, start) as pool:
            try:
                yield from _in_order(tasks, pool, 4 * workers)
            finally:
                cancelled.set()


def _in_order(tasks: Iterable[Task], executor: Executor, ahead: int) -> Iterator[Array]:
    waiting: deque[Future[Array]] = deque()
    try:
        for task in tasks:
            waiting.append(executor.submit(_run, task))
            if len(waiting) >= ahead:
                yield waiting.popleft().result()
        while waiting:
            yield waiting.popleft().result()
    finally:
        for future in waiting:
            future.cancel()


def _run(task: Task) -> Array:
    # NumPy copies a broadcast operand whose rows are shorter than its buffer, at twice the cost.
    usual = np.setbufsize(128)
    try:
        with _blas.one_thread():
            return task()
    finally:
        np.setbufsize(usual)


class _Blas:
    """The tasks fill the cores, and BLAS's own threads would only fight them, or round otherwise.

    The limit holds for the whole process, so the first task in sets it and the last out lifts it.
    """

    def __init__(self) -> None:
        self._lock, self._users = threading.Lock(), 0
        self._controller = cache(ThreadpoolController)

    @contextmanager
    def one_thread(self) -> Iterator[None]:
        with self._lock:
            if not self._users:
                self._limit = self._controller().limit(limits=1, user_api="blas")
            self._users += 1
        try:
            yield
        finally:
            with self._lock:
                self._users -= 1
                if not self._users:
                    self._limit.restore_original_limits()


_blas = _Blas()
