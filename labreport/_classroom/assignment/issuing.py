"""Beginning a run: the sheets, the statements, the key and the record are written together or not at all."""

import secrets
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from labreport._language.audience import is_on_page
from labreport._language.catalogue import Lang
from labreport._language.text import Text, first_few, say
from labreport._marking.adjustments import student_key
from labreport._model.problems import SheetError, UsageError
from labreport._reading.given_files import GivenFile
from labreport._reading.options import Options
from labreport._system.files import resolved
from labreport._system.pool import Pool
from labreport._system.replacement import Replacement, edited_copy

from ..run_folder import ASSIGNMENT, HANDOUT_ZIP, KEY, MODEL, SHEETS, RunFolder
from ..settings import Settings, recorded_settings
from .advice import advice_on
from .drawing import Drawing, Drawn, Plan
from .handout_files import write_handouts
from .model import Model, cached_model
from .preparing import prepare_model
from .record import Assignment, Issue, recorded_assignment
from .roster import read_roster

Progress = Callable[[int, int], None]


@dataclass(frozen=True)
class Order:
    model: GivenFile
    roster: GivenFile
    settings: Settings  # the lab file and the rubric
    seed: int | None = None
    force: bool = False  # to replace sheets that were issued from another model or seed


def issue_sheets(order: Order, folder: RunFolder, progress: Progress) -> dict[str, Any]:
    """Students who have a sheet from this model keep their draws. Returns what `labreport.assign` does."""
    if not folder.path.exists():  # wrong usage leaves no empty folder behind
        _Issuing(order, folder)
    with folder.held() as new:
        return _Issuing(order, folder).carry_out(new, progress)


def would_replace_sheets(order: Order, folder: RunFolder) -> bool:
    return _Issuing(replace(order, force=True), folder).replaces_sheets


