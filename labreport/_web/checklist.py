"""What a sheet still lacks before it is handed in."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from labreport._language.text import Text, say
from labreport._marking.items import unmet_items
from labreport._marking.rubric import load_rubric
from labreport._model.exercise import Exercise
from labreport._model.expressions import Quantity
from labreport._report.pages import render_page
from labreport._workflow.evaluation import Result
from labreport._workflow.loading import Sheet

from .form_json import HAND_IN, IDENTITY, OWN_RESULTS, READINGS, SUMMARY

_OWN_RESULTS = say("Own results")


class Gap(NamedTuple):
    """The answers that one exercise lacks, each with the name of its cell in the page, if it has one yet."""

    title: Text
    answers: list[tuple[Quantity, str | None]]
    own_row: dict[str, Any] | None  # what the page needs to begin the row of those that have none


class Point(NamedTuple):
    title: Text
    is_done: bool
    step: str
    cell: str | None = None
    remark: Text | None = None


def checklist(sheet: Sheet, result: Result | None, names: Mapping[str, str]) -> dict[str, Any]:
    """`result` is None while the readings have problems. `names` are the page's names of the sheet's cells."""
    gaps = list(_gaps(result, names)) if result else []
    title = say("Data") if sheet._kind.form.is_problem else say("Readings")
    points = [Point(title, result is not None, READINGS, remark=None if result else say("to be filled in or mended"))]
    own_results = _own_results(result, gaps) if sheet._kind.points else None
    points += [own_results] if own_results else []
    points += _written_points(sheet)
    context = {"points": points, "gaps": gaps, "own_results": own_results}
    return {
        "checklist": render_page("web/checklist.html", sheet.lang, None, **context).html,
        "missing": render_page("web/missing.html", sheet.lang, None, **context).html if own_results else "",
        "lacks": [_within_sentence(point.title(sheet.lang)) for point in points if not point.is_done],
    }


def _within_sentence(title: str) -> str:
    is_proper_name = title.startswith("Neptun")
    return title if is_proper_name else title[:1].lower() + title[1:]


def _gaps(result: Result, names: Mapping[str, str]) -> Iterator[Gap]:
    """The answers that the default rubric requires, and that are no number yet. None is marked for this."""
    for exercise in result._kind.exercises(result._outcome, load_rubric(None).tolerance):
        lacking = [
            (step, names.get(answer.cell or ""))
            for step, answer in exercise.all_answers()
            if step.key in exercise.required and answer.number is None
        ]
        if lacking and not exercise.is_silent:
            yield Gap(exercise.title, lacking, _own_row(exercise, result.sheet.lang))


def _own_row(exercise: Exercise, lang: str) -> dict[str, Any] | None:
    if exercise.own_row is None:
        return None
    table, cells = exercise.own_row
    return {"table": table, "cells": {key: text(lang) for key, text in cells.items()}}


def _own_results(result: Result | None, gaps: list[Gap]) -> Point:
    if result is None:
        return Point(_OWN_RESULTS, False, OWN_RESULTS, remark=say("these can be listed once the data are complete"))
    if count := sum(len(gap.answers) for gap in gaps):
        return Point(_OWN_RESULTS, False, OWN_RESULTS, remark=say("{n} still missing", n=count))
    rubric = load_rubric(None)
    exercises = result._kind.exercises(result._outcome, rubric.tolerance)
    if unmet := list(unmet_items(result._kind, result._outcome, exercises, rubric)):
        return Point(_OWN_RESULTS, False, READINGS, remark=unmet[0].remark)
    if not any(exercise.required for exercise in exercises):
        return Point(_OWN_RESULTS, True, OWN_RESULTS, remark=say("none is required; those that you give are marked"))
    return Point(_OWN_RESULTS, True, OWN_RESULTS, remark=say("all filled in"))


def _written_points(sheet: Sheet) -> Iterator[Point]:
    fields = sheet._kind.form.fields
    prose = [(field, SUMMARY) for field in fields.values() if field.type == "prose"]
    for field, step in (*prose, *((fields[key], HAND_IN) for key in IDENTITY)):
        is_written = sheet._readings.given(field.key)
        yield Point(field.label, is_written, step, field.key, None if is_written else say("missing"))
