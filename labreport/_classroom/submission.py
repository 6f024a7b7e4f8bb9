"""What is known about one file of a class."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal

from labreport._language.catalogue import Lang
from labreport._language.text import Text
from labreport._marking.sheet_flags import NO_ANSWERS, Flag
from labreport._reading.places import Place
from labreport._report.pages import Page

from .downloads import parse_download_name

Status = Literal["graded", "review", "unreadable", "error"]


@dataclass
class Submission:
    file: str
    status: Status = "graded"
    lang: Lang | None = None
    kind: str | None = None
    name: str | None = None
    student_id: str | None = None
    course: str = ""
    group: str = ""
    date: str = ""
    score: float | None = None
    max_score: float | None = None
    percent: float | None = None
    grade: str | None = None
    checks: list[dict[str, Any]] = field(default_factory=list)
    checks_json: str = "[]"  # the same, encoded by the worker: they are most of grades.json
    flags: list[Flag] = field(default_factory=list)
    problems: list[Text] = field(default_factory=list)
    ignored: list[Place] = field(default_factory=list)
    feedback: str | None = None
    feedback_pdf: str | None = None
    readings: dict[tuple[int, str], float] = field(default_factory=dict)  # by run number and column
    points: list[tuple[float, float]] = field(default_factory=list)  # on the Moody chart
    lessons: dict[str, Text] = field(default_factory=dict)  # by the name of each slip
    titles: dict[str, Text] = field(default_factory=dict)  # of slips, by name
    item_remarks: dict[str, Text] = field(default_factory=dict)  # why an item that is no answer falls short
    summary: str = ""
    attempt: int = 1  # the run that brought it
    counts: bool = True  # unless another attempt of the student's does
    is_pending: bool = False  # a manual item is still to be marked
    adjusted: list[int] = field(default_factory=list)  # the lines of adjustments.csv that applied
    page: Page | None = None  # kept for the PDF

    @property
    def share(self) -> float | None:
        """Of the maximum. A sheet with no answers of its own has none, as a zero would be no judgement of work."""
        has_answers = all(flag.code != NO_ANSWERS for flag in self.flags)
        return self.score / self.max_score if self.score is not None and self.max_score and has_answers else None

    @cached_property
    def by_item(self) -> dict[str, tuple[float, float]]:
        """The points earned and the most, by the rubric's names."""
        found: dict[str, tuple[float, float]] = {}
        for check in self.checks:
            earned, most = found.get(check["item"], (0, 0))
            found[check["item"]] = (round(earned + check["points"], 6), most + check["max_points"])
        return found

    def remarks(self, most_problems: int) -> list[Text]:
        return [*self.problems[:most_problems], *(flag.message for flag in self.flags)]

    def flag(self, code: str, message: Text) -> None:
        self.flags.append(Flag(code, message))
        self.status = "review" if self.status == "graded" else self.status


def unmarked(file: str, status: Status, problems: list[Text]) -> Submission:
    download = parse_download_name(file)
    return Submission(file, status, name=download.name if download else None, problems=problems)
