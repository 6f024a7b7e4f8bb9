"""The resolution of readings, where the user has not set it."""

import math
from collections.abc import Sequence

from labreport._model.declarations import Field
from labreport._reading.readings import Readings
from labreport._reading.records import Record


def last_digit(records: Sequence[Record], column: Field, unit_text: str | None = None) -> float:
    """The size, in SI, of the last decimal place typed in a column; at most its fourth significant digit."""
    entries = [one for record in records for one in record.entry(column.key).repeats or [record.entry(column.key)]]
    typed = [entry for entry in entries if entry.typed]
    same = [entry for entry in typed if entry.unit == (typed[0].unit if unit_text is None else unit_text)]
    unit = column.parse_unit(same[0].unit) if same else None
    if unit is None:
        return 0.0
    finest = math.floor(math.log10(max(abs(entry.typed or 0) for entry in same))) - 3
    return float(10.0 ** max(-max(entry.places for entry in same), min(finest, 0))) * unit.factor


def temperature_resolution(readings: Readings) -> float:
    """A resolution is a difference, so the zero of its scale plays no part."""
    entry = readings.entry("resolution_t")
    unit = readings.form.fields["resolution_t"].parse_unit(entry.unit)
    return 0.1 if entry.typed is None or unit is None else abs(entry.typed) * unit.factor
