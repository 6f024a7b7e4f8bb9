"""Why an instructor should look at one sheet. A flag never changes a score."""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

from labreport._kinds._shared.kind import Kind, Outcome
from labreport._language.text import Text, in_each_language, pick, plain, say

from .marks import Mark
from .rubric import Rubric
from .score import Score

NO_ANSWERS = "no-answers"

# Warnings that mean the sheet may have been read otherwise than the student meant.
_READING_DOUBTS = {
    "two-values",
    "two-tables",
    "two-columns",
    "rows-skipped",
    "renumbered",
    "label-guessed",
    "unknown-label",
    "assumed-unit",
    "implausible-value",
    "missing-value",
    "no-geometry",
    "formula-zero",
    "two-gauges",
    "note-unused",
    "unknown-name",
}


class Flag(NamedTuple):
    code: str
    message: Text


def sheet_flags(kind: Kind[Any], outcome: Outcome, rubric: Rubric, score: Score) -> Iterator[Flag]:
    readings, marks = outcome.readings, [one.mark for one in score.answers]
    if not any(one.most for one in score.parts):
        yield Flag("nothing-to-mark", say("This sheet has nothing to mark."))
    elif marks and all(one.mark.verdict == "missing" and one.comment is None for one in score.answers):
        yield Flag(NO_ANSWERS, say("No answers were found on the sheet."))
    unexplained = sum(one.verdict == "wrong" for one in marks)
    if unexplained > 3 and unexplained * 3 > sum(one.answer.filled for one in marks):
        yield Flag(
            "mostly-unexplained", say("Many answers do not follow from the readings ({n} of them).", n=unexplained)
        )
    if marks and any(not one.is_manual for one in score.items):
        yield Flag(
            "readings-missing", say("Some required answers have no readings to be worked from, and earn nothing.")
        )
    if unreadable := [
        one.answer.cell or plain(pick(one.step.symbol, "en")) for one in marks if one.verdict == "unreadable"
    ]:
        yield Flag("unreadable-answer", say("An answer cannot be read: {cells}.", cells=", ".join(unreadable[:5])))
    if loose := [one.answer.cell for one in marks if one.verdict == "correct" and _is_far_off(one)]:
        message = say(
            "Rounding could explain almost any value here, so these were accepted although they are far off: {cells}.",
            cells=", ".join(map(str, loose[:5])),
        )
        yield Flag("wide-interval", message)
    for problem in [one.answer.doubt for one in marks if one.answer.doubt][:3]:
        yield Flag("doubt", in_each_language(problem.line))
    for doubt in kind.doubts(outcome) if marks else ():
        yield Flag("doubt", doubt)
    for warning in [warning for warning in readings.warnings if warning.code in _READING_DOUBTS][:5]:
        yield Flag(warning.code, in_each_language(warning.line))
    for key, true in rubric.constants.get(kind.name, {}).items():
        own, described = readings.number(key), readings.form.fields[key]
        if own is not None and not math.isclose(own, true, rel_tol=1e-3):
            message = say(
                "{name} is {own} {unit} on the sheet, but {true} {unit} in the rubric.",
                name=described.name,
                own=own if described.keep_unit else described.default_unit.from_si(own),
                true=true if described.keep_unit else described.default_unit.from_si(true),
                unit=described.unit,
            )
            yield Flag("constant-differs", message)


def _is_far_off(one: Mark) -> bool:
    return bool(one.expected) and abs((one.answer.number or 0) / one.expected - 1) > 3
