"""A lab that a file defines, as one more kind."""

from functools import lru_cache, partial

from labreport._engine.exercises import doubts, exercises, in_every_row
from labreport._kinds._shared.kind import Kind
from labreport._kinds._shared.solution_runs import RunsSolution
from labreport._lab_files.declaration import declared_lab
from labreport._language.text import say
from labreport._model.lab_file import LabFile

from .charts import charts
from .protocol import OwnLabView
from .result import OwnLab
from .result_tables import tables


@lru_cache(maxsize=32)  # a class's sheets share one lab file, which is slow to check
def lab_kind(file: LabFile) -> Kind[OwnLab]:
    """SheetError lists every fault of the file."""
    declared = declared_lab(file)
    return Kind(
        declared.form,
        declared.example,
        declared.summary or say("A lab from a lab file"),
        evaluate=partial(OwnLab, declared),
        tables=tables,
        charts=charts,
        solution=RunsSolution,
        view=OwnLabView,
        exercises=exercises,
        doubts=doubts,
        points=declared.points,
        in_every_row=in_every_row,
        questions={field.key: field for field in declared.questions},
        picture=declared.picture,
        caption=declared.caption,
        name=declared.name,
        template="lab",
    )
