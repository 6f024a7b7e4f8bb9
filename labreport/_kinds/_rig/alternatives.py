"""What a student of a friction rig may rightly use instead of our values, and what they may take by mistake."""

from collections.abc import Mapping, Sequence

from labreport._kinds._shared.kind import given
from labreport._model.declarations import Field
from labreport._model.exercise import Exercise
from labreport._model.mutations import values_beside
from labreport._physics import water

from .result import FrictionRig
from .row import Row

USUAL_GRAVITY, USUAL_WATER = (9.8, 9.81), (997.0, 1000.0)
_HANDBOOKS = 0.4  # of the rubric's allowance for a viscosity: tables differ, and are read at the nearest degree


def add_alternatives(exercises: Sequence[Exercise], rig: FrictionRig, allowance: Mapping[str, float]) -> None:
    spans = {"g": USUAL_GRAVITY, "rho": USUAL_WATER}
    for exercise in exercises:
        inputs = exercise.calculation.inputs
        exercise.usual_constants = {
            key: span for key, span in spans.items() if span[0] <= inputs.get(key, 0) <= span[1]
        }
        if "t" in inputs and "nu" not in inputs and "mu" not in inputs:
            nu, play = water.kinematic_viscosity(inputs["t"]), _HANDBOOKS * allowance["viscosity"]
            exercise.handbook_values = {"nu": (nu * (1 - play), nu * (1 + play))}
    if len(rig.rows) < 100:
        _add_spare_values(exercises, rig)


def _add_spare_values(exercises: Sequence[Exercise], rig: FrictionRig) -> None:
    used = [_numbers(row, row.columns) for row in rig.rows]
    numbers = [row.number for row in rig.rows]
    for exercise in exercises:
        assert exercise.row is not None
        place = numbers.index(exercise.row)
        unused = [column for column in rig.read_columns if column.key not in exercise.calculation.inputs]
        exercise.spare = _numbers(rig.rows[place], unused) | values_beside(used, place)
        exercise.spare_quantities = [given(column) for column in unused]


def _numbers(row: Row, columns: Sequence[Field]) -> dict[str, float]:
    return {column.key: value for column in columns if (value := row.record.value(column.key)) is not None}
