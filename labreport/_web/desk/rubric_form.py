"""The rubric's main choices as a form. What the form does not show stays in the file as it was."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import tomlkit

from labreport._classroom.own_marks import MEMORY, memory_with_items, read_own_marks
from labreport._classroom.settings import RUBRIC
from labreport._kinds import all_kinds, kind_of_lab
from labreport._kinds._shared.kind import Kind
from labreport._language.catalogue import Lang
from labreport._language.text import joined, quoted, say
from labreport._marking.adjustments import FILE_NAME, rename_items
from labreport._marking.rubric import FORMAT_VERSION, load_rubric
from labreport._marking.rubric_file import item_title
from labreport._model.problems import UsageError
from labreport._report.pages import render_page
from labreport._spreadsheets.encodings import decode
from labreport._spreadsheets.typed_numbers import split_number
from labreport._system.files import write_atomically

from .run import DeskRun


def _kinds_in(run: DeskRun) -> list[Kind[Any]]:
    names, lab = {one["kind"] for one in run.grades["submissions"]} | {run.saved.kind}, run.lab
    if lab:
        return [kind_of_lab(lab)]
    return [kind for name, kind in all_kinds(with_library=True).items() if name in names and kind.points]


def rubric_form(run: DeskRun, lang: Lang) -> str:
    rubric = run.rubric
    points = [
        (kind, [(key, item_title(kind, key) or key, value) for key, value in rubric.points_for(kind).items()])
        for kind in _kinds_in(run)
    ]
    return render_page(
        "web/rubric.html", lang, None, rubric=rubric, points=points, is_graded=bool(run.saved.generation)
    ).html


def _document(run: DeskRun) -> Any:
    path = run.setting(RUBRIC)
    return tomlkit.parse(decode(path.read_bytes()) if path else f"format = {FORMAT_VERSION}\n")


def typed_points(text: str) -> float:
    number = split_number(text.strip())
    if number is None or number.unit not in ("", "%") or number.readings[0].value < 0:
        raise UsageError(joined([quoted(text), say("a number from 0 up is needed.")], ": "))
    value = number.readings[0].value
    return int(value) if value.is_integer() else value


def rubric_from_form(run: DeskRun, form: Mapping[str, str]) -> bytes:
    """Its inputs are named by their section and key, with a space between."""
    document = _document(run)
    for name, text in form.items():
        section, _, key = name.partition(" ")
        if section in ("mode", "attempt"):
            document[section] = text
        elif section in ("credit", "required"):
            document.setdefault(section, {})[key] = typed_points(text)
        elif section == "points":
            kind, _, key = key.partition(" ")
            document.setdefault(section, {}).setdefault(kind, {})[key] = typed_points(text)
    document["scale"] = {
        name.partition(" ")[2]: typed_points(text) for name, text in form.items() if name.startswith("scale ")
    }
    names = {key.partition(" ")[2]: _key_for(text, document) for key, text in form.items() if key.startswith("manual ")}
    document["manual"] = {name: typed_points(form.get(f"most {place}", "")) for place, name in names.items() if name}
    return str(tomlkit.dumps(document)).encode()


@contextmanager
def marks_following(run: DeskRun, form: Mapping[str, str]) -> Iterator[None]:
    """Around saving the form. An item that gets a new name in its box keeps its marks."""
    before = run.rubric.manual
    lines = read_own_marks(run.folder, before, None).lines
    typed = [_key_for(form.get(f"manual {place}", ""), _document(run)) for place in range(1, len(before) + 1)]
    yield
    after = run.rubric.manual
    renamed = {
        old.casefold(): new
        for old, new in zip(before, typed, strict=True)
        if old not in after and new in after and new not in before
    }
    items = {adjustment.line: adjustment.item.casefold() for adjustment, *_ in lines}
    if new_names := {line: renamed[item] for line, item in items.items() if item in renamed}:
        rename_items(run.folder / FILE_NAME, new_names)
    write_atomically(run.folder / MEMORY, memory_with_items(run.folder, after))


def _key_for(name: str, document: Any) -> str:
    """An item keeps the key by which adjustments.csv knows it."""
    key = "_".join(name.split())
    return next((str(known) for known in document.get("manual", {}) if known.replace(" ", "_") == key), key)


def forget_points_of(run: DeskRun, *names: str) -> None:
    """Where a lab file is replaced, and the rubric names what the new one does not have."""
    try:
        load_rubric(run.setting(RUBRIC), run.lab)
    except UsageError:
        document = _document(run)
        for section in ("points", "constants"):
            for name in names:
                document.get(section, {}).pop(name, None)
        write_atomically(run.record / RUBRIC, tomlkit.dumps(document).encode())
