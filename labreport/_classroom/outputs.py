"""The class's grades as JSON, CSV, a workbook and an overview page."""

import csv
import io
import json
import statistics
from collections import Counter
from collections.abc import Callable, Sequence
from typing import Any

from labreport._language.catalogue import DEFAULT_LANG, Lang
from labreport._language.text import Text, plain, say
from labreport._marking.rubric import Rubric
from labreport._model.chart import BLUE, Series
from labreport._model.moody import close_view, moody_chart
from labreport._report.pages import render_page
from labreport._spreadsheets.delimited import as_csv_text
from labreport._spreadsheets.xlsx_lists import Listing, lists_workbook
from labreport._system.pool import Pool

from .downloads import parse_download_name
from .submission import Submission
from .summary import STATUS_NAMES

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
)


def warm_up(first: Submission, rubric: Rubric) -> None:
    """Loads libraries and templates while the workers are busy, as afterwards they would wait for it."""
    overview([first], rubric, first.lang or DEFAULT_LANG, [])


def as_json(one: Submission, lang: Lang) -> dict[str, Any]:
    download = parse_download_name(one.file)
    return {
        **{key: getattr(one, key) for key in _COPIED},
        "download": download._asdict() if download else None,
        "flags": [{"code": flag.code, "message": flag.message(lang)} for flag in one.flags],
        "problems": [problem(lang) for problem in one.problems],
        "pending": one.is_pending,
        "mistakes": {name: plain(title(lang)) for name, title in one.titles.items()},
        "item_remarks": {name: remark(lang) for name, remark in one.item_remarks.items()},
        "ignored": [place.as_json() for place in one.ignored],
        "checks": one.checks,
    }


def grades_json(grades: dict[str, Any]) -> bytes:
    """A line for each submission: easy to compare, and written by the fast encoder, which `indent` turns off."""
    rest = json.dumps({key: value for key, value in grades.items() if key != "submissions"}, ensure_ascii=False)
    lines = ",\n".join(json.dumps(one, ensure_ascii=False, allow_nan=False) for one in grades["submissions"])
    return f'{rest[:-1]}, "submissions": [\n{lines}\n]}}\n'.encode()


def _notices(one: Submission) -> list[Text]:
    notices = ((not one.counts, say("Another attempt counts.")), (one.is_pending, say("It awaits your own marks.")))
    return [text for applies, text in notices if applies]


def _rows(submissions: Sequence[Submission], lang: Lang) -> list[list[Any]]:
    return [
        [
            *(one.file, one.name, one.student_id, one.course, one.group, one.kind, STATUS_NAMES[one.status](lang)),
            *(
                one.score,
                one.max_score,
                one.percent,
                int(one.grade) if one.grade and one.grade.isdecimal() else one.grade,
            ),
            "; ".join(plain(title(lang)) for title in one.titles.values()),
            " ".join(text(lang) for text in [*_notices(one), *one.remarks(5)]),
            one.feedback_pdf or one.feedback,
        ]
        for one in submissions
    ]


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


def grades_xlsx(submissions: Sequence[Submission], lang: Lang, pool: Pool) -> Callable[[], bytes]:
    """The slowest of the outputs, so a worker packs it while the others are made."""
    counted = [one for one in submissions if one.counts]
    items = list(dict.fromkeys(item for one in counted for item in one.by_item))
    rows: list[list[Any]] = [
        [one.file, one.name, one.student_id, *(one.by_item[item][0] if item in one.by_item else None for item in items)]
        for one in counted
    ]
    header = [name(lang) for name in _HEADER]
    grades = Listing(say("Grades")(lang), header, _rows(submissions, lang), has_filter=True)
    return pool.meanwhile(lists_workbook, [grades, Listing(say("Points by item")(lang), [*header[:3], *items], rows)])


def _success_rates(submissions: Sequence[Submission]) -> list[tuple[str, int, float]]:
    """Each item, how many had it, and the per cent of its points that they earned."""
    points: dict[str, list[tuple[float, float]]] = {}
    for one in (one for one in submissions if one.share is not None):
        for item, pair in one.by_item.items():
            if pair[1]:
                points.setdefault(item, []).append(pair)
    return [
        (item, len(pairs), 100 * sum(a for a, _ in pairs) / sum(b for _, b in pairs)) for item, pairs in points.items()
    ]


def overview(submissions: Sequence[Submission], rubric: Rubric, lang: Lang, notes: Sequence[str]) -> bytes:
    submissions = [one for one in submissions if one.counts or one.share is None]
    points = sorted({point for one in submissions for point in one.points})
    series = [Series(points, say("the submitted points")(lang), BLUE, "circle", size=1.8)]
    charts = (
        [moody_chart(lang, "f", series), close_view(lang, "f", series, (), say("The measured range")(lang))]
        if points
        else []
    )
    statuses = Counter(one.status for one in submissions)
    judged = [one for one in submissions if one.share is not None]
    percents = [one.percent for one in judged if one.percent is not None]
    page = render_page(
        "overview.html",
        lang,
        None,
        submissions=submissions,
        status_names=STATUS_NAMES,
        statuses=[(name, statuses[status]) for status, name in STATUS_NAMES.items() if statuses[status]],
        mean=statistics.fmean(percents) if percents else None,
        grades={
            name: sum(one.grade == name for one in judged)
            for name in sorted(rubric.scale, key=rubric.scale.__getitem__)
        },
        mistakes=Counter(name for one in submissions for name in one.lessons).most_common(),
        lessons={name: lesson for one in submissions for name, lesson in one.lessons.items()},
        titles={name: title for one in submissions for name, title in one.titles.items()},
        success=_success_rates(submissions),
        charts=charts,
        notes=notes,
    )
    return page.standalone(embed_fonts=False).encode()
