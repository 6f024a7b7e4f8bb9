"""What the rigs that measure a friction factor share: their rows and the fitted line."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from labreport._kinds._shared.common_fields import RUN
from labreport._kinds._shared.kind import Outcome, given
from labreport._kinds._shared.resolution import last_digit, temperature_resolution
from labreport._language.text import Text, joined, say
from labreport._model.calculation import Calculation, reading_uncertainty
from labreport._model.chart import BLUE, GREY, RED, Series
from labreport._model.declarations import Field
from labreport._model.expressions import Quantity
from labreport._model.result_table import Item, ResultTable, words
from labreport._physics.fitting import LineFit, fit_line
from labreport._reading.readings import Readings
from labreport._reading.records import Record

from .fit_lines import FIT_STEPS, FIT_SUMS

MOST_ERROR_BARS = 60
ROW = words("row", Text("Sor", "Run"))
REYNOLDS = Quantity("Re", "Re", "", Text("A Reynolds-szám", "Reynolds number"), whole=True)
REGIMES = {
    "laminar": Text("lamináris", "laminar"),
    "transitional": Text("átmeneti", "transitional"),
    "turbulent": Text("turbulens", "turbulent"),
}


@dataclass
class Row:
    record: Record
    calculation: Calculation
    standard: Mapping[str, float]  # the uncertainty of each reading
    usable: bool = True  # for the fit
    suspect: bool = False

    @property
    def number(self) -> int:
        return self.record.number

    @cached_property
    def spread(self) -> dict[str, float]:
        return self.calculation.uncertainties(self.standard)

    def get(self, key: str) -> float | None:
        return self.calculation.get(key)

    def __getitem__(self, key: str) -> float:
        return self.calculation[key]


class FrictionRig(Outcome):
    """Rows that each give Re and f, and the line f = a·Re + b through the usable ones."""

    rows: list[Row]
    read_columns: list[Field]

    def __init__(self, readings: Readings) -> None:
        super().__init__(readings)
        self.table = readings.form.tables[0]
        self.records = readings.records(self.table.key)
        self.filled = readings.columns.get(self.table.key, set())
        self.read_columns = [
            column
            for column in self.table.columns
            if column.key in self.filled and column is not RUN and not column.is_answer(self.filled)
        ]
        self.excluded = self._excluded()
        self.resolutions: list[tuple[Quantity, float]] = []

    def _excluded(self) -> set[int]:
        text = self.readings.text("exclude")
        numbers = {int(part) for part in "".join(c if c.isdecimal() else " " for c in text[:2000]).split()}
        unknown = numbers - {record.number for record in self.records}
        if self.records and text and (unknown or not numbers or "-" in text or "–" in text):
            self.readings.refuse(
                "no-such-row",
                self.readings.entry("exclude").cell,
                "A kihagyandó sorokat a táblázat sorszámaival, egyenként sorolja fel, például: 3; 7.",
                "List the rows to leave out one by one, by the table's run numbers, for example: 3; 7.",
            )
        return numbers

    def work_rows(self, steps: Sequence[Quantity], constants: Mapping[str, float | None]) -> None:
        used = {key for step in steps for key in step.operands}
        standard = self._standard_uncertainties(used)
        self.rows = []
        for record in self.records:
            inputs = {**constants, **{column.key: record.value(column.key) for column in self.read_columns}}
            row = Row(record, Calculation(steps, inputs), standard)
            row.usable = (
                self._is_complete(row, used) and self._has_flow_and_loss(row) and record.number not in self.excluded
            )
            self.rows.append(row)
        if self.excluded:
            self.readings.assume(
                "A felhasználó kérésére az illesztésből kihagyott sorok: {rows}.",
                "Rows left out of the fit at the user's request: {rows}.",
                rows=", ".join(map(str, sorted(self.excluded))),
            )

    def _standard_uncertainties(self, used: set[str]) -> dict[str, float]:
        resolutions: dict[str, float] = {}
        listed: dict[str, tuple[Quantity, float]] = {}
        for column in (column for column in self.read_columns if column.key in used):
            quantity = given(column)
            name = {"m": "resolution", "Pa": "resolution_p"}.get(str(quantity.unit), f"resolution_{column.key}")
            chosen = self.readings.number(name)
            if chosen is None:
                chosen = 1e-3 if name == "resolution" else last_digit(self.records, column)
            resolutions[column.key] = chosen
            symbol = "h" if name == "resolution" else column.symbol
            listed[str(symbol)] = replace(quantity, symbol=symbol, shown=column.unit), chosen
        if "t" in used:
            resolutions["t"] = temperature_resolution(self.readings)
            listed["t"] = given(self.readings.form.fields["t"]), resolutions["t"]
        self.resolutions = list(listed.values())
        return {key: reading_uncertainty(resolution) for key, resolution in resolutions.items()}

    def _is_complete(self, row: Row, used: set[str]) -> bool:
        missing = [
            column for column in self.read_columns if column.key in used and row.record.value(column.key) is None
        ]
        if missing:
            self.flag(
                row,
                "missing-reading",
                [missing[0].key],
                "hiányzó adat ({names}); ami ebből következne, nem számítható.",
                "{names} is missing, so what follows from it cannot be computed.",
                names=joined(column.short_name for column in missing),
            )
        return not missing or row.get("f") is not None

    def _has_flow_and_loss(self, row: Row) -> bool:
        if (row.get("q") or 0) <= 0:
            reversed_taps = (row.get("dh67") or row.get("q") or 0) < 0
            cause = (
                Text(
                    "a térfogatáram negatív lenne (felcserélt leolvasás?)",
                    "the flow would be negative (readings swapped?)",
                )
                if reversed_taps
                else Text("nincs áramlás", "there is no flow")
            )
            code, keys = "reversed-taps" if reversed_taps else "no-flow", ["h7", "dh67", "q", "V"]
        elif row.get("f") is None:
            cause = Text(
                "a nyomás nem csökken az áramlás irányában (felcserélt leolvasás?)",
                "the pressure does not fall along the flow (readings swapped?)",
            )
            code, keys = "reversed-taps", ["h2", "dh12", "dp12"]
        else:
            return True
        self.flag(
            row,
            code,
            keys,
            "{cause}. A sor kimarad az illesztésből.",
            "{cause}. The row is left out of the fit.",
            cause=cause,
        )
        return False

    def flag(self, row: Row, code: str, keys: Iterable[str], hu: str, en: str, /, **values: object) -> None:
        """Warn about a row, at the first of the columns that the rig has."""
        row.suspect = True
        cell = row.record.cell(*(key for key in keys if any(column.key == key for column in self.read_columns)))
        self.readings.warn(code, cell, "{row}. sor: " + hu, "Row {row}: " + en, row=row.number, **values)

    @cached_property
    def usable(self) -> list[Row]:
        return [row for row in self.rows if row.usable]

    @cached_property
    def fit(self) -> LineFit | None:
        return fit_line([row["Re"] for row in self.usable], [row["f"] for row in self.usable])

    def check_fit(self) -> None:
        if self.fit is None:
            self.readings.warn(
                "no-fit",
                None,
                "Az egyenes illesztéséhez legalább két használható, különböző térfogatáramú sor kell.",
                "A fitted line needs at least two usable rows with different flows.",
            )

    def chosen_row(self) -> Row:
        """The row worked in full: the assigned one, else the first usable one."""
        entry, by_number = self.readings.entry("row"), {row.number: row for row in self.rows}
        if entry.number is None:
            row = (self.usable or self.rows)[0]
            self.readings.assume(
                "Kijelölt sor nincs megadva; a részletesen bemutatott sor: {row}.",
                "No row is assigned; row {row} is worked in full.",
                row=row.number,
            )
            return row
        if entry.number not in by_number:
            self.readings.refuse(
                "no-such-row",
                entry.cell,
                "A kiértékelendő sor ({row}) nincs a táblázatban. Írjon be {first} és {last} közötti sorszámot.",
                "The assigned row ({row}) is not in the table. Type a run number from {first} to {last}.",
                row=entry.number,
                first=min(by_number),
                last=max(by_number),
            )
            self.readings.stop_if_refused()
        return by_number[int(entry.number)]

    def fit_data(self) -> dict[str, Any]:
        return {key: getattr(self.fit, key, None) for key in ("a", "b", "r2", "a_error", "b_error")}

    def moody_points(self) -> list[tuple[float, float]]:
        return [(row["Re"], row["f"]) for row in self.usable]

    def main_table(self, results: Sequence[Quantity], worked: Row) -> ResultTable:
        rows: list[list[Item]] = [
            [
                row.number,
                *(row.record.entry(column.key) for column in self.read_columns),
                *(row.get(q.key) for q in results),
            ]
            for row in self.rows
        ]
        columns = [ROW, *map(given, self.read_columns), *results]
        marked = {place for place, row in enumerate(self.rows) if row is worked}
        return ResultTable(Text("Mért és számított mennyiségek", "Measured and computed values"), columns, rows, marked)

    def uncertainty_table(self, results: Sequence[Quantity], most: int) -> ResultTable:
        columns = [replace(q, symbol=say("U({s})", "U({s})", s=q.symbol), digits=2, plain=True) for q in results]
        shown = [row for row in self.rows[:most] if row.get("f") is not None]
        rows: list[list[Item]] = [[row.number, *(row.spread.get(q.key) for q in results)] for row in shown]
        return ResultTable(Text("Kiterjesztett bizonytalanság", "Expanded uncertainty"), [ROW, *columns], rows)

    def fit_table(self) -> ResultTable:
        columns = [
            Quantity("a", "a"),
            Quantity("b", "b"),
            Quantity("r2", "R²"),
            Quantity("a_error", "s_a", digits=2),
            Quantity("b_error", "s_b", digits=2),
        ]
        return ResultTable(
            Text("Illesztés: $λ = a·Re + b$", "Fit: $λ = a·Re + b$"), columns, [list(self.fit_data().values())]
        )

    def fit_sums(self) -> dict[str, float]:
        points = self.moody_points()
        terms = {
            "x": (x for x, _ in points),
            "y": (y for _, y in points),
            "xx": (x * x for x, _ in points),
            "xy": (x * y for x, y in points),
        }
        return {"n": float(len(points)), **{key: math.fsum(values) for key, values in terms.items()}}

    def fit_calculation(self) -> Calculation:
        assert self.fit
        residuals = {"residual": self.fit.residual_sum, "total": self.fit.total_sum, "spread": self.fit.x_spread}
        return Calculation(FIT_STEPS, {**self.fit_sums(), **residuals})

    def fit_sums_table(self) -> ResultTable:
        values = self.fit_calculation().values
        return ResultTable(
            Text("Az illesztés összegei", "The sums of the fit"), FIT_SUMS, [[values[q.key] for q in FIT_SUMS]]
        )

    def point_series(self, lang: str, key: str, worked: Row, size: float = 2.8) -> list[Series]:
        """The measured points of one result against Re, with error bars where there are few enough to see them."""
        known = [row for row in self.rows if row.get(key) is not None and row.get("f") is not None]
        usable, others = [row for row in known if row.usable], [row for row in known if not row.usable]
        errors = (
            [(row.spread.get("Re", 0), row.spread.get(key, 0)) for row in usable]
            if len(usable) <= MOST_ERROR_BARS
            else []
        )

        def points(rows: list[Row]) -> list[tuple[float, float]]:
            return [(row["Re"], row[key]) for row in rows]

        series = [
            Series(
                points(usable), Text("mért pontok", "measured points")(lang), BLUE, "circle", errors=errors, size=size
            ),
            Series(points(others), Text("kihagyott pontok", "points left out")(lang), GREY, "cross"),
            Series(
                points([row for row in known if row is worked]),
                Text("kiértékelt sor", "worked row")(lang),
                RED,
                "ring",
                size=size + 2.7,
            ),
        ]
        return [one for one in series if one.points]

    def fit_series(self) -> list[Series]:
        """The line over the measured range only; in pieces, as it is curved on logarithmic axes."""
        if self.fit is None:
            return []
        low, high = min(row["Re"] for row in self.usable), max(row["Re"] for row in self.usable)
        xs = [low + (high - low) * step / 20 for step in range(21)]
        return [Series([(x, self.fit(x)) for x in xs if self.fit(x) > 0], "$λ = a·Re + b$", RED)]
