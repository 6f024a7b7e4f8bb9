"""The sheets of earlier runs, kept so that late ones can be added, and which of a student's attempts counts."""

import hashlib
import zipfile
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

from labreport._language.text import say
from labreport._marking.adjustments import student_key
from labreport._model.problems import SheetError, UsageError
from labreport._system.files import replacing
from labreport._workflow.inputs import Input, close_zips

from .downloads import parse_download_name
from .submission import Submission

ARCHIVE = "handed-in.zip"  # its members are ATTEMPT/NUMBER/NAME

Attempt = tuple[int, Input]


def _content(one: Input) -> bytes:
    try:
        source = one.source()
        return source if isinstance(source, bytes) else source.read_bytes()
    except (SheetError, OSError):
        return b""


def _identity(one: Input) -> tuple[object, ...]:
    download = parse_download_name(one.name)
    return download and download.user, hashlib.sha256(_content(one)).digest()


def handed_in(out: Path) -> list[Attempt]:
    """In the order of the run's submissions."""
    with zipfile.ZipFile(out / ARCHIVE) as archive:
        names = [name.split("/", 2) for name in archive.namelist()]
    return [(int(run), Input(name, out / ARCHIVE, (place,))) for place, (run, _, name) in enumerate(names)]


def with_earlier(inputs: Sequence[Input], out: Path) -> list[Attempt]:
    """A file that is already there, unchanged, is no new attempt."""
    path = out / ARCHIVE
    try:
        earlier = handed_in(out)
    except (OSError, ValueError, zipfile.BadZipFile):
        message = say(
            "--update needs {path}, which a run leaves there. Grade the whole class once without it.", path=path
        )
        raise UsageError(message) from None
    known = {_identity(one) for _, one in earlier}
    run = max((run for run, _ in earlier), default=0) + 1
    added = [(run, one) for one in inputs if _identity(one) not in known]
    close_zips()
    return sorted(earlier + added, key=lambda attempt: (attempt[1].name, attempt[0]))


def keep(attempts: Sequence[Attempt], out: Path) -> None:
    with replacing(out / ARCHIVE) as file:
        with zipfile.ZipFile(file, "w") as archive:
            for place, (run, one) in enumerate(attempts):
                archive.writestr(zipfile.ZipInfo(f"{run}/{place}/{one.name}"), _content(one))
        close_zips()


def choose_attempts(submissions: Sequence[Submission], rule: str) -> None:
    """An attempt with no mark never displaces one that has."""
    by_student: dict[object, list[Submission]] = defaultdict(list)
    for one in submissions:
        download = parse_download_name(one.file)
        # One code under two names is a clash, to be flagged, and no resubmission.
        on_sheet = (
            (student_key(one.student_id), *sorted(map(student_key, (one.name or "").split())))
            if one.student_id
            else one.file
        )
        by_student[(download.system, download.user) if download else on_sheet].append(one)
    for own in by_student.values():
        marked = [one for one in own if one.share is not None] or own
        order = {"first": lambda one: -one.attempt, "best": lambda one: (one.share or 0, one.attempt)}
        chosen = max(marked, key=order.get(rule, lambda one: one.attempt)).attempt
        for one in own:
            one.counts = one.attempt == chosen
            if one.counts and one.adjusted and any(other.attempt < chosen for other in own):
                one.flag(
                    "adjusted-again", say("adjustments.csv applies to this new attempt too. Check that it should.")
                )
