"""The student's requests wait for a worker process, so that each has a time limit and all cores are used."""

import atexit
import threading
from collections import deque
from typing import NamedTuple, Protocol

from werkzeug.exceptions import ServiceUnavailable

from labreport._spreadsheets.limits import MEGABYTE
from labreport._system.failures import Failure
from labreport._system.pool import core_count
from labreport._system.worker import Worker

from .order import Order
from .student_jobs import Answer, Job, carry_out


class Limits(NamedTuple):
    upload_bytes: int
    seconds: float  # for one request's work, and again for its wait
    waiting: int  # requests


LOCAL, SHARED = Limits(200 * MEGABYTE, 120, 80), Limits(10 * MEGABYTE, 20, 80)
IN_BROWSER = Limits(20 * MEGABYTE, 120, 0)  # the static site's
_MOST_WORKERS = 8


class WorkFailed(Exception):
    def __init__(self, failure: Failure) -> None:
        self.failure = failure


class Runner(Protocol):
    """What carries the students' requests out."""

    def __len__(self) -> int:
        """How many at once."""

    def run(self, job: Job, order: Order) -> Answer: ...

    def close(self) -> None: ...


class Workers:
    def __init__(self, limits: Limits, count: int | None = None) -> None:
        self._limits = limits
        self._all = [Worker(limits.seconds) for _ in range(count or min(core_count(), _MOST_WORKERS))]
        self._idle = [*self._all]
        self._line: deque[object] = deque()
        self._changed = threading.Condition()
        atexit.register(self.close)

    def __len__(self) -> int:
        return len(self._all)

    def run(self, job: Job, order: Order) -> Answer:
        worker = self._take()
        try:
            outcome = worker.run(carry_out, (job, order))
        finally:
            with self._changed:
                self._idle.append(worker)
                self._changed.notify_all()
        if isinstance(outcome, Failure):
            raise WorkFailed(outcome)
        if isinstance(outcome, Exception):
            raise outcome
        return outcome

    def _take(self) -> Worker:
        """First come, first served."""
        with self._changed:
            if len(self._line) >= self._limits.waiting + len(self._idle):
                raise ServiceUnavailable(retry_after=5)
            self._line.append(ticket := object())
            has_turn = self._changed.wait_for(lambda: self._idle and self._line[0] is ticket, self._limits.seconds)
            self._line.remove(ticket)
            self._changed.notify_all()
            if not has_turn:
                raise ServiceUnavailable(retry_after=5)
            return self._idle.pop()

    def close(self) -> None:
        for worker in self._all:
            worker.interrupt()
            worker.close()
