"""Jobs on all cores."""

import contextlib
import os
import queue
import threading
from collections.abc import Callable, Generator, Iterator, Sequence
from functools import partial
from typing import Any, cast

from .worker import TIMEOUT, Done, Failure, Job, Worker

_LARGEST_BATCH = 25

_Finished = queue.SimpleQueue[tuple[int, Any]]


def core_count() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Pool:
    """A worker for each core, for one round of jobs after another. A round that is left early stops them for good."""

    def __init__(self, timeout: float = TIMEOUT) -> None:
        self._timeout, self._is_stopped = timeout, False
        self._workers: list[Worker] = []
        self._threads: list[threading.Thread] = []

    def start_one(self, module: str) -> None:
        """A worker imports what its jobs need while this process does the same."""
        self._workers.append(Worker(self._timeout))
        self._workers[-1].start(module)

    def run(
        self, function: Callable[[Job], Done], jobs: Sequence[Job]
    ) -> Generator[tuple[int, Done | Failure], None, None]:
        """The index and the outcome of each job as it finishes."""
        try:
            finished = self._begin(function, jobs)
            for _ in jobs:
                yield _next_finished(finished)
        except BaseException:
            self.close()
            raise

    def meanwhile(self, function: Callable[[Job], Done], job: Job) -> Callable[[], Done]:
        """A round of one job, and the way to wait for it. What no worker can do is done in this process then."""
        if self._is_stopped:
            return partial(function, job)
        finished = self._begin(function, [job])

        def wait() -> Done:
            _, outcome = _next_finished(finished)
            return function(job) if isinstance(outcome, Failure) else cast(Done, outcome)

        return wait

    def renew(self) -> None:
        """The next round gets new processes, so that the files which these hold open are let go."""
        self._wait_for_round()
        self._close_workers()

    def close(self) -> None:
        self._is_stopped = True
        for worker in self._workers:
            worker.interrupt()
        for thread in self._threads:
            thread.join(5)
        self._close_workers()

    def _wait_for_round(self) -> None:
        for thread in self._threads:
            thread.join()

    def _close_workers(self) -> None:
        while self._workers:
            self._workers.pop().close()

    def _begin(self, function: Callable[[Job], Done], jobs: Sequence[Job]) -> _Finished:
        assert not self._is_stopped
        self._wait_for_round()
        count, finished = min(core_count(), len(jobs)), _Finished()
        self._workers += [Worker(self._timeout) for _ in range(count - len(self._workers))]
        waiting: queue.SimpleQueue[range] = queue.SimpleQueue()
        for batch in _batches(len(jobs), count):
            waiting.put(batch)

        def feed(worker: Worker) -> None:
            with contextlib.suppress(queue.Empty):
                while not worker.stopped:
                    batch = waiting.get_nowait()
                    outcomes = worker.run_all(function, [jobs[one] for one in batch])
                    for numbered in enumerate(outcomes, batch.start):
                        finished.put(numbered)

        self._threads = []
        for worker in self._workers[:count]:
            thread = threading.Thread(target=feed, args=(worker,), daemon=True)
            thread.start()
            self._threads.append(thread)
        return finished


def _batches(jobs: int, workers: int) -> Iterator[range]:
    """Ever smaller, so that the workers finish together."""
    start = 0
    while start < jobs:
        size = min((jobs - start) // (4 * workers) + 1, _LARGEST_BATCH)
        yield range(start, start + size)
        start += size


def _next_finished(finished: _Finished) -> tuple[int, Any]:
    while True:  # short waits, because on Windows an endless one cannot be interrupted
        with contextlib.suppress(queue.Empty):
            return finished.get(timeout=0.2)
