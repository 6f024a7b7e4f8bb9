"""One student's marks, worked afresh with the adjustments of this moment, and changing one of them."""

from typing import Any

from werkzeug.exceptions import NotFound

from labreport._classroom.attempts import handed_in
from labreport._classroom.marking_job import Marked, mark_sheet
from labreport._language.catalogue import Lang
from labreport._language.text import say
from labreport._marking.adjustments import FILE_NAME, Adjustment, read_adjustments, rewrite_adjustments, student_key
from labreport._model.problems import UsageError
from labreport._report.pages import render_page
from labreport._workflow.inputs import close_zips

from .rubric_form import typed_points
from .run import Run


class Review:
    """To be used under the run's lock. A file is known by its name and attempt, which outlast a new grading."""

    def __init__(self, run: Run, file: str, attempt: int, lang: Lang) -> None:
        self._run, self._lang = run, lang
        self._all = run.grades["submissions"]
        places = [place for place, one in enumerate(self._all) if (one["file"], one["attempt"]) == (file, attempt)]
        if not places:
            raise NotFound
        self._listed: dict[str, Any] = self._all[places[0]]
        self._input = handed_in(run.out)[places[0]][1]

    def _marked(self) -> Marked:
        run, one = self._run, self._input
        try:
            return mark_sheet(
                one.name, one.source, run.options(self._lang), run.rubric, read_adjustments(run.folder / FILE_NAME)
            )
        finally:
            close_zips()

    def page(self) -> dict[str, str]:
        submission, score, _ = self._marked()
        context = {"s": submission, "score": score, "listed": self._listed}
        return {
            part: render_page(f"web/review{suffix}.html", self._lang, None, **context).html
            for part, suffix in (("page", ""), ("total", "-total"))
        }

    def adjust(self, item: str, row: int | None, points: str, comment: str) -> None:
        """With no points, the mark is the program's again."""
        code, file, path = self._listed["student_id"], self._listed["file"], self._run.folder / FILE_NAME
        alike = [
            one
            for one in self._all
            if one["counts"] and code and student_key(one["student_id"] or "") == student_key(code)
        ]
        student = code if alike == [self._listed] else file
        stream, _, quantity = ("", "", item) if item in self._run.rubric.manual else item.rpartition(".")
        added = (
            [Adjustment(0, student, item, row, typed_points(points), comment.strip()[:2000])] if points.strip() else []
        )
        if added and not self._marked().score.adjust(added[0]):
            raise UsageError(say("The points must not exceed the item's maximum."))
        known = read_adjustments(path)
        keys = {student_key(student), student_key(file)}
        own = [one.line for key in keys for one in known.get(key, ()) if one.names(quantity, row, stream or None)]
        rewrite_adjustments(path, own, added)
