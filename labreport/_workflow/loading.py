"""A file read as a sheet of some kind."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path

from labreport._kinds import get_kind, kind_names
from labreport._language.catalogue import LANGS, Lang
from labreport._language.text import say
from labreport._model.problems import SheetError, UsageError, refusal
from labreport._reading.leftovers import find_leftovers
from labreport._reading.map_file import read_map
from labreport._reading.options import Options
from labreport._reading.reader import read
from labreport._reading.readings import Readings
from labreport._reading.recognition import likeliest, recognise
from labreport._reading.scope import chosen_sheets
from labreport._reading.suggestions import headers_seen
from labreport._report.attachment import Source, detach, is_pdf
from labreport._spreadsheets import limits
from labreport._spreadsheets.cells import Grid
from labreport._spreadsheets.detection import read_grids
from labreport._system.files import unlimited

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


def load(
    source: StrPath | bytes,
    *,
    kind: str | None = None,
    lang: Lang | None = None,
    values: Mapping[str, str | float] | None = None,
    columns: Mapping[str, str] | None = None,
    name: str | None = None,
    map: StrPath | None = None,
) -> Sheet:
    """Read a spreadsheet, or a PDF protocol that carries one. The options are `--set`, `--column` and `--map`."""
    texts = {key: str(value) for key, value in (values or {}).items()}
    return load_sheet(source, with_map(Options(kind, lang, texts, dict(columns or {})), map), name)


def with_map(options: Options, map_file: StrPath | None) -> Options:
    """Checked, and laid over those of the map."""
    if map_file:
        options = options.over(read_map(Path(map_file)))
    checked_language(options.lang)
    if options.kind is not None:
        get_kind(options.kind)
    return options


def load_sheet(source: StrPath | bytes, options: Options, name: str | None = None) -> Sheet:
    path = None if isinstance(source, bytes) else Path(source)
    name = str(path or "") if name is None else name
    try:
        opened, grids = open_source(source, options)
        kind = kind_of(grids, opened.options)
        readings = read(grids, get_kind(kind).form, opened.options)
    except SheetError as error:
        raise SheetError(error.problems, name, options.lang) from None
    settled = replace(opened.options, kind=kind, lang=readings.lang)
    return Sheet(name, kind, readings.lang, readings, opened._replace(options=settled), path)


def open_source(source: StrPath | bytes, options: Options) -> tuple[Source, list[Grid]]:
    data = source if isinstance(source, bytes) else _read_file(Path(source))
    if is_pdf(data):
        data, saved = detach(data)
        options = options.over(saved)
    extension, grids = read_grids(data)
    return Source(data, extension, options), grids


def kind_of(grids: list[Grid], options: Options) -> str:
    if options.kind:
        return options.kind
    forms = {one: get_kind(one).form for one in kind_names()}
    named = {*options.values, *options.columns, *options.labels}
    winners = recognise(chosen_sheets(grids, options.sheets), forms, named)
    if len(winners) > 1:
        message = say(
            "This sheet could be of several kinds ({names}). Choose one with --kind; labreport inspect then shows "
            "which "
            "headers are understood.",
            names=", ".join(winners),
        )
        raise refusal("unclear-kind", message)
    if winners:
        return winners[0]
    guess = guessed_kind(grids)
    message = say(
        "This is not a lab sheet of a known layout; “labreport new” makes a blank one. For a table of your own, give "
        "--kind {kind}, or another kind. {advice}",
        kind=guess,
        advice=headers_seen(forms[guess], [one.place for grid in grids for one in find_leftovers(grid, (), ())]),
    )
    raise refusal("not-a-lab-sheet", message)


def guessed_kind(grids: list[Grid]) -> str:
    places = [one.place for grid in grids for one in find_leftovers(grid, (), ())][:50]
    return likeliest(
        places, {one: get_kind(one).form for one in sorted(kind_names(), key=lambda one: get_kind(one).rank)}
    )


def checked_language(lang: Lang | None) -> Lang | None:
    if lang is not None and lang not in LANGS:
        raise UsageError(say("The languages are: {names}.", names=", ".join(LANGS)))
    return lang


def _read_file(path: Path) -> bytes:
    if path.is_dir():
        raise refusal("no-file", say("This is a folder. Name a sheet in it."))
    try:
        with unlimited(path).open("rb") as file:
            data = file.read(limits.MEGABYTE)  # asking for the limit at once would reserve that much memory
            return data + file.read(2 * limits.FILE_BYTES) if len(data) == limits.MEGABYTE else data
    except FileNotFoundError:
        raise refusal("no-file", say("There is no such file.")) from None
    except OSError as error:
        message = say(
            "The file cannot be opened ({reason}). If another program is using it, close that.", reason=error.strerror
        )
        raise refusal("no-file", message) from None
