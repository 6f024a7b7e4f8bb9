import inspect
import logging
import os

import pytest
from hypothesis import HealthCheck, is_hypothesis_test, settings

settings.register_profile(
    "seeded", derandomize=True, max_examples=60, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")

# A test is slow if Hypothesis drives it, if it is in one of these modules, or if it uses one of these names: as a
# fixture or a parameter, in its own code, or in a helper that it calls. Any other can be given @pytest.mark.slow.
SLOW_MODULES = {
    "tests.classroom.test_cheating",
    "tests.classroom.test_interruptions",
    "tests.classroom.test_random_weeks",
    "tests.marking.test_growth",
    "tests.reading.test_hostile_cells",
    "tests.system.test_pool",
}
BROWSER = {"browser"}
OTHER_PROCESSES = {"subprocess", "grade", "assign", "Class", "folder", "desk"}  # grading starts workers
PDF_ENGINE = {"engine", "pdf_pages"}
SIMULATED_STUDENTS = {"simulate_student"}
SLOW_NAMES = BROWSER | OTHER_PROCESSES | PDF_ENGINE | SIMULATED_STUDENTS


def names_in(code):
    names = set(code.co_names)
    for inner in filter(inspect.iscode, code.co_consts):
        names |= names_in(inner)
    return names


def names_used_by(test):
    """The global names and attributes in a test's code, and in that of the tests' helpers that it reaches."""
    names, functions = set(), [test]
    while functions:
        function = inspect.unwrap(functions.pop())
        for name in names_in(function.__code__) - names:
            names.add(name)
            helper = function.__globals__.get(name)
            if inspect.isfunction(helper) and helper.__module__.startswith("tests."):
                functions.append(helper)
    return names


@pytest.hookimpl(tryfirst=True)  # before -m selects
def pytest_collection_modifyitems(items):
    for item in items:
        names = names_used_by(item.function) | set(item.fixturenames)
        if is_hypothesis_test(item.function) or item.module.__name__ in SLOW_MODULES or names & SLOW_NAMES:
            item.add_marker(pytest.mark.slow)


@pytest.fixture(autouse=True, scope="session")
def runs_kept_apart(tmp_path_factory):
    """From those of the user who runs the tests."""
    os.environ["LABREPORT_SHARE_HOST"] = "127.0.0.1"  # the desk's button would otherwise listen on every network
    os.environ["LABREPORT_DATA"] = str(tmp_path_factory.mktemp("data"))


@pytest.fixture(autouse=True)
def no_stray_log_lines(caplog):
    """WeasyPrint only logs what it cannot draw."""
    yield
    assert [record.getMessage() for record in caplog.get_records("call") if record.levelno >= logging.WARNING] == []
