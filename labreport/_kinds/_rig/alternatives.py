"""What a student of a friction rig may rightly use instead of our values, and what they may take by mistake."""

from collections.abc import Mapping
from dataclasses import replace

from labreport._kinds._shared.kind import given
from labreport._model.exercise import Exercise
from labreport._model.mutations import NEIGHBOURS
from labreport._physics import water

from .result import FrictionRig

USUAL_GRAVITY, USUAL_WATER = (9.8, 9.81), (997.0, 1000.0)
_HANDBOOKS = 0.4  # of the rubric's allowance for a viscosity: tables differ, and are read at the nearest degree


def with_alternatives(exercise: Exercise, rig: FrictionRig, allowance: Mapping[str, float]) -> Exercise:
    inputs = exercise.calculation.inputs
    spans = {"g": USUAL_GRAVITY, "rho": USUAL_WATER}
    usual = {key: span for key, span in spans.items() if span[0] <= inputs.get(key, 0) <= span[1]}
    handbook = {}
    if "t" in inputs and "nu" not in inputs and "mu" not in inputs:
        nu, play = water.kinematic_viscosity(inputs["t"]), _HANDBOOKS * allowance["viscosity"]
        handbook["nu"] = (nu * (1 - play), nu * (1 + play))
    place = (
        next(place for place, row in enumerate(rig.rows) if row.number == exercise.row) if len(rig.rows) < 100 else None
    )
    if place is None:
        return replace(exercise, usual_constants=usual, handbook_values=handbook)
    unused = [column for column in rig.read_columns if column.key not in inputs]
    spare = {column.key: rig.rows[place].record.value(column.key) for column in unused}
    for side, other in zip(NEIGHBOURS, (place - 1, place + 1), strict=True):
        if 0 <= other < len(rig.rows):
            spare |= {
                f"{side}.{column.key}": rig.rows[other].record.value(column.key) for column in rig.rows[place].columns
            }
    return replace(
        exercise,
        usual_constants=usual,
        handbook_values=handbook,
        spare={key: value for key, value in spare.items() if value is not None},
        spare_quantities=[given(column) for column in unused],
    )
