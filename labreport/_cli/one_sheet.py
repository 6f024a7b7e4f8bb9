"""One sheet evaluated for a command."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING

import labreport
from labreport._language.catalogue import Lang
from labreport._model.problems import SheetError
from labreport._reading.options import Options

from .terminal import complain

if TYPE_CHECKING:
    from labreport._workflow.evaluation import Result


def evaluated_or_exit(sheet: Path, options: Options, spoken: Lang | None) -> "Result":
    """A refusal comes with the likeliest way to read the sheet."""
    from labreport._workflow.loading import load_sheet

    try:
        return labreport.evaluate(load_sheet(sheet, options))
    except SheetError as error:
        from .proposal_text import refusal_with_proposal

        complain(refusal_with_proposal(sheet, options, spoken) or str(error))
        sys.exit(1)
