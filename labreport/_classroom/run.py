"""Grading a class: marks first, PDFs afterwards, and whatever is finished is written even after Ctrl-C."""

import hashlib
import json
import re
from collections import Counter
from collections.abc import Callable, Sequence
from contextlib import closing, suppress
from pathlib import Path, PurePosixPath
from typing import Any, NamedTuple

from labreport._language.audience import is_on_page
from labreport._language.catalogue import LANGS, Lang
from labreport._language.text import Text, say
from labreport._marking.adjustments import FILE_NAME, Adjustments, read_adjustments
from labreport._marking.rubric import Rubric, load_rubric
from labreport._model.problems import UsageError
from labreport._reading.options import Options
from labreport._report.pdf.engines import EngineChoice, choose_engine, find_engine, no_engine_advice
from labreport._system.files import LONGEST_PATH, distinct, resolved, safe_name, uninterrupted, write_atomically
from labreport._system.pool import Pool
from labreport._system.worker import Failure
from labreport._workflow.inputs import Input, collect

from . import outputs
from .attempts import ARCHIVE, Attempt, choose_attempts, keep, with_earlier
from .downloads import is_online_text
from .flags import flag_class
from .gradebook import Gradebook
from .marking_job import Job, mark_file, write_feedback_pdf
from .returns import ZIPS, write_returns
from .submission import Submission, unmarked
from .summary import gradebook_lines

FORMAT_VERSION = 1
_OUTPUTS = ("grades.json", "grades.csv", "grades.xlsx", "overview.html", "gradebook.csv")
_INSTRUCTORS_OWN = re.compile(r"adjustments\.csv|\w+-edited-\w+\.(xlsx|csv)")
_EDITABLE = ("grades.csv", "grades.xlsx", "gradebook.csv")
_INTERRUPTED = say("Grading was interrupted before this file was reached.")

Progress = Callable[[int, int], None]


class Settings(NamedTuple):
    out: Path
    pdf: bool
    options: Options
    rubric: Path | None
    gradebook: Path | None
    assignment: str | None
    engine: str | None
    update: bool = False


def grade_class(paths: Sequence[Path], settings: Settings, progress: Progress) -> dict[str, Any]:
    rubric = load_rubric(settings.rubric, settings.options.lab)
    gradebook = Gradebook(settings.gradebook, settings.assignment) if settings.gradebook else None
    earlier = _earlier_outputs(settings.out)
    adjustments = read_adjustments(settings.out / FILE_NAME)
    inputs = _inputs(paths, settings, earlier)
    attempts = with_earlier(inputs, settings.out) if settings.update else [(1, one) for one in inputs]
    inputs = [one for _, one in attempts]
    engine, notes = None, list[Text]()
    if settings.pdf:
        engine = choose_engine(settings.engine, default="plutoprint")
        if find_engine(engine) is None:
            engine, notes = None, [no_engine_advice()]
    settings.out.mkdir(parents=True, exist_ok=True)
    notes += _spare_edited_files(settings.out)
    stems = _feedback_stems(inputs, settings.out)
    jobs = [
        Job(
            one,
            f"feedback/{stem}.html",
            settings.out,
            settings.options,
            rubric,
            engine is not None,
            adjustments,
            is_on_page(),
        )
        for one, stem in zip(inputs, stems, strict=True)
    ]
    submissions = [unmarked(one.name, "error", [_INTERRUPTED]) for one in inputs]
    total = len(jobs) * (2 if engine else 1)
    pool = Pool()
    try:
        with closing(pool.run(mark_file, jobs)) as finished:
            for done, (index, outcome) in enumerate(finished, 1):
                submissions[index] = _failed(inputs[index], outcome) if isinstance(outcome, Failure) else outcome
                progress(done, total)
                if done == 1:
                    outputs.warm_up(submissions[index], rubric)
        for (run, _), one in zip(attempts, submissions, strict=True):
            one.attempt = run
        choose_attempts(submissions, rubric.attempt)
        flag_class([one for one in submissions if one.counts])
        if gradebook:
            gradebook.flag_misfits(submissions)
        notes += _unmatched(adjustments, submissions)
        if engine:
            with suppress(OSError):  # they are written again below, and a failure is reported then
                _write_outputs(pool, submissions, settings, rubric, None, notes)
            _write_pdfs(pool, submissions, settings.out, engine, lambda done: progress(len(jobs) + done, total))
    finally:
        with uninterrupted(), closing(pool):
            grades = _write_outputs(pool, submissions, settings, rubric, gradebook, notes, attempts)
            for stale in earlier - _listed(grades, settings.out):
                with suppress(OSError):  # open in a viewer; its student is flagged if it was to be replaced
                    stale.unlink()
    return grades


