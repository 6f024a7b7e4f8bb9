"""What each line of adjustments.csv was given for.

The file belongs to the instructor and says only "this student, this item". A run remembers the rest in its record: the
sheet and the answer that stood in the grades when the line appeared. So an override stays with its answer, and a manual
item's marks outlast a new name for it.
"""

import json
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from labreport._language.text import Text, say
from labreport._marking.adjustments import EVERYONE, FILE_NAME, LATE, Adjustment, read_adjustments, student_key
from labreport._marking.items import Item
from labreport._marking.score import Score, Scored
from labreport._model.problems import UsageError

from .identity import owner_of
from .run_folder import RECORD, Grades
from .submission import Submission

MEMORY = f"{RECORD}/adjusted.json"


class GivenFor(NamedTuple):
    sha256: str  # of the file
    owner: str
    answer: str | None  # None for an item that is no calculated answer


class OwnMark(NamedTuple):
    adjustment: Adjustment
    key: str  # of the line as it is written: a line that is changed is a new one
    given_for: tuple[GivenFor, ...]  # empty as long as it has met no sheet


ByStudent = Mapping[str, list[OwnMark]]


@dataclass(frozen=True)
class OwnMarks:
    lines: list[OwnMark]
    manual: Mapping[str, float]  # the rubric's items
    renamed: dict[str, str]  # those that the file still has under an earlier name

    def by_student(self) -> ByStudent:
        found = defaultdict(list)
        for line in self.lines:
            found[student_key(line.adjustment.student)].append(line)
        return dict(found)

    def memory(self, grades: Grades | None) -> bytes:
        """For the record. Lines that have met no sheet so far belong to those of these grades."""
        sheets = _sheets_by_student(grades)
        given = {line.key: line.given_for or _given_for(line.adjustment, sheets) for line in self.lines}
        return json.dumps({"manual": self.manual, "renamed": self.renamed, "lines": given}, indent=1).encode()

    def notes(self, submissions: Sequence[Submission]) -> Iterator[Text]:
        for old, new in self.renamed.items():
            yield say(
                "The rubric's {new} was taken for a new name of {old}, and keeps its marks. Rename it in "
                "adjustments.csv too.",
                old=old,
                new=new,
            )
        applied = {line for file in submissions for line in (*file.adjusted, *file.adjusted_with_all)}
        counted = {line for file in submissions if file.counts for line in file.adjusted}
        outdated = {line for file in submissions if file.counts for line in file.left_behind} - counted
        for adjustment, *_ in self.lines:
            named = {"line": adjustment.line, "student": adjustment.student, "item": adjustment.item}
            if adjustment.line in outdated:
                yield say(
                    "adjustments.csv, line {line} was given for an earlier answer of {student} ({item}), so the new "
                    "answer does not get it. If it should, change the line's points or comment.",
                    **named,
                )
            elif adjustment.line not in applied and not adjustment.dismisses:
                reason = _why_unused(adjustment, submissions)
                yield say(
                    "adjustments.csv, line {line} ({student}, {item}) is not used: {reason}", reason=reason, **named
                )


def _why_unused(adjustment: Adjustment, submissions: Sequence[Submission]) -> Text:
    if adjustment.student == EVERYONE:
        return say("no answer has that slip, or is worth that many points.")
    named = [file for file in submissions if student_key(adjustment.student) in _keys_of(file)]
    if not named:
        return say("no sheet of this run has that Neptun code or file name.")
    for file in sorted(named, key=lambda file: not file.counts):
        if adjustment.line in file.refused:
            return file.refused[adjustment.line]
    if not any(file.kind for file in named):
        return say("that file could not be marked.")
    return say("it was given for another attempt, or for another student's file of that name.")


def _keys_of(file: Submission) -> set[str]:
    return {student_key(file.student_id or ""), student_key(file.file)} - {""}


