"""The way into setting an assignment, which loads its machinery only when it is called."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from labreport._kinds import kind_names
from labreport._language.catalogue import DEFAULT_LANG, Lang
from labreport._language.text import say
from labreport._model.problems import UsageError
from labreport._reading.given_files import GivenFile, read_given
from labreport._reading.options import Options
from labreport._workflow.blanks import chosen_kind, workbook_of
from labreport._workflow.loading import StrPath


def assign(
    model: StrPath | bytes | None,
    roster: StrPath,
    out: StrPath,
    *,
    rubric: StrPath | None = None,
    seed: int | None = None,
    lab: StrPath | None = None,
    lang: Lang | None = None,
    force: bool = False,
    progress: Callable[[int, int], None] | None = None,
) -> dict[str, Any]:
    """Issue a sheet to each student of the roster into the folder `out`, where `grade` then marks against them.

    `model` is a workbook, or the name of a kind for its blank one; with `lab` it may be None. Returns the `students`
    with their `draws`, the `files` that were written, and `notes` for the instructor.
    """
    from .assignment.issuing import Order, issue_sheets
    from .run_folder import RunFolder
    from .settings import given_settings

    given = given_settings(Options(lang=lang), rubric=rubric, lab_file=lab)
    order = Order(_model_file(model, lab, lang), read_given(Path(roster)), given, seed, force)
    return issue_sheets(order, RunFolder(Path(out)), progress or (lambda done, total: None))


def _model_file(model: StrPath | bytes | None, lab: StrPath | None, lang: Lang | None) -> GivenFile:
    if isinstance(model, bytes):
        return GivenFile("", model)
    if model is not None and Path(model).is_file():
        return read_given(Path(model))
    name = None if model is None else str(model)
    if name is not None and name not in kind_names() and (Path(name).suffix or not lab):
        message = say(
            "{model} is neither a file nor a kind. The kinds are: {names}.", model=name, names=", ".join(kind_names())
        )
        raise UsageError(message)
    return GivenFile("", workbook_of(chosen_kind(name, lang, lab), lang or DEFAULT_LANG, example=False))
