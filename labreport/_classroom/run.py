"""Grading a class into its folder: the sheets are packed, marked, compared and printed, and then all is saved at once.

Until that moment the earlier run stays as it was, whatever happens. The one exception is Ctrl-C, after which finished
work is saved if that costs nothing: all marks with some of the PDFs, or some marks where there was no run before.
"""

from collections.abc import Callable, Container, Sequence
from contextlib import closing
from functools import partial
from pathlib import Path

from labreport._language.audience import is_on_page
from labreport._language.text import Text, first_few, say
from labreport._model.problems import SheetError, UsageError
from labreport._reading.options import Options
from labreport._report.pdf.engines import EngineChoice, choose_engine, find_engine, no_engine_advice
from labreport._system.failures import Failure, report
from labreport._system.files import safe_name, uninterrupted
from labreport._system.pool import Pool
from labreport._system.replacement import Replacement
from labreport._workflow.inputs import Input

from .archive import HandedIn, Removal, no_archive, pack, read_archive
from .assignment.class_flags import flag_draws_of_others, missing_students
from .assignment.record import recorded_assignment
from .assignment.restoring import Issued
from .attempts import choose_attempts, note_namesakes, notes_on_attempts
from .class_files import class_files
from .earlier_run import check_unrecorded_marks, dropped_students, earlier_grades, settings_of_unrecorded
from .feedback_files import FeedbackFiles
from .flags import flag_ambiguous_adjustments, flag_class
from .gradebook import Gradebook
from .marking_job import Rules, mark_with_feedback
from .other_labs import flag_other_labs, notes_on_other_labs
from .own_marks import MEMORY, OwnMarks, read_own_marks
from .run_folder import ARCHIVE, EDITABLE, FILLED_GRADEBOOK, RECORD, REMOVED, Grades, RunFolder
from .saving import write_results
from .settings import Settings, drops_rules, has_record, notes_on_settings, recorded_settings
from .submission import submission_of
from .wrong_senders import flag_wrong_senders

_INTERRUPTED = say("Grading was interrupted before this file was reached.")
_UNFINISHED = say("This run has not finished, so marks or PDFs are missing. If it was stopped, run it again.")

Progress = Callable[[int, int], None]


def grade_class(
    paths: Sequence[Path],
    folder: RunFolder,
    given: Settings,
    update: bool,
    progress: Progress,
    removed: Container[tuple[str, int]] = (),
) -> Grades:
    """With `update`, the files and the settings are added to the folder's; without it, they replace them.

    `removed` are files of the run, by name and attempt, that are to be moved out of it.
    """
    if not folder.path.exists():  # wrong usage leaves no empty folder behind
        _Grading(paths, folder, given, update)
    with folder.held() as new:
        return _Grading(paths, folder, given, update).carry_out(new, progress, removed)


