"""One handed-in sheet against its assignment. This runs in a worker."""

from dataclasses import replace
from typing import NamedTuple

from labreport._language.text import joined, say
from labreport._model.bookmarks import issued_codes
from labreport._model.problems import UsageError
from labreport._reading.options import Options
from labreport._reading.readings import Readings

from ..submission import Submission
from .givens import Change, Name, as_issued, drawn_values, givens_of
from .model import cached_model
from .owners import Owners
from .record import Assignment, Issue

_MOST_CHANGES = 8  # in a message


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
        # Each job carries this, so the answers, which only the whole class is compared with, are left behind.
        issues = [issue._replace(givens={}, answers={}) for issue in assignment.issues]
        self._assignment, self._lab = replace(assignment, issues=issues, files={}), options.lab
        self.owners = Owners(issues)

    def restore(self, submission: Submission, sheet: Readings) -> "Restored":
        """The readings to mark by. The submission learns whose it is, and is flagged for what differs."""
        if not sheet.fields and not any(sheet.tables.values()):  # no lab's sheet, and refused as that
            return Restored(sheet, set())
        made_for = issued_codes(name for grid in sheet.grids for name in grid.names)
        issue = self.owners.of(submission, made_for)
        if issue is None:
            _flag_stranger(submission)
            return Restored(sheet, set())
        self._identify(submission, issue, made_for)
        assignment = self._assignment
        model = cached_model(assignment.model, assignment.kind, assignment.lang, self._lab)
        issued = model.readings(issue.draws)
        readings, changes = as_issued(sheet, issued, assignment.is_exercise)
        if changes:
            submission.drawn_values = drawn_values(sheet, model.drawn)
        self._keep_measured_row(submission, sheet, readings, changes)
        if changes:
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

    @staticmethod
    def _keep_measured_row(submission: Submission, sheet: Readings, readings: Readings, changes: list[Change]) -> None:
        """A group may have measured fewer rows than were dealt. The student's own choice then stands, with a flag."""
        table, row = sheet.form.tables[0], readings.number("row")
        has_rows = "row" in table.by_key and any(change.name == Name("row") for change in changes)
        if has_rows and row not in [record.number for record in readings.records(table.key)]:
            readings.fields["row"] = sheet.fields.get("row") or [replace(readings.entry("row"), value=None)]
            changes[:] = [change for change in changes if change.name != Name("row")]
            message = say("Row {row} was assigned, but the sheet has no such row, so another is marked.", row=row)
            submission.flag("given-changed", message)


class Restored(NamedTuple):
    readings: Readings
    issued_cells: set[tuple[int, str]]  # of the table of readings, by run number and column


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