def _unmatched(adjustments: Adjustments, submissions: Sequence[Submission]) -> list[Text]:
    applied = {line for one in submissions for line in one.adjusted}
    pattern = say(
        "adjustments.csv, line {line}: {student} has no such item, or several (then give the row), or the points "
        "exceed its maximum: {item}."
    )
    unused = sorted(one for own in adjustments.values() for one in own if one.line not in applied)
    return [pattern.filled(line=one.line, student=one.student, item=one.item) for one in unused]


def _spare_edited_files(out: Path) -> list[Text]:
    """Those that are not, byte for byte, what the last run wrote."""
    written, notes = _earlier_grades(out).get("sha256", {}), list[Text]()
    for path in (out / name for name in _EDITABLE if (out / name).is_file()):
        data = path.read_bytes()
        if (fingerprint := hashlib.sha256(data).hexdigest()) != written.get(path.name):
            copy = path.with_stem(f"{path.stem}-edited-{fingerprint[:6]}")
            write_atomically(copy, data)
            pattern = say(
                "{name} had been edited, so it was copied to {copy}. Lasting changes go into adjustments.csv."
            )
            notes.append(pattern.filled(name=path.name, copy=copy.name))
    return notes


def _feedback_stems(inputs: list[Input], out: Path) -> list[str]:
    """Named after the files, and cut short where the whole path would be too long."""
    room = LONGEST_PATH - len(str(out.absolute() / "feedback" / "-1000.html"))
    names = (one.name.removesuffix(PurePosixPath(one.name).suffix) for one in inputs)
    return distinct([safe_name(name, min(max(room, 8), 120)) for name in names])


def _listed(grades: dict[str, Any], out: Path) -> set[Path]:
    """The files that a grades.json stands for."""
    names = [one[key] for one in grades["submissions"] for key in ("feedback", "feedback_pdf") if one[key]]
    out, feedback = resolved(out), resolved(out / "feedback")
    files = {feedback / path.name for path in map(PurePosixPath, names) if path.suffix in (".html", ".pdf")}
    files |= {out / name for name in _OUTPUTS if name != "gradebook.csv" or grades["gradebook"]}
    files |= {out / name for name in (ARCHIVE, *ZIPS.values()) if name in grades.get("zips", ())}
    return files


def _earlier_outputs(out: Path) -> set[Path]:
    """What an earlier run left here. It is not marked again, and it is removed if this run does not replace it."""
    try:
        return _listed(_earlier_grades(out), out)
    except (KeyError, TypeError):
        return set()


def _earlier_grades(out: Path) -> dict[str, Any]:
    try:
        return dict(json.loads((out / "grades.json").read_bytes()))
    except (OSError, ValueError, TypeError):
        return {}


