"""The student's answer to a pipeline problem, and how far honest work can stray from ours."""

from collections.abc import Mapping
from dataclasses import replace

from labreport._language.catalogue import decimal_mark
from labreport._language.text import say
from labreport._model.calculation import Calculation
from labreport._model.entry import Entry
from labreport._model.exercise import Exercise
from labreport._model.expressions import Quantity
from labreport._reading.cell_reading import Context, read_entry
from labreport._spreadsheets.cells import Cell

from .form import ELEMENTS, FORM
from .problem import ELEMENT_UNKNOWNS, END_UNKNOWNS
from .result import Pipeline
from .solver import AGREEMENT

POINTS = dict.fromkeys((*END_UNKNOWNS, "q", "v", "d", *ELEMENT_UNKNOWNS, "manometer", "loss"), 5)
_THREE_DIGITS = 0.005


def exercises(result: Pipeline, allowance: Mapping[str, float]) -> list[Exercise]:
    """A student reads Colebrook's λ off the chart and looks water's viscosity up, so both get an allowance."""
    values, key = result.calculation, result.asked
    looked_up = 0 if result.readings.given("nu") or result.readings.given("mu") else allowance["viscosity"]
    by_law = {"colebrook": allowance["chart"], "blasius": looked_up / 4, "laminar": looked_up}
    relative = {
        placed.key("f"): by_law[placed.law] + (AGREEMENT + _THREE_DIGITS) * result.is_iterated
        for placed in result.chain.placed
        if placed.law
    }
    if result.problem.unknown != "q":
        relative["q"] = _THREE_DIGITS
    calculation = _closing(result) if result.is_iterated else result.whole_calculation
    slack = {name: share * values[name] for name, share in relative.items()}
    if needed := calculation.get("needed"):  # the chart is read backwards, from λ to the roughness
        slack["needed"] = allowance["chart"] * needed
    answer = _answer(result)
    if key == "manometer" and (answer.number or 0) * calculation[key] < 0:  # the handout gives only its size
        answer = replace(answer, value=-(answer.number or 0))
    if calculation.get(key) is None:  # no closing formula: a velocity is given, or nothing drives the flow
        quantity, value = result.answers[0]
        step = replace(quantity, key=key, formula=Quantity("found", quantity.symbol))
        calculation, slack = Calculation([step], {"found": value}), {"found": allowance["chart"] * value}
    return [Exercise(say("The solution"), None, calculation, {key: answer}, (key,), slack=slack)]


def _closing(result: Pipeline) -> Calculation:
    calculation = result.closing(result.state)
    if result.asked != "v":
        return calculation
    return Calculation([*calculation.steps, replace(result.chain.start.velocity, key="v")], calculation.inputs)


def _answer(result: Pipeline) -> Entry:
    """The answer's cell is read only now, as the unknown decides its dimension."""
    asked = {**FORM.fields, **ELEMENTS.by_key, "loss": FORM.fields["p_inlet"]}[result.asked]
    typed = result.readings.entry("answer")
    cell = Cell(str(typed.value or typed.raw).rpartition("=")[2].strip() or "=") if typed.filled else None
    context = Context(lambda: "." if "." in str(typed.value) else decimal_mark(result.readings.lang))
    return read_entry(
        replace(asked, answer=True, may_ask=False), cell, typed.cell, result.asked_entry.unit or None, context
    )
