"""What is marked in a heat exchanger's summary table, and the mistakes that are recognised."""

from collections.abc import Mapping
from dataclasses import replace

from labreport._kinds._shared.lessons import RADIUS_FOR_DIAMETER
from labreport._kinds._shared.worked_problem import WorkedProblem
from labreport._kinds.pipeline.intermediates import with_each_factor_once
from labreport._kinds.pipeline.slips import loss_slips
from labreport._language.text import Text, joined, say
from labreport._model.calculation import Calculation
from labreport._model.entry import Entry
from labreport._model.exercise import Exercise, Mistake
from labreport._model.expressions import PI, Constant, Expr, Noted, Quantity
from labreport._reading.records import Record

from .form import ANSWERS, STREAMS
from .log import label_in
from .result import HeatExchanger
from .state import State
from .steps import D_JACKET, D_TUBE, D_TUBE_OUTER, StreamLines
from .task import Task

POINTS = {
    "t_in": 0.5,
    "t_out": 0.5,
    "t_mid": 0.5,
    "t_mean": 1,
    "mu": 1,
    "rho": 1,
    "q": 1,
    "area": 1,
    "de": 1,
    "v": 1,
    "Re": 2,
    "task_loss": 3,
}
_D_OUTER = Quantity("D_outer", "D_o")
_REQUIRED = ("t_in", "t_out", "t_mean", "mu", "rho", "q", "area", "v", "Re")
_LESSONS = {
    "viscosity-not-at-mean": say("The viscosity is looked up at the mean of the inlet and outlet temperatures."),
    "jacket-diameter-for-de": say(
        "In the jacket the water flows in an annulus, so the equivalent diameter is wanted: "
        "$d_e = 4A/K = D_i − d_o$, not the jacket's."
    ),
    "full-circle-area": say("The tube's cross-section must be taken from the jacket's: $A = (D_i² − d_o²)·π/4$."),
    "viscosity-not-si": say("The viscosity must be put in as Pa·s: 1 mPa·s = 0.001 Pa·s."),
    "flow-not-si": say("The velocity needs the flow in m³/s, the table in m³/h: 1 m³/s = 3600 m³/h."),
    "density-not-looked-up": say("Water's density falls as it warms. Look it up at the stream's mean temperature."),
    "density-left-out": say("With the dynamic viscosity, the Reynolds number needs the density too: $Re = d_e·v·ρ/η$."),
    "radius-for-diameter": RADIUS_FOR_DIAMETER,
}


def _mistakes(lines: StreamLines) -> tuple[Mistake, ...]:
    assert lines.area.formula and lines.Re.formula and lines.mu.formula
    wrong: list[tuple[str, Quantity, Expr]] = [
        ("flow-not-si", lines.v, 3600 * lines.q / lines.area),
        ("viscosity-not-si", lines.Re, lines.Re.formula / 1000),
        ("viscosity-not-si", lines.mu, lines.mu.formula / 1000),
        ("viscosity-not-at-mean", lines.mu, lines.mu.formula.with_children([lines.t_in])),
        ("viscosity-not-at-mean", lines.mu, lines.mu.formula.with_children([lines.t_out])),
        ("density-not-looked-up", lines.rho, Constant(1000)),
        ("density-left-out", lines.Re, lines.de * lines.v / lines.mu),
        ("radius-for-diameter", lines.area, 4 * lines.area.formula),
        ("radius-for-diameter", lines.area, lines.area.formula / 4),
    ]
    if lines.in_jacket:
        wrong += [
            ("full-circle-area", lines.area, D_JACKET**2 * PI / 4),
            ("full-circle-area", lines.area, _D_OUTER**2 * PI / 4),
            ("jacket-diameter-for-de", lines.de, D_JACKET),
            ("jacket-diameter-for-de", lines.de, _D_OUTER),
            ("jacket-diameter-for-de", lines.Re, D_JACKET * lines.v * lines.rho / lines.mu),
        ]
    return tuple(Mistake(name, step.key, formula, _LESSONS[name]) for name, step, formula in wrong)


def _routes(lines: StreamLines) -> list[tuple[str, Expr]]:
    """The handout's d_e = 4A/K, whether or not it is written down; and Re from the flow, in which the area cancels."""
    by_area = lines.de.formula
    assert by_area
    perimeter = (D_JACKET + D_TUBE_OUTER) * PI if lines.in_jacket else D_TUBE * PI
    return [
        (lines.de.key, by_area),
        (lines.Re.key, Noted(by_area) * lines.v * lines.rho / lines.mu),
        (lines.Re.key, 4 * Noted(lines.q) * lines.rho / (Noted(perimeter) * lines.mu)),
    ]


