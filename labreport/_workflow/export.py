"""A result's charts and tables as files, for a report that the student writes in Word or LaTeX."""

import re
from collections.abc import Iterable
from pathlib import Path

from labreport._language.letters import unaccented
from labreport._language.text import say
from labreport._model.problems import UsageError
from labreport._system.files import distinct, same_file, write_atomically

from .evaluation import Result

_LONGEST_KEY = 60


def exported_files(result: Result) -> dict[str, bytes]:
    """By their names: each chart as PNG and SVG, and each table as CSV and LaTeX."""
    from labreport._report.chart_figure import chart_pictures
    from labreport._report.table_files import table_csv, table_latex

    lang, charts = result.sheet.lang, result._charts()
    tables = {key: table for key, table in result._tables().items() if not table.is_blank}
    files: dict[str, bytes] = {}
    for stem, chart in zip(_stems("chart", charts), charts.values(), strict=True):
        files |= {f"{stem}.{suffix}": data for suffix, data in chart_pictures(chart, lang).items()}
    for stem, table in zip(_stems("table", tables), tables.values(), strict=True):
        files[f"{stem}.csv"] = table_csv(table, lang)
        files[f"{stem}.tex"] = table_latex(table, stem, lang)
    return files


def _stems(what: str, keys: Iterable[str]) -> list[str]:
    """A key may be a lab file's. Its name has only what every disk, \\input and \\label can take."""
    words = (re.findall("[A-Za-z0-9]+", unaccented(key.removeprefix(f"{what}_"))[:_LONGEST_KEY]) for key in keys)
    return distinct(["-".join([what, *parts]) for parts in words])


def write_export(result: Result, folder: Path, inputs: Iterable[Path]) -> list[Path]:
    """An earlier export is replaced. Nothing is written if one of the files would be one of the inputs."""
    if folder.is_file():
        raise UsageError(say("The output must be a folder, but this is a file: {path}", path=folder))
    files = {folder / name: data for name, data in exported_files(result).items()}
    for source in inputs:
        if any(same_file(path, source) for path in files):
            raise UsageError(say("The output would overwrite the input: {path}", path=source))
    for path, data in files.items():
        write_atomically(path, data)
    return list(files)
