"""Which student of an assignment has handed a file in."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from pathlib import PurePosixPath

from labreport._marking.adjustments import student_key

from ..identity import is_same_name, name_words
from ..submission import Submission
from .record import Issue


class Owners:
    def __init__(self, issues: Sequence[Issue]) -> None:
        self._by_code = {student_key(issue.student.code): issue for issue in issues}
        self._by_sender = {issue.student.sender: issue for issue in issues}
        self._by_name: dict[frozenset[str], list[Issue]] = defaultdict(list)
        for issue in issues:
            self._by_name[name_words(issue.student.name)].append(issue)

    def of(self, file: Submission, issued_to: Iterable[str] = ()) -> Issue | None:
        """By the strongest evidence: who uploaded it; what is typed on the sheet; and whom the file was made for.

        A name that is not the code's, but a classmate's, was typed over it on purpose, and so it counts.
        """
        by_code, by_name = self.with_code(file.student_id or ""), self._with_name(file.name_on_sheet)
        if by_code and by_name and is_same_name(file.name_on_sheet, by_code.student.name):
            by_name = by_code
        by_file = map(self.with_code, (PurePosixPath(file.file).stem, *issued_to))
        return self._sender(file) or by_name or by_code or next(filter(None, by_file), None)

    def with_code(self, code: str) -> Issue | None:
        return self._by_code.get(student_key(code))

    def _with_name(self, name: str) -> Issue | None:
        named = self._by_name.get(name_words(name), []) if name else []
        return named[0] if len(named) == 1 else None

    def _sender(self, file: Submission) -> Issue | None:
        """Moodle's number may be a group's or another assignment's, so the name must agree."""
        download = file.download
        if download is None:
            return None
        issue = self._by_sender.get(download.sender)
        if issue and (not issue.student.has_name or is_same_name(download.name, issue.student.name)):
            return issue
        return self._with_name(download.name)
