"""Speed as ratios to baselines timed in the same run: python -m benchmarks.run

Needs Linux or macOS, for the memory figure.
"""

import compileall
import json
import os
import random
import statistics
import subprocess
import sys
import tempfile
import time
import urllib.parse
import urllib.request
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict
from functools import partial
from pathlib import Path
from typing import NamedTuple

import labreport
from labreport._forms.workbook import write_workbook
from labreport._reading.editable import draft_of
from sample_data.simulation import MISTAKES, measure, sheet_rows, simulate_student, workbook_bytes

from . import static_site

LABREPORT = [sys.executable, "-m", "labreport"]
BASELINE = [sys.executable, str(Path(__file__).with_name("baseline.py"))]
MOST_MEGABYTES, MOST_WAIT = 400, 10
_OPEN_WITH_PANDAS = """
import pathlib, sys, time, openpyxl, pandas
start = time.perf_counter()
for sheet in pathlib.Path(sys.argv[1]).iterdir():
    pandas.read_excel(sheet, engine="openpyxl")
print(time.perf_counter() - start)
"""


class Run(NamedTuple):
    seconds: float
    megabytes: float  # the peak of the largest process, workers included


def run(*command: str | Path) -> Run:
    start = time.perf_counter()
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(f"failed: {' '.join(map(str, command[:6]))}")
    return Run(time.perf_counter() - start, usage.ru_maxrss / (1024**2 if sys.platform == "darwin" else 1024))


def write_sheets(folder: Path, count: int, with_answers: bool) -> list[Path]:
    """For grading, groups of four share their readings and every other student makes a mistake."""
    folder.mkdir()
    chance = random.Random(count)
    for number in range(count):
        if number % 4 == 0 or not with_answers:
            found = measure(chance)
        student = simulate_student(chance, number, chance.choice(MISTAKES) if number % 2 else None, found)
        student.course = f"L{number // 4}"
        if not with_answers:
            student.answers, student.shows_steps = [], False
        (folder / f"{student.code}.xlsx").write_bytes(workbook_bytes(sheet_rows(student)))
    return sorted(folder.iterdir())


def copy_into_blank(sheet: Path) -> None:
    """The same content in the workbook of `labreport new`, with its styles, as a class hands it in."""
    readings = labreport.load(sheet)._readings
    sheet.write_bytes(write_workbook(readings.form, readings.lang, draft_of(readings)[0])[0])


def report(work: str, ours: float, baseline: float, target: float | None) -> bool:
    holds = target is None or ours / baseline <= target
    verdict = "" if target is None else f"{target}, {'met' if holds else 'NOT MET'}"
    print(f"| {work} | {ours:.2f} | {baseline:.2f} | {ours / baseline:.3f} | {verdict} |", flush=True)
    return holds


def render(source: Path, out: Path, engine: str) -> Run:
    return run(*LABREPORT, "render", source, "-o", out, "--engine", engine)


def one_sheet(sheet: Path, out: Path) -> Iterator[bool]:
    works: dict[str, tuple[float | None, Callable[[], Run]]] = {
        "baseline": (None, partial(run, *BASELINE, out, sheet)),
        "`render`, PlutoPrint": (0.3, partial(render, sheet, out / "one.pdf", "plutoprint")),
        "`render`, WeasyPrint": (0.7, partial(render, sheet, out / "one.pdf", "weasyprint")),
        "`compute`": (0.2, partial(run, *LABREPORT, "compute", sheet)),
        "`--help`": (0.08, partial(run, *LABREPORT, "--help")),
    }
    # Taken in turns, so that a slow moment of the machine hits all alike; the first round only warms caches.
    rounds = [{name: work().seconds for name, (_, work) in works.items()} for _ in range(22)][1:]
    median = {name: statistics.median(one[name] for one in rounds) for name in works}
    for name, (target, _) in works.items():
        if target:
            yield report(f"{name} (s)", median[name], median["baseline"], target)


def many_sheets(forty: list[Path], root: Path) -> Iterator[bool]:
    targets, folder = {"PlutoPrint": 0.07, "WeasyPrint": 0.4}, forty[0].parent
    before = {name: render(folder, root / "out", name.lower()).seconds for name in targets}
    obvious = run(*BASELINE, root / "out", *forty).seconds
    few = {name: (before[name] + render(folder, root / "out", name.lower()).seconds) / 2 for name in targets}
    write_sheets(root / "400", 400, with_answers=False)
    for name, target in targets.items():
        yield report(f"`render`, 40 sheets, {name} (s)", few[name], obvious, target)
        many = render(root / "400", root / "out", name.lower())
        yield report(f"400 sheets against 40, {name} (s a sheet)", many.seconds / 400, few[name] / 40, 1.1)
        yield report(f"400 sheets, {name}, largest process (MB)", many.megabytes, MOST_MEGABYTES, 1)


