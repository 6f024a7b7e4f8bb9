"""The rows of a corrugated-pipe sheet, which are marked where the student has worked them."""

from collections.abc import Mapping

from labreport._kinds._rig.alternatives import add_alternatives
from labreport._language.text import say
from labreport._model.exercise import Exercise

from .result import Corrugated

POINTS = {"v": 0.5, "Re": 0.5, "f": 1}


def exercises(result: Corrugated, allowance: Mapping[str, float]) -> list[Exercise]:
    found = []
    for row in result.rows:
        answers, values = {key: row.record.entry(key) for key in POINTS}, row.calculation
        if any(answer.filled for answer in answers.values()):
            looked_up = {"nu": allowance["viscosity"], "rho": allowance["density"]}
            slack = {key: share * values[key] for key, share in looked_up.items() if key not in values.inputs}
            found.append(Exercise(say("Row {n}", n=row.number), row.number, values, answers, (), slack=slack))
    add_alternatives(found, result, allowance)
    return found
