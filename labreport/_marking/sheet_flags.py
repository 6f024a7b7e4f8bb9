"""Why an instructor should look at one sheet: for its answers, for how it was read, or for its constants.

A flag never changes a score.
"""

import math
import zlib
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from labreport._engine.outcome import Outcome
from labreport._kinds._shared.kind import Kind
from labreport._language.audience import for_page
from labreport._language.text import Text, in_each_language, pick, plain, say
from labreport._reading.readings import Readings

from .marks import Mark
from .rubric import Rubric
from .score import Score

NO_ANSWERS = "no-answers"

_FEW_UNEXPLAINED = 3  # so many wrong answers are ordinary on a sheet of any length
_UNEXPLAINED_SHARE = 1 / 3  # of the answers: with more, the student may have worked from other readings
_FAR_OFF = 3  # times the right value: rounding explains such an error only where a difference all but cancels
_LONE_COEFFICIENT_OFF = 0.25  # relative: honest rounding seldom moves one further
_SAME_CONSTANT = 1e-3  # relative: a constant may be copied with a digit less
_MOST_NAMED, _MOST_DOUBTS = 5, 3  # enough to start looking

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

    @property
    def key(self) -> str:
        """By which it is dismissed. With other evidence in its message, it is another flag."""
        with for_page(False):
            return f"{self.code}:{zlib.crc32(self.message.en.encode()):08x}"


def sheet_flags(kind: Kind[Any], outcome: Outcome, rubric: Rubric, score: Score) -> Iterator[Flag]:
    marks = [scored.mark for scored in score.answers]
    if not any(part.most for part in score.parts):
        yield Flag("nothing-to-mark", say("This sheet has nothing to mark."))
    elif marks and all(scored.mark.verdict == "missing" and not scored.is_adjusted for scored in score.answers):
        yield Flag(NO_ANSWERS, say("No answers were found on the sheet."))
    if marks:
        lacks_readings = any(not (item.is_manual or item.is_deduction) for item in score.items)
        yield from _of_answers(marks, lacks_readings)
        yield from (Flag("doubt", doubt) for doubt in kind.doubts(outcome))
        yield from _of_assigned_row(outcome.readings, marks)
    doubts = [warning for warning in outcome.readings.warnings if warning.code in _READING_DOUBTS]
    yield from (Flag(warning.code, in_each_language(warning.line)) for warning in doubts[:_MOST_NAMED])
    yield from _of_constants(outcome.readings, rubric.constants.get(kind.name, {}))


def _of_answers(marks: Sequence[Mark], lacks_readings: bool) -> Iterator[Flag]:
    unexplained, answered = sum(mark.verdict == "wrong" for mark in marks), sum(mark.answer.filled for mark in marks)
    if unexplained > _FEW_UNEXPLAINED and unexplained / answered > _UNEXPLAINED_SHARE:
        message = say("Many answers do not follow from the readings ({n} of them).", n=unexplained)
        yield Flag("mostly-unexplained", message)
    if lacks_readings:
        message = say("Some required answers have no readings to be worked from, and earn nothing.")
        yield Flag("readings-missing", message)
    if unreadable := [mark for mark in marks if mark.verdict == "unreadable"]:
        cells = [mark.answer.cell or plain(pick(mark.step.symbol, "en")) for mark in unreadable[:_MOST_NAMED]]
        yield Flag("unreadable-answer", say("An answer cannot be read: {cells}.", cells=", ".join(cells)))
    if far_off := [mark for mark in marks if mark.verdict == "correct" and _is_far_off(mark)]:
        message = say(
            "Rounding could explain almost any value here, so these were accepted although they are far off: {cells}.",
            cells=", ".join(str(mark.answer.cell) for mark in far_off[:_MOST_NAMED]),
        )
        yield Flag("wide-interval", message)
    doubts = [mark.answer.doubt for mark in marks if mark.answer.doubt]
    yield from (Flag("doubt", in_each_language(doubt.line)) for doubt in doubts[:_MOST_DOUBTS])


def _of_assigned_row(readings: Readings, marks: Sequence[Mark]) -> Iterator[Flag]:
    """At a closed valve most answers are zero, or are not asked for at all."""
    row = readings.number("row")
    if row is None or "row" not in readings.form.tables[0].by_key:
        return
    own = [mark for mark in marks if mark.exercise.row == row]
    if any(mark.exercise.calculation.get("q") == 0 for mark in own):
        message = say("The assigned row ({row}) has no flow, so it leaves little to work out.", row=row)
        yield Flag("row-without-flow", message)


def _is_far_off(mark: Mark) -> bool:
    """A coefficient that is answered without the others of its curve cannot be checked against them."""
    exercise = mark.exercise
    answered = ([key for key in keys if exercise.answers[key].filled] for keys in exercise.coefficients)
    limit = _LONE_COEFFICIENT_OFF if [mark.step.key] in answered else _FAR_OFF
    return bool(mark.expected) and abs(mark.factor - 1) > limit


def _of_constants(readings: Readings, constants: Mapping[str, float]) -> Iterator[Flag]:
    """Answers are marked by the sheet's own constants, so one that is not the rig's would go unnoticed."""
    for key, true in constants.items():
        own, field = readings.number(key), readings.form.fields[key]
        if own is None or math.isclose(own, true, rel_tol=_SAME_CONSTANT):
            continue
        if not field.keep_unit:
            own, true = field.default_unit.from_si(own), field.default_unit.from_si(true)
        message = say(
            "{name} is {own} {unit} on the sheet, but {true} {unit} in the rubric.",
            name=field.name,
            own=own,
            true=true,
            unit=field.unit,
        )
        yield Flag("constant-differs", message)
