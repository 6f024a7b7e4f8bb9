"""A sheet of a lab that a file defines, evaluated."""

import math
from collections.abc import Callable, Iterable
from itertools import pairwise
from typing import Any

from labreport._kinds._rig.checks import chosen_row, excluded_rows
from labreport._kinds._shared.kind import Outcome
from labreport._kinds._shared.resolution import last_digit
from labreport._language.letters import fold
from labreport._language.text import Wording, pick, say
from labreport._model.calculation import reading_uncertainty
from labreport._model.chart import Point
from labreport._model.declarations import Field
from labreport._model.entry import Entry
from labreport._reading.readings import Readings
from labreport._reading.records import Record

from .checks import check_choices, check_series
from .curves import Curve
from .form import TABLE
from .lab import Input, Lab, Scope
from .series import Run, Series
from .working import Given


class OwnLab(Outcome):
    def __init__(self, lab: Lab, readings: Readings) -> None:
        super().__init__(readings)
        self.lab, self.table = lab, readings.form.tables[0]
        self.filled = readings.columns.get(TABLE, set())
        self._tolerances: dict[str, float] = {}
        given = Given(self._values(), _choices(lab.values, readings.entry))
        self.excluded = excluded_rows(readings, readings.records(TABLE))
        readings.stop_if_refused()
        self.read_columns = self._read_columns()
        self.records = self._records()
        readings.stop_if_refused()
        self.resolutions: dict[tuple[str, str], float] = {}  # by column and the unit that was typed
        self.series = self._series(given)
        runs = (
            Run(one, place, self._standard(record)) for one in self.series for place, record in enumerate(one.records)
        )
        places = {record.number: place for place, record in enumerate(self.records)}
        self.rows = sorted(runs, key=lambda run: places[run.number])
        check_choices(readings, lab, self.records)
        check_series(readings, self.series, self.read_columns)
        self.worked = chosen_row(readings, sorted(self.rows, key=self._has_a_zero))
        if self.excluded:
            rows = ", ".join(map(str, sorted(self.excluded)))
            readings.assume(say("Rows left out of means and fits at the user's request: {rows}.", rows=rows))

    def _has_a_zero(self, run: Run) -> bool:
        """Such a row, as at a closed valve, shows little when it is worked."""
        return any(run.get(step.key) == 0 for step in self.lab.row_results)

    def _values(self) -> dict[str, float]:
        readings, numbers = self.readings, {}
        for one in (one for one in self.lab.values if readings.given(one.key) or not one.is_optional):
            number = readings.need(one.key) if one.default is None else readings.number_or(one.key, one.default)
            if one.field.numeric:
                numbers[one.key] = number
                standard = readings.entry(one.key).stated_uncertainty
                if standard := (one.tolerance or 0) / math.sqrt(3) if standard is None else standard:
                    self._tolerances[one.key] = standard
        return numbers

    def _read_columns(self) -> list[Field]:
        """With the results that the sheet gives instead of their readings. Those readings are then spare."""
        fields = [step.field for step in self.lab.row_results if step.field and step.key in self.filled]
        read = [field for field in fields if not field.is_answer(self.filled)]
        used = {key for step in self.lab.steps.values() if step.field not in read for key in step.operands}
        spare = {key for field in read for key in field.answer_if[0].split()} - used
        self.readings.ignore_columns(TABLE, *sorted(spare))
        self.readings.ignore_fields(*sorted(spare))
        return [*(one.field for one in self.lab.readings if one.field.numeric and one.key not in spare), *read]

    def _records(self) -> list[Record]:
        """With their gaps filled. A row that only names a series is a heading, and no run."""
        readings, records = self.readings, self.readings.records(TABLE)
        if series := self.lab.series:
            above = readings.entry(series.key)
            for record in records:
                if not record.entry(series.key).filled and above.filled:
                    record.entries[series.key] = above
                    readings.assume(
                        say("{name}: a run that has none takes that of the run before it.", name=series.field.name)
                    )
                above = record.entry(series.key)
        typed = [
            one.key for one in self.read_columns if not readings.given(one.key) or one.key in readings.headers[TABLE]
        ]
        records = [record for record in records if any(record.entry(key).filled for key in typed)]
        if not records:
            readings.refuse("no-readings", None, say("The table is empty. Type in the data."))
        for one in (one for one in self.lab.readings if one.default is not None):
            self._fill_with_default(one, records)
        return records

    def _fill_with_default(self, column: Input, records: list[Record]) -> None:
        """Within a series, what is written only in its first row holds for the rest."""
        readings, key, series = self.readings, column.key, self.lab.series
        is_partly_filled, once = any(record.entry(key).filled for record in records), readings.entry(key)
        for above, record in pairwise(records) if series else ():
            is_same = series and above.text(series.key) == record.text(series.key)
            if is_same and above.entry(key).filled and not record.entry(key).filled:
                record.entries[key] = above.entry(key)
                readings.assume(
                    say("{name}: a run that has none takes that of the run before it.", name=column.field.name)
                )
        if not (gaps := [record for record in records if not record.entry(key).filled]):
            readings.ignore_fields(key)
            return
        value = readings.number_or(key, column.default or 0)
        if is_partly_filled and not once.filled:
            message = say(
                "{name}: these rows have none, so the default is taken: {rows}.",
                name=column.field.name,
                rows=", ".join(str(record.number) for record in gaps[:40]),
            )
            readings.warn("missing-value", gaps[0].cell(key), message)
        for record in gaps:
            record.entries[key] = once if once.filled else Entry(value, None, column.default, column.field.unit)

    def _series(self, given: Given) -> list[Series]:
        lab, groups = self.lab, dict[str, list[Record]]()
        for record in self.records:
            groups.setdefault(fold(record.text(lab.series.key)) if lab.series else "", []).append(record)

        def row(record: Record) -> Given:
            numbers = {one.key: value for one in self.read_columns if (value := record.value(one.key)) is not None}
            return Given(numbers, _choices(lab.readings, record.entry), record.number not in self.excluded)

        found = []
        for records in groups.values():
            own = _choices([lab.series] if lab.series else [], records[0].entry)
            name = text_of(lab.series.field, records[0].entry(lab.series.key)) if lab.series else ""
            common = given._replace(choices=given.choices | own)
            found.append(Series(lab, name, common, self._tolerances, records, [*map(row, records)]))
        return found

    def _standard(self, record: Record) -> dict[str, float]:
        """A default has no cell, and no uncertainty."""
        found, declared = {}, {one.key: one.resolution for one in self.lab.readings}
        for column in self.read_columns:
            entry = record.entry(column.key)
            if entry.number is None or (entry.cell is None and column.key not in self.readings.overridden):
                continue
            if (standard := entry.stated_uncertainty) is None:
                if (place := (column.key, entry.unit)) not in self.resolutions:
                    size = declared.get(column.key)
                    self.resolutions[place] = last_digit(self.records, column, entry.unit) if size is None else size
                standard = reading_uncertainty(self.resolutions[place])
            found[column.key] = math.hypot(standard, entry.scatter)
        return found

    def moody_points(self) -> list[Point]:
        plot = next((plot for plot in self.lab.plots if plot.on_moody), None)
        pairs = ((run.get(plot.x.key), run.get(plot.y.key)) for run in self.rows if run.counts) if plot else ()
        return [(x, y) for x, y in pairs if x and y and min(x, y) > 0]

    def settings(self) -> tuple[Wording, list[float]]:
        lab = self.lab
        varied = next(iter([*(fit.x for fit in lab.fits), *(plot.x for plot in lab.plots)]), None)
        key = varied.key if varied else self.read_columns[0].key
        name = self.table.by_key[key].name
        return name, [abs(value) for run in self.rows if run.usable and (value := run.get(key)) is not None]

    def data(self) -> dict[str, Any]:
        lab, lang, first = self.lab, self.readings.lang, self.series[0]
        is_one = len(self.series) == 1
        values = {one.key: first.get(one.key) for one in lab.values if one.field.numeric}
        known = [step.key for step in lab.single_results if is_one or step.scope == Scope.SHEET]
        values |= {step.key: first.get(step.key) if step.key in known else None for step in lab.single_results}
        numbers = [*(one.key for one in lab.readings if one.field.numeric), *(step.key for step in lab.row_results)]
        rows = [
            {
                "row": run.number,
                **{one.key: run.record.text(one.key) or None for one in lab.readings if not one.field.numeric},
                **{key: run.get(key) for key in numbers},
                "in_fit": run.counts,
                "uncertainty": {step.key: run.spread.get(step.key) for step in lab.row_results},
            }
            for run in self.rows
        ]
        own = [step.key for step in lab.single_results if step.scope == Scope.SERIES]
        series = [
            {
                "name": pick(one.name, lang),
                "rows": [record.number for record in one.records],
                "values": {key: one.get(key) for key in own},
                "uncertainty": {key: one.spread.get(key) for key in own},
                "fits": {fit.key: _fit_data(one.worked.curves.get(fit.key)) for fit in lab.fits},
            }
            for one in self.series
        ]
        return {
            "values": values,
            "texts": {one.key: self.readings.text(one.key) or None for one in lab.values if not one.field.numeric},
            "uncertainty": {
                one.key: first.spread.get(one.key) if one.key in known else None for one in lab.single_results
            },
            "rows": rows,
            "fits": series[0]["fits"] if is_one else {fit.key: _fit_data(None) for fit in lab.fits},
            "series": series,
        }


def text_of(field: Field, entry: Entry) -> Wording:
    choice = field.choice(entry.value)
    return choice.label if choice else str(entry.value or "–")[:60]


def _choices(inputs: Iterable[Input], entry_of: Callable[[str], Entry]) -> frozenset[str]:
    return frozenset(choice.key for one in inputs if (choice := one.field.choice(entry_of(one.key).value)))


def _fit_data(curve: Curve | None) -> dict[str, float | None]:
    return {
        **{letter: curve.coefficients.get(letter) if curve else None for letter in "abc"},
        "r2": curve.r2 if curve else None,
        **{f"{letter}_error": curve.error(letter) if curve else None for letter in "abc"},
    }
