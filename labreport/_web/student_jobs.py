"""What the student's requests ask for. This runs in workers."""

import contextlib
import io
import zipfile
from collections.abc import Callable, Iterator
from dataclasses import asdict, replace
from functools import lru_cache
from typing import Any, NamedTuple

from labreport._classroom.archive import HandedIn
from labreport._classroom.marking_job import Rules, mark_sheet
from labreport._forms.kept_worksheets import kept_worksheets
from labreport._forms.workbook import write_workbook
from labreport._kinds import kind_of_lab
from labreport._lab_files.files import picture_names
from labreport._language.audience import for_page
from labreport._language.catalogue import LANGS, Lang, decimal_mark
from labreport._language.text import joined, quoted, say
from labreport._marking.rubric import load_rubric
from labreport._marking.score import score_sheet
from labreport._model.declarations import Form
from labreport._model.lab_file import LabFile
from labreport._model.problems import Problem, SheetError, UsageError
from labreport._reading.editable import add_extra_columns, draft_of
from labreport._reading.options import Options
from labreport._reading.our_workbook.identity import is_for_own_calculation, is_legend
from labreport._reading.pasted import pasted_header
from labreport._reading.toml_part import content_of
from labreport._report.pages import render_page
from labreport._spreadsheets.cells import Grid
from labreport._spreadsheets.detection import read_grids
from labreport._spreadsheets.typed_numbers import split_number
from labreport._system.files import safe_name
from labreport._workflow.blanks import workbook_of
from labreport._workflow.evaluation import Result, evaluate
from labreport._workflow.loading import Sheet, kind_of
from labreport._workflow.rendering import document_of

from .checklist import checklist
from .form_json import HAND_IN, MOST_ROWS, OWN_RESULTS, SUMMARY, describe_kind
from .order import Order, packed
from .shown_results import findings_html, hidden_results, results_html

# A grid would show one of the two, and so settle what only the user can.
UNSETTLED = ("two-tables", "two-columns", "no-table")
_LONGEST_IN_QR = 1700  # characters: a denser code is hard to scan from a phone's screen
_MOST_FAULTS = 60


class Download(NamedTuple):
    data: bytes
    name: str
    notes: tuple[str, ...] = ()


Answer = dict[str, Any] | Download
Job = Callable[[Order], Answer]


def carry_out(work: tuple[Job, Order]) -> Answer | SheetError | UsageError:
    job, order = work
    try:
        with for_page():
            return job(order)
    except (SheetError, UsageError) as error:
        return error


def blank(order: Order) -> Answer:
    kind = order.chosen_kind
    return Download(workbook_of(kind, order.lang, order.details["example"]), f"{safe_name(kind.name)}.xlsx")


def described_lab(order: Order) -> Answer:
    """Of dropped files, or of the lab file that the page has kept. A map is told apart by its keys."""
    files: dict[str, bytes] = order.details["files"]
    if data := next((data for name, data in files.items() if name.lower().endswith(".toml")), None):
        content = content_of(data)
        if not is_lab_file(content):
            return {"map": data.decode("utf-8-sig", "replace")}
        return lab_json(
            LabFile(data, tuple((name, files[name]) for name in picture_names(content) if name in files)), order.lang
        )
    return lab_json(order.lab or LabFile(b""), order.lang)


def is_lab_file(content: dict[str, Any]) -> bool:
    return not content.keys().isdisjoint(("title", "values", "readings", "results"))


def lab_json(lab: LabFile, lang: Lang) -> dict[str, Any]:
    return {"lab": packed(lab), "described": describe_kind(kind_of_lab(lab), lang)}


def header(order: Order) -> Answer:
    form = order.chosen_kind.form
    table = next((table for table in form.tables if table.key == order.details["table"]), form.tables[0])
    count, columns = pasted_header(order.details["rows"], form, table)
    return {"lines": count, "columns": {place: {"key": key, "unit": unit} for place, (key, unit) in columns.items()}}


