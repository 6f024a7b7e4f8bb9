"""What is known about one file of a class."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass, field
from itertools import islice
from typing import Any, Literal

from labreport._language.catalogue import Lang
from labreport._language.text import Text, Wording, joined, say
from labreport._marking.sheet_flags import NO_ANSWERS, Flag
from labreport._reading.places import Place

from .downloads import Download, parse_download_name
from .identity import owner_of

Status = Literal["graded", "review", "unreadable", "error"]

_MOST_NAMED = 4  # files in a message


@dataclass
class Submission:
    file: str
    attempt: int  # the number of the grading that brought it
    sha256: str
    download: Download | None
    status: Status = "graded"
    lang: Lang | None = None
    kind: str | None = None
    name_on_sheet: str = ""
    student_id: str | None = None
    course: str = ""
    group: str = ""
    date: str = ""
    score: float | None = None
    max_score: float | None = None
    percent: float | None = None
    grade: str | None = None
    checks: list[dict[str, Any]] = field(default_factory=list)
    flags: list[Flag] = field(default_factory=list)
    problems: list[Text] = field(default_factory=list)
    ignored: list[Place] = field(default_factory=list)
    feedback: str | None = None
    feedback_pdf: str | None = None
    readings: dict[tuple[int, str], float] = field(default_factory=dict)  # by run number and column
    points: list[tuple[float, float]] = field(default_factory=list)  # on the Moody chart
    lessons: dict[str, Text] = field(default_factory=dict)  # by the name of each slip
    titles: dict[str, Text] = field(default_factory=dict)  # of slips, by name
    sure_slips: set[str] = field(default_factory=set)  # those that explain an answer as no other slip does
    item_remarks: dict[str, Text] = field(default_factory=dict)  # why an item that is no answer falls short
    summary: str = ""
    counts: bool = True  # unless another attempt of the student's does
    has_namesake: bool = False  # another file of the run has its name
    is_of_other_lab: bool = False  # than the assignment's
    pending_items: list[str] = field(default_factory=list)  # the manual ones that are still to be marked
    adjusted: list[int] = field(default_factory=list)  # the lines of adjustments.csv that applied
    left_behind: list[int] = field(default_factory=list)  # those that were given for an earlier answer
    refused: dict[int, Text] = field(default_factory=dict)  # why each of its other lines does not apply
    followed: bool = False  # a manual item's mark came over from an earlier attempt
    withheld: Text | None = None  # why its mark and its feedback do not go out
    adjusted_with_all: list[int] = field(default_factory=list)  # the lines for everyone with a slip that applied
    dismissals: dict[str, int] = field(default_factory=dict)  # the line for each flag that the instructor has seen
    dismissed: list[Flag] = field(default_factory=list)
    issued_to: str | None = None  # the code of the assignment's student whose work it is
    drawn_values: dict[str, float | str] = field(default_factory=dict)  # its own, where it differs from what was issued

    @property
    def name(self) -> str | None:
        return self.name_on_sheet or (self.download and self.download.name) or None

    @property
    def label(self) -> Wording:
        """What a message calls the file."""
        if self.has_namesake:
            return say("{file} (attempt {n})", file=self.file, n=self.attempt)
        return self.file

    @property
    def is_pending(self) -> bool:
        """Its score is provisional, so its percentage and its grade are not shown."""
        return bool(self.pending_items)

    @property
    def owner(self) -> str:
        return owner_of(self.file, self.student_id, self.name, self.sha256)

    @property
    def share(self) -> float | None:
        """Of the maximum. A sheet with no answers of its own has none, as a zero would be no judgement of work."""
        has_answers = all(flag.code != NO_ANSWERS for flag in self.flags)
        return self.score / self.max_score if self.score is not None and self.max_score and has_answers else None

    def by_item(self) -> dict[str, tuple[float, float]]:
        """The points earned and the most, by the rubric's names, of what has been marked."""
        found: dict[str, tuple[float, float]] = {}
        for check in self.checks:
            if check["item"] in self.pending_items:
                continue
            earned, most = found.get(check["item"], (0, 0))
            found[check["item"]] = (round(earned + check["points"], 6), most + check["max_points"])
        return found

    def remarks(self, most_problems: int) -> list[Text]:
        return [*self.problems[:most_problems], *(flag.message for flag in self.flags)]

    def has_flag(self, code: str) -> bool:
        """Dismissed or not."""
        return any(flag.code == code for flag in (*self.flags, *self.dismissed))

    def flag(self, code: str, message: Text, withholds: Text | None = None) -> None:
        """With `withholds`, the reason why its mark does not go out. One that the instructor dismissed does nothing."""
        flag = Flag(code, message)
        if self.dismissals and (flag.key in self.dismissals or code in self.dismissals):
            self.dismissed.append(flag)
            return
        self.flags.append(flag)
        self.status = "review" if self.status == "graded" else self.status
        self.withheld = self.withheld or withholds


def submission_of(file: str, attempt: int, sha256: str, problem: Text | None = None) -> Submission:
    """Not marked yet. With a problem, that is our fault."""
    submission = Submission(file, attempt, sha256, parse_download_name(file))
    if problem:
        submission.status, submission.problems = "error", [problem]
    return submission


def sharing(files: Iterable[Submission], keys: Callable[[Submission], Iterable[Hashable]]) -> list[list[Submission]]:
    """For each key that several files have, those files."""
    by_key: dict[Hashable, list[Submission]] = defaultdict(list)
    for file in files:
        for key in dict.fromkeys(keys(file)):
            by_key[key].append(file)
    return [same for same in by_key.values() if len(same) > 1]


def named_files(files: Iterable[Submission]) -> Text:
    labels = [file.label for file in islice(files, _MOST_NAMED + 1)]
    if len(labels) > _MOST_NAMED:
        labels[-1] = "…"
    return joined(labels)


def each_work_once(submissions: Sequence[Submission]) -> list[Submission]:
    """Without the protocols that students hand in beside the sheets that they carry."""

    def work(file: Submission) -> object:
        answers = tuple((check["quantity"], check["row"], check["value"], check["points"]) for check in file.checks)
        sender = file.download and file.download.sender
        return sender, file.student_id, file.name, answers, frozenset(file.readings.items())

    def is_protocol(file: Submission) -> bool:
        return file.kind is not None and file.file.lower().endswith(".pdf")

    if not any(map(is_protocol, submissions)):
        return list(submissions)
    sheets = {work(file) for file in submissions if not is_protocol(file)}
    return [file for file in submissions if not is_protocol(file) or work(file) not in sheets]