def grading(root: Path, count: int, options: list[str], target: float | None, in_blank: bool = False) -> Iterator[bool]:
    name = f"{count} {'filled-in blanks' if in_blank else 'bare sheets'}"
    folder, runs, openings = root / name, [], []
    for sheet in write_sheets(folder, count, with_answers=True):
        if in_blank:
            copy_into_blank(sheet)
    for turn in range(11):
        runs.append(run(*LABREPORT, "grade", folder, "-o", root / f"grades of {name} {turn}", *options))
        openings.append(float(subprocess.check_output([sys.executable, "-c", _OPEN_WITH_PANDAS, folder])))
    work, seconds = f"`{' '.join(['grade', *options])}`, {name}", statistics.median(one.seconds for one in runs)
    yield report(f"{work}, against pandas opening them (s)", seconds, statistics.median(openings), target)
    yield report(f"{work}, largest process (MB)", max(one.megabytes for one in runs), MOST_MEGABYTES, 1)


def issuing(root: Path) -> Iterator[bool]:
    """The sample's pipeline problem, with a statement for each student."""
    model, seconds = Path(__file__).parent.parent / "sample_data" / "assignment" / "model.xlsx", {}
    for count in (30, 300):
        students = (f"Minta {number};M{number:05d};{number // 4}" for number in range(count))
        (roster := root / f"roster of {count}.csv").write_text("\n".join(["Name;Code;Group", *students]))
        seconds[count] = run(*LABREPORT, "assign", model, "--roster", roster, "-o", root / f"issued {count}").seconds
    yield report("`assign`, 300 sheets against 30 (s a sheet)", seconds[300] / 300, seconds[30] / 30, 1.1)


def forty_students(forty: list[Path], out: Path) -> Iterator[bool]:
    """Each sends typed readings to the shared page at the same moment, on the loopback address."""

    def post(path: str, body: bytes, content_type: str) -> bytes:
        request = urllib.request.Request(f"{url}api/{path}", body, {"Content-Type": content_type})
        with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(request, timeout=120) as answer:
            return bytes(answer.read())

    def wait_for_pdf(body: bytes) -> float:
        assert post("document/pdf", body, "application/x-www-form-urlencoded").startswith(b"%PDF")
        return time.perf_counter() - start

    drafts = (json.dumps(asdict(draft_of(labreport.load(sheet)._readings)[0])) for sheet in forty)
    bodies = [urllib.parse.urlencode({"kind": "pipe-loss", "draft": draft}).encode() for draft in drafts]
    command, waits = [*LABREPORT, "serve", "--host", "127.0.0.1", "--port", "0", "--no-browser"], []
    with subprocess.Popen(command, stdout=subprocess.PIPE, encoding="utf-8") as server, ThreadPoolExecutor(40) as pool:
        try:
            assert server.stdout
            url = server.stdout.readline().strip()
            for _ in range(3):  # the first round meets the server as it starts
                start = time.perf_counter()
                waits.append(max(pool.map(wait_for_pdf, bodies)))
        finally:
            server.terminate()
    yield report("40 students at once, the longest wait, against its limit (s)", max(waits), MOST_WAIT, 1)
    yield report("the same, against one baseline protocol (s)", max(waits), run(*BASELINE, out, forty[0]).seconds, None)


def main() -> int:
    compileall.compile_dir(Path(labreport.__file__).parent, quiet=1)  # as an installed package is
    print("| Work | labreport | Baseline | Ratio | Target |\n|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as name:
        root = Path(name)
        forty = write_sheets(root / "40", 40, with_answers=False)
        held = [
            *one_sheet(forty[0], root / "out"),
            *forty_students(forty, root / "out"),
            *(report(*line, 1) for line in static_site.measure(root / "site")),
            *many_sheets(forty, root),
            *issuing(root),
            *grading(root, 1000, ["--no-pdf"], target=1.4),
            *grading(root, 1000, ["--no-pdf"], target=1, in_blank=True),
            *grading(root, 200, [], target=None),
        ]
    return 0 if all(held) else 1


if __name__ == "__main__":
    sys.exit(main())
