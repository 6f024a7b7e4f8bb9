"""Filling a copy of a Moodle grading worksheet or a Canvas gradebook.

Moodle's headers follow its interface language, so its columns are found by their content and order.
"""

import codecs
import csv
import io
import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from labreport._language.letters import fold
from labreport._language.text import Text, joined, quoted, say
from labreport._model.problems import UsageError
from labreport._spreadsheets.encodings import decode

from .downloads import parse_download_name
from .submission import Submission

_NUMBER = re.compile(r"\d+(?:[.,]\d+)?")
_PARTICIPANT = re.compile(r"\D+?(\d+)")
_NEW_COLUMN = "labreport"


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
        self._path = path
        try:
            data = path.read_bytes()
            text = decode(data)
            self._separator = max(",;\t", key=text.partition("\n")[0].count)
            self._rows = [
                row for row in csv.reader(io.StringIO(text, newline=""), delimiter=self._separator) if any(row)
            ]
        except (OSError, ValueError, csv.Error) as error:
            raise self._error(
                say("nem olvasható CSV ({error}).", "not a readable CSV ({error}).", error=error)
            ) from None
        self._bom, self._newline = data.startswith(codecs.BOM_UTF8), "\r\n" if "\r\n" in text else "\n"
        self._header = self._rows[0] if self._rows else []
        for row in self._rows:
            row += [""] * (len(self._header) - len(row))
        self._system = "canvas" if "ID" in self._header[:3] and "SIS Login ID" in self._header else "moodle"
        self._students: dict[str, list[str]] = {}
        self._column, self._most = self._canvas(assignment) if self._system == "canvas" else self._moodle(assignment)

    def _error(self, reason: Text) -> UsageError:
        return UsageError(joined([str(self._path), reason], ": "))

    def _named_column(self, assignment: str, among: Sequence[int]) -> int:
        exact = [
            place
            for place in among
            if fold(assignment) in (fold(self._header[place]), fold(self._header[place].rpartition(" (")[0]))
        ]
        found = exact or [place for place in among if fold(assignment) in fold(self._header[place])]
        if len(found) != 1:
            names = "; ".join(self._header[place] for place in among)
            raise self._error(
                say(
                    "{name} nem pontosan egy oszlopra illik. Az oszlopok: {names}",
                    "{name} does not fit exactly one column. The columns: {names}",
                    name=quoted(assignment),
                    names=names,
                )
            )
        return found[0]

    def _moodle(self, assignment: str | None) -> tuple[int, str]:
        """Column one ends in the participant's number; the grade precedes the maximum, which is the same for all."""
        body = self._rows[1:]
        self._students = {match[1]: row for row in body if (match := _PARTICIPANT.fullmatch(row[0].strip()))}
        places = [
            place - 1
            for place in range(2, len(self._header))
            if len({row[place] for row in body}) == 1
            and _NUMBER.fullmatch(body[0][place])
            and all(row[place - 1].strip() in ("", "-") or _NUMBER.fullmatch(row[place - 1]) for row in body)
        ]
        if len(self._students) < len(body) or not places:
            raise self._error(
                Text(
                    "ez nem pontszámos Moodle-értékelőlap és nem Canvas-osztálynapló. A letöltött CSV-t adja meg, "
                    "változtatás nélkül.",
                    "this is neither a Moodle grading worksheet with points nor a Canvas gradebook. "
                    "Give the downloaded CSV, unchanged.",
                )
            )
        column = self._named_column(assignment, places) if assignment else places[-1]
        return column, body[0][column + 1]

    def _canvas(self, assignment: str | None) -> tuple[int, str]:
        identifier = self._header.index("ID")
        self._students = {row[identifier].strip(): row for row in self._rows[1:] if row[identifier].strip()}
        possible = next((row for row in self._rows[1:4] if row[0].strip() and not row[identifier].strip()), None)
        if possible is None:
            raise self._error(Text("hiányzik a „Points Possible” sor.", "the “Points Possible” row is missing."))
        places = [
            place
            for place, title in enumerate(self._header)
            if re.search(r"\(\d+\)$", title) and _NUMBER.fullmatch(possible[place])
        ]
        if assignment or len(places) == 1:
            column = self._named_column(assignment, places) if assignment else places[0]
            return column, possible[column]
        # With several assignments and none named, a new column cannot spoil the wrong one.
        column = max(places, default=self._header.index("SIS Login ID") + 1) + 1
        most = "100,00" if any("," in possible[place] for place in places) else "100.00"
        for row in self._rows:
            row.insert(column, _NEW_COLUMN if row is self._header else most if row is possible else "")
        return column, most

    def fill(self, submissions: Sequence[Submission]) -> tuple[bytes, Filled]:
        report = Filled(self._header[self._column])
        files: dict[str, list[Submission]] = defaultdict(list)
        by_code, by_name = self._indices()
        for one in submissions:
            download = parse_download_name(one.file)
            user = (
                download.user
                if download and download.system == self._system and download.user in self._students
                else None
            )
            user = user or _only(by_code.get(fold(one.student_id or "")))
            if user is None and (user := _only(by_name.get(_name_key(one.name or "")))):
                report.matched_by_name.append(one.file)
            if user:
                files[user].append(one)
            else:
                report.unmatched_files.append(one.file)
        for user, row in self._students.items():
            shares = {one.score / one.max_score for one in files[user] if one.score is not None and one.max_score}
            if len(shares) != 1:
                (report.left_empty if files[user] else report.students_without_file).append(self._name(row))
                continue
            points = f"{shares.pop() * float(self._most.replace(',', '.')):.2f}"
            report.filled += 1
            report.replaced += bool(_NUMBER.fullmatch(row[self._column]))
            row[self._column] = points.replace(".", ",") if "," in self._most else points
        text = io.StringIO()
        csv.writer(text, delimiter=self._separator, lineterminator=self._newline).writerows(self._rows)
        return text.getvalue().encode("utf-8-sig" if self._bom else "utf-8"), report

    def _name(self, row: list[str]) -> str:
        if self._system == "canvas":
            return " ".join(row[: self._header.index("ID")])
        return row[1] if self._column > 2 else row[0]

    def _indices(self) -> tuple[dict[str, set[str]], dict[str, set[str]]]:
        """Students by any identifier in their row, such as a Neptun code, and by name."""
        by_code: dict[str, set[str]] = defaultdict(set)
        by_name: dict[str, set[str]] = defaultdict(set)
        last = self._header.index("SIS Login ID") + 1 if self._system == "canvas" else self._column - 1
        for user, row in self._students.items():
            by_name[_name_key(self._name(row))].add(user)
            for value in filter(None, row[2:last]):
                by_code[fold(value.strip()).partition("@")[0]].add(user)
        by_name.pop("", None)
        by_code.pop("", None)
        return by_code, by_name


def _name_key(name: str) -> str:
    return " ".join(sorted(re.findall(r"\w+", fold(name))))


def _only(users: set[str] | None) -> str | None:
    return next(iter(users)) if users and len(users) == 1 else None
