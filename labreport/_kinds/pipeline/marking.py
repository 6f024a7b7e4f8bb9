"""The student's answer to a pipeline problem, and how far honest work can stray from ours."""

from collections.abc import Mapping
from dataclasses import replace
from typing import TYPE_CHECKING

from labreport._language.text import Text
from labreport._model.calculation import Calculation
from labreport._model.entry import Entry
from labreport._model.exercise import Exercise
from labreport._model.expressions import Quantity
from labreport._reading.cell_reading import Context, read_entry
from labreport._spreadsheets.cells import Cell

from .balance import AGREEMENT
from .form import ELEMENTS, FORM

if TYPE_CHECKING:
    from .result import Pipeline

_THREE_DIGITS = 0.005


def exercise(outcome: "Pipeline", allowance: Mapping[str, float]) -> Exercise:
    """A student reads Colebrook's λ off the chart and looks water's viscosity up, so both get an allowance."""
    values, key = outcome.calculation, outcome.asked
    looked_up = 0 if outcome.readings.given("nu") or outcome.readings.given("mu") else allowance["viscosity"]
    by_law = {"colebrook": allowance["chart"], "blasius": looked_up / 4, "laminar": looked_up}
    relative = {
        placed.key("f"): by_law[placed.law] + (AGREEMENT + _THREE_DIGITS) * outcome.is_iterated
        for placed in outcome.chain.placed
        if placed.law
    }
    if outcome.problem.unknown != "q":
        relative["q"] = _THREE_DIGITS
    calculation = _closing(outcome) if outcome.is_iterated else values
    slack = {name: share * values[name] for name, share in relative.items()}
    if calculation.get(key) is None:  # no closing formula: a velocity is given, or nothing drives the flow
        quantity, value = outcome.answer
        value = value if key != "v" else values[outcome.chain.placed[0].stretch.velocity.key]
        step = replace(quantity, key=key, formula=Quantity("found", quantity.symbol))
        calculation, slack = Calculation([step], {"found": value}), {"found": allowance["chart"] * value}
    return Exercise(
        Text("A feladat megoldása", "The solution"), None, calculation, {key: _answer(outcome)}, (key,), slack=slack
    )


def _closing(outcome: "Pipeline") -> Calculation:
    calculation = outcome.closing(outcome.state)
    if outcome.asked != "v":
        return calculation
    return Calculation(
        [*calculation.steps, replace(outcome.chain.placed[0].stretch.velocity, key="v")], calculation.inputs
    )


def _answer(outcome: "Pipeline") -> Entry:
    """The answer's cell is read only now, as the unknown decides its dimension."""
    asked = ELEMENTS.by_key["d"] if outcome.asked == "d" else FORM.fields[outcome.asked]
    typed = outcome.readings.entry("answer")
    cell = Cell(str(typed.value or typed.raw).rpartition("=")[2].strip() or "=") if typed.filled else None
    context = Context(lambda: "." if "." in str(typed.value) or outcome.readings.lang == "en" else ",")
    return read_entry(replace(asked, answer=True, may_ask=False), cell, typed.cell, outcome.asked_entry.unit, context)