def read_own_marks(folder: Path, manual: Mapping[str, float], grades: Grades | None) -> OwnMarks:
    """`grades` are the folder's: what the instructor was looking at when they wrote the lines that are new."""
    adjustments, memory = read_adjustments(folder / FILE_NAME), _read_memory(folder)
    renamed = _renamed(memory, manual, {adjustment.item.casefold() for adjustment in adjustments})
    sheets, lines = _sheets_by_student(grades), []
    for written in adjustments:
        key = json.dumps([student_key(written.student), *written[2:]], ensure_ascii=False)
        given_for = tuple(GivenFor(*saved) for saved in memory.get("lines", {}).get(key, ()))
        adjustment = written._replace(item=renamed.get(written.item.casefold(), written.item))
        lines.append(OwnMark(adjustment, key, given_for or _given_for(written, sheets)))
    return OwnMarks(lines, manual, renamed)


def _read_memory(folder: Path) -> dict[str, Any]:
    try:
        return dict(json.loads((folder / MEMORY).read_bytes())) if (folder / MEMORY).is_file() else {}
    except (ValueError, TypeError) as error:
        raise UsageError(say("{path}: cannot be read ({error}).", path=folder / MEMORY, error=error)) from None


def memory_with_items(folder: Path, manual: Mapping[str, float]) -> bytes:
    """For where it is known what became of each manual item, so that nothing is left to infer."""
    return json.dumps(_read_memory(folder) | {"manual": manual}, indent=1).encode()


def _renamed(memory: dict[str, Any], manual: Mapping[str, float], written: set[str]) -> dict[str, str]:
    """The manual items that have marks, and a new name in the rubric.

    A new name in the place of an old one, worth the same points, is taken for the same item. If an item with marks has
    gone and a new one has come in any other way, only the instructor can tell whether they are one, so the run stops.
    """
    before = {name.casefold(): most for name, most in memory.get("manual", {}).items()}
    now = {name.casefold(): most for name, most in manual.items()}
    successors = {
        old: new
        for (old, old_most), (new, most) in zip(before.items(), manual.items(), strict=False)
        if old not in now and new.casefold() not in before and old_most == most
    }
    for oldest, old in memory.get("renamed", {}).items():
        successors[oldest] = successors.get(old.casefold(), old)
    orphans = [name for name in before if name in written and name not in now and name not in successors]
    newcomers = [name for name in manual if name.casefold() not in before and name not in successors.values()]
    if orphans and newcomers:
        message = say(
            "adjustments.csv has marks for {old}, but the rubric now has {new} instead. If the item was renamed, "
            "rename it in adjustments.csv too; if not, delete its lines there. The grades are as they were.",
            old=", ".join(orphans),
            new=", ".join(newcomers),
        )
        raise UsageError(message)
    return {old: new for old, new in successors.items() if old in written and old not in now and new in manual}


def _sheets_by_student(grades: Grades | None) -> dict[str, list[dict[str, Any]]]:
    found = defaultdict(list)
    for listed in grades["submissions"] if grades else ():
        for key in {student_key(listed["student_id"] or ""), student_key(listed["file"])} - {""}:
            found[key].append(listed)
    return found


def _given_for(adjustment: Adjustment, sheets: Mapping[str, list[dict[str, Any]]]) -> tuple[GivenFor, ...]:
    """The sheets of the attempt that it names, else those that count; of them, the ones that were marked."""
    found = []
    own = [listed for listed in sheets.get(student_key(adjustment.student), ()) if listed["checks"]]
    if adjustment.attempt:
        own = [listed for listed in own if listed.get("attempt", 1) == adjustment.attempt]
    for listed in [listed for listed in own if listed.get("counts", True)] or own:
        check = next((check for check in listed["checks"] if _is_named(check, adjustment)), None)
        sha256 = listed.get("sha256", "")
        owner = owner_of(listed["file"], listed["student_id"], listed["name"], sha256)
        found.append(GivenFor(sha256, owner, _answer_in(check) if check else None))
    return tuple(found)


