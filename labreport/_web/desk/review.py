"""One student's marks, worked afresh with the adjustments of this moment, and changing one of them."""

from typing import Any

from werkzeug.exceptions import NotFound

from labreport._classroom.archive import read_archive
from labreport._classroom.marking_job import Marked, Rules, mark_sheet
from labreport._classroom.own_marks import ByStudent, read_own_marks
from labreport._classroom.run_folder import ARCHIVE
from labreport._language.catalogue import Lang
from labreport._language.numerals import brief
from labreport._language.text import say
from labreport._marking.adjustments import FILE_NAME, Adjustment, rewrite_adjustments, student_key
from labreport._marking.items import Item
from labreport._model.problems import UsageError
from labreport._report.pages import render_page

from .rubric_form import typed_points
from .run import DeskRun


class Review:
    """To be used under the run's lock. A file is known by its name and attempt, which outlast a new grading."""

    def __init__(self, run: DeskRun, file: str, attempt: int, lang: Lang) -> None:
        self._run, self._lang = run, lang
        self._all = run.grades["submissions"]
        places = [place for place, one in enumerate(self._all) if (one["file"], one["attempt"]) == (file, attempt)]
        if not places:
            raise NotFound
        self._listed: dict[str, Any] = self._all[places[0]]
        (self._file,) = read_archive(run.folder / ARCHIVE, places[:1])

    def _marked(self, own_marks: ByStudent | None = None) -> Marked:
        run = self._run
        if own_marks is None:
            own_marks = read_own_marks(run.folder, run.rubric.manual, run.grades).by_student()
        return mark_sheet(Rules(run.options(self._lang), run.rubric, own_marks), self._file)

    def page(self) -> dict[str, str]:
        submission, score, *_ = self._marked()
        context = {"s": submission, "score": score, "listed": self._listed}
        return {
            part: render_page(f"web/review{suffix}.html", self._lang, None, **context).html
            for part, suffix in (("page", ""), ("total", "-total"))
        }

    def adjust(self, item: str, row: int | None, points: str, comment: str) -> None:
        """Points that are the program's own are not written, so that a comment leaves the mark to the rubric."""
        new = Adjustment(0, self._student(), item, row, None, comment.strip()[:2000])
        if points.strip():
            new = new._replace(points=typed_points(points))
        part = self._marked({}).score.part_named_by(new)
        if part is None:
            raise UsageError(say("This sheet no longer has that item."))
        if (new.points or 0) > part.most:
            raise UsageError(say("The points must not exceed the item's maximum, which is {most}.", most=part.most))
        is_manual = isinstance(part, Item) and part.is_manual
        if not is_manual and brief(new.points, "en") == brief(part.earned, "en"):
            new = new._replace(points=None)

        run, applied = self._run, self._marked().submission.adjusted
        lines = [line.adjustment for line in read_own_marks(run.folder, run.rubric.manual, run.grades).lines]
        replaced = [old.line for old in lines if old.line in applied and part.is_named_by(old)]
        others = [old for old in lines if old.line not in replaced]
        if self._sheets_named(new.student) != [self._listed] or any(map(new.overlaps, others)):
            new = new._replace(attempt=self._listed["attempt"])
            replaced += [old.line for old in others if new.overlaps(old)]
        is_empty = new.points is None and not new.comment
        rewrite_adjustments(run.folder / FILE_NAME, replaced, [] if is_empty else [new])

    def _student(self) -> str:
        code = self._listed["student_id"]
        return str(code if code and self._sheets_named(code) == [self._listed] else self._listed["file"])

    def _sheets_named(self, student: str) -> list[dict[str, Any]]:
        """Of those that count."""
        return [
            listed
            for listed in self._all
            if listed["counts"]
            and student_key(student) in map(student_key, (listed["student_id"] or "", listed["file"]))
        ]
