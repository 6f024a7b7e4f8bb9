"""How a kind declares its sheet. One declaration drives the reader, the workbook, the web form and the docs."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace
from functools import cache, cached_property
from typing import Literal, NamedTuple

from labreport._language.catalogue import LANGS
from labreport._language.text import Label, Text, in_each_language, joined, pick, plain

from .expressions import Quantity
from .units import FREQUENCY, Unit, known_unit, parse_unit, si_name

FieldType = Literal["number", "whole", "ordinal", "clock", "list", "text", "prose", "date", "choice"]
OWN = "own_"  # before a column's key: the field for that result of one row
_NUMERIC = ("number", "whole", "list", "clock")


class Choice(NamedTuple):
    key: str
    label: Label
    pattern: str = ""  # other names, as for Field.hu
    mention: str = ""  # a part of a title or a remark that gives this choice with no label


@dataclass(frozen=True, eq=False)
class Field:
    """A once-given value, or a column of a table.

    `hu` and `en` are regular expressions for other descriptions, matched against the label in lower case without
    accents, spaces or articles. `symbols` lists other symbols; one marked `?v` counts only with a fitting unit.
    """

    key: str
    label: Label
    symbol: Label | str = ""
    unit: str = ""  # assumed where the sheet gives none
    type: FieldType = "number"
    hu: str = ""
    en: str = ""
    symbols: str = ""
    sign: Literal["positive", "not negative", "any"] = "positive"
    usual: tuple[float, float] | None = None  # in `unit`; a value outside is warned about
    choices: tuple[Choice, ...] = ()
    answer: bool = False  # worked out by the student: marked, never computed from
    answer_if: tuple[str, ...] = ()  # an answer once all the columns of one item are filled, e.g. "h6 h7"
    converted_from: tuple[str, ...] = ()  # a column that may be its source, with the values needed: "q_m t"
    may_ask: bool = False  # takes "?"
    takes_own_names: bool = False  # besides its choices; the entry's value is then the text itself
    stream: str = ""  # pattern of the heading above, for columns that share a name
    keep_unit: bool = False  # the value is kept in `unit`, not in SI
    is_difference: bool = False  # of temperatures, so that the zero of the scale plays no part
    same_units: tuple[str, ...] = ()  # loose ways to write `unit`, such as h for h/year
    money: bool = False  # the unit is a currency per something
    per_run: bool = False  # a column for a value that is usually given once, under the same key
    fills_column: bool = False  # a value for every run, used where the table lacks the column of the same key
    repeatable: bool = False  # a column that may come several times, numbered, for repeated readings
    told_by_unit: bool = False  # shares its names with a commoner quantity, which a header with no unit means
    twin: str = ""  # the column for the same thing in another dimension, such as a pressure for a head
    goes_with: str = ""  # a column without which this one is not meant, as a filling time needs a volume
    on_blank: bool = True
    is_rare: bool = False  # on the blank workbook, but in the web page only on request
    prefilled: float | None = None
    preset: tuple[float | str, ...] = ()  # what the column of a blank form comes filled with
    prompt: Text | None = None  # the question that a field of prose answers

    @property
    def numeric(self) -> bool:
        return self.type in _NUMERIC

    @cached_property
    def default_unit(self) -> Unit:
        unit = known_unit("1/" + self.unit.partition("/")[2] if self.money else self.unit)
        return replace(unit, offset=0) if self.is_difference else unit

    def parse_unit(self, text: str) -> Unit | None:
        if self.same_units and parse_unit(text) in [known_unit(unit) for unit in self.same_units]:
            return self.default_unit
        if self.money:
            per = text.partition("/")[2]
            return parse_unit("1/" + per.replace("fm", "m")) if per else self.default_unit
        unit = parse_unit(text, self.default_unit.dimension)
        if unit and unit.dimension == FREQUENCY and ("rad" in text) != ("rad" in self.unit) and text != "1/s":
            return None  # an angular velocity is 2π times the speed, and a formula is written for one of them
        return replace(unit, offset=0) if unit and self.is_difference else unit

    def fits(self, text: str) -> bool:
        unit = self.parse_unit(text)
        return unit is not None and unit.dimension == self.default_unit.dimension

    def choice(self, key: object) -> Choice | None:
        return next((choice for choice in self.choices if choice.key == key), None)

    @property
    def is_mentioned(self) -> bool:
        """Whether a title or a remark can give it, with no label."""
        return any(choice.mention for choice in self.choices)

    def is_answer(self, columns: Collection[str]) -> bool:
        return self.answer or bool(self.answer_if and sets_among(columns, self.answer_if))

    @property
    def name(self) -> Text:
        """How a message refers to it."""

        if not self.symbol:
            return self.label
        return joined([self.label, " (", self.short_name, ")"], "")

    @property
    def short_name(self) -> Text:
        return in_each_language(lambda lang: plain(pick(self.symbol, lang)) or self.label(lang))


class Section(NamedTuple):
    title: Text
    fields: tuple[Field, ...]
    aside: bool = False  # on the right of the blank workbook, folded on the web page


@dataclass(frozen=True, eq=False)
class Table:
    key: str
    title: Text
    columns: tuple[Field, ...]
    needs: tuple[str, ...]  # each item lists alternative sets of columns: "h6 h7|q|V time"
    blank_rows: int = 10
    optional: bool = False  # then it may also come in several pieces
    strict: bool = False  # its optional columns change the result, so one that is not understood is warned about
    has_legend: bool = False  # on the blank workbook, where no handout explains its symbols
    has_ways: bool = False  # a run may need only some of its cells, so the engine reports their faults, not the reader
    unlabelled: str = ""  # a column recognised by its values, because the handout leaves its heading empty

    def missing(self, columns: Collection[str]) -> list[str]:
        return [need for need in self.needs if not sets_among(columns, need.split("|"))]

    def meant_by(self, column: Field, unit: str | None) -> Field:
        """The column, or its twin if the unit is that one's."""
        twin = self.by_key.get(column.twin)
        return twin if twin and unit and twin.fits(unit) and not column.fits(unit) else column

    @cached_property
    def by_key(self) -> dict[str, Field]:
        return {column.key: column for column in self.columns}


