"""One handed-in sheet against its assignment. This runs in a worker."""

import math
from typing import Any, NamedTuple

from labreport._kinds._shared.kind import Kind
from labreport._language.text import joined, say
from labreport._model.entry import Entry
from labreport._model.problems import SheetError, UsageError
from labreport._reading.options import Options
from labreport._reading.our_workbook.identity import issued_to
from labreport._reading.readings import Readings

from ..submission import Submission
from .givens import Change, Name, as_issued, drawn_values, givens_of
from .model import cached_model
from .owners import Owners
from .record import Assignment, Issue

_MOST_CHANGES = 8  # in a message
_NO_GAIN = 0.05  # relative


class Issued:
    """An assignment, as the marking of one sheet needs it."""

    def __init__(self, assignment: Assignment, options: Options) -> None:
        if options.kind != assignment.kind:
            raise UsageError(
                say(
                    "The sheets of this folder were issued for {kind}. Grade another lab in another folder.",
                    kind=assignment.kind,
                )
            )
        self._assignment, self._lab = assignment, options.lab
        self.owners = Owners(assignment.issues)

    def restore(self, submission: Submission, sheet: Readings) -> "Restored":
        """The readings to mark by. The submission learns whose it is, and is flagged for what differs."""
        has_answer = any(field.answer and sheet.given(key) for key, field in sheet.form.fields.items())
        if not (has_answer or sheet.records(sheet.form.tables[0].key)):  # it is refused for what it lacks
            return Restored(sheet, set())
        made_for = issued_to(sheet.grids)
        issue = self.owners.of(submission, made_for)
        if issue is None:
            _flag_stranger(submission)
            return Restored(sheet, set())
        self._identify(submission, issue, made_for)
        assignment = self._assignment
        model = cached_model(assignment.model, assignment.kind, assignment.lang, self._lab)
        issued = model.readings(issue.draws)
        readings, changes = as_issued(sheet, issued, assignment.is_exercise)
        changes = _without_answer_in_place(readings, changes)
        changes = _without_unmeasured_row(submission, sheet, readings, changes)
        if changes and not _only_repeat_what_is_given(model.kind, sheet, readings, changes):
            submission.drawn_values = drawn_values(sheet, model.drawn)
            _flag_changes(submission, changes, sheet)
        main = sheet.form.tables[0].key
        return Restored(readings, {(name.row, name.key) for name in givens_of(issued) if name.table == main})

    def _identify(self, submission: Submission, issue: Issue, made_for: list[str]) -> None:
        student = issue.student
        submission.issued_to = student.code
        submission.group = student.group or submission.group
        others = map(self.owners.with_code, (submission.student_id or "", *made_for))
        if other := next((found for found in others if found and found is not issue), None):
            message = say(
                "This file was issued to {other}. It is marked against what {own} was issued.",
                other=other.student.label,
                own=student.label,
            )
            names_other = self.owners.with_code(submission.student_id or "") is other
            submission.flag("file-of-another", message, say("it names another student") if names_other else None)
        if student.has_code:
            submission.student_id = submission.student_id or student.code


class Restored(NamedTuple):
    readings: Readings
    issued_cells: set[tuple[int, str]]  # of the table of readings, by run number and column


def _without_answer_in_place(readings: Readings, changes: list[Change]) -> list[Change]:
    """A number that is typed over the problem's "?" is its answer, unless the answer's own cell has one."""
    for change in changes:
        if change.issued and change.issued[0].asked and change.found and change.found[0].typed is not None:
            others = [other for other in changes if other is not change]
            if any(entry.asked for other in others for entry in other.found):  # another unknown is solved for
                break
            if not readings.given("answer"):
                typed = change.found[0]
                readings.fields["answer"] = [Entry(f"{typed.typed:.{typed.places}f} {typed.unit}", typed.cell)]
            return others
    return changes


def _without_unmeasured_row(
    submission: Submission, sheet: Readings, readings: Readings, changes: list[Change]
) -> list[Change]:
    """A group may have measured fewer rows than were dealt. The student's own choice then stands, with a flag."""
    table, row = sheet.form.tables[0], readings.number("row")
    others = [change for change in changes if change.name != Name("row")]
    is_measured = "row" not in table.by_key or row in [record.number for record in readings.records(table.key)]
    if is_measured or len(others) == len(changes):
        return changes
    readings.fields["row"] = sheet.fields.get("row", [Entry()])
    message = say("Row {row} was assigned, but the sheet has no such row, so another is marked.", row=row)
    submission.flag("given-changed", message)
    return others


def _only_repeat_what_is_given(kind: Kind[Any], sheet: Readings, issued: Readings, changes: list[Change]) -> bool:
    """Honest students note a material's roughness, or the λ that they have found, in cells that were issued empty.

    That is no change, if the results stay as near as a chart can be read.
    """
    if any(change.issued for change in changes):
        return False
    try:
        own, right = (_numbers(kind.evaluate(readings.copy()).data()) for readings in (sheet, issued))
    except SheetError:
        return False
    return own.keys() >= right.keys() and all(math.isclose(own[key], right[key], rel_tol=_NO_GAIN) for key in right)


def _numbers(data: object, path: str = "") -> dict[str, float]:
    """Each number of a result's JSON, by its path."""
    if isinstance(data, dict | list):
        parts = data.items() if isinstance(data, dict) else enumerate(data)
        return {key: value for name, part in parts for key, value in _numbers(part, f"{path}/{name}").items()}
    return {path: data} if isinstance(data, float) else {}


def _flag_stranger(submission: Submission) -> None:
    message = say(
        "No sheet was issued to this name or code, so the file is marked by its own data. Neither its mark nor its "
        "feedback goes out."
    )
    submission.flag("not-issued", message, withholds=say("no sheet was issued to its student"))


def _flag_changes(submission: Submission, changes: list[Change], sheet: Readings) -> None:
    listed = [change.described(sheet.form) for change in changes[:_MOST_CHANGES]]
    if changes[_MOST_CHANGES:]:
        listed.append(say("and {n} more", n=len(changes) - _MOST_CHANGES))
    message = say(
        "The sheet's data is not what was issued, and the marks go by what was: {changes}.",
        changes=joined(listed, "; "),
    )
    submission.flag("given-changed", message)
