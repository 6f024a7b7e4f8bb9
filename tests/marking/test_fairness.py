"""Whole simulated classes. `python -m tests.marking.test_fairness 2000` prints the same figures for a larger one."""

import random
import sys
import tempfile
from pathlib import Path

import labreport
from sample_data.simulation import measure, sheet_rows
from tests.helpers import as_csv, write
from tests.marking.students import SLIPS, guesser, student


def graded(students, folder):
    sheets = write(folder / "in", {f"{one.code}.csv": as_csv(sheet_rows(one)) for one in students})
    return labreport.grade([sheets], folder / "out", pdf=False)["submissions"]


def charged(submission):
    return [check for check in submission["checks"] if check["points"] < check["max_points"]]


def honest(count, folder):
    """How many lose a point, and how many are flagged. Groups of three share their readings."""
    chance = random.Random(11)
    groups = [measure(chance) for _ in range(count // 3 + 1)]
    found = graded([student(chance, number, found=groups[number // 3]) for number in range(count)], folder)
    return sum(bool(charged(one)) for one in found), sum(one["status"] != "graded" for one in found)


def slipping(count, folder):
    """The shares that are charged exactly once, and that are told one cause alone, and a false one."""
    chance, slips = random.Random(12), [[*SLIPS][number % len(SLIPS)] for number in range(count)]
    found = [charged(one) for one in graded([student(chance, *one) for one in enumerate(slips)], folder)]
    false = [
        any(len(check["causes"]) == 1 and check["causes"][0] not in SLIPS[slip] for check in checks)
        for slip, checks in zip(slips, found, strict=True)
    ]
    return sum(len(checks) == 1 for checks in found) / count, sum(false) / count


def guessing(count, folder):
    """The share of the answers that earn points."""
    chance = random.Random(13)
    checks = [check for one in graded([guesser(chance, n) for n in range(count)], folder) for check in one["checks"]]
    return sum(check["points"] > 0 for check in checks) / len(checks)


def test_honest_habits_cost_nothing_and_raise_no_flag(tmp_path):
    assert honest(200, tmp_path) == (0, 0)


def test_one_slip_costs_once_and_gets_no_false_cause(tmp_path):
    once, false = slipping(260, tmp_path)
    assert (once >= 0.95, false < 0.01) == (True, True)


def test_guessing_earns_little(tmp_path):
    assert guessing(50, tmp_path) < 0.1


if __name__ == "__main__":
    for figure in (honest, slipping, guessing):
        with tempfile.TemporaryDirectory() as scratch:
            print(figure.__name__, figure(int(sys.argv[1]), Path(scratch)))