@dataclass(frozen=True, eq=False)
class Form:
    title: Text
    hint: Text
    sections: tuple[Section, ...]
    tables: tuple[Table, ...]  # the first holds the readings
    signature: tuple[str, ...] = ()  # the kind is recognised only if all the fields of one item are present
    lab_name: str = ""  # where a user's lab file defines it
    kind_name: str = ""  # where only its own workbook's word tells the kind
    name: str = ""  # of the kind, where it is one of ours
    is_problem: bool = False  # its table is a problem's data, not readings
    task: tuple[str, ...] = ()  # the fields and tables of a calculation that the instructor may set beside the lab

    def meant_by(self, field: Field, unit: str | None) -> Field:
        """A reading that is given once, or its twin if the unit is that one's."""
        column = self.tables[0].by_key.get(field.key) if field.fills_column else None
        twin = self.tables[0].meant_by(column, unit).key if column else field.key
        return self.fields.get(twin) or self.fields.get(OWN + twin, field)

    @cached_property
    def fields(self) -> dict[str, Field]:
        return {field.key: field for section in self.sections for field in section.fields}


@cache  # one field is one quantity: quantities are compared by identity
def given(described: Field, unit: str | None = None) -> Quantity:
    """The quantity that stands for a field in formulas."""
    return Quantity(
        described.key, described.symbol, si_name(described.unit) if unit is None else unit, described.label, exact=True
    )


def value_column(field: Field) -> Field:
    """As `per_run`, but a bare symbol heads it only with a fitting unit: in a table, `t` is a time."""
    own = {plain(pick(field.symbol, lang)) for lang in LANGS}
    symbols = sorted({f"?{symbol.removeprefix('?')}" for symbol in (*own, *field.symbols.split()) if symbol})
    return replace(per_run(field), symbols=" ".join(symbols))


def given_once(column: Field) -> Field:
    """The field for a reading that is the same in every run."""
    return replace(column, fills_column=True, repeatable=False, on_blank=False, preset=())


def own_result(column: Field) -> Field:
    """The field for one row's result. Where the table has nothing to work it from, it is the reading of every run."""
    return replace(column, key=OWN + column.key, answer=True, repeatable=False, on_blank=False)


def per_run(field: Field) -> Field:
    """The column for a value that may also be given for each run."""
    return replace(field, per_run=True, on_blank=False, prefilled=None)


def sets_among(columns: Collection[str], alternatives: Iterable[str]) -> list[list[str]]:
    """The keys of each alternative, such as "h6 h7", whose columns are all there."""
    present = set(columns)
    return list(filter(present.issuperset, map(str.split, alternatives)))
