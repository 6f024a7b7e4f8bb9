"""The class's grades as JSON, CSV and a workbook."""

import csv
import io
import json
from collections.abc import Sequence
from typing import Any

from labreport._language.catalogue import Lang
from labreport._language.text import plain, say
from labreport._marking.sheet_flags import Flag
from labreport._spreadsheets.delimited import as_csv_text
from labreport._spreadsheets.xlsx_lists import Listing, lists_workbook

from .submission import Submission
from .summary import PROVISIONAL, status_name

_HEADER = (
    say("File"),
    say("Name"),
    say("Neptun code"),
    say("Course"),
    say("Group"),
    say("Kind"),
    say("Status"),
    say("Score"),
    say("Maximum"),
    say("Per cent"),
    say("Grade"),
    say("Mistakes"),
    say("Remarks"),
    say("Feedback"),
)
_COPIED = (
    "file",
    "student_id",
    "name",
    "status",
    "score",
    "max_score",
    "percent",
    "grade",
    "kind",
    "course",
    "group",
    "feedback",
    "feedback_pdf",
    "attempt",
    "counts",
    "summary",
    "sha256",
    "issued_to",
)


def as_json(one: Submission, lang: Lang) -> dict[str, Any]:
    return {
        **{key: getattr(one, key) for key in _COPIED},
        "download": one.download._asdict() if one.download else None,
        "flags": _flags(one.flags, lang),
        "dismissed": _flags(one.dismissed, lang),
        "problems": [problem(lang) for problem in one.problems],
        "pending": one.is_pending,
        "mistakes": {name: plain(title(lang)) for name, title in one.titles.items()},
        "possible_mistakes": [name for name in one.titles if name not in one.sure_slips],
        "item_remarks": {name: remark(lang) for name, remark in one.item_remarks.items()},
        "ignored": [place.as_json() for place in one.ignored],
        "checks": one.checks,
    }


def _flags(flags: Sequence[Flag], lang: Lang) -> list[dict[str, str]]:
    return [{"code": flag.code, "message": flag.message(lang), "key": flag.key} for flag in flags]


def grades_json(grades: dict[str, Any]) -> bytes:
    return json.dumps(grades, ensure_ascii=False, allow_nan=False).encode() + b"\n"


def _row(file: Submission, lang: Lang) -> list[Any]:
    percent, grade, remarks = file.percent, file.grade, file.remarks(5)
    if file.is_pending:
        percent, grade, remarks = None, None, [PROVISIONAL, *remarks]
    if not file.counts:
        remarks.insert(0, say("Another attempt counts."))
    return [
        *(file.file, file.name, file.student_id, file.course, file.group, file.kind),
        status_name(file.status, file.is_pending and file.counts)(lang),
        *(file.score, file.max_score, percent, int(grade) if grade and grade.isdecimal() else grade),
        "; ".join(plain(title(lang)) for title in file.titles.values()),
        " ".join(remark(lang) for remark in remarks),
        file.feedback_pdf or file.feedback,
    ]


def _rows(submissions: Sequence[Submission], lang: Lang) -> list[list[Any]]:
    return [_row(file, lang) for file in submissions]


def grades_csv(submissions: Sequence[Submission], lang: Lang) -> bytes:
    """For Hungarian Excel: a byte-order mark, semicolons and decimal commas."""

    def text(value: object) -> str:
        if isinstance(value, float):
            return f"{value:g}".replace(".", ",")
        return as_csv_text("" if value is None else str(value))

    out = io.StringIO()
    csv.writer(out, delimiter=";").writerows(
        [[name(lang) for name in _HEADER], *(map(text, row) for row in _rows(submissions, lang))]
    )
    return out.getvalue().encode("utf-8-sig")


def grades_xlsx(submissions: Sequence[Submission], lang: Lang) -> bytes:
    counted = [(one, one.by_item()) for one in submissions if one.counts]
    items = list(dict.fromkeys(item for _, points in counted for item in points))
    rows: list[list[Any]] = [
        [one.file, one.name, one.student_id, *(points[item][0] if item in points else None for item in items)]
        for one, points in counted
    ]
    header = [name(lang) for name in _HEADER]
    grades = Listing(say("Grades")(lang), header, _rows(submissions, lang), has_filter=True)
    return lists_workbook([grades, Listing(say("Points by item")(lang), [*header[:3], *items], rows)])
