"""The tables of a pipe-loss result."""

from labreport._kinds._rig.result_tables import fit_table, main_table
from labreport._model.result_table import ResultTable

from .result import PipeLoss


def tables(result: PipeLoss) -> dict[str, ResultTable]:
    return {"rows": main_table(result), "fit": fit_table(result)}
