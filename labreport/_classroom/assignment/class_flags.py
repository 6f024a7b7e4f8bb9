"""What shows only against the whole assignment: whose draw a sheet fits, and who has handed in nothing."""

from collections.abc import Sequence

from labreport._language.text import say

from ..submission import Submission
from .owners import Owners
from .record import Assignment, Issue, answer_name
from .roster import Student

_MOST_NAMED = 3
_ROUNDING = 0.005  # relative: an answer this near to another's is hardly there by chance
_CROWDED = 10  # students: in a larger class, a lone wrong answer is likely to be accepted of somebody


def missing_students(assignment: Assignment, submissions: Sequence[Submission]) -> list[Student]:
    """A file that cannot be opened has been handed in all the same."""
    owners = Owners(assignment.issues)
    unopened = (owners.of(file) for file in submissions if not file.issued_to)
    handed_in = {file.issued_to for file in submissions} | {issue.student.code for issue in unopened if issue}
    return [issue.student for issue in assignment.issues if issue.student.code not in handed_in]


def flag_draws_of_others(assignment: Assignment, files: Sequence[Submission]) -> None:
    by_code = {issue.student.code: issue for issue in assignment.issues}
    for file in files:
        own = by_code.get(file.issued_to or "")
        if own is None:
            continue
        others = [issue for issue in assignment.issues if issue is not own]
        if sources := _with_same_givens(file, own, others):
            file.flag("draw-of-another", say("The sheet's data is what {names} was issued.", names=_named(sources)))
        elif sources := _with_fitting_answers(file, own, others):
            message = say("The answers fit the data that was issued to {names}.", names=_named(sources))
            if len(own.answers) == 1:
                message = say("{fact} A single answer may fit by chance.", fact=message)
            file.flag("draw-of-another", message)


def _named(issues: Sequence[Issue]) -> str:
    return " / ".join(issue.student.label for issue in issues[:_MOST_NAMED])


def _with_same_givens(file: Submission, own: Issue, others: Sequence[Issue]) -> list[Issue]:
    """Where many were dealt the same, as a row is, only a member of the student's own group is a likely source."""
    if not file.drawn_values or file.drawn_values == own.givens:
        return []
    same = [issue for issue in others if issue.givens == file.drawn_values]
    groupmates = [issue for issue in same if own.student.group and issue.student.group == own.student.group]
    return groupmates or (same if len(same) <= _MOST_NAMED and set(own.givens) != {"row"} else [])


def _with_fitting_answers(file: Submission, own: Issue, others: Sequence[Issue]) -> list[Issue]:
    """Those whose draws make every answer right that the student's own does not, the nearest first.

    A lone answer proves little. It must be the other's to three digits, unless the class is small and no recognised
    slip explains it.
    """
    checks = {answer_name(check): check for check in file.checks if check["value"] is not None}
    wrong = {name: check for name, check in checks.items() if name in own.answers and check["verdict"] != "correct"}
    if not wrong or 2 * len(wrong) < len(checks.keys() & own.answers.keys()):
        return []

    def distance(issue: Issue) -> float:
        pairs = ((check["value"], issue.answers[name].value) for name, check in wrong.items())
        return float(max(abs(value - right) / (abs(right) or 1) for value, right in pairs))

    fitting = [
        issue
        for issue in others
        if all(name in issue.answers and issue.answers[name].accepts(check["value"]) for name, check in wrong.items())
    ]
    is_explained = all(check["mistake"] for check in wrong.values())
    if len(wrong) == 1 and (is_explained or len(others) >= _CROWDED):
        fitting = [issue for issue in fitting if distance(issue) <= _ROUNDING]
    return sorted(fitting, key=distance)
