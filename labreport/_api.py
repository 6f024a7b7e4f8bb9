"""The public API: load, evaluate, render, grade."""

import os
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from ._files import same_file, unlimited, write_atomically
from ._kinds import get_kind, kind_names
from ._kinds._base import Outcome
from ._problems import SheetError, UsageError, refusal
from ._sheets import limits
from ._sheets.attachment import Options, Source, detach, is_pdf
from ._sheets.formats import read_grids
from ._sheets.reader import read
from ._sheets.readings import Readings
from ._sheets.recognition import recognise
from ._text import LANGS, Lang, Text, pick, say

if TYPE_CHECKING:
    import pandas
    from matplotlib.figure import Figure

Format = Literal["pdf", "html", "xlsx"]
StrPath = str | os.PathLike[str]


@dataclass(frozen=True)
class Sheet:
    """A file that has been read, but not yet checked or evaluated."""

    name: str
    kind: str
    lang: Lang
    _readings: Readings = field(repr=False)
    _source: Source = field(repr=False)
    _path: Path | None = field(repr=False)


@dataclass(frozen=True)
class Result:
    sheet: Sheet
    _outcome: Outcome = field(repr=False)

    @property
    def warnings(self) -> list[dict[str, str | None]]:
        """Each has a `code`, a `cell` and a `message`."""
        return [warning.as_json(self.sheet.lang) for warning in self._outcome.readings.warnings]

    def data(self) -> dict[str, Any]:
        """What `labreport compute --json` prints: unrounded SI, temperatures in °C."""
        assumptions = [assumption(self.sheet.lang) for assumption in self._outcome.readings.assumptions]
        return {"kind": self.sheet.kind, **self._outcome.data(), "warnings": self.warnings, "assumptions": assumptions}

    def tables(self) -> "dict[str, pandas.DataFrame]":
        """Unrounded SI; each frame's `attrs["units"]` names the unit of each column."""
        import pandas

        frames = {}
        for key, table in self._outcome.tables().items():
            frame = pandas.DataFrame(
                table.cells(self.sheet.lang, shown_units=False), columns=[c.key for c in table.columns]
            )
            frame.attrs["units"] = {column.key: pick(column.unit, self.sheet.lang) for column in table.columns}
            frames[key] = frame
        return frames

    def figures(self) -> "dict[str, Figure]":
        """The charts of the protocol."""
        from ._report.chart_figure import chart_figure

        lang = self.sheet.lang
        return {key: chart_figure(chart, lang) for key, chart in self._outcome.charts(lang).items()}


@dataclass(frozen=True)
class Document:
    """`format` is `html` where a PDF was asked for but no engine loads; `notes` then says how to get one."""

    data: bytes = field(repr=False)
    format: Format
    notes: tuple[str, ...] = ()
    path: Path | None = None


def kinds() -> list[str]:
    return sorted(kind_names(), key=lambda name: (get_kind(name).rank, name))


def new_workbook(kind: str, lang: Lang = "hu", *, example: bool = False) -> bytes:
    """A blank workbook, or one filled with a simulated example."""
    from ._sheets.workbook import write_workbook

    chosen = get_kind(kind)
    return write_workbook(chosen.form, _checked(lang) or "hu", chosen.example if example else None)[0]


def load(
    source: StrPath | bytes,
    *,
    kind: str | None = None,
    lang: Lang | None = None,
    values: Mapping[str, str | float] | None = None,
    columns: Mapping[str, str] | None = None,
    name: str | None = None,
) -> Sheet:
    """Read a spreadsheet, or a PDF protocol that carries one. `values` and `columns` are `--set` and `--column`."""
    options = Options(
        kind, _checked(lang), {key: str(value) for key, value in (values or {}).items()}, dict(columns or {})
    )
    if kind is not None:
        get_kind(kind)
    path = None if isinstance(source, bytes) else Path(source)
    name = str(path or "") if name is None else name
    try:
        data = source if isinstance(source, bytes) else _read_file(Path(source))
        if is_pdf(data):
            data, saved = detach(data)
            options = options.over(saved)
        extension, grids = read_grids(data)
        kind = options.kind or recognise(
            grids, {one: get_kind(one).form for one in kind_names()}, {*options.values, *options.columns}
        )
    except SheetError as error:
        raise SheetError(error.problems, name, lang) from None
    readings = read(grids, get_kind(kind).form, options.values, options.columns, options.lang)
    settled = Options(kind, readings.lang, options.values, options.columns)
    return Sheet(name, kind, readings.lang, readings, Source(data, extension, settled), path)