def evaluation(order: Order) -> Answer:
    data, names = order.workbook()
    sheet, lang = order.load(data), order.lang
    result, problems = _attempt(sheet)
    if problems and all(problem.code == "no-such-row" for problem in problems):
        # At the rig the assigned row may not be typed yet; the points so far are still wanted.
        result, _ = _attempt(
            order.load(data, **{key: "-" for key in ("row", "exclude") if key in sheet._kind.form.fields})
        )
    answer: dict[str, Any] = {"kind": sheet.kind, "draft": None, "results": None}
    if names is None:
        draft, names = draft_of(sheet._readings)
        if _is_editable(sheet) and not any(problem.code in UNSETTLED for problem in problems):
            grids = read_grids(sheet._source.data)[1]
            add_extra_columns(draft, sheet._readings, grids)
            answer |= {"draft": asdict(draft), "holds_more": _holds_more(sheet, grids)}
    warnings = result._outcome.readings.warnings if result else sheet._readings.warnings
    warnings = [one for one in warnings if one not in problems]
    if order.draft is not None:
        warnings = [*_settled_marks(sheet, data), *warnings]
    for key, listed in (("problems", problems), ("warnings", warnings)):
        answer[key] = [{**one.as_json(lang), "name": names.get(one.cell or "")} for one in listed[:200]]
    step, hide = order.details.get("step"), order.details.get("hide")
    answer["is_for_own_calculation"] = is_for_own_calculation(sheet._readings.grids)
    answer["hidden"] = answer["is_for_own_calculation"] if hide is None else hide
    if result and answer["hidden"]:
        answer["results"], answer["warnings"] = hidden_results(result, answer["warnings"])
    elif result:
        answer["results"] = results_html(result)
        answer["findings"] = findings_html(result) if step == SUMMARY else None
    if step in (OWN_RESULTS, HAND_IN):
        answer |= checklist(sheet, None if problems else result, names)
    return answer


def check(order: Order) -> Answer:
    """What is wrong with the student's own results, with nothing from which the right ones could be read."""
    data, names = order.workbook()
    result = evaluate(order.load(data))
    score = score_sheet(result._kind, result._outcome, load_rubric(None))
    given = [scored.mark for scored in score.answers if scored.mark.verdict != "missing"]
    faults = [mark for mark in given if mark.verdict != "correct"]
    faults.sort(key=lambda mark: mark.is_credited)
    page = render_page(
        "web/check.html",
        order.lang,
        None,
        given=len(given),
        right=len(given) - len(faults),
        faults=faults[:_MOST_FAULTS],
        names=names or draft_of(result.sheet._readings)[1],
    )
    return {"html": page.html, "given": len(given)}


def sketch(order: Order) -> Answer:
    return {"html": render_page("web/sketch.html", order.lang, None, kind=order.chosen_kind).html.strip()}


def qr_code(order: Order) -> Answer:
    import segno

    if len(order.details["text"].encode()) > _LONGEST_IN_QR:
        raise UsageError(say("These readings are too many for a QR code. Send the link or the file."))
    code = segno.make(order.details["text"], error="L", micro=False)
    return {"picture": code.svg_data_uri(scale=4, light="#fff")}


def _settled_marks(sheet: Sheet, data: bytes) -> Iterator[Problem]:
    """Where the reader could tell from its neighbours what a typed 150.000 means, the user is still told."""
    grid = read_grids(data)[1][0]
    texts = {grid.address(place): cell.value for place, cell in grid.cells.items() if isinstance(cell.value, str)}
    for field, entry in sheet._readings.inputs():
        number = split_number(text := texts.get(entry.cell or "", ""))
        if number and number.readings[1:] and decimal_mark(sheet.lang) not in text and not entry.doubt:
            message = say(
                "{found} can be read in two ways; it was taken as {value}. Please check.",
                found=quoted(text),
                value=entry.typed,
            )
            yield Problem("ambiguous-number", entry.cell, joined([field.name, message], ": "))


