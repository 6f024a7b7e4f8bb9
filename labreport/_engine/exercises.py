"""The results with points, as exercises: in the order in which a student works them.

Results in the rows come first, then what is worked from them, and so on for each depth. Every exercise is linked to
the answers of the earlier ones, so that a fault is carried forward and charged once.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from labreport._language.text import Text, say
from labreport._model.calculation import Calculation
from labreport._model.entry import Entry
from labreport._model.exercise import Exercise
from labreport._model.expressions import Quantity
from labreport._model.mutations import values_beside
from labreport._model.units import known_unit

from .gathering import Gathering
from .lab import Scope, Step
from .measurement import Measurement
from .places import Place, Run, Series
from .run_values import default_entry

OTHER_ROWS = "other_rows"  # the rubric's name for each answer outside the row that is marked in full

# What a student may rightly take for g and for water, whatever the sheet says.
_USUAL = {"m/s²": (9.8, 9.81), "kg/m³": (997.0, 1000.0)}
_ROUNDED = 0.005  # the most that three digits change a value by


def exercises(result: Measurement, allowance: Mapping[str, float]) -> list[Exercise]:
    return _Setter(result, allowance).exercises


def doubts(result: Measurement) -> list[Text]:
    """Why an instructor should look at the marks."""
    found = list[Text]()
    if result.lab.other_rows and result.readings.number("row") is None:
        found.append(say("No row is assigned; row {n} was marked in full.", n=main_row(result).number))
    if result.excluded and any(step.points and not step.is_optional for step in result.lab.results):
        found.append(say("Rows are left out of the fit at the student's request; they are marked all the same."))
    return found


def in_every_row(result: Measurement) -> tuple[Sequence[str], str | None]:
    if result.lab.other_rows:
        return result.lab.other_rows, OTHER_ROWS
    if result.readings.number("row") is not None:
        return [], None
    return [step.key for step in _marked(result) if step.scope == Scope.ROW and not step.is_optional], None


def main_row(result: Measurement) -> Run:
    """The assigned row. If one row is marked in full and none is named, that with the most answers."""
    if not result.lab.other_rows or result.readings.number("row") is not None:
        return result.worked
    keys = [step.key for step in _marked(result) if step.scope == Scope.ROW and not step.is_optional]
    usable = [run for run in result.rows if run.usable] or result.rows
    return max(usable, key=lambda run: sum(run.record.entry(key).filled for key in keys))


def _marked(result: Measurement) -> list[Step]:
    plans = [series.plan for series in result.series]
    return [step for step in result.lab.results if step.points and any(step.key in plan.lines for plan in plans)]


class _Setter:
    def __init__(self, result: Measurement, allowance: Mapping[str, float]) -> None:
        self.exercises: list[Exercise] = []
        self._result, self._lab, self._allowance = result, result.lab, allowance
        self._answered: dict[tuple[Place, str], int] = {}
        self._own_values: dict[tuple[Place, str], float | None] = {}
        self._mistakes = [mistake for step in self._lab.steps.values() for mistake in step.mistakes]
        marked = _marked(result)
        for depth in sorted({step.depth for step in marked}):
            steps = [step for step in marked if step.depth == depth]
            self._add_singles([step for step in steps if step.scope != Scope.ROW])
            self._add_rows([step for step in steps if step.scope == Scope.ROW])

    def _add(self, place: Place, exercise: Exercise, steps: Mapping[str, str], rounded: Iterable[str]) -> None:
        """With the play of what is looked up or rounded. `steps` has the lab's key for each line."""
        calculation = exercise.calculation
        shares = dict.fromkeys(rounded, _ROUNDED)
        for name, key in steps.items():
            if looked_up := self._lab.steps[key].allowance:
                shares[name] = looked_up[1] * self._allowance[looked_up[0]]
        slack = {name: share * abs(calculation[name]) for name, share in shares.items() if calculation.get(name)}
        for key in (key for key, answer in exercise.answers.items() if answer.filled):
            self._answered[place.origin(key)] = len(self.exercises)
        tables = ((name, self._lab.steps[key].interpolation) for name, key in steps.items() if name == key)
        exercise.routes = [*exercise.routes, *((name, table.anywhere) for name, table in tables if table)]
        exercise.spare = {**self._unneeded_values(calculation), **exercise.spare}
        self.exercises.append(replace(exercise, slack=slack, usual_constants=self._usual(calculation)))

    def _unneeded_values(self, calculation: Calculation) -> dict[str, float]:
        """A listed slip may use one, such as the manometer liquid's density."""
        found = {}
        for value in (value for value in self._lab.values if value.key not in calculation.values):
            entry = self._result.readings.entry(value.key)
            if not entry.filled and value.default is not None:
                entry = default_entry(value)
            if entry.number is not None:
                found[value.key] = entry.number
        return found

    def _usual(self, calculation: Calculation) -> dict[str, tuple[float, float]]:
        return {
            value.key: (low, high)
            for value in self._lab.values
            for unit, (low, high) in _USUAL.items()
            if low <= calculation.inputs.get(value.key, 0) <= high
            and value.field.default_unit.dimension == known_unit(unit).dimension
        }

    def _add_rows(self, steps: Sequence[Step]) -> None:
        if not steps:
            return
        result, main = self._result, main_row(self._result)
        read = [given.key for given in result.columns if given.scope == Scope.ROW]
        numbers = [
            {key: run[key] for key in read if key in run.plan.inputs and run.get(key) is not None}
            for run in result.rows
        ]
        for place, run in sorted(enumerate(result.rows), key=lambda item: item[1] is not main):
            exercise = self._main_row(steps, run) if run is main else self._other_row(steps, run)
            is_idle = not exercise.required and not any(answer.filled for answer in exercise.answers.values())
            if is_idle and run is not main:
                continue
            exercise.spare = values_beside(numbers, place)
            exercise.spare_quantities = [
                self._lab.inputs[key].quantity
                for key in read
                if key not in run.plan.inputs and run.get(key) is not None
            ]
            self._link_row(exercise, run)
            lines = {line.key: line.key for line in run.calculation.steps}
            is_reading = self._lab.inputs.__contains__
            self._add(run, exercise, lines, [name for name, (_, key) in run.borrowed.items() if not is_reading(key)])

    def _required(self, keys: Iterable[str], run: Run) -> list[str]:
        """Not what has no value though all its readings are there, as at zero flow. A gap excuses from nothing."""
        if run.is_at_rest:
            return []
        lines = [key for key in keys if key in run.plan.lines]
        return [key for key in lines if run.get(key) is not None or not run.is_complete]

    def _row(self, run: Run, title: Text, answers: dict[str, Entry], required: Iterable[str]) -> Exercise:
        mistakes = [mistake for mistake in self._mistakes if mistake.step in run.plan.lines]
        return Exercise(title, run.number, run.calculation, answers, self._required(required, run), mistakes)

    def _main_row(self, steps: Sequence[Step], run: Run) -> Exercise:
        """Its answers may also stand in a list of their own. A row that was issued is not optional as a whole."""
        readings = self._result.readings
        answers = {step.key: run.record.entry(step.key) for step in steps if step.key in run.plan.lines}
        for key in (key for key, answer in answers.items() if not answer.filled and f"own_{key}" in readings.fields):
            answers[key] = readings.entry(f"own_{key}")
        is_singled_out = self._lab.other_rows or (self._is_assigned(steps))
        title = say("Row {n} (assigned)", n=run.number) if is_singled_out else say("Row {n}", n=run.number)
        is_all_required = "row" in readings.issued and all(step.is_optional for step in steps)
        return self._row(run, title, answers, (step.key for step in steps if is_all_required or not step.is_optional))

    def _is_assigned(self, steps: Sequence[Step]) -> bool:
        """Where every answer is optional, any row may be worked."""
        return self._result.readings.number("row") is not None and not all(step.is_optional for step in steps)

    def _other_row(self, steps: Sequence[Step], run: Run) -> Exercise:
        """Beside an assigned row it earns nothing, but a mean may be worked from its answers."""
        title, short = say("Row {n}", n=run.number), [step.key for step in steps if step.key in self._lab.other_rows]
        keys = short or [step.key for step in steps]
        answers = {key: run.record.entry(key) for key in keys if key in run.plan.lines}
        if short:
            is_void = run.is_complete and any(run.get(key) is None for key in answers)
            exercise = self._row(run, title, {} if is_void else answers, () if is_void else short)
            others = (step.key for step in steps if step.key not in short and step.key in run.plan.lines)
            unscored = {key: run.record.entry(key) for key in others if run.get(key) is not None}
            unscored = {key: answer for key, answer in unscored.items() if answer.filled}
            return replace(exercise, points_key=OTHER_ROWS, is_brief=True, unscored=unscored)
        is_silent = bool(self._lab.other_rows) or self._is_assigned(steps)
        required = [step.key for step in steps if not step.is_optional and not is_silent]
        return replace(self._row(run, title, answers, required), is_brief=True, is_silent=is_silent)

    def _link_row(self, exercise: Exercise, run: Run) -> None:
        """To the answers that it is worked from. A condition may also be decided by the student's own values."""
        links, elsewhere = {}, dict[str, float]()
        needed = {key for key, answer in exercise.answers.items() if answer.filled}
        for line in reversed(run.calculation.steps):
            if line.key in needed:
                needed.update(run.plan.lines.get(line.key, line).operands, line.operands)
        for name in (name for name in run.calculation.values if name in needed):
            origin, key = run.origin(name)
            if isinstance(origin, Run) and origin is not run:
                answer = origin.record.entry(key).number
                elsewhere |= {name: answer} if answer is not None and key in origin.plan.lines else {}
            elif (origin, key) in self._answered:
                links[name] = self._answered[origin, key], key
            elif origin is not run and (own := self._from_own_rows(origin, key)) is not None:
                elsewhere[name] = own
        planned = [run.plan.lines[line.key] for line in run.calculation.steps if line.conditions]
        exercise.links, exercise.answered_elsewhere = links, elsewhere
        exercise.routes = [(line.key, line.formula) for line in planned if line.formula]

    def _from_own_rows(self, place: Place, key: str) -> float | None:
        """A mean or the like that the student gives no answer for, as it follows from their answers in the rows."""
        step = self._lab.steps.get(key)
        if step and step.depth and (place, key) not in self._own_values:
            gathered = Gathering(self._lab, place, self._answered, [_line_of(step, place)])
            answers = {name: self.exercises[at].answers[line].number for name, (at, line) in gathered.links.items()}
            right = gathered.calculation
            own = Calculation(right.steps, {**right.inputs, **answers}).get(key)
            self._own_values[place, key] = own if answers else None
        return self._own_values.get((place, key))

    def _add_singles(self, steps: Sequence[Step]) -> None:
        result = self._result
        if len(result.series) == 1:
            self._add_single(steps, result.series[0], None)
            return
        of_sheet = [step for step in steps if step.scope == Scope.SHEET]
        self._add_single([step for step in of_sheet if result.whole.get(step.key) is not None], result.whole, None)
        # Where a value changes between the series, the one answer to what follows from it is the worked series'.
        self._add_single([step for step in of_sheet if result.whole.get(step.key) is None], result.worked.series, None)
        for series in result.series:
            self._add_single([step for step in steps if step.scope == Scope.SERIES], series, series)

    def _add_single(self, steps: Sequence[Step], place: Place, one_of_many: Series | None) -> None:
        answers = {step.key: self._single_answer(step, one_of_many) for step in steps}
        required = [step.key for step in steps if not step.is_optional and not _is_not_meant(step, place)]
        if not required and not any(answer.filled for answer in answers.values()):
            return
        results = [_line_of(step, place) for step in steps]
        gathered = Gathering(self._lab, place, self._answered, results)
        exercise = Exercise(
            _title(steps, one_of_many),
            one_of_many.rows[0].number if one_of_many else None,
            gathered.calculation,
            answers,
            required,
            links=gathered.links,
            unrounded=gathered.unrounded,
            coefficients=gathered.coefficients,
            copied_lines=gathered.own_keys(),
        )
        own = [mistake for mistake in self._mistakes if mistake.step in gathered.steps or mistake.step in answers]
        exercise.mistakes = [*own, *(copy for mistake in self._mistakes for copy in exercise.copies_of(mistake))]
        exercise.spare = {key: value for key, value in place.calculation.values.items() if key not in place.borrowed}
        for other in gathered.places:
            exercise.spare |= {f"{other.prefix}.{key}": value for key, value in other.calculation.values.items()}
        self._add(place, exercise, gathered.steps, gathered.rounded)

    def _single_answer(self, step: Step, one_of_many: Series | None) -> Entry:
        """In its own cell; or in its column, in any row of the series."""
        assert step.field
        rows = one_of_many.rows if one_of_many else self._result.rows
        in_column = [run.record.entry(step.key) for run in rows]
        entries = in_column if one_of_many else [self._result.readings.entry(step.field.key), *in_column]
        return next(
            (entry for entry in entries if entry.filled), next((entry for entry in entries if entry.cell), entries[0])
        )


def _line_of(step: Step, place: Place) -> Quantity:
    return next((line for line in place.calculation.steps if line.key == step.key), step.quantity)


def _is_not_meant(step: Step, place: Place) -> bool:
    """For this series, as none of its cases applies."""
    planned = place.plan.lines.get(step.key)
    return planned is None or (planned.formula is None and not step.over)


def _title(steps: Sequence[Step], one_of_many: Series | None) -> Text:
    if one_of_many:
        return say("Results of the series {name}", name=one_of_many.name)
    if not steps[0].depth:
        return say("Results from the values measured once")
    return say("Results of the whole measurement")
