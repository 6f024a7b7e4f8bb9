"""What the instructor should know before the sheets go out."""

from collections import Counter
from collections.abc import Iterator, Sequence

from labreport._language.text import Text, first_few, say

from ..run_folder import HANDOUT_ZIP
from .drawing import Drawn, are_alike
from .model import Model
from .record import Assignment, Issue

_USUAL_STATES = 2  # of the exchanger, as its handout has them


def advice_on(assignment: Assignment, model: Model, drawn: Sequence[Drawn]) -> Iterator[Text]:
    if not model.kind.points:
        yield say("The program marks no answers in this kind of sheet. Add an item of your own to the rubric.")
    yield from _on_rows(assignment.issues, model)
    yield from _on_alike_answers(assignment)
    if unsound := [own.issue.student.code for own in drawn if not own.is_sound]:
        yield say(
            "For these students the ranges gave only a doubtful problem: the flow is transitional, the friction law "
            "jumps nearby, or the solution has another warning. Check their sheets: {codes}.",
            codes=first_few(unsound),
        )
    if HANDOUT_ZIP in assignment.files:
        yield say(
            "Upload handout-moodle.zip in Moodle with “Upload multiple feedback files in a zip”. For grading, download "
            "the worksheet again after that: Moodle takes no marks from an older one."
        )


def _on_rows(issues: Sequence[Issue], model: Model) -> Iterator[Text]:
    cell, kind, table = model.row_cell, model.kind, model.kind.form.tables[0]
    if cell is None:
        if kind.points and "row" in kind.form.fields and not model.sample.given("row"):
            yield say(
                "“{name}” is empty, so students can choose their own. To deal them out, type a range such as {range}.",
                name=kind.form.fields["row"].label,
                range="2..7" if "row" in table.by_key else "1..2",
            )
        return
    rows = max(table.blank_rows, len(model.sample.records(table.key))) if "row" in table.by_key else _USUAL_STATES
    if beyond := [issue.student.code for issue in issues if float(issue.givens.get("row", 0)) > rows]:
        yield say(
            "{name}: the range goes beyond {n}. Check that the groups of these students will measure that many: "
            "{codes}.",
            name=kind.form.fields["row"].label,
            n=rows,
            codes=first_few(beyond),
        )
    grouped = [issue for issue in issues if issue.student.group]
    if not grouped:
        yield say("The roster has no groups, so students who measure together may get the same row.")
    dealt = Counter((issue.student.group, issue.draws[cell]) for issue in grouped)
    if crowded := list(dict.fromkeys(group for (group, _), times in dealt.items() if times > 1)):
        yield say("Some members of these groups have the same row: {groups}.", groups=first_few(crowded))


def _on_alike_answers(assignment: Assignment) -> Iterator[Text]:
    issues = assignment.issues
    alike = [issue for issue in issues if any(other is not issue and are_alike(issue, other) for other in issues)]
    if not alike:
        return
    yield say(
        "The ranges are too narrow to give everyone answers of their own. Students who could pass with a classmate's: "
        "{n} of {total} ({codes}). Widen the ranges, or add more.",
        n=len(alike),
        total=len(issues),
        codes=first_few([issue.student.code for issue in alike]),
    )
    if not assignment.keeps_apart and any(issue.draws != issues[0].draws for issue in issues):
        yield say("Without a seed of your own, such draws are drawn again as far as the ranges allow.")
