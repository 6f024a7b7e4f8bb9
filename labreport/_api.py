"""The public names. They live in the layers below."""

from labreport._classroom.assigning import assign
from labreport._classroom.grading import grade
from labreport._workflow.blanks import kinds, new_workbook
from labreport._workflow.evaluation import Result, evaluate
from labreport._workflow.loading import Sheet, load
from labreport._workflow.rendering import Document, render

__all__ = ["Document", "Result", "Sheet", "assign", "evaluate", "grade", "kinds", "load", "new_workbook", "render"]