def _is_editable(sheet: Sheet) -> bool:
    tables = sheet._readings.tables.values()
    has_repeats = any(entry.repeats for rows in tables for row in rows for entry in row.entries.values())
    return not has_repeats and all(len(rows) <= MOST_ROWS for rows in tables)


def _holds_more(sheet: Sheet, grids: list[Grid]) -> bool:
    """Than a form written from its readings would. Such a file goes along with its edited copy."""
    readings, printed = sheet._readings, _printed_on(sheet._kind.form)
    entries = [entry for listed in readings.fields.values() for entry in listed]
    entries += [entry for rows in readings.tables.values() for row in rows for entry in row.entries.values()]
    kept = {entry.cell for entry in entries if not entry.twins} | readings.numbering
    return any(
        cell.formula or not (cell.value in printed or is_legend(cell.value) or grid.address(place) in kept)
        for grid in grids
        for place, cell in grid.cells.items()
    )


@lru_cache(maxsize=32)  # it writes and reads two workbooks
def _printed_on(form: Form) -> frozenset[str]:
    """The texts of the blank form, in every language."""
    grids = (grid for lang in LANGS for grid in read_grids(write_workbook(form, lang)[0])[1])
    return frozenset(cell.value for grid in grids for cell in grid.cells.values() if isinstance(cell.value, str))


def _attempt(sheet: Sheet) -> tuple[Result | None, list[Problem]]:
    try:
        return evaluate(sheet), []
    except SheetError as error:
        return None, error.problems


def document(order: Order) -> Answer:
    what = order.details["what"]
    # A file that leaves the page is the same as the command line would make.
    with for_page(what in ("html", "feedback")):
        sheet = order.load(order.workbook()[0])
        stem = safe_name("-".join(filter(None, (sheet.kind, *sheet._readings.text("student_id").split()))))
        source = sheet._source
        if what == "sheet":
            return _self_contained(sheet, stem) if order.draft is None else Download(source.data, f"{stem}.xlsx")
        if what == "feedback":
            rules = Rules(replace(source.options, lang=source.options.lang or order.lang), load_rubric(None), {})
            marked = mark_sheet(rules, HandedIn(f"{stem}.{source.extension}", 1, source.data))
            page = marked.feedback(rules).standalone(embed_fonts=False)
            return Download(page.encode(), f"{stem}-feedback.html")
        if what == "export":
            return Download(_exported(evaluate(sheet)), f"{stem}-export.zip")
        made = document_of(evaluate(sheet), what, None, None, is_urgent=order.details["is_shared"])
    return Download(made.data, f"{stem}-results.xlsx" if what == "xlsx" else f"{stem}.{made.format}", made.notes)


def _exported(result: Result) -> bytes:
    from labreport._workflow.export import exported_files

    with zipfile.ZipFile(data := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in exported_files(result).items():
            archive.writestr(name, content)
    return data.getvalue()


def _self_contained(sheet: Sheet, stem: str) -> Download:
    """A dropped file as it is; or, if it took explaining, as our form, so that it reads the same wherever it goes."""
    data, extension, options = sheet._source
    grids = read_grids(data)[1]
    plain = Options(options.kind, options.lang, lab=options.lab)
    with contextlib.suppress(SheetError):
        if options == plain and kind_of(grids, replace(plain, kind=None)) is sheet._kind:
            return Download(data, f"{stem}.{extension}")
    if not _is_editable(sheet):
        note = say("This file does not hold what you said of its columns. Hand in the PDF, which does.")
        return Download(data, f"{stem}.{extension}", (note(sheet.lang),))
    draft, _ = draft_of(sheet._readings)
    add_extra_columns(draft, sheet._readings, grids)
    kept = kept_worksheets(data, extension, grids)
    return Download(write_workbook(sheet._kind.form, sheet.lang, draft, kept)[0], f"{stem}.xlsx")


def warm_up(order: Order) -> Answer:
    """Loads the libraries and the templates before the first student waits for them."""
    example = order._replace(file=workbook_of(order.chosen_kind, order.lang, example=True), kind=None)
    return document(example) if order.details["is_shared"] else evaluation(example)
