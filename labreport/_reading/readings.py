"""What was read from a sheet, and the place where a kind reports what is wrong with it.

The reader fills a `Readings`. A kind then asks it for values, and adds its own refusals, warnings and assumptions.
Nothing is raised before `stop_if_refused`, so that the user hears of all the problems at once.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from labreport._language.audience import either, is_on_page
from labreport._language.catalogue import Lang
from labreport._language.text import Text, Wording, joined, quoted, say
from labreport._model.bookmarks import title_bookmark
from labreport._model.declarations import Field, Form, Table
from labreport._model.entry import Entry
from labreport._model.problems import Problem, SheetError, merged
from labreport._model.units import after_number
from labreport._spreadsheets.cells import Grid

from .places import Place, numbers_of
from .records import Record

_NO_ENTRY = Entry()
_MOST_LISTED = 30
_FAULTS_PER_COLUMN, _DOUBTS_PER_COLUMN = 50, 5
_UNIT_FAULTS = ("unknown-unit", "wrong-dimension")


@dataclass
class Readings:
    form: Form
    lang: Lang
    fields: dict[str, list[Entry]] = field(default_factory=dict)  # several entries only for a list
    tables: dict[str, list[Record]] = field(default_factory=dict)
    columns: dict[str, set[str]] = field(default_factory=dict)  # by table: those that hold anything
    derived: set[str] = field(default_factory=set)  # columns found to be worked from another; not among `columns`
    overridden: set[str] = field(default_factory=set)  # fields given as options
    issued: set[str] = field(default_factory=set)  # fields that an assignment has given the student
    labels: dict[str, Place] = field(default_factory=dict)  # where each field was found
    headers: dict[str, dict[str, list[Place]]] = field(default_factory=dict)  # by table and column
    numbering: set[str] = field(default_factory=set)  # the cells that only number the runs
    ignored: list[Place] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    warnings: list[Problem] = field(default_factory=list)
    assumptions: list[Text] = field(default_factory=list)
    lacking: list[str] = field(default_factory=list)  # the fields that a kind has needed in vain
    grids: Sequence[Grid] = ()  # the whole workbook, for following the formulas of its answers

    def copy(self) -> "Readings":
        """One that a kind can add to."""
        return replace(
            self,
            fields=dict(self.fields),
            tables={
                key: [Record(record.number, dict(record.entries)) for record in records]
                for key, records in self.tables.items()
            },
            ignored=[*self.ignored],
            problems=[*self.problems],
            warnings=[*self.warnings],
            assumptions=[*self.assumptions],
            lacking=[*self.lacking],
        )

    def entry(self, key: str) -> Entry:
        return self.fields[key][0] if key in self.fields else _NO_ENTRY

    def number(self, key: str) -> float | None:
        return self.entry(key).number

    def text(self, key: str) -> str:
        value = self.entry(key).value
        return value if isinstance(value, str) else ""

    def given(self, key: str) -> bool:
        return self.entry(key).filled

    def records(self, table: str) -> list[Record]:
        return self.tables.get(table, [])

    def is_answer(self, table: Table, key: str) -> bool:
        return key in self.derived or table.by_key[key].is_answer(self.columns.get(table.key, ()))

    def need(self, key: str) -> float:
        """A required number. If it is missing that is recorded, and NaN stands in until `stop_if_refused`."""
        entry, described = self.entry(key), self.form.fields[key]
        if not entry.filled:
            self.lacking.append(key)
            unit = f" {entry.unit or described.unit}".rstrip()
            where = say("Type it in this cell") if entry.cell else say("Add it to the sheet with its label and unit")
            self.refuse(
                "missing-value",
                entry.cell,
                either(
                    say(
                        '{name}: the value is missing. {where}, or give it as --set "{key}=…{unit}".',
                        name=described.name,
                        where=where,
                        key=key,
                        unit=unit,
                    ),
                    say("{name}: the value is missing.", name=described.name),
                ),
            )
        return float("nan") if entry.number is None else entry.number

    def number_or(self, key: str, default: float) -> float:
        """An optional number, with its default (in the field's own unit) put on record as an assumption."""
        if (number := self.number(key)) is not None:
            return number
        described = self.form.fields[key]
        unit = after_number(described.unit)
        self.assume(
            say(
                "{name}: not given; taken as {value}{unit}.",
                name=described.name,
                value=float(default),
                unit=unit,
            )
        )
        return default if described.keep_unit else described.default_unit.to_si(default)

    def refuse(self, code: str, cell: str | None, message: Text) -> None:
        if (problem := Problem(code, cell, message)) not in self.problems:
            self.problems.append(problem)

    def warn(self, code: str, cell: str | None, message: Text) -> None:
        self.warnings.append(Problem(code, cell, message))

    def report(self, entries: Sequence[Entry]) -> None:
        """The faults and doubts of one column's entries. A wrong unit or size is usually all's, so is told once."""
        faults = list(dict.fromkeys(entry.fault for entry in entries if entry.fault))
        if len({fault.message for fault in faults}) == 1 and faults[0].code in _UNIT_FAULTS:
            del faults[1:]
        self.problems += [fault for fault in faults[:_FAULTS_PER_COLUMN] if fault not in self.problems]
        doubts = list(dict.fromkeys(entry.doubt for entry in entries if entry.doubt))
        told = [doubt for doubt in doubts if doubt.code == "implausible-value"][:1]
        told += [doubt for doubt in doubts if doubt.code != "implausible-value"][:_DOUBTS_PER_COLUMN]
        self.warnings += [doubt for doubt in told if doubt not in self.warnings]

    def assume(self, assumption: Text) -> None:
        if assumption not in self.assumptions:
            self.assumptions.append(assumption)

    def ignore(self, *places: Place) -> None:
        self.ignored += [place for place in dict.fromkeys(places) if place.numbers and place not in self.ignored]

    def ignore_fields(self, *keys: str) -> None:
        """For values that were read, but play no part on this rig."""
        self.ignore(*(self.labels[key] for key in keys if key in self.labels))

    def ignore_columns(self, table: str, *keys: str) -> None:
        self.ignore(*(place for key in keys for place in self.headers.get(table, {}).get(key, ())))

    def ignore_cells(self, table: str, record: Record, *keys: str) -> None:
        for key in keys:
            entry, headers = record.entry(key), self.headers.get(table, {}).get(key)
            if entry.cell and headers:
                self.ignore(Place("value", entry.cell, headers[0].text, numbers_of([entry])))

    @property
    def merged_warnings(self) -> list[Problem]:
        """For people to read; the JSON has one for each cell."""
        return merged(self.warnings)

    @property
    def own_answers(self) -> list[Place]:
        """What the student has worked out. It is marked, and no result is computed from it."""
        places = [place for key, place in self.labels.items() if self.form.fields[key].answer and self.given(key)]
        for table in self.form.tables:
            answers = (key for key in self.headers.get(table.key, ()) if self.is_answer(table, key))
            places += [place for key in answers for place in self.headers[table.key][key] if place.numbers]
        return places

    def unused_lines(self, for_reader: bool = False) -> list[Text]:
        """What no result was computed from, in a sentence or two.

        `for_reader` is for the protocol and the page. On our own form the own results are where they were asked for,
        so they are no news; and on the page, that form is one which the student may never have seen.
        """
        is_our_form = for_reader and any(title_bookmark(self.form) in grid.names for grid in self.grids)
        has_addresses = not (is_our_form and is_on_page())
        own_answers = [] if is_our_form else self.own_answers
        lines: list[Text] = []
        for pattern, places in (
            (say("Numbers on the sheet that were not used: {places}."), self.ignored),
            (say("Own results, which are only marked and not computed from: {places}."), own_answers),
        ):
            names: list[Wording] = [
                place.name if has_addresses or not place.text else quoted(place.text) for place in places[:_MOST_LISTED]
            ]
            if places[_MOST_LISTED:]:
                names.append(
                    either(
                        say("and {n} more, which labreport inspect lists", n=len(places) - _MOST_LISTED),
                        say("and {n} more", n=len(places) - _MOST_LISTED),
                    )
                )
            if names:
                lines.append(pattern.filled(places=joined(names, "; ")))
        return lines

    def stop_if_refused(self) -> None:
        """The refusal also carries the warnings that may explain it, such as a label that was not understood."""
        if self.problems:
            likely_causes = [warning for warning in self.warnings if warning.code in ("unknown-label", "other-lab")]
            raise SheetError(self.problems + likely_causes, lang=self.lang)

    def inputs(self) -> Iterator[tuple[Field, Entry]]:
        """Every number that was given, apart from the student's answers."""
        pairs = [(self.form.fields[key], entry) for key, entries in self.fields.items() for entry in entries]
        for table in self.form.tables:
            columns = self._input_columns(table)
            pairs += [(column, record.entry(column.key)) for record in self.records(table.key) for column in columns]
        return ((described, entry) for described, entry in pairs if entry.number is not None and not described.answer)

    def _input_columns(self, table: Table) -> list[Field]:
        filled = self.columns.get(table.key, set())
        return [column for column in table.columns if column.key in filled and not column.is_answer(filled)]

    def pass_over_tolerances(self) -> None:
        """For a kind that gives no uncertainties."""
        if any(entry.tolerance for _, entry in self.inputs()):
            self.assume(say("This calculation gives no uncertainty, so the tolerances after ± are not used."))

    def without_unit(self) -> list[tuple[Text, Entry]]:
        """One entry, with its name, for each input that took the handout's unit for want of its own."""
        found = [(self.form.fields[key], entries[0]) for key, entries in self.fields.items()]
        for table in self.form.tables:
            for column in self._input_columns(table):
                entries = (record.entry(column.key) for record in self.records(table.key))
                found.append((column, next((entry for entry in entries if entry.unit_assumed), _NO_ENTRY)))
        return [
            (joined([described.short_name, entry.unit], ": "), entry)
            for described, entry in found
            if entry.unit_assumed and not described.answer
        ]

    def suspect_units(self) -> None:
        """To be called when a result is implausible: a missing unit is then the first suspect."""
        if assumed := self.without_unit():
            self.warn(
                "assumed-unit",
                assumed[0][1].cell,
                say(
                    "The result is implausible, and these had no unit: {names}. If you measured in another, add it.",
                    names=joined(name for name, _ in assumed),
                ),
            )
