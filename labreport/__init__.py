"""From a sheet of fluid-mechanics lab readings to a finished protocol, and marks for a class.

The names in `__all__` are the public API; every module with a leading underscore is private.
"""

from typing import TYPE_CHECKING

from ._model.problems import SheetError, UsageError
from ._system.version import __version__ as __version__

if TYPE_CHECKING:
    from ._api import Document, Result, Sheet, assign, evaluate, grade, kinds, load, new_workbook, render

__all__ = [
    "Document",
    "Result",
    "Sheet",
    "SheetError",
    "UsageError",
    "assign",
    "evaluate",
    "grade",
    "kinds",
    "load",
    "new_workbook",
    "render",
]

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:  # the readers load on first use, so that --help is quick
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        from . import _api

        return getattr(_api, name)
