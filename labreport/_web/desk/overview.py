"""A run as the table of the page shows it."""

from collections.abc import Iterator
from typing import Any

from labreport._classroom.run_folder import SHEETS, ZIPS
from labreport._classroom.settings import GRADEBOOK, MAP
from labreport._classroom.summary import missing_lines, status_name, upload_lines
from labreport._kinds import get_kind
from labreport._language.catalogue import Lang
from labreport._language.numerals import brief
from labreport._language.text import Text, joined, pick, say
from labreport._marking.rubric_file import item_title
from labreport._marking.score import LATENESS
from labreport._model.lab_file import LabFile
from labreport._model.problems import UsageError

from .run import DeskRun
from .runs import Grading

_SHOWN = ("file", "name", "student_id", "status", "score", "max_score", "percent", "grade", "feedback", "attempt")
_REASONS: dict[str, Text] = {
    "wrong": say("wrong"),
    "missing": say("missing"),
    "unreadable": say("unreadable"),
    "carried-forward": say("carried forward"),
}
_STREAMS: dict[str, Text] = {"hot": say("hot stream"), "cold": say("cold stream")}
_MOST_ROWS = 10  # in a remark


def run_json(run: DeskRun, grading: Grading, lang: Lang, known_version: int | None) -> dict[str, Any]:
    """With the rows, unless the page has them already."""
    with run.lock:
        saved, grades = run.saved, run.grades
        state = {
            "title": saved.title,
            "version": saved.generation,
            "done": grading.done,
            "total": grading.total,
            "finished": grading.thread is None,
            "stale": saved.is_stale,
            "waiting": len(run.waiting()),
            "error": grading.error and grading.error(lang),
            "language": saved.lang,
            "assignment": saved.assignment,
            "lab": run.lab_title,
            "map": bool(run.setting(MAP)),
            "gradebook": bool(run.setting(GRADEBOOK)),
            "pdf": all(one["feedback_pdf"] for one in grades["submissions"] if one["feedback"]),
            "returns": [name for name in grades.get("zips", ()) if name in ZIPS.values()],
            "plan": _plan(run) if saved.kind else None,
        }
        if known_version == saved.generation:
            return state
        lab = run.lab
    rows = [_row(one, lab, grades["lang"], lang) for one in grades["submissions"]]
    return state | {"rows": rows, "notes": [*missing_lines(grades), *grades["notes"], *upload_lines(grades)]}


def _plan(run: DeskRun) -> dict[str, Any]:
    """Of a run that was begun as an assignment."""
    files = run.files.handouts()
    return {
        "issued": sum(name.startswith(f"{SHEETS}/") for name in files),
        "outdated": run.saved.issued_plan != run.plan_fingerprint,
        "graded": bool(run.saved.generation),
        "notes": run.saved.issue_notes,
        "files": [name for name in files if "/" not in name],
    }


def _row(one: dict[str, Any], lab: LabFile | None, lang: Lang, page_lang: Lang) -> dict[str, Any]:
    """Its remarks are in the language of the run."""
    is_pending = one["pending"] and one["status"] == "graded"
    remarks = [*one["problems"][:3], *(flag["message"] for flag in one["flags"]), *_lost_points(one, lab, lang)]
    return {
        **{key: one[key] for key in _SHOWN},
        **({"grade": None, "percent": None} if one["pending"] else {}),
        "status": "pending" if is_pending else one["status"],
        "status_name": status_name(one["status"], is_pending)(page_lang),
        "remarks": remarks if one["counts"] else [say("Another attempt counts.")(lang), *remarks],
    }


def _lost_points(one: dict[str, Any], lab: LabFile | None, lang: Lang) -> Iterator[str]:
    """A line for each item and reason, with the rows that it holds for."""
    lost: dict[tuple[str, str, str], list[dict[str, Any]]] = {}
    for check in (check for check in one["checks"] if check["points"] < check["max_points"]):
        if not check["max_points"]:
            yield f"{LATENESS(lang)} (−{brief(-check['points'], lang)})"
            continue
        lost.setdefault((check["quantity"], check.get("stream", ""), _reason(check, one, lang)), []).append(check)
    for (quantity, stream, reason), checks in lost.items():
        try:
            title = item_title(get_kind(one["kind"], lab), quantity)
        except UsageError:  # the lab file has just been replaced
            title = None
        rows = sorted({check["row"] for check in checks} - {None})
        points = sum(check["max_points"] - check["points"] for check in checks)
        name = pick(title or quantity.replace("_", " "), lang) + (f" ({_where(rows, stream)(lang)})" if rows else "")
        yield f"{name}: {reason} (−{brief(points, lang)})"


def _where(rows: list[int], stream: str) -> Text:
    """Only the exchanger has streams, and its rows are steady states."""
    numbers = ", ".join(map(str, rows[:_MOST_ROWS])) + ("…" if rows[_MOST_ROWS:] else "")
    if stream:
        states = say("states {states}", states=numbers) if rows[1:] else say("state {state}", state=numbers)
        return joined([_STREAMS[stream], states])
    return say("rows {rows}", rows=numbers) if rows[1:] else say("row {row}", row=numbers)


def _reason(check: dict[str, Any], one: dict[str, Any], lang: Lang) -> str:
    if check.get("adjusted", check["comment"] is not None):
        return str(check["comment"] or say("your own mark")(lang))
    named = one["mistakes"].get(check["mistake"]) if check["accepted"] else one["item_remarks"].get(check["quantity"])
    if named and check["mistake"] in one.get("possible_mistakes", ()):
        return say("perhaps: {cause}", cause=named)(lang)
    return str(named or _REASONS.get(check["verdict"], _REASONS["wrong"])(lang))