def _inputs(paths: Sequence[Path], settings: Settings, earlier: set[Path]) -> list[Input]:
    if absent := [path for path in paths if not path.exists()]:
        raise UsageError(say("There is no such file or folder: {path}", path=absent[0]))
    helpers = {resolved(path) for path in (settings.rubric, settings.gradebook) if path}
    named = {resolved(path) for path in paths}
    passed_over = (helpers | earlier) - named
    inputs = [one for one in collect(paths, skip=settings.out) if one.path not in passed_over]
    out = resolved(settings.out)
    inputs = [one for one in inputs if not is_online_text(one.name)]
    if lab := settings.options.lab:  # it may lie among the sheets, or be handed back with them
        inputs = [
            one for one in inputs if one.suffix != ".toml" and PurePosixPath(one.name).name not in dict(lab.pictures)
        ]
    inputs = [one for one in inputs if one.path.parent != out or not _INSTRUCTORS_OWN.fullmatch(one.path.name)]
    for path in (*helpers, *(one.path for one in inputs)):
        if (
            path in earlier
            or (path.parent == out and path.name in (*_OUTPUTS, ARCHIVE, *ZIPS.values()))
            or path.parent == out / "feedback"
        ):
            raise UsageError(
                say("The output would overwrite the input: {path}. Choose another folder (-o).", path=path)
            )
    if not inputs and (paths or not settings.update):
        raise UsageError(say("There are no files at the given path."))
    return inputs


def _failed(one: Input, failure: Failure) -> Submission:
    message = say(
        "The program failed on this file; that is not the student's fault ({reason}).", reason=failure.reason[:300]
    )
    return unmarked(one.name, "error", [message])


def _write_pdfs(
    pool: Pool, submissions: list[Submission], out: Path, engine: EngineChoice, progress: Callable[[int], None]
) -> None:
    wanted = [
        (one, one.page, one.feedback.removesuffix(".html") + ".pdf") for one in submissions if one.page and one.feedback
    ]
    with closing(pool.run(write_feedback_pdf, [(page, out / name, engine) for _, page, name in wanted])) as finished:
        for done, (index, outcome) in enumerate(finished, 1):
            one, _, name = wanted[index]
            if isinstance(outcome, Text):
                one.flag("no-pdf", outcome)
            elif isinstance(outcome, Failure):
                one.flag("no-pdf", say("The feedback's PDF was not made ({why}).", why=outcome.reason[:300]))
            else:
                one.feedback_pdf = name
            progress(done)


def _write_outputs(
    pool: Pool,
    submissions: list[Submission],
    settings: Settings,
    rubric: Rubric,
    gradebook: Gradebook | None,
    notes: list[Text],
    attempts: Sequence[Attempt] = (),
) -> dict[str, Any]:
    """`attempts` is given only the last time, when the zips are due."""
    spoken = Counter(one.lang for one in submissions)
    lang: Lang = settings.options.lang or max(LANGS, key=spoken.__getitem__)
    workbook = outputs.grades_xlsx(submissions, lang, pool)
    errors: list[OSError] = []
    zips = []
    try:
        if attempts:
            zips.append(ARCHIVE)
            keep(attempts, settings.out)
            zips += write_returns(submissions, settings.out)
    except OSError as error:
        errors.append(error)
    filled, report = gradebook.fill(submissions) if gradebook else (None, None)
    grades: dict[str, Any] = {
        "format": FORMAT_VERSION,
        "lang": lang,
        "notes": [note(lang) for note in notes],
        "gradebook": report and report.as_json(),
        "zips": zips,
    }
    overview = outputs.overview(submissions, rubric, lang, [*grades["notes"], *gradebook_lines(grades)])
    listed = [outputs.as_json(one, lang) for one in submissions]
    editable = dict(zip(_EDITABLE, (outputs.grades_csv(submissions, lang), workbook(), filled), strict=True))
    grades["sha256"] = {name: hashlib.sha256(data).hexdigest() for name, data in editable.items() if data}
    grades["submissions"] = listed
    for name, data in {"grades.json": outputs.grades_json(grades), **editable, "overview.html": overview}.items():
        try:
            if data is not None:
                write_atomically(settings.out / name, data)
        except OSError as error:  # one file open in Excel must not keep the others from being written
            errors.append(error)
    if errors:
        raise errors[0]
    return grades
