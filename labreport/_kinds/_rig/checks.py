"""Which rows count, and the warnings about those that do not."""

from collections.abc import Iterable, Sequence
from typing import Protocol, TypeVar

from labreport._language.text import Text, joined, say
from labreport._reading.readings import Readings
from labreport._reading.records import Record

from .pipes import Pipe
from .row import Row

# Where a warning about a run's flow or its loss points.
FLOW_KEYS = ("h7", "dh67", "q", "V", "m", "mass_flow", "v")
LOSS_KEYS = ("h2", "dh12", "p2", "dp12")


class _Numbered(Protocol):
    @property
    def number(self) -> int: ...

    @property
    def usable(self) -> bool: ...


AnyRow = TypeVar("AnyRow", bound=_Numbered)


def excluded_rows(readings: Readings, records: Sequence[Record]) -> set[int]:
    text = readings.text("exclude")
    numbers = {int(part) for part in "".join(c if c.isdecimal() else " " for c in text[:2000]).split()}
    unknown = numbers - {record.number for record in records}
    if records and text and (unknown or not numbers or "-" in text or "–" in text):
        message = say("List the rows to leave out one by one, by the table's run numbers, for example: 3; 7.")
        readings.refuse("no-such-row", readings.entry("exclude").cell, message)
    return numbers


def flag(readings: Readings, row: Row, code: str, keys: Iterable[str], message: Text) -> None:
    """Warn about a row, at the first of the columns that the rig has."""
    row.suspect = True
    cell = row.record.cell(*(key for key in keys if any(column.key == key for column in row.columns)))
    readings.warn(code, cell, say("Row {row}: {message}", row=row.number, message=message))


def is_complete(readings: Readings, row: Row) -> bool:
    missing = [column for column in row.columns if row.record.value(column.key) is None]
    if missing:
        names = joined(column.short_name for column in missing)
        message = say("{names} is missing, so what follows from it cannot be computed.", names=names)
        flag(readings, row, "missing-reading", [missing[0].key], message)
    return not missing or row.get("f") is not None


def has_flow_and_loss(readings: Readings, row: Row) -> bool:
    keys: Sequence[str] = FLOW_KEYS
    if (row.get("dh67") or row.get("q") or 0) < 0:
        code, cause = "reversed-taps", say("the flow would be negative (readings swapped?)")
    elif not row.get("q"):
        code, cause = "no-flow", say("there is no flow")
    elif row.get("f") is None:
        code, cause = "reversed-taps", say("the pressure does not fall along the flow (readings swapped?)")
        keys = LOSS_KEYS
    else:
        return True
    flag(readings, row, code, keys, say("{cause}. The row is left out of the fit.", cause=cause))
    return False


def check_fits(readings: Readings, pipes: Sequence[Pipe]) -> None:
    message = say("A fitted line needs at least two usable rows with different flows.")
    for pipe in [pipe for pipe in pipes if pipe.fit is None][:5]:
        readings.warn("no-fit", None, joined([pipe.label, message], ": ") if len(pipes) > 1 else message)


def chosen_row(readings: Readings, rows: Sequence[AnyRow]) -> AnyRow:
    """The row worked in full: the assigned one, else the first usable one."""
    entry, by_number = readings.entry("row"), {row.number: row for row in rows}
    if entry.number is None:
        row = next((row for row in rows if row.usable), rows[0])
        readings.assume(say("No row is assigned; row {row} is worked in full.", row=row.number))
        return row
    if entry.number not in by_number:
        message = say(
            "The assigned row ({row}) is not in the table. Type a run number from {first} to {last}.",
            row=entry.number,
            first=min(by_number),
            last=max(by_number),
        )
        readings.refuse("no-such-row", entry.cell, message)
        readings.stop_if_refused()
    return by_number[int(entry.number)]
