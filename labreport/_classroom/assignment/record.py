"""What was issued, as the run's folder keeps it: `issued/model.xlsx` and `issued/assignment.json`.

A student's sheet is the model with their draws, so grading needs nothing from `sheets`, which the instructor may edit.
"""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from labreport._language.catalogue import Lang
from labreport._language.text import joined, say
from labreport._model.problems import UsageError

from ..run_folder import ASSIGNMENT, MODEL
from .roster import Student

FORMAT_VERSION = 1

Value = float | str


class Answer(NamedTuple):
    value: float
    low: float  # of what the marking accepts
    high: float

    def accepts(self, value: float) -> bool:
        return self.low <= value <= self.high


class Issue(NamedTuple):
    """One student's part."""

    student: Student
    draws: Mapping[str, str]  # by the model's cell
    givens: Mapping[str, Value]  # the same as they are read: in SI, by `givens.name_of`
    answers: Mapping[str, Answer]  # those that need no measuring, by `answer_name`


@dataclass(frozen=True)
class Assignment:
    kind: str
    lang: Lang
    seed: int
    keeps_apart: bool  # whether a draw that gives a classmate's answers is drawn again
    is_exercise: bool  # nothing is left to measure
    model: bytes  # with its ranges, and without answers
    issues: Sequence[Issue]
    files: Mapping[str, str]  # the SHA-256 of each one that was written, by its path in the folder

    def as_json(self) -> bytes:
        plain = {name: value for name, value in vars(self).items() if name not in ("model", "issues")}
        issues = [issue._asdict() | {"student": issue.student._asdict()} for issue in self.issues]
        return json.dumps({"format": FORMAT_VERSION, **plain, "issues": issues}, ensure_ascii=False).encode()


def answer_name(check: Mapping[str, Any]) -> str:
    """Of a check of grades.json."""
    return ".".join(str(part) for part in (check["row"], check.get("stream"), check["quantity"]) if part is not None)


def recorded_assignment(folder: Path) -> Assignment | None:
    """A damaged record stops the run, as the class would otherwise be marked by whatever its sheets say."""
    path = folder / ASSIGNMENT
    if not path.is_file():
        return None
    try:
        saved = json.loads(path.read_bytes())
        if saved.pop("format") <= FORMAT_VERSION:
            issues = list(map(_issue, saved.pop("issues")))
            return Assignment(**saved, issues=issues, model=(folder / MODEL).read_bytes())
    except (OSError, ValueError, KeyError, TypeError, AttributeError) as error:
        raise UsageError(say("{path}: cannot be read ({error}).", path=path, error=error)) from None
    raise UsageError(joined([str(path), say("this version is not known; please upgrade.")], ": "))


def _issue(saved: dict[str, Any]) -> Issue:
    answers = {name: Answer(*numbers) for name, numbers in saved["answers"].items()}
    return Issue(Student(**saved["student"]), saved["draws"], saved["givens"], answers)
