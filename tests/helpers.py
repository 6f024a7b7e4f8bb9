import contextlib
import csv
import io
import os
import random
import re
import subprocess
import sys
import zipfile
from pathlib import Path

import openpyxl
import pypdf
import pytest

import labreport
from sample_data.simulation import Student, measure, sheet_rows, workbook_bytes

ROOT = Path(__file__).parent.parent
SAMPLES, DATA, FIXTURES = ROOT / "sample_data", ROOT / "tests" / "data", ROOT / "tests" / "fixtures"
FIRST_KINDS = ("pipe-loss", "heat-exchanger", "pipeline", "corrugated", "economic-diameter")
KINDS = (*FIRST_KINDS, "fitting-losses", "flow-meter", "pump-curve")
MEASUREMENT = measure(random.Random(1))
xlsx = workbook_bytes


def as_first_released(kind):
    return FIXTURES / ("1.0" if kind in FIRST_KINDS else "lab-files") / f"{kind}.xlsx"


def form_rows(**cells):
    """A pipe-loss sheet in the handout's layout, with some cells changed: form_rows(C15=None)."""
    return changed(sheet_rows(Student("Minta Anna", "MINTA1", MEASUREMENT, 3)), **cells)


def changed(rows, **cells):
    rows = [list(row) for row in rows]
    for address, value in cells.items():
        row, column = openpyxl.utils.cell.coordinate_to_tuple(address)
        rows += [[] for _ in range(row - len(rows))]
        rows[row - 1] += [None] * (column - len(rows[row - 1]))
        rows[row - 1][column - 1] = value
    return rows


def rows_of(data):
    return [list(row) for row in openpyxl.load_workbook(io.BytesIO(data)).worksheets[0].iter_rows(values_only=True)]


def as_csv(rows, separator=";", mark=",", encoding="utf-8"):
    def text(value):
        return repr(value).replace(".", mark) if isinstance(value, float) else "" if value is None else str(value)

    out = io.StringIO()
    csv.writer(out, delimiter=separator).writerows(map(text, row) for row in rows)
    return out.getvalue().encode(encoding, "replace")


def evaluated(source, **options):
    return labreport.evaluate(labreport.load(xlsx(source) if isinstance(source, list) else source, **options))


def compute(source, **options):
    return evaluated(source, **options).data()


def numbers(data):
    """Every number of a result, in order."""
    if isinstance(data, dict):
        return [
            number
            for key, value in data.items()
            if key not in ("warnings", "assumptions", "ignored", "own_answers", "uncertainty")
            for number in numbers(value)
        ]
    if isinstance(data, list):
        return [number for value in data for number in numbers(value)]
    return [data] if isinstance(data, float) else []


def assert_same_result(got, expected):
    assert numbers(got) == pytest.approx(numbers(expected), rel=1e-6)


def warned(data):
    return [(warning["code"], warning["cell"] and warning["cell"].partition("!")[2]) for warning in data["warnings"]]


def protocol_text(source, **options):
    html = labreport.render(evaluated(source, **{"lang": "en"} | options), format="html").data.decode()
    return " ".join(re.sub(r"<style.*?</style>|<[^>]+>", "", html, flags=re.S).replace("&nbsp;", " ").split())


def refusal(source, **options):
    with pytest.raises(labreport.SheetError) as caught:
        compute(source, **options)
    return [(problem.code, problem.cell and problem.cell.partition("!")[2]) for problem in caught.value.problems]


def pdf_pages(data):
    return [" ".join(page.extract_text().split()) for page in pypdf.PdfReader(io.BytesIO(data)).pages]


def cli(*arguments, cwd=None, env=None):
    command = [sys.executable, "-m", "labreport", *map(str, arguments)]
    done = subprocess.run(
        command, capture_output=True, encoding="utf-8", cwd=cwd, env={**os.environ, **(env or {})}, timeout=300
    )
    assert "Traceback" not in done.stderr and "The program failed" not in done.stderr, done.stderr
    return done


def _loads(engine):
    return subprocess.run([sys.executable, "-c", f"import {engine}"], capture_output=True).returncode == 0


def _if_it_loads(engine):
    is_promised = os.environ.get("CI") and sys.platform == "linux"
    return pytest.param(
        engine, marks=pytest.mark.skipif(not is_promised and not _loads(engine), reason="it cannot load")
    )


each_engine = pytest.mark.parametrize("engine", [_if_it_loads("weasyprint"), _if_it_loads("plutoprint")])


@contextlib.contextmanager
def serving(port=0, *options, env=None):
    command = [sys.executable, "-m", "labreport", "serve", "--no-browser", "--port", str(port), *map(str, options)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, encoding="utf-8", env=os.environ | (env or {})) as server:
        try:
            yield next(line.strip() for line in server.stdout if line.startswith("http://127.0.0.1:"))
        finally:
            server.terminate()


def write(folder, files):
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)
    return folder


def link(path, target):
    with contextlib.suppress(OSError):
        path.symlink_to(target, target_is_directory=target.is_dir())
    if not path.is_symlink():  # Wine makes none, and raises no error
        pytest.skip("no symbolic links here")


def zipped(files):
    with zipfile.ZipFile(data := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return data.getvalue()