def _is_named(check: dict[str, Any], adjustment: Adjustment) -> bool:
    return adjustment.names(check["quantity"], check["row"], check.get("stream"))


def _answer_in(check: dict[str, Any]) -> str | None:
    """The same number is another answer once the readings behind it have changed."""
    if check["expected"] is None:
        return None
    value = "nothing" if check["value"] is None else f"{check['value']:.9g}"
    return f"{value} for {check['expected']:.6g}"


class _Line(NamedTuple):
    """One that names this file's student."""

    adjustment: Adjustment
    given_for: list[GivenFor]  # of this student's sheets
    is_for_this_file: bool


def _lines_for(own_marks: ByStudent, submission: Submission) -> Iterator[_Line]:
    """Lines that name an attempt come last, and so have the last word."""
    code = student_key(submission.student_id or "")
    lines = [line for key in _keys_of(submission) for line in own_marks.get(key, ())]
    lines.sort(key=lambda line: (line.adjustment.attempt or 0, line.adjustment.line))
    for adjustment, _, given_for in lines:
        is_by_code = student_key(adjustment.student) == code and not adjustment.attempt
        own = [given for given in given_for if is_by_code or given.owner == submission.owner]
        is_for_this_file = any(given.sha256 == submission.sha256 for given in own)
        if not given_for:
            is_for_this_file = adjustment.attempt in (None, submission.attempt)
        if own or is_for_this_file:
            yield _Line(adjustment, own, is_for_this_file)


def note_dismissals(own_marks: ByStudent, submission: Submission) -> None:
    """A flag is dismissed for one file: a resubmission has to be looked at anew."""
    for adjustment, _, is_for_this_file in _lines_for(own_marks, submission):
        if adjustment.dismisses and is_for_this_file:
            submission.dismissals[adjustment.dismisses] = adjustment.line


def apply_own_marks(own_marks: ByStudent, submission: Submission, score: Score) -> None:
    """A line holds for the file that it was given for. It follows the student to another file only where the answer is
    still the same, or the item is a manual one, such as an entry test. A student's own line beats one for everyone.
    """
    for adjustment, *_ in own_marks.get(EVERYONE, ()):
        if score.adjust_slip(adjustment):
            submission.adjusted_with_all.append(adjustment.line)
    lateness = None
    for line in (line for line in _lines_for(own_marks, submission) if not line.adjustment.dismisses):
        adjustment = line.adjustment
        if part := score.part_named_by(adjustment):
            _apply(line, part, submission, score)
        elif adjustment.item.casefold() != LATE:
            submission.refused[adjustment.line] = _why_no_part(adjustment, score)
        elif line.is_for_this_file:
            lateness = adjustment
        else:
            submission.left_behind.append(adjustment.line)
    if lateness:
        score.take_off(lateness)
        submission.adjusted.append(lateness.line)


def _apply(line: _Line, part: Scored | Item, submission: Submission, score: Score) -> None:
    adjustment, given_for, is_for_this_file = line
    is_manual, answer = isinstance(part, Item) and part.is_manual, _answer_in(part.as_json())
    is_same_answer = answer is not None and any(given.answer == answer for given in given_for)
    if not (is_for_this_file or is_manual or is_same_answer):
        submission.left_behind.append(adjustment.line)
    elif score.adjust(adjustment):
        submission.adjusted.append(adjustment.line)
        submission.followed |= is_manual and not is_for_this_file
    else:
        submission.refused[adjustment.line] = say("the item is worth {most} at most.", most=part.most)


def _why_no_part(adjustment: Adjustment, score: Score) -> Text:
    if any(part.is_named_by(adjustment) for part in score.parts):
        return say("the sheet has that item more than once. Give its row, and for the exchanger its stream (hot.Re).")
    if any(part.is_named_by(adjustment._replace(row=None)) for part in score.parts):
        return say("that item is not marked in that row.")
    return say("the sheet has no such item.")
