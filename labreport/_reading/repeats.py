"""Several columns for one quantity: repeats, the same readings in two units, two gauges, or the terms of a sum."""

import statistics
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from labreport._language.audience import either
from labreport._language.numerals import brief, round_places
from labreport._language.text import Text, Wording, in_each_language, joined, say, say_in
from labreport._model.declarations import Field
from labreport._model.entry import Entry
from labreport._model.problems import Problem

from .header_columns import Column
from .labels import EXPLAINED, SYMBOL

_SAME = 0.002  # relative, on top of rounding: conversions differ by as much, as with g = 9.81 and 9.80665
_TWO_GAUGES = 0.1  # relative: how far they may differ where both were read
_WIDE_SCATTER = 0.15  # the range of one run's repeats, over their mean


class Read(NamedTuple):
    column: Column
    address: str
    entries: list[Entry]


class Combined(NamedTuple):
    entries: list[Entry]
    used: list[Read]
    notes: list[Text]
    warnings: list[Problem]
    problems: list[Problem]


def combine(field: Field, columns: Sequence[Read]) -> Combined:
    if columns[0].column.match.sign:
        return _sums(field, columns)
    filled = [one for one in columns if any(entry.filled for entry in one.entries)] or [columns[0]]
    numbered = [one for one in filled if one.column.match.repeat]
    if len({one.column.match.repeat for one in numbered}) == len(numbered) > 1:
        return _means(field, numbered)
    first, *others = filled
    found = Combined(first.entries, [first], [], [], [])
    for other in others:
        found = _merged(field, found, other)
    return found


def _sums(field: Field, columns: Sequence[Read]) -> Combined:
    offset, signs = columns[0].column.match.offset, [one.column.match.sign for one in columns]

    def total(terms: Sequence[Entry]) -> Entry:
        if lacking := [entry for entry in terms if entry.number is None]:
            return next((entry for entry in lacking if entry.fault), lacking[0])
        finest = min(terms, key=lambda entry: _last_digit(field, entry))
        value = float(f"{offset + sum(sign * (one.number or 0) for sign, one in zip(signs, terms, strict=True)):.12g}")
        typed = float(f"{(field.parse_unit(finest.unit) or field.default_unit).from_si(value):.10g}")
        return replace(finest, value=value, typed=typed, twins=tuple(one.cell for one in terms))

    parts = [f"{'+' if one.column.match.sign > 0 else '−'} {one.address}" for one in columns]
    formula: Wording = " ".join(sorted(parts)).removeprefix("+ ")
    if offset:
        size = abs(offset) / field.default_unit.factor
        formula = in_each_language(partial(_with_constant, formula, "+" if offset > 0 else "−", size, field.unit))
    note = say("{name} is taken as {formula}.", name=field.name, formula=formula)
    return Combined(
        [total(run) for run in zip(*(one.entries for one in columns), strict=True)], [*columns], [note], [], []
    )


def _with_constant(formula: object, sign: str, size: float, unit: str, lang: str) -> str:
    return f"{formula} {sign} {brief(size, lang)} {unit}"


def _means(field: Field, columns: list[Read]) -> Combined:
    runs = [
        [entry for entry in run if entry.filled] or [run[0]]
        for run in zip(*(one.entries for one in columns), strict=True)
    ]
    means = [_mean(field, run) for run in runs]
    cells = ", ".join(one.address for one in columns)
    note = say(
        "{name}: the columns {cells} are taken as repeated readings, and their mean is used.",
        name=field.name,
        cells=cells,
    )
    found = Combined(means, columns, [note], [], [])
    repeated = [mean for mean in means if mean.repeats]
    wide = [mean for mean in repeated if _range(mean) > _WIDE_SCATTER * abs(mean.number or 0)]
    if len(wide) == len(repeated) > 1 and columns[0].column.match.strength < EXPLAINED:
        message = either(
            say(
                "{name}: the columns {cells} differ in every row too much to be repeated readings. Choose one with "
                "--column, or name them all there to take their mean.",
                name=field.name,
                cells=cells,
            ),
            say(
                "{name}: the columns {cells} differ in every row too much to be repeated readings. Choose which to "
                "use.",
                name=field.name,
                cells=cells,
            ),
        )
        found.problems.append(Problem("two-columns", columns[1].address, message))
    elif wide:
        message = say("{name}: the repeated readings of this run differ by over 15 %. Check them.", name=field.name)
        found.warnings.extend(Problem("repeats-differ", mean.cell, message) for mean in wide[:5])
    return found


