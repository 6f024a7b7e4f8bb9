"""A grading run in a few lines."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from labreport._language.letters import printable
from labreport._language.numerals import brief
from labreport._language.text import Text, say

from .run_folder import OVERVIEW
from .submission import Status

STATUS_NAMES: dict[Status, Text] = {
    "graded": say("graded"),
    "review": say("review"),
    "unreadable": say("unreadable"),
    "error": say("error"),
}
TO_BE_MARKED = say("to be marked")
PROVISIONAL = say("The score is provisional, and there is no grade yet: the instructor still has an item to mark.")
PENDING_COUNT = say("Sheets that await your own marks, with a provisional score and no grade yet: {n}.")
_GRADEBOOK_LISTS = {
    "unmatched_files": say("Files that were not matched"),
    "ambiguous_files": say("Not filled from these, as each one's name fits two groups"),
    "group_files": say(
        "Canvas names only one member in a group's file, so only these were filled; check the other members in Canvas"
    ),
    "students_without_file": say("Students without a file"),
    "locked": say("Not filled, as the grade is locked or overridden in Moodle's gradebook"),
    "reopened": say("Not filled, as the attempt was reopened and has no new file"),
    "drafts": say("Drafts, which were marked although they are not submitted yet"),
    "changed": say("Earlier marks that were changed"),
    "kept": say("Left as they were"),
    "matched_by_name": say("Matched by name alone"),
}


_MOODLE_STEPS = (
    say(
        "In Moodle, switch on “Offline grading worksheet” and “Feedback files” in the assignment's settings, and have "
        "the ID number shown in the worksheet. Download a fresh worksheet each time."
    ),
    say(
        "Upload the marks (gradebook.csv) before the feedback (feedback-moodle.zip). The other way round, Moodle "
        "updates no mark."
    ),
)


def upload_lines(grades: dict[str, Any]) -> list[str]:
    """What to know before anything goes back to Moodle or Canvas."""
    lang, report = grades["lang"], grades["gradebook"]
    lines = _gradebook_lines(grades)
    for reason, files in _by_reason(grades.get("not_returned", ()), "file").items():
        lines.append(say("Not in the zip of feedback ({reason}): {files}", reason=reason, files=files)(lang))
    downloads = (listed["download"] for listed in grades["submissions"] if listed["download"])
    if any(source.get("system") == "moodle" for source in (report or {}, *downloads)):
        lines += [step(lang) for step in _MOODLE_STEPS]
    return lines


def _gradebook_lines(grades: dict[str, Any]) -> list[str]:
    lang, report = grades["lang"], grades["gradebook"]
    if not report:
        return []
    filled = say(
        "gradebook.csv: scores put in the column “{column}”: {filled}, of which {replaced} replaced an earlier one.",
        **{key: report[key] for key in ("filled", "column", "replaced")},
    )
    advice: list[Text] = [] if report["most"] else [say("The assignment has 0 points possible, so nothing was filled.")]
    if report["may_need_override"]:
        advice.append(
            say(
                "If Moodle's language is not English, tick “Allow updating records that have been modified more "
                "recently in Moodle than in the spreadsheet” when you upload it."
            )
        )
    return [
        filled(lang),
        *(line(lang) for line in advice),
        *_left_empty_lines(report, lang),
        *(f"{title(lang)}: {'; '.join(report[key])}" for key, title in _GRADEBOOK_LISTS.items() if report.get(key)),
    ]


def _left_empty_lines(report: dict[str, Any], lang: str) -> list[str]:
    if "why_empty" not in report and report.get("left_empty"):  # as an earlier release wrote it
        return [say("Not filled: {students}", students="; ".join(report["left_empty"]))(lang)]
    pattern = say("Not filled ({reason}): {students}")
    return [
        pattern.filled(reason=reason, students=students)(lang)
        for reason, students in _by_reason(report.get("why_empty", ()), "student").items()
    ]


def _by_reason(entries: Iterable[dict[str, str]], key: str) -> dict[str, str]:
    found = defaultdict(list)
    for entry in entries:
        found[entry["reason"]].append(entry[key])
    return {reason: "; ".join(names) for reason, names in found.items()}


def status_name(status: Status, is_pending: bool) -> Text:
    """A sheet that awaits a manual item is not graded yet."""
    return TO_BE_MARKED if is_pending and status == "graded" else STATUS_NAMES[status]


def status_counts(names: Iterable[Text]) -> list[tuple[Text, int]]:
    counts = Counter(names)
    return [(name, counts[name]) for name in (*STATUS_NAMES.values(), TO_BE_MARKED) if counts[name]]


def summary_lines(grades: dict[str, Any], out: Path) -> list[str]:
    """One sheet is a student's self-check, and leads to its feedback; a class leads to the overview."""
    lang, submissions = grades["lang"], grades["submissions"]
    if len(submissions) == 1:
        lines, page = _sheet_lines(submissions[0], lang), submissions[0]["feedback"] or OVERVIEW
    else:
        lines, page = _class_lines(submissions, lang), OVERVIEW
    lines += missing_lines(grades)
    return [printable(line) for line in (*lines, *grades["notes"], *upload_lines(grades), str(out / page))]


def missing_lines(grades: dict[str, Any]) -> list[str]:
    names = [f"{student['name']} ({student['student_id']})" for student in grades.get("missing", ())]
    line = say("Handed in nothing ({n}): {names}", n=len(names), names="; ".join(names))
    return [line(grades["lang"])] if names else []


def _sheet_lines(listed: dict[str, Any], lang: str) -> list[str]:
    remarks = [*listed["problems"], *(flag["message"] for flag in listed["flags"])]
    if listed["score"] is None:
        return remarks
    score = f"{brief(listed['score'], lang)} / {brief(listed['max_score'], lang)}"
    if listed["pending"]:
        return [f"{score}. {PROVISIONAL(lang)}", *remarks]
    return [f"{score} ({brief(listed['percent'], lang)} %)", *remarks]


def _class_lines(submissions: list[dict[str, Any]], lang: str) -> list[str]:
    names = (status_name(listed["status"], listed["pending"] and listed["counts"]) for listed in submissions)
    lines = [", ".join(f"{name(lang)}: {count}" for name, count in status_counts(names))]
    if pending := sum(listed["pending"] and listed["counts"] for listed in submissions):
        lines.append(PENDING_COUNT.filled(n=pending)(lang))
    return lines