def _answered(result: HeatExchanger) -> dict[tuple[int, str], Record]:
    """The student's records by state and stream. One that names no state goes to the state it is nearest to."""
    found: dict[tuple[int, str], Record] = {}
    records = [
        r
        for r in result.readings.records(ANSWERS.key)
        if r.text("stream") and any(r.entry(key).filled for key in POINTS)
    ]
    labels = {state.label: place for place, state in enumerate(result.states)}
    # The two streams of a state stand next to each other, and one of them is often the same in both states.
    for place, record in enumerate(records):
        pair = records[place - place % 2 : place - place % 2 + 2]
        free = [index for index in labels.values() if (index, record.text("stream")) not in found]
        if (index := labels.get(label_in(record))) is None and free:
            index = min(free, key=lambda one: sum(_distance(result.states[one], member) for member in pair))
        if index is not None:
            found.setdefault((index, record.text("stream")), record)
    return found


def _distance(state: State, record: Record) -> float:
    pairs = ((record.value(key), state.get(f"{record.text('stream')}.{key}")) for key in ("t_in", "t_out", "q"))
    return sum(min(abs(own / right - 1), 1) for own, right in pairs if own and right)


def exercises(result: HeatExchanger, allowance: Mapping[str, float]) -> list[Exercise]:
    """Students share the states out among themselves, so those they were assigned or have answered are marked."""
    answered, assigned = _answered(result), result.readings.number("row")
    chosen = {index for index, _ in answered}
    if assigned and assigned <= len(result.states):
        chosen = {int(assigned) - 1}
    found = []
    for index in sorted(chosen or {0}):
        state = result.states[index]
        for lines in result.streams:
            record, prefix = answered.get((index, lines.stream), Record(0, {})), f"{lines.stream}."
            steps = [step for step in state.flows.steps if step.key.startswith(prefix)]
            # Most students take d_e as D − d, which a slip in the area does not reach; 4A/K is among the routes.
            gap = Noted(D_JACKET - D_TUBE_OUTER) if lines.in_jacket else D_TUBE
            steps = [step.defined_as(gap) if step is lines.de else step for step in steps]
            calculation = Calculation(steps, {**state.flows.inputs, "D_outer": result.readings.number("D_outer")})
            slack = {
                lines.mu.key: allowance["viscosity"] * state.flows[lines.mu.key],
                lines.rho.key: allowance["density"] * state.flows[lines.rho.key],
            }
            found.append(
                Exercise(
                    say("State {n}, {stream} stream", n=state.label, stream=STREAMS[lines.stream]),
                    index + 1,
                    calculation,
                    {prefix + key: record.entry(key) for key in POINTS},
                    [prefix + key for key in _REQUIRED],
                    _mistakes(lines),
                    _routes(lines),
                    stream=lines.stream,
                    slack=slack,
                    own_row=(ANSWERS.key, {"stream": STREAMS[lines.stream], "state": joined([state.label], "")}),
                )
            )
    answer = result.readings.entry("own_task_loss")
    is_issued = not result.readings.issued.isdisjoint(result.readings.form.task)
    if result.task and (answer.filled or is_issued):  # a task that was not issued is optional
        found.append(_task_exercise(result.task, answer, allowance))
    return found


def _task_exercise(task: Task, answer: Entry, allowance: Mapping[str, float]) -> Exercise:
    """The friction factor is read off the chart, and water's properties are looked up."""
    values, factors = task.calculation, [placed.key("f") for placed in task.chain.placed if placed.law]
    slack = {key: allowance["chart"] * values[key] for key in factors}
    slack |= {"rho": allowance["density"] * values["rho"], "nu": allowance["viscosity"] * values["nu"]}
    steps = with_each_factor_once(task.chain, [*values.steps[:-1], replace(values.steps[-1], key="task_loss")])
    calculation, slips = Calculation(steps, values.inputs), loss_slips(task.chain, steps)
    title, answers = say("Calculation task"), {"task_loss": answer}
    return WorkedProblem(
        title, None, calculation, answers, [*answers], slips, slack=slack, final="task_loss", milestones=()
    )


def doubts(result: HeatExchanger) -> list[Text]:
    codes = {warning.code for warning in result.readings.warnings}
    found: list[Text] = []
    if codes & {"not-steady", "few-readings", "flow-varies"} and not any(
        record.text("state") for record in result.records
    ):
        found.append(say("The steady rows are neither marked nor clear; the student may have averaged other rows."))
    if (result.readings.number("row") or 0) > len(result.states):
        found.append(say("The assigned state is not among the readings."))
    return found
