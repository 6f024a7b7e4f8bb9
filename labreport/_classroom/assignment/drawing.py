"""Each student's values.

A draw is a hash of the seed, the student's code, the cell and the number of the try. So it is the same on every
machine, and owes nothing to the rest of the class, with two exceptions: the assigned rows are dealt within a group,
and where no seed was given, a draw whose answers a classmate has already is drawn again. Both go in the roster's order
and leave alone whoever has been issued a sheet.
"""

import hashlib
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from typing import NamedTuple

from labreport._language.audience import for_page
from labreport._language.catalogue import Lang
from labreport._language.text import say
from labreport._marking.adjustments import student_key
from labreport._marking.rubric import Rubric
from labreport._model.lab_file import LabFile
from labreport._model.problems import Problem, SheetError, UsageError
from labreport._system.failures import Failure, report
from labreport._system.pool import Pool
from labreport._system.worker import Done

from .givens import drawn_values
from .model import Model, cached_model
from .ranges import Choices
from .record import Answer, Issue, answer_name
from .roster import Student
from .trial import Trial, try_draws

TRIES = 60  # for a draw that can be solved
_TRIES_FOR_SOUND = 20  # after so many that can be solved, the trouble is taken to lie in the model
_ROUNDS_IN_CLASS, _ROUNDS_IN_GROUP = 8, 6  # of drawing again, for answers that differ from the others'
_WAITING_FOR_ONE_PLACE = 20  # a round must set apart one of so many, or the ranges are taken to be full
_MOST_ROWS_DEALT = 1000


class Plan(NamedTuple):
    """What a worker needs to know of the assignment."""

    model_data: bytes
    kind: str
    lang: Lang
    lab: LabFile | None
    rubric: Rubric
    seed: int
    is_on_page: bool

    @property
    def model(self) -> Model:
        return cached_model(self.model_data, self.kind, self.lang, self.lab)


class Wanted(NamedTuple):
    student: Student
    dealt: Mapping[str, str]  # the assigned row, by its cell
    first_try: int = 0


class Drawn(NamedTuple):
    issue: Issue
    next_try: int
    is_exercise: bool
    is_sound: bool


def _chance(seed: int, student: Student, *parts: object) -> int:
    text = "\n".join(map(str, (seed, student_key(student.code), *parts)))
    return int.from_bytes(hashlib.sha256(text.encode()).digest())


def draws_for(ranges: Mapping[str, Choices], seed: int, student: Student, attempt: int) -> dict[str, str]:
    """A cell counts by its place among the ranges, so that a model in the other language gives the same."""
    return {
        cell: choices.value(_chance(seed, student, place, attempt) % choices.size)
        for place, (cell, choices) in enumerate(ranges.items())
    }


def deal_rows(model: Model, seed: int, students: Iterable[Student], issued: Iterable[Issue]) -> list[Wanted]:
    """Each student takes, of the rows that their group has used least, the one that their own hash ranks first."""
    cell = model.row_cell
    if cell is None:
        return [Wanted(student, {}) for student in students]
    rows = [model.ranges[cell].value(index) for index in range(min(model.ranges[cell].size, _MOST_ROWS_DEALT))]
    used: dict[str, Counter[str]] = defaultdict(Counter)
    for issue in issued:
        used[student_key(issue.student.group)][issue.draws[cell]] += 1
    wanted = []
    for student in students:
        in_group = used[student_key(student.group)] if student.group else Counter[str]()
        row = min((in_group[row], _chance(seed, student, "row", row), row) for row in rows)[2]
        in_group[row] += 1
        wanted.append(Wanted(student, {cell: row}))
    return wanted


def draw(plan: Plan, wanted: Wanted) -> Drawn | SheetError:
    """The first sound draw from `first_try` on, else the first that can be solved. This runs in a worker."""
    model, solvable, refusals = plan.model, list[Drawn](), list[SheetError]()
    varies = len(model.ranges) > len(wanted.dealt)
    with for_page(plan.is_on_page):
        for attempt in range(wanted.first_try, wanted.first_try + (TRIES if varies else 1)):
            draws = draws_for(model.ranges, plan.seed, wanted.student, attempt) | dict(wanted.dealt)
            try:
                trial = try_draws(model, draws)
            except SheetError as error:
                refusals.append(error)
                continue
            if trial.is_sound or not solvable:
                solvable.append(_drawn(plan, wanted.student, draws, trial, attempt))
            if trial.is_sound or attempt - wanted.first_try >= _TRIES_FOR_SOUND:
                break
    if solvable:
        return solvable[-1]
    last = refusals[-1]
    if any(refusal.problems != last.problems for refusal in refusals):  # or else the draws play no part in it
        message = say("None of {n} draws from the ranges can be solved. The last one's fault is this:", n=TRIES)
        return SheetError([Problem("no-solvable-draw", None, message), *last.problems])
    return last


