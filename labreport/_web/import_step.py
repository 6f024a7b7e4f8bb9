"""A dropped file shown as it was read, and read again by what the user says its parts mean. This runs in workers."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

from labreport._kinds import all_kinds
from labreport._language.catalogue import Lang, decimal_mark
from labreport._model.declarations import Field, Form
from labreport._model.problems import SheetError
from labreport._reading.cell_reading import shown
from labreport._reading.map_file import map_text
from labreport._reading.options import Options
from labreport._reading.our_workbook.identity import is_form
from labreport._reading.places import number_in
from labreport._reading.readings import Readings
from labreport._reading.scope import cells_named, chosen_sheets, parse_area
from labreport._report.pages import render_page
from labreport._spreadsheets.cells import Grid, column_letters
from labreport._workflow.inspection import Inspection, inspect_grids
from labreport._workflow.loading import open_source, recognised_kind
from labreport._workflow.proposal import Proposal, propose

from .form_json import malformed_request
from .order import Order
from .student_jobs import UNSETTLED, Answer, evaluation, lab_json

_MOST_ROWS, _MOST_COLUMNS, _MOST_SHEETS, _MOST_PARTS = 60, 40, 8, 60
_NOT_USED = "-"
_NOT_YET_TYPED = {"no-readings", "missing-value", "missing-column", "no-such-row"}
_UNITS = (
    *("mm", "cm", "m", "in", "ft", "μm", "mm²", "cm²", "m²", "ml", "l", "m³", "gal", "s", "min", "h", "g", "kg"),
    *("l/s", "l/min", "l/h", "cm³/s", "m³/s", "m³/h", "gpm", "kg/s", "kg/min", "kg/h", "m/s", "ft/s"),
    *("Pa", "hPa", "kPa", "mbar", "bar", "psi", "mmH2O", "mmHg", "inH2O", "°C", "K", "°F", "kg/m³", "g/cm³"),
    *("m²/s", "mm²/s", "Pa·s", "mPa·s", "W", "kW", "N·m", "N", "1/min", "1/s", "–", "%"),
)


class Part(NamedTuple):
    """A column or a labelled value of the file."""

    cell: str
    text: str
    is_column: bool
    sample: str
    name: str  # of what it is taken for, if anything
    unit: str | None
    is_unit_assumed: bool = False


def checked_choices(sent: Any) -> dict[str, Any]:
    """With every value as text."""
    try:
        choices: dict[str, Any] = {key: str(sent[key]) for key in ("kind", "sheet", "range", "proposal") if key in sent}
        if parts := sent.get("parts"):
            choices["parts"] = {cell: {key: str(value) for key, value in one.items()} for cell, one in parts.items()}
        if values := sent.get("set"):
            choices["set"] = {key: str(value) for key, value in values.items()}
    except (TypeError, AttributeError):
        raise malformed_request() from None
    return choices


def import_file(order: Order) -> Answer:
    """`kind` is only the one to fall back on; the user's own choices are in the details."""
    choices = order.details["choices"]
    source, grids = open_source(order.file or b"", order._replace(kind=choices.get("kind") or None).options)
    options = replace(source.options, range=choices.get("range", source.options.range) or None)
    if "sheet" in choices:
        options = replace(options, sheets=(choices["sheet"],) if choices["sheet"] else ())
    try:
        recognised = recognised_kind(grids, options)
    except SheetError:
        recognised = None
    kind, is_recognised = recognised or order.chosen_kind, recognised is not None
    is_ours = is_recognised and any(is_form(grid, kind.form) for grid in grids)
    is_unexplained = not (choices or order.map) and options.lab == order.lab
    if is_ours and is_unexplained and (unfilled := _as_unfilled_form(order._replace(kind=kind.name))):
        return unfilled
    proposal = None if order.map else propose(grids, options)
    is_proposed = proposal is not None and choices.get("proposal") != _NOT_USED
    if proposal and is_proposed:
        kind, options, choices = proposal.kind, *_under_choices(proposal, choices)
    options = replace(options, kind=kind.name)
    at_first = inspect_grids(grids, options)
    read = chosen_sheets(grids, at_first.options.sheets)
    names = {grid.name for grid in read}
    parts = [part for part in _parts(at_first) if part.cell.rpartition("!")[0] in names][:_MOST_PARTS]
    unexplained, options = options, _as_chosen(options, parts, choices, read)
    now = at_first if options == unexplained else inspect_grids(grids, options)
    text = map_text(replace(options, lang=None), order.lang)
    answer = evaluation(order._replace(kind=kind.name, lab=options.lab, map=text))
    assert isinstance(answer, dict)
    problems, current = answer["problems"], {part.cell: part for part in _parts(now)}
    is_read = not any(one["code"] in (*UNSETTLED, "missing-column") for one in problems)
    is_read &= not (is_proposed and now.readings.lacking)  # what the proposal asks for is typed here
    has_doubts = any(one["code"] in ("label-guessed", "assumed-unit") for one in answer["warnings"])
    form, values = kind.form, {**(proposal.added.values if proposal and is_proposed else {}), **choices.get("set", {})}
    page = render_page(
        "web/import.html",
        order.lang,
        None,
        kind=kind,
        kinds=all_kinds(options.lab, with_library=True),
        options=options,
        sheets=[_shown_sheet(grid, now.readings, order.lang) for grid in read[:_MOST_SHEETS] if grid.cells],
        worksheets=[grid.name for grid in grids],
        parts=[(current.get(part.cell) or part, choices.get("parts", {}).get(part.cell)) for part in parts],
        columns=[column for table in form.tables for column in table.columns],
        units=_units_of,
        typed=[(field, values.get(field.key, "")) for field in _to_type(form, now.readings, values)],
        answer=answer,
        proposal=proposal,
        is_proposed=is_proposed,
    )
    is_understood = is_recognised and not (proposal or problems or has_doubts or now.readings.ignored or choices)
    extra = lab_json(options.lab, order.lang) if options.lab and options.lab != order.lab else {}
    return {**answer, **extra, "understood": is_understood, "acceptable": is_read, "map": text, "page": page.html}


