"""What can be wrong with a sheet or with the way the program was called."""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from labreport._language.catalogue import Lang
from labreport._language.text import Message, Text, first_few, in_each_language, say


class Problem(NamedTuple):
    """A warning, or one reason for a refusal. `cell` is like `Sheet!C15`."""

    code: str
    cell: str | None
    message: Text

    def as_json(self, lang: Lang) -> dict[str, str | None]:
        return {"code": self.code, "cell": self.cell, "message": self.message(lang)}

    def line(self, lang: str) -> str:
        return f"{self.cell}: {self.message(lang)}" if self.cell else self.message(lang)


ABOUT_ROW = say("Row {row}: {message}")
_MOST_ROWS_NAMED = 30


def merged(problems: Sequence[Problem]) -> list[Problem]:
    """What is said of several rows, but for its numbers, is said once: of the first, with the others named."""
    groups: dict[object, list[Problem]] = {}
    for problem in problems:
        _, remark = _row_and_remark(problem)
        groups.setdefault((problem.code, _without_numbers(remark)) if remark else problem, []).append(problem)
    return list(map(_as_one, groups.values()))


def _row_and_remark(problem: Problem) -> tuple[str, Text | None]:
    message = problem.message
    if isinstance(message, Message) and message.english == ABOUT_ROW.english:
        row, remark = (value for _, value in message.values)
        return str(row), remark if isinstance(remark, Text) else None
    return "", None


def _without_numbers(remark: Text) -> object:
    if isinstance(remark, Message):
        return remark.english, *(value for _, value in remark.values if isinstance(value, Text))
    return remark


def _as_one(alike: Sequence[Problem]) -> Problem:
    listed = partial(first_few, most=_MOST_ROWS_NAMED)
    rows, remarks = zip(*map(_row_and_remark, alike), strict=True)
    if len(set(rows)) == 1:
        return alike[0]
    if len(set(remarks)) == 1:
        return alike[0]._replace(message=say("Rows {rows}: {message}", rows=listed(rows), message=remarks[0]))
    message = say("{first} So it is in these rows too: {rows}.", first=alike[0].message, rows=listed(rows[1:]))
    return alike[0]._replace(message=message)


class SheetError(Exception):
    """A file was refused. `problems` holds every reason; the text is in both languages if the file's is unknown."""

    def __init__(self, problems: Sequence[Problem], file: str = "", lang: Lang | None = None) -> None:
        super().__init__(list(problems), file, lang)
        self.problems = list(problems)
        self.file = file
        self.lang = lang

    def __str__(self) -> str:
        prefix = f"{self.file}: " if self.file else ""
        langs = (self.lang,) if self.lang else ("hu", "en")
        return "\n".join(prefix + problem.line(lang) for problem in self.problems for lang in langs)

    def in_any_language(self) -> Text:
        """A line for each problem, without the file's name."""
        return in_each_language(lambda lang: "\n".join(problem.line(lang) for problem in self.problems))


class UsageError(ValueError):
    """An option, not the sheet, is wrong."""

    def __init__(self, message: Text) -> None:
        super().__init__(message)
        self.message = message

    def __str__(self) -> str:
        return "\n".join(self.message.lines())


def refusal(code: str, message: Text, cell: str | None = None) -> SheetError:
    return SheetError([Problem(code, cell, message)])
