"""key.xlsx: what each student was given, and the answers."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from labreport._language.text import pick, plain, say, say_in
from labreport._marking.score import Scored
from labreport._spreadsheets.xlsx_lists import Content, Listing, Shown, lists_workbook

from .givens import as_text, givens_of
from .model import Model
from .record import Issue
from .trial import Trial

_WHO = (say("Neptun code"), say("Name"), say("Group"))
_OF_ANSWER = (
    say_in("of an exercise", "Part"),
    say("Quantity"),
    say("Symbol"),
    say("Right value"),
    say_in("in full", "Unit"),
    say("Accepted from"),
    say("Accepted up to"),
)


class KeyRows(NamedTuple):
    draws: list[Content]
    answers: list[list[Content]]


def key_rows(model: Model, issue: Issue, trial: Trial, answers: Sequence[Scored]) -> KeyRows:
    student, lang, givens = issue.student, model.lang, givens_of(trial.readings)
    draws: list[Content] = []
    for name in dict.fromkeys(model.drawn.values()):
        entries, field = givens.get(name, []), name.field(model.kind.form)
        is_in_usual_unit = len(entries) == 1 and entries[0].unit == givens_of(model.sample)[name][0].unit
        draws.append(entries[0].typed if is_in_usual_unit and field.numeric else as_text(entries, field)(lang))
    rows = list(_marked(answers, lang)) or list(_results(model, trial))
    who: list[Content] = [student.code, student.name, student.group]
    return KeyRows([*who, *draws], [[*who, *row] for row in rows])


def _marked(answers: Sequence[Scored], lang: str) -> Iterator[list[Content]]:
    for mark in (scored.mark for scored in answers):
        step = mark.step
        right, low, high = (_number(step.in_shown_unit(value)) for value in (mark.expected, *mark.accepted))
        label, symbol, unit = (plain(pick(text, lang)) for text in (step.label, step.symbol, step.table_unit))
        yield [mark.exercise.title(lang), label, symbol, right, unit, low, high]


def _results(model: Model, trial: Trial) -> Iterator[list[Content]]:
    """Of an exercise that requires no answer: what the program works out in its tables."""
    if not trial.is_exercise:
        return
    lang = model.lang
    for table in model.kind.tables(trial.outcome).values():
        for number, row in enumerate(table.rows, 1):
            part = f"{plain(table.title(lang))}, {number}."
            for column, value in zip(table.columns, row, strict=True):
                if isinstance(value, float):
                    label, symbol, unit = (
                        plain(pick(text, lang)) for text in (column.label, column.symbol, column.table_unit)
                    )
                    yield [part, label, symbol, _number(column.in_shown_unit(value)), unit, None, None]


def _number(value: float) -> Shown:
    return Shown(float(f"{value:.6g}"), "General")


def key_workbook(model: Model, rows: Sequence[KeyRows]) -> bytes:
    lang, form, sample = model.lang, model.kind.form, givens_of(model.sample)
    who = [name(lang) for name in _WHO]
    drawn = [
        name.title(form)(lang) + (f" [{unit}]" if (unit := sample[name][0].unit) else "")
        for name in dict.fromkeys(model.drawn.values())
    ]
    listings = [Listing(say("Issued")(lang), [*who, *drawn], [own.draws for own in rows], has_filter=True)]
    if answers := [row for own in rows for row in own.answers]:
        header = [*who, *(name(lang) for name in _OF_ANSWER)]
        listings.insert(0, Listing(say("Answers")(lang), header, answers, has_filter=True))
    return lists_workbook(listings)
