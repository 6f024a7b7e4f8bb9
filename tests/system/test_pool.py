import os
import time

from labreport._system.pool import Failure, run_jobs


def unreliable_job(job):
    if job == "crash":
        os._exit(1)
    if job == "hang":
        time.sleep(600)
    print("a stray line")
    return 10 // job


def test_a_crash_a_hang_or_an_exception_takes_no_other_job_with_it():
    outcomes = dict(run_jobs(unreliable_job, [1, "crash", 2, "hang", 0, 5], timeout=8))
    assert [index for index in range(6) if isinstance(outcomes[index], Failure)] == [1, 3, 4]
    assert [outcomes[index] for index in (0, 2, 5)] == [10, 5, 2]