class _Issuing:
    def __init__(self, order: Order, folder: RunFolder) -> None:
        """Reads and checks all that is given and recorded, and writes nothing."""
        self._order, self._folder = order, folder
        self._earlier = recorded_assignment(folder.path)
        self._recorded = recorded_settings(folder.path)
        self._settings = order.settings.over(self._recorded)
        try:
            self._model, self._notes = prepare_model(order.model.data, Options(lab=self._settings.reading.lab))
        except SheetError as error:
            raise SheetError(error.problems, order.model.name) from None
        reading = replace(self._settings.reading, kind=self._model.kind.name)
        self._settings = replace(self._settings, reading=reading)
        self._students, roster_notes = read_roster(order.roster)
        self._notes += roster_notes
        self._goes_on = self._earlier if self._earlier and self._is_same(self._earlier) else None
        self._check_replacing()
        seed = self._goes_on.seed if self._goes_on else order.seed
        self._keeps_apart = self._goes_on.keeps_apart if self._goes_on else seed is None
        model, rubric = self._model, self._settings.parsed_rubric()
        seed = secrets.randbelow(10**9) if seed is None else seed
        self._plan = Plan(model.data, model.kind.name, model.lang, reading.lab, rubric, seed, is_on_page())

    def _is_same(self, earlier: Assignment) -> bool:
        """By its cells, as saving a workbook again changes its bytes."""

        def content(model: Model) -> list[dict[Any, object]]:
            return [{place: cell.formula or cell.value for place, cell in grid.cells.items()} for grid in model.grids]

        if earlier.kind != self._model.kind.name or self._order.seed not in (None, earlier.seed):
            return False
        issued = cached_model(earlier.model, earlier.kind, earlier.lang, self._settings.reading.lab)
        return content(self._model) == content(issued)

    @property
    def replaces_sheets(self) -> bool:
        return self._earlier is not None and self._goes_on is None

    def _check_replacing(self) -> None:
        if self.replaces_sheets and not self._order.force:
            message = say(
                "{path} has sheets that were issued from another model or seed. If they are out already, choose "
                "another folder (-o); if not, replace them with --force.",
                path=self._folder.path,
            )
            raise UsageError(message)
        if not self._earlier and self._folder.grades():
            message = say(
                "{path} holds the grades of sheets that were not issued from it. Choose another folder (-o).",
                path=self._folder.path,
            )
            raise UsageError(message)
        own = {resolved(self._folder.path / name) for name in (KEY, HANDOUT_ZIP, *self._folder.handouts())}
        own |= {resolved(self._folder.path / SHEETS / f"{student.code}.xlsx") for student in self._students}
        for file in (self._order.model, self._order.roster):
            if resolved(Path(file.name)) in own:
                raise UsageError(
                    say("The output would overwrite the input: {path}. Choose another folder (-o).", path=file.name)
                )

    def carry_out(self, new: Replacement, progress: Progress) -> dict[str, Any]:
        kept = self._kept_issues()
        newcomers = [student for student in self._students if student_key(student.code) not in kept]
        total = 2 * len(newcomers) + len(kept)
        with closing(Pool()) as pool:
            drawing = Drawing(self._plan, pool, lambda done: progress(done, total))
            try:
                drawn = drawing.for_class(newcomers, list(kept.values()), self._keeps_apart)
            except SheetError as error:
                raise SheetError(error.problems, self._order.model.name, self._model.lang) from None
            issues = [*kept.values(), *(own.issue for own in drawn)]
            files = write_handouts(self._plan, pool, new, issues, lambda done: progress(len(newcomers) + done, total))
        is_exercise = self._goes_on.is_exercise if self._goes_on else drawn[0].is_exercise
        plan = self._plan
        assignment = Assignment(
            plan.kind, plan.lang, plan.seed, self._keeps_apart, is_exercise, plan.model_data, issues, files
        )
        notes = [*self._notes, *self._notes_on_earlier(kept), *advice_on(assignment, self._model, drawn)]
        notes += self._save(new, assignment)
        return _summary(assignment, drawn, notes, self._settings.reading.lang or plan.lang)

    def _kept_issues(self) -> dict[str, Issue]:
        """With the name and the group that the roster has now."""
        listed = {student_key(student.code): student for student in self._students}
        issues = {student_key(issue.student.code): issue for issue in self._goes_on.issues} if self._goes_on else {}
        self._recode(issues)
        return {key: issue._replace(student=listed.get(key, issue.student)) for key, issue in issues.items()}

    def _recode(self, issues: dict[str, Issue]) -> None:
        """Moodle's number shows that a student whose code was missing or mistyped has a sheet already."""
        by_sender = {issue.student.sender: key for key, issue in issues.items() if issue.student.sender}
        for student in self._students:
            old, new = by_sender.get(student.sender), student_key(student.code)
            if old and new not in issues and issues[old].student.name == student.name:
                issues[new] = issues.pop(old)

    def _notes_on_earlier(self, kept: dict[str, Issue]) -> Iterator[Text]:
        if kept:
            yield say("Students who keep the data that they were issued before: {n}.", n=len(kept))
        listed = {student_key(student.code) for student in self._students}
        if gone := [issue.student.name for key, issue in kept.items() if key not in listed]:
            yield say("These are not in the roster any more, but keep their sheets: {names}.", names=first_few(gone))

    def _save(self, new: Replacement, assignment: Assignment) -> list[Text]:
        """A file of the instructor's own that is in the way is kept under another name."""
        folder, notes = self._folder, list[Text]()
        if self.replaces_sheets:
            notes.append(say("What was issued before was copied to the subfolder {copy}.", copy=folder.keep_copy(new)))
        before = self._earlier.files if self._earlier else {}
        editable = {name: before.get(name) for name in (*before, *assignment.files)}
        for name in assignment.files:
            if new.is_kept(name):
                del editable[name]
        for name, sha256 in editable.items():
            if copy := edited_copy(folder.path / name, sha256):
                notes.append(
                    say("{name} may hold changes of yours, so it was copied to {copy}.", name=name, copy=copy.name)
                )
        new.write(MODEL, assignment.model)
        new.write(ASSIGNMENT, assignment.as_json())
        for name, data in self._settings.changed_record(self._recorded).items():
            new.write(name, data)
        with folder.readers_lock:
            new.commit(before, editable)
        return notes


def _summary(assignment: Assignment, drawn: Sequence[Drawn], notes: Sequence[Text], lang: Lang) -> dict[str, Any]:
    new = {own.issue.student.code for own in drawn}
    students = [
        {
            "student_id": issue.student.code,
            "name": issue.student.name,
            "group": issue.student.group,
            "sheet": f"{SHEETS}/{issue.student.code}.xlsx",
            "draws": dict(issue.draws),
            "is_new": issue.student.code in new,
        }
        for issue in assignment.issues
    ]
    return {
        "kind": assignment.kind,
        "lang": lang,
        "students": students,
        "files": list(assignment.files),
        "notes": [note(lang) for note in notes],
    }
