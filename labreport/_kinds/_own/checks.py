"""The warnings about a sheet of a lab that a file defines."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

from labreport._language.text import Text, joined, quoted, say
from labreport._model.calculation import attempt
from labreport._model.declarations import Field
from labreport._model.expressions import Call, Quantity
from labreport._model.problems import Problem
from labreport._physics.friction import LAMINAR_BELOW
from labreport._reading.readings import Readings
from labreport._reading.records import Record

from .functions import function_name, look_up_of
from .lab import Lab
from .series import Series
from .working import Worked

_MOST_ALIKE = 20


def check_choices(readings: Readings, lab: Lab, records: Sequence[Record]) -> None:
    """A misspelt name would get the general formula where its own is meant."""
    with_formula = {choice for step in lab.results for choice in step.cases}
    for one in (one for one in lab.readings if any(choice.key in with_formula for choice in one.field.choices)):
        firsts = {record.text(one.key): record for record in reversed(records)}
        for text in [text for text in reversed(firsts) if not one.field.choice(text)][:_MOST_ALIKE]:
            message = say(
                "{name}: {found} is not one of the lab's names, so the general formulas are used for it. The names "
                "are: {names}.",
                name=one.field.label,
                found=quoted(text),
                names=joined((choice.label for choice in one.field.choices), "; "),
            )
            readings.warn("unknown-name", firsts[text].cell(one.key), message)


def check_series(readings: Readings, series: Sequence[Series], columns: Sequence[Field]) -> None:
    found = [problem for one in series for problem in _of_series(readings, one, len(series) > 1)]
    found += [problem for one in series for problem in _of_rows(one, columns)]
    counts = Counter[str]()
    for problem in dict.fromkeys(found):
        counts[problem.code] += 1
        if counts[problem.code] <= _MOST_ALIKE:
            readings.warnings.append(problem)
    if counts["implausible-result"]:
        readings.suspect_units()


def _name(lab: Lab, line: Quantity) -> Text:
    field = lab.steps[line.key].field
    return field.name if field else joined([line.label])


def _of_lines(lab: Lab, worked: Worked, lines: Sequence[Quantity]) -> Iterator[tuple[str, Quantity, Text]]:
    for line in worked.failed:
        if line.positive and attempt(line.formula, worked.values) is not None:
            pattern = say("{name} would not be above zero, so it has no value. Check the readings.")
        elif look_up_of(line.formula):
            pattern = say("{name} has no value, as the data are outside its range (for water, 0 to 100 °C).")
        else:
            pattern = say(
                "{name} has no value: the formula divides by zero, overflows, or takes the root or the logarithm of a "
                "negative number."
            )
        yield "no-value", line, pattern.filled(name=_name(lab, line))
    for line in lines:
        field, value = lab.steps[line.key].field, worked.values[line.key]
        if (
            field
            and field.usual
            and not field.usual[0] <= (shown := field.default_unit.from_si(value)) <= field.usual[1]
        ):
            message = say(
                "{name} is {value}{unit}, outside the usual range ({low} to {high}).",
                name=field.name,
                value=shown,
                unit=field.unit and " " + field.unit,
                low=float(field.usual[0]),
                high=float(field.usual[1]),
            )
            yield "implausible-result", line, message
        call = line.formula if function_name(line.formula) == "colebrook" else None
        if isinstance(call, Call) and call.argument.evaluate(worked.values) < LAMINAR_BELOW:
            yield "implausible-result", line, say("Colebrook's equation is used, but the flow is laminar.")


def _of_series(readings: Readings, series: Series, is_one_of_many: bool) -> Iterator[Problem]:
    def own(message: Text) -> Text:
        return joined([series.name, message], ": ") if is_one_of_many else message

    lab, worked = series.lab, series.worked
    means = [step.quantity for step in lab.results if step.mean_of and step.key in worked.common.values]
    for code, line, message in _of_lines(lab, worked.common, [*worked.common.lines, *means]):
        yield Problem(code, None, own(message) if lab.steps[line.key].scope else message)
    lacking = {key for one in (worked.common, *worked.rows) for key in one.lacking}
    for one in (one for one in lab.values if one.key in lacking):
        message = say("{names} is missing, so what follows from it cannot be computed.", names=one.field.name)
        yield Problem("missing-value", readings.entry(one.key).cell, message)
    with_peak = {key for step in lab.steps.values() for key in step.peaks}
    for fit in lab.fits:
        x, y = (readings.form.tables[0].by_key[axis.key].short_name for axis in (fit.x, fit.y))
        if (curve := worked.curves.get(fit.key)) is None:
            yield Problem(
                "no-fit", None, own(say("There are too few usable rows with different {x} to fit {y}.", x=x, y=y))
            )
        elif fit.key in with_peak and not curve.has_peak:
            message = say(
                "The curve of {y} has no maximum within the measured range of {x}. Measure a wider range.", x=x, y=y
            )
            yield Problem("no-peak", None, own(message))
        members = set(worked.members[fit.key])
        for place, (given, row) in enumerate(zip(series.given_rows, worked.rows, strict=True)):
            if place not in members and given.counts and {fit.x.key, fit.y.key} <= row.values.keys():
                message = say("{x} or {y} is not above zero, so the row is left out of the power law's fit.", x=x, y=y)
                yield _about_row("left-out", series.records[place], [fit.x.key, fit.y.key], message)


def _of_rows(series: Series, columns: Sequence[Field]) -> Iterator[Problem]:
    lab = series.lab
    for record, given, row in zip(series.records, series.given_rows, series.worked.rows, strict=True):
        if missing := [column for column in columns if column.key not in given.numbers]:
            names = joined(column.short_name for column in missing)
            message = say("{names} is missing, so what follows from it cannot be computed.", names=names)
            yield _about_row("missing-reading", record, [missing[0].key], message)
        own = [line for line in row.lines if line.key not in series.worked.common.values]
        for code, line, fault in _of_lines(lab, row, own):
            yield _about_row(code, record, _readings_behind(line, row, given.numbers), fault)


def _readings_behind(line: Quantity, row: Worked, numbers: Mapping[str, float]) -> list[str]:
    """The likeliest cause first: one that is not above zero, else the nearest."""
    lines, keys = {one.key: one for one in row.lines}, list(line.operands)
    for key in keys:
        keys += [operand for operand in lines[key].operands if operand not in keys] if key in lines else []
    return sorted((key for key in keys if key in numbers), key=lambda key: numbers[key] > 0)


def _about_row(code: str, record: Record, keys: Sequence[str], message: Text) -> Problem:
    cell = record.cell(*(key for key in keys if record.entry(key).cell))
    return Problem(code, cell, say("Row {row}: {message}", row=record.number, message=message))
