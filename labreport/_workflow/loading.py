"""A file read as a sheet of some kind."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from labreport._kinds import all_kinds, get_kind, kind_names, kind_of_lab, open_lab
from labreport._kinds._shared.kind import Kind
from labreport._language.audience import either
from labreport._language.catalogue import LANGS, Lang
from labreport._language.text import say
from labreport._model.lab_file import LabFile, noticed_kinds, noticed_labs
from labreport._model.problems import SheetError, UsageError, refusal
from labreport._reading.leftovers import find_leftovers
from labreport._reading.map_file import read_map
from labreport._reading.options import Options
from labreport._reading.our_workbook.identity import is_form, issued_to, named_kinds, named_labs
from labreport._reading.places import Place
from labreport._reading.reader import read
from labreport._reading.readings import Readings
from labreport._reading.recognition import has_table, likeliest, recognise
from labreport._reading.scope import chosen_sheets
from labreport._reading.suggestions import headers_seen
from labreport._report.attachment import Source, detach, is_pdf
from labreport._report.results_workbook import is_results_workbook, without_solution
from labreport._spreadsheets.cells import Grid
from labreport._spreadsheets.detection import read_grids

from .inputs import read_file

_TOP_ROWS = 80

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
    _is_kind_guessed: bool = field(default=False, repr=False)

    @property
    def _kind(self) -> Kind[Any]:
        return get_kind(self.kind, self._source.options.lab)


def load(
    source: StrPath | bytes,
    *,
    kind: str | None = None,
    lang: Lang | None = None,
    values: Mapping[str, str | float] | None = None,
    columns: Mapping[str, str] | None = None,
    name: str | None = None,
    map: StrPath | None = None,
    lab: StrPath | None = None,
) -> Sheet:
    """Read a spreadsheet, or a PDF protocol that carries one. The options are `--set`, `--column`, `--map`, `--lab`."""
    texts = {key: str(value) for key, value in (values or {}).items()}
    return load_sheet(source, with_files(Options(kind, lang, texts, dict(columns or {})), map, lab), name)


def with_files(options: Options, map_file: StrPath | None, lab_file: StrPath | None) -> Options:
    checked_language(options.lang)
    if lab_file:
        options = replace(options, lab=checked_lab(lab_file, options.lang))
    return settled(options, read_map(Path(map_file)) if map_file else Options())


def settled(options: Options, of_map: Options) -> Options:
    """Checked, and laid over those of the map. With a lab file, that is the kind unless another is named."""
    if options.lab:
        options = replace(options, kind=options.kind or kind_of_lab(options.lab).name)
    options = options.over(of_map)
    if options.kind is not None:
        get_kind(options.kind, options.lab)
    return options


def checked_lab(path: StrPath, lang: Lang | None) -> LabFile:
    try:
        return open_lab(Path(path))
    except SheetError as error:
        raise SheetError(error.problems, error.file, lang) from None


def load_sheet(source: StrPath | bytes, options: Options, name: str | None = None, for_grading: bool = False) -> Sheet:
    path = None if isinstance(source, bytes) else Path(source)
    name = str(path or "") if name is None else name
    try:
        opened, grids = open_source(source, options, for_grading)
        kind = kind_of(grids, opened.options)
        readings = read(grids, kind.form, opened.options)
    except SheetError as error:
        raise SheetError(error.problems, name, options.lang) from None
    if issued_to(grids):  # so that the student is told what is required; the assignment's record knows it better
        readings.issued = set(filter(readings.given, readings.fields))
    if is_results_workbook(grids):
        readings.assume(
            say("This is a results workbook. What is typed on the model solution's worksheets is not read.")
        )
    if (labs := _labs_named_on(chosen_sheets(grids, opened.options.sheets))) and kind.form.lab_name not in labs:
        message = say(
            "This sheet was made for the lab file of “{name}”, but is evaluated as another lab.", name=labs[0]
        )
        readings.warn("other-lab", None, message)
    lab = opened.options.lab
    lab = lab if lab and kind is kind_of_lab(lab) else None
    used = replace(opened.options, kind=kind.name, lang=readings.lang, lab=lab)
    return Sheet(name, kind.name, readings.lang, readings, opened._replace(options=used), path, not opened.options.kind)


def open_source(source: StrPath | bytes, options: Options, for_grading: bool = False) -> tuple[Source, list[Grid]]:
    data = source if isinstance(source, bytes) else read_file(Path(source))
    if is_pdf(data):
        data, saved = detach(data)
        if saved.lab and not (options.kind or for_grading):  # the page offers one, but this sheet is of another
            options = replace(options, lab=None)
        options = options.over(_without_its_lab(saved, options) if for_grading else saved)
    extension, grids = read_grids(data)
    if for_grading and is_results_workbook(grids):
        message = say(
            "This workbook holds labreport's results, not a student's answers. Give the sheet it was made from."
        )
        raise refusal("not-a-lab-sheet", message)
    return Source(data, extension, options), without_solution(grids)


def _without_its_lab(saved: Options, options: Options) -> Options:
    """A student's own formulas and points must never mark their work."""
    if saved.lab and not (options.kind or options.lab or saved.kind in kind_names()):
        message = either(
            say(
                "This PDF was made with a lab file. Only the instructor's own is used for marking: give it with --lab."
            ),
            say(
                "This PDF was made with a lab file. Only the instructor's own is used for marking: add it to the run.",
            ),
        )
        raise refusal("no-lab-file", message)
    return replace(saved, lab=None)


