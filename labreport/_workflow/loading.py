"""A file read as a sheet of some kind."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from labreport._kinds import get_kind, kind_names
from labreport._language.catalogue import LANGS, Lang
from labreport._language.text import say
from labreport._model.problems import SheetError, UsageError, refusal
from labreport._reading.options import Options
from labreport._reading.reader import read
from labreport._reading.readings import Readings
from labreport._reading.recognition import recognise
from labreport._report.attachment import Source, detach, is_pdf
from labreport._spreadsheets import limits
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
) -> Sheet:
    """Read a spreadsheet, or a PDF protocol that carries one. `values` and `columns` are `--set` and `--column`."""
    options = Options(
        kind, checked_language(lang), {key: str(value) for key, value in (values or {}).items()}, dict(columns or {})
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


def checked_language(lang: Lang | None) -> Lang | None:
    if lang is not None and lang not in LANGS:
        raise UsageError(say("The languages are: {names}.", names=", ".join(LANGS)))
    return lang


def _read_file(path: Path) -> bytes:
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
