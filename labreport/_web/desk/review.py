"""One student's marks, worked afresh with the adjustments of this moment, and changing one of them."""

from collections import Counter
from operator import itemgetter
from typing import Any

from werkzeug.exceptions import NotFound

from labreport._classroom.archive import read_archive
from labreport._classroom.assignment.given_tables import shown_givens
from labreport._classroom.assignment.record import recorded_assignment
from labreport._classroom.assignment.restoring import Issued
from labreport._classroom.marking_job import Marked, Rules, mark_sheet
from labreport._classroom.own_marks import ByStudent, read_own_marks
from labreport._classroom.run_folder import ARCHIVE
from labreport._language.catalogue import Lang
from labreport._language.numerals import brief
from labreport._language.text import say
from labreport._marking.adjustments import EVERYONE, FILE_NAME, LATE, Adjustment, rewrite_adjustments, student_key
from labreport._marking.items import Item
from labreport._marking.score import Scored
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
        (self.file,) = read_archive(run.folder / ARCHIVE, places[:1])

    def _marked(self, own_marks: ByStudent | None = None) -> Marked:
        run = self._run
        if own_marks is None:
            own_marks = read_own_marks(run.folder, run.rubric.manual, run.grades).by_student()
        options, assignment = run.options(self._lang), recorded_assignment(run.folder)
        issued = Issued(assignment, options) if assignment else None
        return mark_sheet(Rules(options, run.rubric, own_marks, issued=issued), self.file)

    def _lines(self) -> list[Adjustment]:
        run = self._run
        return [line.adjustment for line in read_own_marks(run.folder, run.rubric.manual, run.grades).lines]

    def page(self) -> dict[str, str]:
        submission, score, readings, result = self._marked()
        charts = result._charts() if result else {}
        context = {
            "s": submission,
            "score": score,
            "listed": self._listed,
            "flags": sorted([*self._listed["flags"], *self._listed.get("dismissed", ())], key=itemgetter("message")),
            "givens": shown_givens(readings) if readings else None,
            "questions": result._kind.questions if result else (),
            "sheet": readings,
            "chart": charts.get("close") or next(iter(charts.values()), None),
            "lateness": next((item for item in score.items if item.is_deduction), None),
            "offers_lateness": LATE not in self._run.rubric.manual,
            "for_everyone": {line.item: line for line in self._lines() if line.student == EVERYONE},
            "with_slip": self._students_by_slip(),
        }
        return {
            part: render_page(f"web/review{suffix}.html", self._lang, None, **context).html
            for part, suffix in (("page", ""), ("total", "-total"))
        }

    def _students_by_slip(self) -> Counter[str]:
        slips = (
            {f"{check['item']}:{check['mistake']}" for check in listed["checks"] if check["verdict"] == "mistake"}
            for listed in self._all
            if listed["counts"]
        )
        return Counter(slip for own in slips for slip in own)

    def adjust(self, item: str, row: int | None, points: str, comment: str) -> None:
        """With neither points nor a comment, the line is deleted."""
        new = Adjustment(0, self._student(), item, row, None, comment.strip()[:2000])
        if points.strip():
            new = new._replace(points=typed_points(points))
        if item.startswith(EVERYONE):
            self._adjust_slip(new._replace(student=EVERYONE, item=item.removeprefix(EVERYONE)))
        elif new.dismisses:
            dismissals = self._marked().submission.dismissals
            lines = (dismissals.get(key) for key in (new.dismisses, new.dismisses.partition(":")[0]))
            self._write(new, list(filter(None, lines)))
        elif item == LATE and LATE not in self._run.rubric.manual:
            applied = self._marked().submission.adjusted
            replaced = [old.line for old in self._lines() if old.line in applied and old.names(LATE, None)]
            self._write(new._replace(points=new.points or None), replaced)
        else:
            self._adjust_part(new)

    def _adjust_slip(self, new: Adjustment) -> None:
        answer = next((answer for answer in self._marked({}).score.answers if answer.slip_item == new.item), None)
        _check_points(new, answer)
        replaced = [old.line for old in self._lines() if new.overlaps(old)]
        rewrite_adjustments(self._run.folder / FILE_NAME, replaced, [] if _is_empty(new) else [new])

    def _adjust_part(self, new: Adjustment) -> None:
        """Points that the answer has anyway are not written, so that a comment leaves the mark to the rubric."""
        run = self._run
        own_marks = read_own_marks(run.folder, run.rubric.manual, run.grades).by_student()
        part = self._marked({EVERYONE: own_marks.get(EVERYONE, [])}).score.part_named_by(new)
        _check_points(new, part)
        assert part
        is_manual = isinstance(part, Item) and part.is_manual
        if not is_manual and brief(new.points, "en") == brief(part.earned, "en"):
            new = new._replace(points=None)
        if new.points is None and new.comment == part.comment:  # it is the one for everyone
            new = new._replace(comment="")
        applied = self._marked().submission.adjusted
        self._write(new, [old.line for old in self._lines() if old.line in applied and part.is_named_by(old)])

    def _write(self, new: Adjustment, replaced: list[int]) -> None:
        """It names its attempt where the student's code or the file's name alone would be ambiguous."""
        others = [old for old in self._lines() if old.line not in replaced]
        if self._sheets_named(new.student) != [self._listed] or any(map(new.overlaps, others)):
            new = new._replace(attempt=self._listed["attempt"])
            replaced += [old.line for old in others if new.overlaps(old)]
        rewrite_adjustments(self._run.folder / FILE_NAME, replaced, [] if _is_empty(new) else [new])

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


def _is_empty(line: Adjustment) -> bool:
    return line.points is None and not line.comment


def _check_points(new: Adjustment, part: Scored | Item | None) -> None:
    if part is None:
        raise UsageError(say("This sheet no longer has that item."))
    if (new.points or 0) > part.most:
        raise UsageError(say("The points must not exceed the item's maximum, which is {most}.", most=part.most))