class _Grading:
    def __init__(self, paths: Sequence[Path], folder: RunFolder, given: Settings, update: bool) -> None:
        """Reads and checks all that is given and recorded, and writes nothing."""
        self._folder, self._given, self._update = folder, given, update
        self._earlier = earlier_grades(folder)
        self._has_sheets = (folder.path / ARCHIVE).is_file()
        self._assignment = recorded_assignment(folder.path)
        is_begun = is_on_page() or (self._assignment is not None and bool(paths))  # the page only ever adds
        if update and not self._has_sheets and (self._earlier or not is_begun):
            raise no_archive(folder.path / ARCHIVE)
        if not paths and not update:
            raise UsageError(say("Name the files, folders or zips to grade."))
        self._recorded = self._recorded_settings()
        self._settings = given.over(self._kept_settings())
        self._notes = (
            [] if is_on_page() else list(notes_on_settings(self._recorded, self._as_if_given(), self._settings))
        )
        options, rubric = self._settings.options(), self._settings.parsed_rubric()
        self._own_marks = read_own_marks(folder.path, rubric.manual, self._earlier)
        issued = Issued(self._assignment, options) if self._assignment else None
        self._rules = Rules(options, rubric, self._own_marks.by_student(), is_on_page(), issued)
        self._removed: list[str] = list(self._earlier.get("removed", [])) if self._earlier else []
        book = self._settings.gradebook
        self._gradebook = Gradebook(book, self._settings.assignment) if book else None
        self._inputs: list[Input] = class_files(paths, folder.path, self._settings, given)
        self._engine = self._usable_engine()

    def _kept_settings(self) -> Settings:
        if self._update:
            return self._recorded
        return self._recorded.of_assignment() if self._assignment else Settings()

    def _as_if_given(self) -> Settings:
        """An assignment's lab needs no word on where it comes from."""
        return self._given.over(Settings(Options(self._assignment.kind))) if self._assignment else self._given

    def _recorded_settings(self) -> Settings:
        if self._is_unrecorded:
            assert self._earlier
            return settings_of_unrecorded(self._folder, self._earlier)
        try:
            return recorded_settings(self._folder.path)
        except (UsageError, SheetError):
            if self._update or self._assignment:
                raise
            return Settings()

    @property
    def _is_unrecorded(self) -> bool:
        return bool(self._earlier) and not has_record(self._folder.path)

    def _usable_engine(self) -> EngineChoice | None:
        if self._settings.pdf is False:
            return None
        engine = choose_engine(self._settings.engine, default="plutoprint")
        if find_engine(engine) is None:
            self._notes.append(no_engine_advice())
            return None
        return engine

    def carry_out(self, new: Replacement, progress: Progress, removed: Container[tuple[str, int]]) -> Grades:
        path, self._is_removing = self._folder.path, False
        earlier_sheets = path / ARCHIVE if self._update and self._has_sheets else None
        with new.open(ARCHIVE) as archive:
            self._packed = pack(archive, self._inputs, earlier_sheets, Removal(removed, partial(self._set_aside, new)))
        self._submissions = [submission_of(*entry, problem=_INTERRUPTED) for entry in self._packed.entries]
        names = [entry.name for entry in self._packed.entries]
        feedback = FeedbackFiles(names, path, new, self._engine, self._reusable_pdfs())
        total, is_marked = len(names) * (2 if self._engine else 1), False
        try:
            with closing(Pool()) as pool:
                self._mark(pool, new, feedback, lambda done: progress(done, total))
                self._compare()
                is_marked = True
                feedback.make_pdfs(pool, lambda left: progress(total - left, total))
        except KeyboardInterrupt:
            if is_marked or not (self._earlier or self._has_sheets):
                self._notes.append(_UNFINISHED)
                self._save(new)
            raise
        return self._save(new)

    def _set_aside(self, new: Replacement, file: HandedIn) -> None:
        self._removed.append(f"{REMOVED}/{len(self._removed) + 1}-{safe_name(file.name.rpartition('/')[2])}")
        new.write(self._removed[-1], file.data)
        self._is_removing = True

    def _reusable_pdfs(self) -> set[str]:
        """Those of the earlier run, unless another engine is wanted, or a whole new run is to have none."""
        if not self._earlier:
            return set()
        if self._engine and self._engine.first != self._earlier.get("engine"):
            return set()
        if not self._engine and not self._update:
            return set()
        return {listed["feedback_pdf"] for listed in self._earlier["submissions"]} - {None}

    def _mark(self, pool: Pool, new: Replacement, feedback: FeedbackFiles, progress: Callable[[int], None]) -> None:
        with closing(read_archive(new.path_of(ARCHIVE))) as files:
            for done, (place, outcome) in enumerate(pool.run(partial(mark_with_feedback, self._rules), files), 1):
                if isinstance(outcome, Failure):
                    message = say("The program failed on this file; that is not the student's fault. {cause}")
                    self._submissions[place].problems = [message.filled(cause=report(outcome))]
                else:
                    feedback.add(place, *outcome)
                    self._submissions[place] = outcome[0]
                progress(done)

    def _compare(self) -> None:
        """What takes the whole class: which attempts count, and who needs a look."""
        submissions = self._submissions
        if self._earlier and self._update and self._is_unrecorded and not self._given.rubric:
            check_unrecorded_marks(self._earlier, submissions)
        choose_attempts(submissions, self._rules.rubric.attempt)
        note_namesakes(submissions)
        counted = [file for file in submissions if file.counts]
        flag_class(counted, self._rules.options.lab)
        if self._assignment:
            flag_draws_of_others(self._assignment, counted)
        flag_wrong_senders(counted, self._gradebook.roster if self._gradebook else None)
        flag_other_labs(counted)
        flag_ambiguous_adjustments(counted)
        self._notes += notes_on_attempts(submissions, self._packed)
        self._notes += [*notes_on_other_labs(submissions), *self._own_marks.notes(submissions)]

    @uninterrupted()
    def _save(self, new: Replacement) -> Grades:
        folder, earlier = self._folder, self._earlier
        tables = [name for name in EDITABLE if name != FILLED_GRADEBOOK or self._gradebook]
        notes = [*self._keep_earlier_run(new), *self._notes, *folder.notes_on_edited_tables(earlier, tables)]
        if self._gradebook:
            self._gradebook.note_age(earlier, self._packed.attempt)
        engine = self._engine.first if self._engine else (earlier or {}).get("engine")
        missing = missing_students(self._assignment, self._submissions) if self._assignment else []
        about = {"engine": engine, "removed": self._removed}
        grades = write_results(new, self._submissions, self._rules, self._gradebook, notes, missing, about)
        recorded = self._recorded if self._update and not self._is_unrecorded else Settings()
        for name, data in self._settings.changed_record(recorded).items():
            new.write(name, data)
        record, old_record = self._settings.record(), list(recorded.record())
        if not self._update:
            old_record = [name for name in folder.files() if name.startswith(f"{RECORD}/")]
        with folder.readers_lock:
            new.write(MEMORY, self._latest_own_marks().memory(grades))
            folder.commit(new, earlier, [name for name in old_record if name not in record])
        return grades

    def _latest_own_marks(self) -> OwnMarks:
        """Lines that were added during this grading were given for the earlier grades too."""
        try:
            return read_own_marks(self._folder.path, self._rules.rubric.manual, self._earlier)
        except UsageError:  # the next grading will say so
            return self._own_marks

    def _keep_earlier_run(self, new: Replacement) -> list[Text]:
        if self._earlier:
            dropped = dropped_students(self._earlier, self._submissions) if not self._is_removing else []
        else:
            dropped = [ARCHIVE] if self._has_sheets and not self._update else []  # its grades.json is gone or damaged
        if not dropped and not (self._earlier and drops_rules(self._recorded, self._settings)):
            return []
        copy = self._folder.keep_copy(new)
        notes = [_why_copied(dropped, copy)]
        if not self._update and self._has_sheets:  # a run without its sheets cannot be gone on with
            advice = say(
                "To add files to a run, give --update. To go on with the earlier one: --update -o {path}",
                path=self._folder.path / copy,
            )
            notes.append(advice)
        return notes


def _why_copied(students: list[str], copy: str) -> Text:
    if not students:
        return say(
            "The earlier run had options that this one lacks, so it was first copied, whole, to the subfolder {copy}.",
            copy=copy,
        )
    return say(
        "Students of the earlier run are missing from this one, or have no mark now ({n}: {names}). That run "
        "was first copied, whole, to the subfolder {copy}.",
        n=len(students),
        names=first_few(students),
        copy=copy,
    )
