"""Sheets that were made for another lab than the assignment's.

Where the instructor has named the lab, such a sheet is not marked at all. Otherwise each sheet is marked as what it is,
and only the class as a whole shows which lab was set.
"""

from collections import Counter
from collections.abc import Iterator, Sequence

from labreport._language.text import Text, joined, say
from labreport._model.lab_file import noticed_labs
from labreport._model.problems import Problem, SheetError, UsageError, refusal
from labreport._reading.options import Options
from labreport._reading.readings import Readings
from labreport._workflow.evaluation import evaluate
from labreport._workflow.loading import load_sheet, open_source

from .submission import Submission

OTHER_LAB = "other-lab"
IS_OF_OTHER_LAB = say("it is the sheet of another lab")

_PLAIN_MAJORITY = 3 / 4  # of the class's sheets: with less, several labs may have been set


def check_lab_file(data: bytes, readings: Readings, options: Options) -> None:
    """Refuse a workbook that names another lab file: it may have the same columns, and other formulas."""
    if any(warning.code == OTHER_LAB for warning in readings.warnings):
        _, grids = open_source(data, options, for_grading=True)
        names = [name for grid in grids for name in noticed_labs(grid.texts.values())]
        message = say(
            "This sheet was made for the lab file of “{name}”, which is not this assignment's, so it is not marked.",
            name=names[0],
        )
        raise refusal(OTHER_LAB, message)


def check_layout(data: bytes, readings: Readings, options: Options) -> None:
    """Refuse another lab's sheet before the issued data is put into it, which would make it look like an empty one."""
    if any(map(_is_of_layout, readings.problems)):
        error = SheetError(readings.problems)
        if (explained := explained_by_lab(error, data, options)) is not error:
            raise explained


def explained_by_lab(error: SheetError, data: bytes, options: Options) -> SheetError:
    """A better reason for a refusal, if the sheet is not laid out for the named lab and is a built-in lab's."""
    if not options.kind or not any(map(_is_of_layout, error.problems)):
        return error
    try:
        sheet = evaluate(load_sheet(data, Options(), for_grading=True)).sheet
    except (SheetError, UsageError):
        return error
    if sheet.kind == options.kind and not options.lab:
        return error
    message = say(
        "This is the sheet of another lab ({title}), not of this assignment's, so it is not marked.",
        title=sheet._kind.form.title,
    )
    return refusal(OTHER_LAB, message)


def _is_of_layout(problem: Problem) -> bool:
    """A column is missing, or even the label of a value."""
    return problem.code in ("no-table", "missing-column") or (problem.code == "missing-value" and not problem.cell)


def flag_other_labs(submissions: Sequence[Submission]) -> None:
    """Where the class plainly has one lab, withhold the sheets of those who handed in only another."""
    handed_in = {(file.owner, file.kind) for file in submissions if file.kind}
    if not handed_in:
        return
    ((usual, students),) = Counter(kind for _, kind in handed_in).most_common(1)
    if students < _PLAIN_MAJORITY * len(handed_in):
        return
    for file in submissions:
        if file.kind and (file.owner, usual) not in handed_in:
            message = say(
                "This is a sheet of {own}, but the class's lab is {usual}. Neither its mark nor its feedback goes out. "
                "If it should count, grade it in a run of its own.",
                own=file.kind,
                usual=usual,
            )
            file.flag(OTHER_LAB, message, withholds=IS_OF_OTHER_LAB)
            file.is_of_other_lab = file.withheld is not None


def notes_on_other_labs(submissions: Sequence[Submission]) -> Iterator[Text]:
    if files := [file.label for file in submissions if file.is_of_other_lab]:
        yield say("Sheets of another lab, which give no mark for this assignment: {files}", files=joined(files, "; "))
