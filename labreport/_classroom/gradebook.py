"""Matching submissions to the students of a gradebook, and filling in their scores."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from labreport._language.letters import fold

from .canvas import canvas_layout, is_canvas
from .downloads import parse_download_name
from .gradebook_file import NUMBER, GradebookFile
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
    left_empty: list[str] = field(default_factory=list)  # unreadable files, or files with different scores

    def as_json(self) -> dict[str, Any]:
        return dict(vars(self))


class Gradebook:
    def __init__(self, path: Path, assignment: str | None) -> None:
        self._book = GradebookFile(path)
        self._layout = (canvas_layout if is_canvas(self._book) else moodle_layout)(self._book, assignment)

    def _name(self, row: list[str]) -> str:
        return " ".join(row[self._layout.name_columns])

    def fill(self, submissions: Sequence[Submission]) -> tuple[bytes, Filled]:
        report = Filled(self._book.header[self._layout.column])
        files: dict[str, list[Submission]] = defaultdict(list)
        by_code, by_name = self._indices()
        for one in submissions:
            download = parse_download_name(one.file)
            user = (
                download.user
                if download and download.system == self._layout.system and download.user in self._layout.students
                else None
            )
            user = user or _only(by_code.get(fold(one.student_id or "")))
            if user is None and (user := _only(by_name.get(_name_key(one.name or "")))):
                report.matched_by_name.append(one.file)
            if user:
                files[user].append(one)
            else:
                report.unmatched_files.append(one.file)
        for user, row in self._layout.students.items():
            shares = {one.score / one.max_score for one in files[user] if one.score is not None and one.max_score}
            if len(shares) != 1:
                (report.left_empty if files[user] else report.students_without_file).append(self._name(row))
                continue
            points = f"{shares.pop() * float(self._layout.most.replace(',', '.')):.2f}"
            report.filled += 1
            report.replaced += bool(NUMBER.fullmatch(row[self._layout.column]))
            row[self._layout.column] = points.replace(".", ",") if "," in self._layout.most else points
        return self._book.as_bytes(), report

    def _indices(self) -> tuple[dict[str, set[str]], dict[str, set[str]]]:
        """Students by any identifier in their row, such as a Neptun code, and by name."""
        by_code: dict[str, set[str]] = defaultdict(set)
        by_name: dict[str, set[str]] = defaultdict(set)
        for user, row in self._layout.students.items():
            by_name[_name_key(self._name(row))].add(user)
            for value in filter(None, row[self._layout.code_columns]):
                by_code[fold(value.strip()).partition("@")[0]].add(user)
        by_name.pop("", None)
        by_code.pop("", None)
        return by_code, by_name


def _name_key(name: str) -> str:
    return " ".join(sorted(re.findall(r"\w+", fold(name))))


def _only(users: set[str] | None) -> str | None:
    return next(iter(users)) if users and len(users) == 1 else None
