"""A lab tried out for the editor: its faults with their lines, or else its example protocol. This runs in workers."""

from typing import Any

from labreport._language.catalogue import Lang
from labreport._language.text import say
from labreport._model.problems import Problem, SheetError
from labreport._reading.toml_lines import line_of, statements
from labreport._reading.toml_part import Unreadable
from labreport._web.order import Order
from labreport._web.student_jobs import Answer
from labreport._workflow.lab_check import try_lab
from labreport._workflow.rendering import document_of


def tried(order: Order) -> Answer:
    assert order.lab
    lang, text = order.lang, order.lab.data.decode()
    try:
        trial = try_lab(order.lab)
    except Unreadable as error:
        # If the file ends too soon, its last statement is the one that was never closed.
        line = error.line or max((statement.line for statement in statements(text)), default=1)
        return {"faults": [listed(error.problems[0], text, lang) | {"line": line}], "notes": [], "example": None}
    except SheetError as error:
        faults = [listed(problem, text, lang) for problem in error.problems]
        return {"faults": sorted(faults, key=lambda fault: fault["line"] or 0), "notes": [], "example": None}
    remarks, example = trial.remarks, None
    if trial.examples:
        example = document_of(trial.examples[lang], "html", None, None).data.decode()
    else:
        remarks = [say("This lab file has no example. Give its values and readings the key example.")]
    notes = [{"line": None, "text": remark} for remark in dict.fromkeys(remark(lang) for remark in remarks)]
    return {"faults": [], "notes": notes, "example": example}


def listed(problem: Problem, text: str, lang: Lang) -> dict[str, Any]:
    return {"line": line_of(problem.cell, text) if problem.cell else None, "text": problem.line(lang)}
