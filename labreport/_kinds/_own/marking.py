"""The results with points, as exercises: in the order in which a student works them."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from labreport._kinds._rig.alternatives import USUAL_GRAVITY, USUAL_WATER
from labreport._language.text import Text, say
from labreport._model.calculation import Calculation
from labreport._model.exercise import Exercise, Mistake
from labreport._model.expressions import Constant, Quantity, prefixed
from labreport._model.mutations import values_beside
from labreport._model.units import known_unit

from .across_rows import lines_across_rows, prefix_of
from .functions import function_name, look_up_of
from .lab import Scope, Step
from .result import OwnLab
from .series import Run

_USUAL = {"m/s²": USUAL_GRAVITY, "kg/m³": USUAL_WATER}  # what a student may rightly take for g and for water
_ROUNDED = 0.005  # a mean or a coefficient with three digits
_MOST_LINKED_ROWS = 25


def exercises(result: OwnLab, allowance: Mapping[str, float]) -> list[Exercise]:
    return _Setter(result, allowance).exercises


def doubts(result: OwnLab) -> list[Text]:
    left_out = say("Rows are left out of the fit at the student's request; they are marked all the same.")
    return [left_out] if result.excluded else []


def in_every_row(result: OwnLab) -> tuple[list[str], None]:
    is_assigned = result.readings.number("row") is not None
    steps = [] if is_assigned else result.lab.row_results
    return [step.key for step in steps if step.points and step.field not in result.read_columns], None


def _mistakes(steps: Iterable[Step]) -> list[Mistake]:
    found: list[Mistake] = []
    for step in steps:
        found += step.mistakes
        if function_name(step.quantity.formula) == "water_density":
            lesson = say("At this temperature the density is not 1000 kg/m³. Look it up in a table.")
            found.append(Mistake("density-not-looked-up", step.key, Constant(1000), lesson))
    return found


class _Setter:
    def __init__(self, result: OwnLab, allowance: Mapping[str, float]) -> None:
        self.exercises: list[Exercise] = []
        self._result, self._allowance = result, allowance
        self._answered: dict[Run | None, dict[str, int]] = {}  # the exercise of each answer, by row
        marked = [step for step in result.lab.results if step.points and step.field not in result.read_columns]
        for depth in sorted({step.depth for step in marked}):
            if single := [step for step in marked if step.depth == depth and step.scope != Scope.ROW]:
                self._add_single(single)
            if in_rows := [step for step in marked if step.depth == depth and step.scope == Scope.ROW]:
                self._add_rows(in_rows)

    def _links(self, run: Run | None, prefix: str = "") -> dict[str, tuple[int, str]]:
        return {prefix + key: (place, key) for key, place in self._answered.get(run, {}).items()}

    def _add(self, run: Run | None, exercise: Exercise, linked: Sequence[str]) -> None:
        """With the play of what is looked up, and of the means and coefficients among its inputs."""
        lab, calculation = self._result.lab, exercise.calculation
        slack = {
            line.key: look_up.times * self._allowance[look_up.allowance] * abs(calculation[line.key])
            for line in calculation.steps
            if (look_up := look_up_of(line.formula)) and calculation.get(line.key)
        }
        slack |= {key: _ROUNDED * abs(calculation[key]) for key in linked}
        usual = {
            one.key: span
            for one in lab.values
            for unit, span in _USUAL.items()
            if one.field.default_unit.dimension == known_unit(unit).dimension
            and span[0] <= calculation.inputs.get(one.key, 0) <= span[1]
        }
        self._answered.setdefault(run, {}).update(dict.fromkeys(exercise.answers, len(self.exercises)))
        self.exercises.append(replace(exercise, slack=slack, usual_constants=usual))

    def _add_rows(self, steps: Sequence[Step]) -> None:
        result = self._result
        is_assigned = result.readings.number("row") is not None
        first = result.worked
        mistakes = _mistakes(result.lab.steps.values())
        readings = [run.series.given_rows[run.place].numbers for run in result.rows]
        for place, run in sorted(enumerate(result.rows), key=lambda item: item[1] is not first):
            answers = {step.key: run.record.entry(step.key) for step in steps}
            is_silent = is_assigned and run is not first
            if is_silent and not any(answer.filled for answer in answers.values()):
                continue
            # What has no value though all its readings are there, such as at zero flow, is not asked for.
            is_complete = all(run.record.entry(column.key).filled for column in result.read_columns)
            required = [key for key in answers if not is_silent and (run.get(key) is not None or not is_complete)]
            title = say("Row {n} (assigned)", n=run.number) if is_assigned else say("Row {n}", n=run.number)
            exercise = Exercise(
                title,
                run.number,
                run.calculation,
                answers,
                required,
                [mistake for mistake in mistakes if mistake.step not in run.worked.inputs],
                is_brief=run is not first,
                is_silent=is_silent,
                links=self._links(None) | self._links(run),
                spare=values_beside(readings, place),
            )
            self._add(
                run, exercise, [key for key in run.series.worked.common.inputs if key not in run.series.given.numbers]
            )

    def _add_single(self, steps: Sequence[Step]) -> None:
        """Worked from the student's own answers in the rows, where those are few enough to follow."""
        result, series = self._result, self._result.series[0]
        mistakes = _mistakes(step for step in result.lab.steps.values() if step.scope != Scope.ROW)
        calculation, links = series.calculation, self._links(None)
        runs = [run for run in result.rows if run.series is series]
        if steps[0].depth and len(runs) <= _MOST_LINKED_ROWS:
            calculation = _needed_for([step.key for step in steps], *lines_across_rows(series, runs))
            own = {key for run in runs for key in run.worked.values} - series.worked.common.values.keys()
            for run in runs:
                links |= self._links(run, f"{prefix_of(run)}.")
                mistakes += [
                    one._replace(
                        step=f"{prefix_of(run)}.{one.step}", formula=prefixed(one.formula, prefix_of(run), own)
                    )
                    for step in result.lab.row_results
                    for one in step.mistakes
                ]
        lines = {line.key for line in calculation.steps}
        answers = {step.key: result.readings.entry(step.key) for step in steps}
        given = [key for key in series.worked.common.inputs if key not in series.given.numbers and key not in lines]
        calculation = _with_lines_for(answers, calculation, result)
        title = (
            say("Results of the whole measurement") if steps[0].depth else say("Results from the values measured once")
        )
        exercise = Exercise(title, None, calculation, answers, list(answers), mistakes, links=links)
        self._add(None, exercise, [key for key in given if key in calculation.inputs])


def _needed_for(keys: Sequence[str], lines: Sequence[Quantity], inputs: Mapping[str, float]) -> Calculation:
    needed = set(keys)
    for line in reversed(lines):
        if line.key in needed:
            needed.update(line.operands)
    return Calculation([line for line in lines if line.key in needed], inputs)


def _with_lines_for(keys: Iterable[str], calculation: Calculation, result: OwnLab) -> Calculation:
    """Only a line is marked, and the mean of very many rows is an input."""
    means = [key for key in keys if key in calculation.inputs]
    lines = [result.lab.steps[key].quantity.defined_as(Constant(calculation[key])) for key in means]
    inputs = {key: value for key, value in calculation.inputs.items() if key not in means}
    return Calculation([*lines, *calculation.steps], inputs)