def recognised_kind(grids: list[Grid], options: Options) -> Kind[Any] | None:
    """None where too few labels are known. `kind_of` then says what was found, which takes much longer."""
    if options.kind:
        return get_kind(options.kind, options.lab)
    if options.lab and has_table(chosen_sheets(grids, options.sheets), kind_of_lab(options.lab).form):
        return kind_of_lab(options.lab)
    if labs := _labs_named_on(chosen_sheets(grids, options.sheets)):
        message = either(
            say("This sheet was made for the lab file of “{name}”. Give that file with --lab.", name=labs[0]),
            say("This sheet was made for the lab file of “{name}”. Open that file first.", name=labs[0]),
        )
        raise refusal("no-lab-file", message)
    for grid in chosen_sheets(grids, options.sheets):
        for name in filter(kind_names().__contains__, [*named_kinds([grid]), *noticed_kinds(grid.texts.values())]):
            return get_kind(name)
    kinds = all_kinds()
    titled = [
        kind for kind in kinds.values() for grid in chosen_sheets(grids, options.sheets) if is_form(grid, kind.form)
    ]
    if titled:
        return titled[0]
    forms = {name: kind.form for name, kind in kinds.items()}
    named = {*options.values, *options.columns, *options.labels}
    winners = recognise(chosen_sheets(grids, options.sheets), forms, named)
    if len(winners) > 1:
        message = either(
            say(
                "This sheet could be of several kinds ({names}). Choose one with --kind; labreport inspect then shows "
                "which headers are understood.",
                names=", ".join(winners),
            ),
            say("This sheet could be of several kinds ({names}).", names=", ".join(winners)),
        )
        raise refusal("unclear-kind", message)
    return kinds[winners[0]] if winners else None


def kind_of(grids: list[Grid], options: Options) -> Kind[Any]:
    if kind := recognised_kind(grids, options):
        return kind
    guess = guessed_kind(grids)
    advice = headers_seen(guess.form, _first_places(grids))
    message = either(
        say(
            "This is not a lab sheet of a known layout; “labreport new” makes a blank one. For a table of your own, "
            "give --kind {kind}, or another kind. {advice}",
            kind=guess.name,
            advice=advice,
        ),
        say("This is not a lab sheet of a known layout. {advice}", advice=advice),
    )
    raise refusal("not-a-lab-sheet", message)


def _labs_named_on(grids: list[Grid]) -> list[str]:
    return [name for grid in grids for name in noticed_labs(grid.texts.values())] or named_labs(grids)


def guessed_kind(grids: list[Grid]) -> Kind[Any]:
    places = _first_places(grids)[:50]
    return get_kind(likeliest(places, {name: kind.form for name, kind in all_kinds().items()}))


def _first_places(grids: list[Grid]) -> list[Place]:
    """The top of a long log shows all its columns."""
    tops = (
        replace(
            grid,
            cells={
                (row, column): cell for row in list(grid.rows)[:_TOP_ROWS] for column, cell in grid.rows[row].items()
            },
        )
        for grid in grids
    )
    return [leftover.place for top in tops for leftover in find_leftovers(top, (), ())]


def checked_language(lang: Lang | None) -> Lang | None:
    if lang is not None and lang not in LANGS:
        raise UsageError(say("The languages are: {names}.", names=", ".join(LANGS)))
    return lang
