"""The folder that a run writes into, and what an earlier run left there."""

import hashlib
import json
import re
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path, PurePosixPath
from typing import Any

from labreport._language.text import Text, say
from labreport._system.files import LONGEST_PATH, cannot_write, distinct, resolved, safe_name, write_atomically
from labreport._workflow.inputs import Input

from .attempts import ARCHIVE
from .returns import ZIPS

OUTPUTS = ("grades.json", "grades.csv", "grades.xlsx", "overview.html", "gradebook.csv")
INSTRUCTORS_OWN = re.compile(r"adjustments\.csv|\w+-edited-\w+\.(xlsx|csv)")
EDITABLE = ("grades.csv", "grades.xlsx", "gradebook.csv")
FEEDBACK, _DRAFTS = "feedback", ".new"


@contextmanager
def feedback_drafts(out: Path) -> Iterator[Path]:
    """Where the workers write, so that no page stands beside tables that do not list it or hold another mark."""
    drafts = out / FEEDBACK / _DRAFTS
    with suppress(OSError):  # each student is flagged, and keeps the score
        drafts.mkdir(parents=True, exist_ok=True)
    try:
        yield drafts
    finally:
        shutil.rmtree(drafts, ignore_errors=True)


def draft_of(name: str, drafts: Path) -> Path:
    """Of a feedback file, named as in the tables."""
    return drafts / name.removeprefix(f"{FEEDBACK}/")


def write_draft(draft: Path, data: bytes) -> Text | None:
    """Why it could not be written, if so."""
    try:
        draft.write_bytes(data)
    except OSError as error:
        return _cannot_write(draft, error)
    return None


def publish(draft: Path) -> Text | None:
    """Why it could not take its place, if so."""
    try:
        draft.replace(_place_of(draft))
    except OSError as error:
        return _cannot_write(draft, error)
    return None


def _place_of(draft: Path) -> Path:
    return draft.parent.with_name(draft.name)


def _cannot_write(draft: Path, error: OSError) -> Text:
    return cannot_write(OSError(error.errno, error.strerror, str(_place_of(draft))))


def spare_edited_files(out: Path) -> list[Text]:
    """Those that are not, byte for byte, what the last run wrote."""
    written, notes = _earlier_grades(out).get("sha256", {}), list[Text]()
    for path in (out / name for name in EDITABLE if (out / name).is_file()):
        data = path.read_bytes()
        if (fingerprint := hashlib.sha256(data).hexdigest()) != written.get(path.name):
            copy = path.with_stem(f"{path.stem}-edited-{fingerprint[:6]}")
            write_atomically(copy, data)
            pattern = say(
                "{name} had been edited, so it was copied to {copy}. Lasting changes go into adjustments.csv."
            )
            notes.append(pattern.filled(name=path.name, copy=copy.name))
    return notes


def feedback_stems(inputs: list[Input], out: Path) -> list[str]:
    """Named after the files, and cut short where the whole path would be too long."""
    room = LONGEST_PATH - len(str(out.absolute() / FEEDBACK / _DRAFTS / "-1000.html"))
    names = (one.name.removesuffix(PurePosixPath(one.name).suffix) for one in inputs)
    return distinct([safe_name(name, min(max(room, 8), 120)) for name in names])


def is_output(below: Path) -> bool:
    """Whether a run writes to this path in its folder."""
    return below.parts[:1] == (FEEDBACK,) or str(below) in (*OUTPUTS, ARCHIVE, *ZIPS.values())


def listed_files(grades: dict[str, Any], out: Path) -> set[Path]:
    """The files that a grades.json stands for."""
    names = [one[key] for one in grades["submissions"] for key in ("feedback", "feedback_pdf") if one[key]]
    out, feedback = resolved(out), resolved(out / FEEDBACK)
    files = {feedback / path.name for path in map(PurePosixPath, names) if path.suffix in (".html", ".pdf")}
    files |= {out / name for name in OUTPUTS if name != "gradebook.csv" or grades["gradebook"]}
    files |= {out / name for name in (ARCHIVE, *ZIPS.values()) if name in grades.get("zips", ())}
    return files


def earlier_outputs(out: Path) -> set[Path]:
    """What an earlier run left here. It is not marked again, and it is removed if this run does not replace it."""
    try:
        return listed_files(_earlier_grades(out), out)
    except (KeyError, TypeError):
        return set()


def _earlier_grades(out: Path) -> dict[str, Any]:
    try:
        return dict(json.loads((out / "grades.json").read_bytes()))
    except (OSError, ValueError, TypeError):
        return {}