def evaluate(sheet: Sheet) -> Result:
    """Check the readings and compute. SheetError lists every problem of a refused sheet."""
    try:
        return Result(sheet, get_kind(sheet.kind).evaluate(sheet._readings.copy()))
    except SheetError as error:
        # Without a table, nothing tells that this is the sheet of a lab, or in what language.
        no_table = [problem for problem in error.problems if problem.code == "no-table"]
        is_foreign = no_table and len(sheet._readings.fields) < 3
        raise SheetError(
            no_table if is_foreign else error.problems, sheet.name, None if is_foreign else sheet.lang
        ) from None


def render(
    result: Result,
    out: StrPath | None = None,
    *,
    format: Format = "pdf",
    templates: StrPath | None = None,
    engine: str | None = None,
) -> Document:
    """Make the protocol, and write it to `out` if that is given. The sheet itself is never overwritten."""
    if format not in ("pdf", "html", "xlsx"):
        raise UsageError(Text("A formátum pdf, html vagy xlsx lehet.", "The format is one of pdf, html and xlsx."))
    if templates is not None and not Path(templates).is_dir():
        raise UsageError(
            say("Nincs ilyen sablonmappa: {path}", "There is no such folder of templates: {path}", path=templates)
        )
    document = _document(result, format, None if templates is None else Path(templates), engine)
    if out is None:
        return document
    path = Path(out) if document.format == format else Path(out).with_suffix(".html")
    if result.sheet._path and same_file(path, result.sheet._path):
        raise UsageError(
            say("A kimenet felülírná a bemenetet: {path}", "The output would overwrite the input: {path}", path=path)
        )
    write_atomically(path, document.data)
    return Document(document.data, document.format, document.notes, path)


def grade(
    paths: Iterable[StrPath],
    out: StrPath,
    *,
    pdf: bool = True,
    rubric: StrPath | None = None,
    gradebook: StrPath | None = None,
    assignment: str | None = None,
    kind: str | None = None,
    lang: Lang | None = None,
    values: Mapping[str, str] | None = None,
    columns: Mapping[str, str] | None = None,
    progress: Callable[[int, int], None] | None = None,
    engine: str | None = None,
) -> dict[str, Any]:
    """Mark files, folders and zips into the folder `out`, and return the content of its grades.json."""
    from ._grading.run import Settings, grade_class

    options = Options(kind, _checked(lang), dict(values or {}), dict(columns or {}))
    if kind is not None:
        get_kind(kind)
    settings = Settings(
        Path(out),
        pdf,
        options,
        Path(rubric) if rubric else None,
        Path(gradebook) if gradebook else None,
        assignment,
        engine,
    )
    return grade_class([Path(path) for path in paths], settings, progress or (lambda done, total: None))


def _checked(lang: Lang | None) -> Lang | None:
    if lang is not None and lang not in LANGS:
        raise UsageError(Text("A nyelv hu vagy en lehet.", "The language is hu or en."))
    return lang


def _read_file(path: Path) -> bytes:
    try:
        with unlimited(path).open("rb") as file:
            data = file.read(limits.MEGABYTE)  # asking for the limit at once would reserve that much memory
            return data + file.read(2 * limits.FILE_BYTES) if len(data) == limits.MEGABYTE else data
    except FileNotFoundError:
        raise refusal("no-file", Text("Nincs ilyen fájl.", "There is no such file.")) from None
    except OSError as error:
        message = say(
            "A fájl nem nyitható meg ({reason}). Ha más program használja, zárja be.",
            "The file cannot be opened ({reason}). If another program is using it, close that.",
            reason=error.strerror,
        )
        raise refusal("no-file", message) from None


def _document(result: Result, format: Format, templates: Path | None, engine: str | None) -> Document:
    outcome, source, lang = result._outcome, result.sheet._source, result.sheet.lang
    if format == "xlsx":
        from ._report.results_workbook import results_workbook

        return Document(results_workbook(outcome.tables().values(), outcome.readings, lang), "xlsx")
    from ._report.pdf.engines import choose_engine, no_engine_advice
    from ._report.protocol import protocol_html, protocol_pdf

    if format == "html":
        return Document(protocol_html(outcome, source, templates), "html")
    if pdf := protocol_pdf(outcome, source, templates, choose_engine(engine, default="weasyprint")):
        return Document(pdf[0], "pdf", tuple(note(lang) for note in pdf[1]))
    return Document(protocol_html(outcome, source, templates), "html", (no_engine_advice()(lang),))
