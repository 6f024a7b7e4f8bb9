"""Which students of a gradebook a file belongs to."""

import re
from collections import defaultdict
from typing import NamedTuple

from labreport._language.letters import fold

from .downloads import Download, parse_download_name
from .gradebook_file import Layout
from .submission import Submission


class Match(NamedTuple):
    users: list[str]  # several for a group's file
    is_by_name: bool = False
    other: str | None = None  # whom the sheet's Neptun code names instead


class Roster:
    def __init__(self, layout: Layout) -> None:
        self._layout = layout
        self._by_code: dict[str, list[str]] = defaultdict(list)  # by any identifier in their row
        self._by_group: dict[frozenset[str], list[str]] = defaultdict(list)
        self._by_name: dict[frozenset[str], list[str]] = defaultdict(list)
        for user, row in layout.students.items():
            self._by_name[_words(self.name(user))].append(user)
            for code in {fold(value.strip()).partition("@")[0] for value in row[layout.code_columns]} - {""}:
                self._by_code[code].append(user)
            for group in {_words(value) for value in row[layout.code_columns]}:
                self._by_group[group].append(user)

    def name(self, user: str) -> str:
        return " ".join(self._layout.students[user][self._layout.name_columns])

    def match(self, one: Submission) -> Match:
        by_code = _only(self._by_code.get(fold(one.student_id or "")))
        if users := self._by_download(parse_download_name(one.file)):
            return Match(users, other=by_code[0] if by_code and by_code[0] not in users else None)
        return (
            Match(by_code)
            if by_code
            else Match(_only(self._by_name.get(_words(one.name or "")) if one.name else None), True)
        )

    def _by_download(self, download: Download | None) -> list[str]:
        """In a Moodle group assignment the name and the number are the group's, and may be any student's number too."""
        if download is None or download.system != self._layout.system:
            return []
        if download.user in self._layout.students:
            words, own = _words(download.name), _words(self.name(download.user))
            if download.system == "canvas" or (
                words and own and (words <= own or own <= words) and words not in self._by_group
            ):
                return [download.user]
        return self._by_group.get(_words(download.name), []) if download.system == "moodle" and download.name else []


def _words(name: str) -> frozenset[str]:
    return frozenset(re.findall(r"[^\W_]+", fold(name)))


def _only(users: list[str] | None) -> list[str]:
    return users if users and len(users) == 1 else []
