"""The page on which an instructor sees the whole class."""

import statistics
from collections import Counter
from collections.abc import Sequence

from labreport._kinds import get_kind
from labreport._language.catalogue import Lang
from labreport._language.text import Text, say
from labreport._marking.rubric import Rubric
from labreport._marking.rubric_file import item_title
from labreport._model.chart import BLUE, Chart, Trace
from labreport._model.lab_file import LabFile
from labreport._model.moody import close_view, moody_chart
from labreport._report.pages import render_page

from .assignment.roster import Student
from .concerns import concerns
from .submission import Submission, each_work_once
from .summary import PENDING_COUNT, status_counts, status_name


def _success_rates(judged: Sequence[Submission], lab: LabFile | None) -> list[tuple[str, Text | None, int, float]]:
    """Each item, its title, how many had it, and the per cent of its points that they earned."""
    points: dict[tuple[str, str], list[tuple[float, float]]] = {}
    for one in judged:
        for item, pair in one.by_item().items():
            if one.kind and pair[1]:
                points.setdefault((one.kind, item), []).append(pair)
    titled: dict[tuple[str, Text | None], list[tuple[float, float]]] = {}
    for (kind, item), pairs in points.items():
        titled.setdefault((item, item_title(get_kind(kind, lab), item)), []).extend(pairs)
    return [
        (item, title, len(pairs), 100 * sum(a for a, _ in pairs) / sum(b for _, b in pairs))
        for (item, title), pairs in titled.items()
    ]


def _shown(submissions: Sequence[Submission]) -> list[Submission]:
    return [one for one in submissions if one.counts or one.share is None]


def _charts(submissions: Sequence[Submission], lang: Lang) -> list[Chart]:
    points = sorted({point for one in submissions for point in one.points})
    if not points:
        return []
    series = [Trace(points, say("the submitted points")(lang), BLUE, "circle", size=1.8)]
    return [moody_chart(lang, "f", series), close_view(lang, "f", series, (), say("The measured range")(lang))]


def overview(
    submissions: Sequence[Submission],
    rubric: Rubric,
    lab: LabFile | None,
    lang: Lang,
    notes: Sequence[str],
    missing: Sequence[Student],
) -> bytes:
    submissions = _shown(submissions)
    judged = each_work_once([one for one in submissions if one.share is not None])
    final = [file for file in judged if not file.is_pending and not file.is_of_other_lab]
    percents = [file.percent for file in final if file.percent is not None]
    if pending := sum(file.is_pending for file in submissions):
        notes = [PENDING_COUNT.filled(n=pending)(lang), *notes]
    sure = Counter(name for file in judged for name in file.lessons if name in file.sure_slips)
    possible = Counter(name for file in judged for name in file.lessons if name not in file.sure_slips)
    page = render_page(
        "overview.html",
        lang,
        None,
        submissions=submissions,
        status_name=status_name,
        statuses=status_counts(status_name(file.status, file.is_pending) for file in submissions),
        mean=statistics.fmean(percents) if percents else None,
        grades={
            name: sum(file.grade == name for file in final)
            for name in sorted(rubric.scale, key=rubric.scale.__getitem__)
        },
        concerns=concerns(submissions, lang),
        mistakes=sure.most_common(),
        possible=possible,
        lessons={name: lesson for one in submissions for name, lesson in one.lessons.items()},
        titles={name: title for one in submissions for name, title in one.titles.items()},
        success=_success_rates(judged, lab),
        charts=_charts(submissions, lang),
        notes=notes,
        missing=missing,
    )
    return page.standalone(embed_fonts=False).encode()
