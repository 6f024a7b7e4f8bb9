"""A lab file tried out: what it defines, and whether its own example can be worked."""

from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from labreport._engine.lab import Lab, Step
from labreport._engine.measurement import Measurement
from labreport._forms.workbook import write_workbook
from labreport._kinds import kind_of_lab
from labreport._lab_files.declaration import declared_lab
from labreport._lab_files.trials import never_worked
from labreport._language.catalogue import LANGS, Lang
from labreport._language.text import Text, joined, say
from labreport._model.lab_file import LabFile
from labreport._model.problems import Problem, SheetError
from labreport._reading.options import Options

from .evaluation import Result, evaluate
from .loading import checked_lab, load_sheet


class Trial(NamedTuple):
    """What came of a lab file that has no faults."""

    examples: dict[Lang, Result]  # none if the file gives no example
    remarks: list[Text]  # on the example


def try_lab(lab: LabFile) -> Trial:
    """SheetError lists the faults of a faulty one."""
    kind, declared = kind_of_lab(lab), declared_lab(lab)
    examples = {lang: _worked_example(lab, lang) for lang in LANGS if kind.example}
    warnings, worked = list[Text](), set[str]()
    for example in examples.values():
        outcome = example._outcome
        assert isinstance(outcome, Measurement)
        warnings += [warning.message for warning in outcome.readings.warnings]
        worked.update(key for place in outcome.whole.below() for key in place.calculation.values)
    if never := [step for step in never_worked(declared) if step.key not in worked]:
        raise SheetError([_never_a_value(declared.lab, step) for step in never])
    remarks: list[Text] = [say("In the example: {warning}", warning=warning) for warning in dict.fromkeys(warnings)]
    if empty := [step.key for step in declared.lab.results if examples and step.key not in worked]:
        remarks.append(say("In the example, these results have no value: {names}.", names=", ".join(empty)))
    return Trial(examples, remarks)


def check_lab(path: Path, lang: Lang | None) -> Iterator[Text]:
    """SheetError lists the faults of a faulty one."""
    lab = checked_lab(path, lang)
    try:
        trial = try_lab(lab)
    except SheetError as error:
        raise SheetError(error.problems, str(path), lang) from None
    kind, own = kind_of_lab(lab), declared_lab(lab).lab
    yield say("{path}: no faults. It defines the lab {name}.", path=path, name=kind.name)
    listed = (
        (say("Values measured once"), [value.key for value in own.values]),
        (say("Readings"), [given.key for given in (*own.readings, *own.instead)]),
        (say("Results in each row"), [step.key for step in own.row_results]),
        (say("Results with one value"), [step.key for step in own.single_results]),
        (say("Points"), [f"{key} ({points:g})" for key, points in kind.points.items()]),
    )
    yield from (joined([title, ", ".join(keys) or "–"], ": ") for title, keys in listed)
    yield from trial.remarks


def _worked_example(lab: LabFile, lang: Lang) -> Result:
    kind = kind_of_lab(lab)
    workbook, names = write_workbook(kind.form, lang, kind.example)
    try:
        return evaluate(load_sheet(workbook, Options(kind.name, lang, lab=lab)))
    except SheetError as error:
        own = declared_lab(lab).lab
        places = {value.key: f"values.{value.key}.example" for value in own.values}
        places |= {given.key: f"readings.{given.key}.example" for given in (*own.readings, *own.instead)}
        by_cell = {cell: places.get(name.rpartition(".")[2]) for cell, name in names.items()}
        problems = [problem._replace(cell=by_cell.get(problem.cell or "") or "example") for problem in error.problems]
        raise SheetError(problems) from None


def _never_a_value(lab: Lab, step: Step) -> Problem:
    """At the result, if the step is a part of its formula."""
    for later in lab.steps.values():
        if not step.field and step.key in later.operands:
            step = later
    message = say(
        "this had no value for any of several hundred made-up readings. The formula may always divide by zero, or take "
        "the root or the logarithm of a negative number."
    )
    return Problem("faulty-lab", f"results.{step.key}.formula" if step.field else "results", message)
