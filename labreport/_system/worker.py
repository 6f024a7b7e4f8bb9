"""A process for jobs that may hang or crash, without taking other jobs with them.

Workers are fresh interpreters, not forks: WeasyPrint does not survive a fork, and a user's
script needs no `__main__` guard.
"""

import contextlib
import gc
import importlib
import io
import os
import pickle
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

Job = TypeVar("Job")
Done = TypeVar("Done")

TIMEOUT = 120.0  # seconds for one job
_JOBS_PER_FULL_SWEEP = 50
_JOBS_PER_LARGE_WORKER = 150  # WeasyPrint's memory creeps up, so a worker that has loaded it is replaced


class Failure(NamedTuple):
    """The job raised, or its worker died or hung."""

    reason: str
    timed_out: bool = False


class Worker:
    """One process, started when it is first needed and again after it has died or worn out."""

    def __init__(self, timeout: float = TIMEOUT) -> None:
        self._timeout = timeout
        self._process: subprocess.Popen[bytes] | None = None
        self._timed_out = self.stopped = False
        self._deadline = 0.0
        # The worker's temporary files are ours to remove, as it is killed rather than asked to stop.
        self._scratch = tempfile.TemporaryDirectory(prefix="labreport-", ignore_cleanup_errors=True)

    def start(self, module: str) -> None:
        """Ahead of its first job, importing what that will need."""
        with contextlib.suppress(OSError):  # the job tries again, and reports it
            self._process = _start(self._scratch.name, module)

    def run(self, function: Callable[[Job], Done], job: Job) -> Done | Failure:
        (outcome,) = self._until_worn(function, [job])
        return outcome

    def run_all(self, function: Callable[[Job], Done], jobs: Sequence[Job]) -> Iterator[Done | Failure]:
        """Sent together, as waiting for each next job would take a short one's time again. Each has its own limit."""
        done = 0
        while done < len(jobs) and not self.stopped:
            for outcome in self._until_worn(function, jobs[done:]):
                done += 1
                yield outcome

    def _until_worn(self, function: Callable[[Job], Done], jobs: Sequence[Job]) -> Iterator[Done | Failure]:
        """The outcomes of as many jobs as one process gets through, and of one at least."""
        is_over, is_worn = threading.Event(), False
        self._deadline, self._timed_out = time.monotonic() + self._timeout, False
        threading.Thread(target=self._watch, args=(is_over,), daemon=True).start()
        try:
            process = self._process = self._process or _start(self._scratch.name)
            assert process.stdin and process.stdout
            process.stdin.write(pickle.dumps((function, jobs)))
            process.stdin.flush()
            for _ in jobs:
                outcome, is_worn = pickle.load(process.stdout)
                self._deadline = time.monotonic() + self._timeout
                yield outcome
                if is_worn or self._timed_out or self.stopped:
                    break
        except Exception as error:  # whatever a dying process leaves in the pipe
            died, is_worn = f"the worker stopped ({type(error).__name__})", True
            yield Failure(f"no answer within {self._timeout:g} s" if self._timed_out else died, self._timed_out)
        finally:
            is_over.set()
        if is_worn or self._timed_out:
            self._end_process()

    def _watch(self, is_over: threading.Event) -> None:
        while not is_over.wait(self._deadline - time.monotonic()):
            if time.monotonic() >= self._deadline:
                self._timed_out = True
                self._kill()
                return

    def _kill(self) -> None:
        if process := self._process:
            process.kill()

    def _end_process(self) -> None:
        if process := self._process:
            with contextlib.suppress(OSError), process:
                process.kill()
            self._process = None

    def interrupt(self) -> None:
        """May be called from another thread than the one in `run`."""
        self.stopped = True
        self._kill()

    def close(self) -> None:
        self._end_process()
        self._scratch.cleanup()


def _start(scratch: str, *modules: str) -> "subprocess.Popen[bytes]":
    path = os.pathsep.join(entry or str(Path.cwd()) for entry in sys.path)
    return subprocess.Popen(
        # -P keeps the current folder, which may hold students' files, out of the import path.
        [sys.executable, "-P", "-c", "from labreport._system.worker import serve; serve()", *modules],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        env={**os.environ, "PYTHONPATH": path, "TMPDIR": scratch, "OPENBLAS_NUM_THREADS": "1"},
    )


def serve() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to handle
    requests, answers = io.BufferedReader(io.FileIO(0)), os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # a stray print must not end up among the answers
    # Page layout makes many small objects; sweeping them once between jobs is much cheaper than all along.
    gc.disable()
    for module in sys.argv[1:]:
        importlib.import_module(module)
    heavy_jobs = 0
    for done, (function, job) in enumerate(_requested(requests), 1):
        try:
            outcome = function(job)
        except Exception as error:
            outcome = Failure(f"{type(error).__name__}: {error}")
        heavy_jobs += "weasyprint" in sys.modules
        is_worn = heavy_jobs >= _JOBS_PER_LARGE_WORKER
        answers.write(pickle.dumps((outcome, is_worn)))
        answers.flush()
        if is_worn:
            return  # before it starts a job in which it would be killed
        if done == 1:
            gc.freeze()  # the libraries are loaded by now, and need no sweeping
        else:
            gc.collect(generation=0 if done % _JOBS_PER_FULL_SWEEP else 2)


def _requested(requests: "io.BufferedReader[io.FileIO]") -> Iterator[tuple[Callable[[Any], object], object]]:
    while requests.peek(1):
        function, jobs = pickle.load(requests)
        yield from ((function, job) for job in jobs)