def _drawn(plan: Plan, student: Student, draws: dict[str, str], trial: Trial, attempt: int) -> Drawn:
    answers = {
        answer_name(scored.as_json()): Answer(scored.mark.expected, *scored.mark.accepted)
        for scored in trial.answers(plan.model.kind, plan.rubric)
    }
    issue = Issue(student, draws, drawn_values(trial.readings, plan.model.drawn), answers)
    return Drawn(issue, attempt + 1, trial.is_exercise, trial.is_sound)


def are_alike(issue: Issue, other: Issue) -> bool:
    """Whether one of the two could copy the other's answers and lose nothing."""

    def passes(own: Issue, copied: Issue) -> bool:
        return all(
            name in copied.answers and answer.accepts(copied.answers[name].value)
            for name, answer in own.answers.items()
        )

    return bool(issue.answers and other.answers) and (passes(issue, other) or passes(other, issue))


def unless_failed(outcome: Done | Failure) -> Done:
    if isinstance(outcome, Failure):
        raise UsageError(say("The program failed on the model. {cause}", cause=report(outcome)))
    return outcome


class Drawing:
    """The draws of the students who have none yet, on all cores."""

    def __init__(self, plan: Plan, pool: Pool, progress: Callable[[int], None]) -> None:
        self._plan, self._pool, self._progress = plan, pool, progress

    def for_class(self, students: Sequence[Student], issued: Sequence[Issue], keeps_apart: bool) -> list[Drawn]:
        wanted = deal_rows(self._plan.model, self._plan.seed, students, issued)
        drawn = self._round(wanted, self._progress)
        if keeps_apart and len(self._plan.model.ranges) > bool(self._plan.model.row_cell):
            self._set_apart(drawn, wanted, issued)
        return drawn

    def _round(self, wanted: Sequence[Wanted], progress: Callable[[int], None]) -> list[Drawn]:
        found: dict[int, Drawn] = {}
        for place, outcome in self._pool.run(partial(draw, self._plan), wanted):
            drawn = unless_failed(outcome)
            if isinstance(drawn, SheetError):
                raise drawn
            found[place] = drawn
            progress(len(found))
        return [found[place] for place in range(len(wanted))]

    def _set_apart(self, drawn: list[Drawn], wanted: Sequence[Wanted], issued: Sequence[Issue]) -> None:
        """Draws again, round by round, for those whose answers a classmate has.

        A large class has more students than the ranges have distinguishable answers. Once a round finds room for
        hardly any of many, or the rounds are used up, it is enough to differ from one's own group.
        """
        settled, latest = list(issued), dict(enumerate(drawn))
        for rivals_of, rounds in ((_everyone, _ROUNDS_IN_CLASS), (_groupmates, _ROUNDS_IN_GROUP)):
            for round_number in range(rounds):
                if round_number:
                    latest = self._again(wanted, latest)
                waiting = len(latest)
                for place, new in list(latest.items()):
                    is_no_worse = new.is_sound or not drawn[place].is_sound
                    if is_no_worse and not any(are_alike(new.issue, rival) for rival in rivals_of(new.issue, settled)):
                        drawn[place] = latest.pop(place)
                        settled.append(new.issue)
                if waiting - len(latest) < waiting // _WAITING_FOR_ONE_PLACE:
                    break

    def _again(self, wanted: Sequence[Wanted], latest: Mapping[int, Drawn]) -> dict[int, Drawn]:
        again = [wanted[place]._replace(first_try=last.next_try) for place, last in latest.items()]
        return dict(zip(latest, self._round(again, lambda _: self._progress(len(wanted))), strict=True))


def _everyone(issue: Issue, others: Iterable[Issue]) -> list[Issue]:
    return list(others)


def _groupmates(issue: Issue, others: Iterable[Issue]) -> list[Issue]:
    group = issue.student.group
    return [other for other in others if group and other.student.group == group]
