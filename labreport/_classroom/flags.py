"""What only shows across the class. A flag asks for a human look and never changes a score.

Here are the flags on who handed in what, and on the answers; those on the readings are in `group_readings.py` and
`copied_work.py`.
"""

import statistics
from collections import Counter
from collections.abc import Hashable, Mapping, Sequence
from itertools import combinations
from typing import Any

from labreport._language.text import Message, say
from labreport._marking.adjustments import student_key
from labreport._model.lab_file import LabFile

from .copied_work import flag_copied_work
from .group_readings import flag_readings
from .identity import name_words
from .submission import Submission, each_work_once, named_files, sharing

_MOST_PAIRED = 20  # wrong answers of a sheet, as their pairs grow with the square
_SHEETS_FOR_USUAL = 3  # so many must have the same number of rows for that to be the usual one
_ENOUGH_ROWS = 0.85  # of the usual number
_FEW_READINGS = 0.5  # of the usual number of measured rows
_ENOUGH_READINGS = 5  # rows, however long the others' logs are
_WRONG_IF_COPIED = 3  # a sheet with fewer wrong answers is not compared with the others' readings
_LEAD_IF_COPIED = 2  # more answers than this must turn right with the other's readings
_SHARE_IF_COPIED = 0.7  # and more than this share of all must then be right

_Check = dict[str, Any]
_Intervals = Mapping[Hashable, Sequence[float]]  # what is accepted, by the place of each answer


def flag_class(submissions: Sequence[Submission], lab: LabFile | None) -> None:
    files = each_work_once(submissions)
    _flag_two_labs(files)
    _flag_shared_codes(files)
    _flag_shared_names(files)
    for same in sharing(files, _pairs_of_wrong_answers):
        _flag_each(same, "same-wrong-answer", say("The same unexplained wrong answers are in: {files}."))
    _flag_fewer_rows(files)
    _flag_few_readings(files)
    _flag_answers_of_others(files)
    flag_readings(files, lab)
    flag_copied_work(files, lab)


def flag_ambiguous_adjustments(submissions: Sequence[Submission]) -> None:
    """A line that fits two students withholds both marks. A file that is withheld already is no rival for it."""
    files = [file for file in each_work_once(submissions) if not file.withheld]
    message = say(
        "A line of adjustments.csv also fits {files}, so the gradebook is not filled. Name the file there, "
        "and if that is not enough, its attempt in a column “attempt”."
    )
    for same in sharing(files, lambda file: file.adjusted):
        if _has_several_owners(same):
            _flag_each(same, "adjusted-twice", message)
            owners = {file.owner for file in same}
            for file in submissions:  # with the protocols that were handed in beside these sheets
                if file.owner in owners and file.adjusted:
                    file.withheld = file.withheld or say("a line of adjustments.csv also fits another file")


def _flag_two_labs(files: Sequence[Submission]) -> None:
    for same in sharing((file for file in files if file.kind), lambda file: [file.owner]):
        if _are_of_different_labs(same):
            _flag_each(same, "two-labs", say("The same student also handed in a sheet of another lab: {files}."))


def _flag_shared_codes(files: Sequence[Submission]) -> None:
    with_code = (file for file in files if file.student_id)
    for same in sharing(with_code, lambda file: [student_key(file.student_id or "")]):
        if _has_several_owners(same) or not _are_of_different_labs(same):
            _flag_each(same, "same-student-id", say("The same Neptun code is in other files: {files}."))


def _flag_shared_names(files: Sequence[Submission]) -> None:
    """Namesakes are told apart by their codes or by an LMS. Without either, the sheets may be one student's."""
    named = (file for file in files if file.kind and file.name_on_sheet)
    message = say(
        "The same name is on {files}, and a Neptun code is missing. All these sheets count: check whether they are "
        "one student's."
    )
    for same in sharing(named, lambda file: [(file.kind, name_words(file.name_on_sheet))]):
        are_told_apart = all(file.student_id for file in same) or all(file.download for file in same)
        if _has_several_owners(same) and not are_told_apart:
            _flag_each(same, "same-name", message)


def _has_several_owners(files: Sequence[Submission]) -> bool:
    return len({file.owner for file in files}) > 1


