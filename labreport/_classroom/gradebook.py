"""A gradebook filled with the scores of its students."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from labreport._language.text import say

from .canvas import canvas_layout, is_canvas
from .gradebook_file import NUMBER, GradebookFile
from .matching import Roster
from .moodle import moodle_layout
from .submission import Submission


@dataclass
class Filled:
    """What the instructor needs to know before uploading the copy."""

    column: str
    filled: int = 0
    replaced: int = 0
    matched_by_name: list[str] = field(default_factory=list)
    unmatched_files: list[str] = field(default_factory=list)
    students_without_file: list[str] = field(default_factory=list)
    left_empty: list[str] = field(default_factory=list)  # no file of theirs has a mark, or several differ
    changed: list[str] = field(default_factory=list)
    kept: list[str] = field(default_factory=list)
    may_need_override: bool = False  # Moodle misreads the dates of a worksheet that is not in English
    most: float = 0

    def as_json(self) -> dict[str, Any]:
        return dict(vars(self))


class Gradebook:
    def __init__(self, path: Path, assignment: str | None) -> None:
        self._book = GradebookFile(path)
        self._layout = (canvas_layout if is_canvas(self._book) else moodle_layout)(self._book, assignment)
        self._roster, self._most = Roster(self._layout), float(self._layout.most.replace(",", "."))

    def flag_misfits(self, submissions: Sequence[Submission]) -> None:
        for one in submissions:
            match = self._roster.match(one)
            if match.other:
                message = say(
                    "The file was handed in by {sender}, but its Neptun code is {owner}'s. The gradebook is not filled"
                    " from it.",
                    sender=", ".join(map(self._roster.name, match.users)),
                    owner=self._roster.name(match.other),
                )
                one.flag("other-student", message)

    def fill(self, submissions: Sequence[Submission]) -> tuple[bytes, Filled]:
        is_translated = self._layout.system == "moodle" and self._book.header[0] != "Identifier"
        report = Filled(self._book.header[self._layout.column], may_need_override=is_translated, most=self._most)
        shares: dict[str, list[float | None]] = defaultdict(list)
        for one in (one for one in submissions if one.counts):
            match = self._roster.match(one)
            if not match.users:
                report.unmatched_files.append(one.file)
            elif match.is_by_name:
                report.matched_by_name.append(one.file)
            for user in match.users:
                shares[user].append(None if match.other or one.is_pending else one.share)
        for user in self._layout.students:
            known = set(shares[user]) - {None}
            if len(known) == 1 and self._most:
                self._put(user, (known.pop() or 0) * self._most, report)
            elif len(known) != 1:
                (report.left_empty if shares[user] else report.students_without_file).append(self._roster.name(user))
        return self._book.as_bytes(), report

    def _put(self, user: str, points: float, report: Filled) -> None:
        row, name = self._layout.students[user], self._roster.name(user)
        old, new = (
            row[self._layout.column].strip(),
            f"{points:.2f}".replace(".", "," if "," in self._layout.most else "."),
        )
        if old not in ("", "-") and not NUMBER.fullmatch(old):  # such as EX, for excused
            report.kept.append(f"{name} ({old})")
            return
        if NUMBER.fullmatch(old):
            report.replaced += 1
            if float(old.replace(",", ".")) != round(points, 2):
                report.changed.append(f"{name} ({old} → {new})")
        report.filled += 1
        row[self._layout.column] = new
