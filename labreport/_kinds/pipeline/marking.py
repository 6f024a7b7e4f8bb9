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

from .balance import AGREEMENT
from .form import ELEMENTS, FORM
from .result import Pipeline

POINTS = {"p_inlet": 5, "z_inlet": 5, "q": 5, "v": 5, "d": 5}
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
    calculation = _closing(result) if result.is_iterated else values
    slack = {name: share * values[name] for name, share in relative.items()}
    if calculation.get(key) is None:  # no closing formula: a velocity is given, or nothing drives the flow
        quantity, value = result.answer
        value = value if key != "v" else values[result.chain.placed[0].stretch.velocity.key]
        step = replace(quantity, key=key, formula=Quantity("found", quantity.symbol))
        calculation, slack = Calculation([step], {"found": value}), {"found": allowance["chart"] * value}
    return [Exercise(say("The solution"), None, calculation, {key: _answer(result)}, (key,), slack=slack)]


def _closing(result: Pipeline) -> Calculation:
    calculation = result.closing(result.state)
    if result.asked != "v":
        return calculation
    return Calculation(
        [*calculation.steps, replace(result.chain.placed[0].stretch.velocity, key="v")], calculation.inputs
    )


def _answer(result: Pipeline) -> Entry:
    """The answer's cell is read only now, as the unknown decides its dimension."""
    asked = ELEMENTS.by_key["d"] if result.asked == "d" else FORM.fields[result.asked]
    typed = result.readings.entry("answer")
    cell = Cell(str(typed.value or typed.raw).rpartition("=")[2].strip() or "=") if typed.filled else None
    context = Context(lambda: "." if "." in str(typed.value) else decimal_mark(result.readings.lang))
    return read_entry(replace(asked, answer=True, may_ask=False), cell, typed.cell, result.asked_entry.unit, context)