def _are_of_different_labs(files: Sequence[Submission]) -> bool:
    labs = [file.kind for file in files if file.kind]
    return len(set(labs)) == len(labs) > 1


def _flag_each(same: Sequence[Submission], code: str, pattern: Message) -> None:
    for file in same:
        message = pattern.filled(files=named_files(other for other in same if other is not file))
        if (code, message) not in (*file.flags, *file.dismissed):
            file.flag(code, message)


def _wrong_answers(file: Submission) -> list[_Check]:
    return [check for check in file.checks if check["verdict"] == "wrong" and check["value"]]


def _pairs_of_wrong_answers(file: Submission) -> list[Hashable]:
    """A single wrong answer may coincide by chance."""
    wrong = _wrong_answers(file)[:_MOST_PAIRED]
    answers = [(check["row"], check["quantity"], f"{check['value']:.9g}") for check in wrong]
    return [(file.kind, pair) for pair in combinations(answers, 2)]


def _flag_fewer_rows(files: Sequence[Submission]) -> None:
    """Rows that were deleted, and steady states that were left unanswered, leave no trace in the sheet's own marks."""
    with_answers = (file for file in files if any(check["accepted"] for check in file.checks))
    for same_lab in sharing(with_answers, lambda file: [file.kind]):
        ((usual, sheets),) = Counter(map(_marked_rows, same_lab)).most_common(1)
        if sheets < _SHEETS_FOR_USUAL:
            continue
        for file in same_lab:
            if (rows := _marked_rows(file)) < _ENOUGH_ROWS * usual:
                message = say(
                    "Fewer rows or states are marked here than on most sheets: {n} of {usual}.", n=rows, usual=usual
                )
                file.flag("fewer-rows", message)


def _flag_few_readings(files: Sequence[Submission]) -> None:
    """Where only the assigned row is marked, one row would do for a mean or a fit."""
    for same_lab in sharing((file for file in files if file.readings), lambda file: [file.kind]):
        runs = [len({number for number, _ in file.readings}) for file in same_lab]
        usual = statistics.median_high(runs)
        for file, measured in zip(same_lab, runs, strict=True):
            if measured < _FEW_READINGS * usual and measured < _ENOUGH_READINGS and not file.has_flag("fewer-rows"):
                message = say("Rows measured: {n}, where most sheets have {usual}.", n=measured, usual=usual)
                file.flag("fewer-rows", message)


def _marked_rows(file: Submission) -> int:
    return len({check["row"] for check in file.checks} - {None})


def _flag_answers_of_others(files: Sequence[Submission]) -> None:
    suspects = [file for file in files if len(_wrong_answers(file)) >= _WRONG_IF_COPIED]
    if not suspects:
        return
    by_readings = {frozenset(file.readings.items()): file for file in files if file.readings}
    sources = [(source, _intervals(source)) for source in by_readings.values()]
    for suspect in suspects:
        if fitting := _fitting_better(suspect, sources):
            message = say(
                "The answers fit another student's readings better than their own: {files}.", files=named_files(fitting)
            )
            suspect.flag("answers-of-another", message)


def _fitting_better(suspect: Submission, sources: Sequence[tuple[Submission, _Intervals]]) -> list[Submission]:
    """The sheets whose readings make most of the suspect's answers right, and clearly more than its own do."""
    answers = [check for check in suspect.checks if check["value"]]
    right_with_own = sum(check["verdict"] == "correct" for check in answers)
    to_beat = max(right_with_own + _LEAD_IF_COPIED, _SHARE_IF_COPIED * len(answers))
    first_wrong = _wrong_answers(suspect)[0]
    return [
        source
        for source, intervals in sources
        if source.kind == suspect.kind
        and _is_accepted(first_wrong, intervals)  # rules out nearly every sheet at once
        and sum(_is_accepted(check, intervals) for check in answers) > to_beat
    ]


def _place_of(check: _Check) -> Hashable:
    return check["row"], check["quantity"], check.get("stream")


def _intervals(file: Submission) -> _Intervals:
    return {_place_of(check): check["accepted"] for check in file.checks if check["accepted"]}


def _is_accepted(check: _Check, intervals: _Intervals) -> bool:
    interval = intervals.get(_place_of(check))
    return interval is not None and interval[0] <= check["value"] <= interval[1]