def _as_unfilled_form(order: Order) -> dict[str, Any] | None:
    """For a workbook of ours that only waits for its readings, as an issued one does: nothing needs explaining."""
    answer = evaluation(order)
    assert isinstance(answer, dict)
    codes = {problem["code"] for problem in answer["problems"]}
    if "no-readings" not in codes or not codes <= _NOT_YET_TYPED:
        return None
    return {**answer, "understood": True, "acceptable": True, "map": "", "page": ""}


def _under_choices(proposal: Proposal, choices: dict[str, Any]) -> tuple[Options, dict[str, Any]]:
    """The proposal without what the user has since chosen otherwise, and the choices with what that leaves open.

    Where one of several repeats is chosen anew, the others keep their meaning; so does a part whose unit is chosen.
    """
    parts, kept = dict(choices.get("parts", {})), []
    for guess in proposal.guesses:
        cells = [part.address for part in guess.parts]
        if guess.field.key in choices.get("set", {}) and choices["set"][guess.field.key].strip():
            continue
        if parts.keys().isdisjoint(cells):
            kept.append(guess)
            continue
        for cell in cells:
            unit = {"unit": guess.unit} if guess.is_unit_guessed and "name" not in parts.get(cell, {}) else {}
            parts[cell] = {"name": guess.field.key, **unit, **parts.get(cell, {})}
    return proposal.options_of(kept), choices | {"parts": parts} if parts else choices


def _parts(inspection: Inspection) -> list[Part]:
    data, found = inspection.data, dict[str, Part]()
    read = [(one, True) for table in data["tables"] for one in table["columns"]]
    read += [(one, False) for one in data["values"] if inspection.readings.form.fields[one["name"]].numeric]
    for one, is_column in read:
        name = "" if one["role"] == "ignored" else one["name"]
        found[one["cell"]] = Part(
            one["cell"], one["text"], is_column, one["shown"], name, one["unit"], one["unit_assumed"]
        )
    mark = decimal_mark(inspection.lang)
    for one in data["ignored"]:
        is_column = (one["shape"] == "column" and len(one["numbers"]) > 1) or (
            one["shape"] == "row" and bool(one["text"])
        )
        if is_column or one["shape"] in ("value", "column"):
            sample = "; ".join(f"{number:.10g}".replace(".", mark) for number in one["numbers"][:3])
            found.setdefault(one["cell"], Part(one["cell"], one["text"], is_column, sample, "", None))
    return sorted(found.values(), key=_place_of)


def _place_of(part: Part) -> tuple[object, ...]:
    area = parse_area(part.cell)
    return (not part.is_column, area.sheet, area.first) if area else (True, "", (0, 0))


