"""Every number of a sheet is used or listed as ignored, with a warning where it may change a result."""

import re
from collections.abc import Collection, Mapping

from labreport._language.audience import either
from labreport._language.letters import fold
from labreport._language.text import quoted, say
from labreport._model.problems import Problem
from labreport._spreadsheets.cells import Grid, parse_address

from .leftovers import Leftover, find_leftovers, notes_among_runs
from .places import Place
from .readings import Readings
from .records import Block
from .suggestions import nearest_meanings

_MOST_WARNINGS = 10
_CORRECTION = re.compile(r"\b(tar[ae]|offset|zero|empty|ures|null(pont|hiba|szint)|correction|korrekcio)")


def account_for_the_rest(
    readings: Readings, whole: list[Grid], read: list[Grid], blocks: Mapping[str, Block], expected: Collection[str]
) -> list[Problem]:
    """Fills `readings.ignored`, and returns the warnings.

    `read` is `whole` without what the user has left out. `expected` holds cells that are known to play no part.
    """
    entries = [entry for listed in readings.fields.values() for entry in listed]
    entries += [
        entry for records in readings.tables.values() for record in records for entry in record.entries.values()
    ]
    used = {cell for entry in entries for cell in entry.cells} | {
        cell for block in blocks.values() for cell in block.numbering
    }
    tables = [(table, blocks[table.key]) for table in readings.form.tables if table.key in blocks]
    warned, warnings = {warning.cell for warning in readings.warnings}, list[Problem]()
    for grid in whole:
        leftovers = find_leftovers(grid, used, tables)
        notes = [] if not tables else notes_among_runs(grid, used, *tables[0])
        if not leftovers and not notes:
            continue
        kept = next((one for one in read if one.name == grid.name), Grid(grid.name))
        for one in leftovers:
            is_wanted = parse_address(one.cells[0].rpartition("!")[2]) in kept.cells and one.cells[0] not in expected
            if is_wanted and not _is_warned_about(one, warned) and (warning := _warning(readings, one)):
                warnings.append(warning)
        places, listed = [one.place for one in leftovers], {cell for one in leftovers for cell in one.cells}
        places += [note for note in notes if note.cell not in listed]
        message = say("This note among the runs was not used. If it changes a setting, give that a column of its own.")
        wanted = [note for note in notes if parse_address(note.cell.rpartition("!")[2]) in kept.cells]
        warnings += [Problem("note-unused", note.cell, message) for note in wanted[:3] if note.cell not in warned]
        is_untouched = not any(cell and cell.startswith(f"{grid.name}!") for cell in used)
        if is_untouched and readings.form.tables[0].key in blocks:
            places = [
                Place("worksheet", places[0].cell, grid.name, tuple(n for place in places for n in place.numbers))
            ]
        readings.ignored += places
    return warnings[:_MOST_WARNINGS]


def _is_warned_about(leftover: Leftover, cells: Collection[str | None]) -> bool:
    own = [leftover.place.cell] if leftover.place.shape == "value" else [leftover.place.cell, *leftover.cells]
    return any(cell in cells for cell in own)


def _warning(readings: Readings, leftover: Leftover) -> Problem | None:
    place, table = leftover.place, leftover.in_table
    sources = readings.headers.get(table.key, {}).values() if table else ()
    if leftover.is_derived or any(place.cell == one.cell for columns in sources for one in columns):
        return None  # the rest of a column that is used: the reading of the coarser gauge
    if place.shape == "row" and table:
        return Problem(
            "rows-skipped",
            place.cell,
            say(
                "This row has numbers in the table's columns, but was not taken for a run. If it is one, fill it in "
                "like the others."
            ),
        )
    if _CORRECTION.search(fold(place.text)):
        message = either(
            say(
                '{label} was not used. If the readings must be corrected by it, subtract it like this: --column "m=B -'
                ' 0.3 kg".',
                label=quoted(place.text),
            ),
            say(
                "{label} was not used. If the readings must be corrected by it, give the corrected ones.",
                label=quoted(place.text),
            ),
        )
        return Problem("unknown-label", place.cell, message)
    meanings = nearest_meanings(readings.form, place, table)
    if place.shape == "value":
        meanings = [field for field in meanings if not readings.given(field.key)]
    is_like_an_input = bool(meanings)
    meanings = [field for field in meanings if not (table and field.key in readings.columns[table.key])]
    if meanings:
        option = "--label" if place.shape == "value" else "--column"
        message = either(
            say(
                "{label} was not used. If it is {name}, say so with {option} {key}=…; if it does not count, --ignore "
                "silences this.",
                label=quoted(place.text),
                name=meanings[0].name,
                option=option,
                key=meanings[0].key,
            ),
            say("{label} was not used. Check whether it is {name}.", label=quoted(place.text), name=meanings[0].name),
        )
    elif table and (table.strict or is_like_an_input or not place.text):
        message = say("The column {label} is not known, so it was not used.", label=quoted(place.text))
    else:
        return None
    return Problem("unknown-label", place.cell, message)