def _range(mean: Entry) -> float:
    values = [one.number or 0 for one in mean.repeats]
    return max(values) - min(values)


def _mean(field: Field, readings: list[Entry]) -> Entry:
    first = next((entry for entry in readings if entry.fault), readings[0])
    unit = field.parse_unit(first.unit)
    if len(readings) == 1 or first.fault or unit is None:
        return first
    value, places = statistics.fmean(entry.number or 0 for entry in readings), first.places + 1
    doubt = next((entry.doubt for entry in readings if entry.doubt), None)
    typed = float(round_places(unit.from_si(value), places))
    return replace(first, value=value, typed=typed, decimals=places, doubt=doubt, repeats=tuple(readings))


def _last_digit(field: Field, entry: Entry) -> float:
    unit = field.parse_unit(entry.unit)
    return 10.0**-entry.places * (unit.factor if unit else 1)


def _differ(field: Field, a: Entry, b: Entry, share: float) -> bool:
    if a.number is None or b.number is None:
        return (a.value, a.fault) != (b.value, b.fault)
    rounding = 0 if a.unit == b.unit else (_last_digit(field, a) + _last_digit(field, b)) / 2
    return abs(a.number - b.number) > min(rounding, _TWO_GAUGES * abs(a.number)) + share * abs(a.number)


def _merged(field: Field, found: Combined, other: Read) -> Combined:
    first, pairs = found.used[0], list(zip(found.entries, other.entries, strict=True))
    both = [(a, b) for a, b in pairs if a.filled and b.filled]
    clashes = [(a, b) for a, b in both if _differ(field, a, b, 0 if a.unit == b.unit else _SAME)]
    has_own_range = any(b.filled and not a.filled for a, b in pairs)
    is_as_sure = other.column.match.strength >= min(first.column.match.strength, SYMBOL)
    are_gauges = has_own_range and field.repeatable and not any(_differ(field, a, b, _TWO_GAUGES) for a, b in clashes)
    if (clashes and not are_gauges) or (has_own_range and not is_as_sure):
        return _rivals(field, found, other, is_as_sure)
    if has_own_range:
        found.notes.append(
            say(
                "{name}: each run's reading is taken from whichever of {first} and {second} has it.",
                name=field.name,
                first=first.address,
                second=other.address,
            )
        )
    for a, b in clashes[:5]:
        message = say(
            "{name}: the two gauges differ here ({a} and {b}); the finer reading is used.",
            name=field.name,
            a=a.cell,
            b=b.cell,
        )
        found.warnings.append(Problem("two-gauges", b.cell, message))
    return found._replace(entries=[_finer(field, a, b) for a, b in pairs], used=[*found.used, other])


def _finer(field: Field, a: Entry, b: Entry) -> Entry:
    if not (a.filled and b.filled):
        return b if b.filled else a
    if a.number is not None and _last_digit(field, b) < 0.99 * _last_digit(field, a):
        a, b = b, a
    return a if _differ(field, a, b, _SAME) else replace(a, twins=(*a.twins, b.cell))


def _rivals(field: Field, found: Combined, other: Read, is_as_sure: bool) -> Combined:
    message = say(
        "Two columns can mean {name}: {first} and {second}.",
        name=field.name,
        first=found.used[0].address,
        second=other.address,
    )
    if is_as_sure and field.numeric and not field.answer:
        advice = either(
            say("Choose one with --column, or number them if they are repeated readings."),
            say(
                "Use only one, or number them if they are repeated readings.",
            ),
        )
        found.problems.append(Problem("two-columns", other.address, joined([message, advice], " ")))
    else:
        advice = say_in("of two columns", "The first is used.")
        found.warnings.append(Problem("two-columns", other.address, joined([message, advice], " ")))
    return found