def _name_in_map(part: Part, grids: list[Grid]) -> str:
    """By its text where that is unique, as a classmate's sheet may have it elsewhere; else by its place."""
    grid_name, _, address = part.cell.rpartition("!")
    grid, area = next(grid for grid in grids if grid.name == grid_name), parse_area(address)
    assert area
    text = grid.text(area.first)
    is_plain = text and number_in(grid.cells[area.first]) is None and not re.search(r";| [-−+] ", text)
    if is_plain and not parse_area(text) and len(cells_named(grids, text)) == 1:
        return text
    sheet = f"{grid_name}!" if len(grids) > 1 else ""
    row, column = area.first
    if part.is_column:
        letter = column_letters(column)
        return f"{sheet}{address}" if is_plain else f"{sheet}{letter}:{letter}"
    beside = (
        place for place in grid.rows.get(row, ()) if place >= column and number_in(grid.cells[row, place]) is not None
    )
    return f"{sheet}{column_letters(next(beside, column))}{row}"


def _as_chosen(options: Options, parts: list[Part], choices: Mapping[str, Any], grids: list[Grid]) -> Options:
    columns, labels, ignore = dict[str, str](), dict[str, str](), list[str]()
    for part in parts:
        if not (chosen := choices.get("parts", {}).get(part.cell)):
            continue
        name, unit, where = chosen.get("name") or part.name, chosen.get("unit"), _name_in_map(part, grids)
        if name == _NOT_USED:
            ignore += [where] if part.name else []
        elif name and part.is_column:
            where += f" [{unit}]" if unit else ""
            columns[name] = f"{columns[name]};{where}" if name in columns else where
        elif name:
            labels[name] = where + (f" [{unit}]" if unit else "")
    values = {key: text for key, text in choices.get("set", {}).items() if text.strip() and key not in labels}
    return Options(values=values, columns=columns, labels=labels, ignore=tuple(ignore)).over(options)


def _to_type(form: Form, readings: Readings, typed: Mapping[str, str]) -> Iterator[Field]:
    """The values that are measured once, and that the file does not give."""
    for section in form.sections:
        for field in section.fields:
            is_open = field.key in typed or not readings.given(field.key)
            is_needed = field.key in readings.lacking or field.key in typed
            is_usual = field.type == "number" and field.on_blank and not section.aside
            if is_open and (is_needed or is_usual) and not field.answer:
                yield field


def _units_of(field: Field | None) -> list[str]:
    if field is None or field.type != "number":
        return []
    fitting = [unit for unit in _UNITS if field.fits(unit) and not field.money]
    return list(dict.fromkeys(filter(None, (field.unit, *fitting))))


def _shown_sheet(grid: Grid, readings: Readings, lang: Lang) -> dict[str, Any]:
    """Its filled rows and columns, each cell with the part that it plays."""
    roles = _roles(readings)
    rows = list(grid.rows)[:_MOST_ROWS]
    columns = sorted({column for row in rows for column in grid.rows[row]})[:_MOST_COLUMNS]

    def cell(row: int, column: int) -> tuple[str, str, str]:
        address, found = grid.address((row, column)), grid.cells.get((row, column))
        text = shown(found)[:80] if found else ""
        text = text.replace(".", decimal_mark(lang)) if found and isinstance(found.value, float) else text
        return address, text, roles.get(address) or ("ignored" if number_in(found) is not None else "")

    return {
        "name": grid.name,
        "letters": [*map(column_letters, columns)],
        "rows": [(row, [cell(row, column) for column in columns]) for row in rows],
        "is_cut": len(rows) < len(grid.rows) or len(columns) == _MOST_COLUMNS,
    }


def _roles(readings: Readings) -> dict[str | None, str]:
    form, unused = readings.form, {place.cell for place in readings.ignored}
    roles: dict[str | None, str] = dict.fromkeys(unused, "ignored")
    for key, place in readings.labels.items():
        if place.cell not in unused and readings.given(key):
            cells = [place.cell, *(cell for entry in readings.fields[key] for cell in entry.cells)]
            roles |= dict.fromkeys(cells, "answer" if form.fields[key].answer else "used")
    for table in form.tables:
        filled, records = readings.columns.get(table.key, set()), readings.records(table.key)
        for key, places in readings.headers.get(table.key, {}).items():
            if key in filled | readings.derived and (
                heads := [place.cell for place in places if place.cell not in unused]
            ):
                cells = [*heads, *(cell for record in records for cell in record.entry(key).cells)]
                roles |= dict.fromkeys(cells, "answer" if readings.is_answer(table, key) else "used")
    roles |= dict.fromkeys(readings.numbering, "used")
    return roles | {problem.cell: "problem" for problem in readings.problems}
