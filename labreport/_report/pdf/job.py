"""What an engine is given, and what it gives back."""

from collections.abc import Mapping
from datetime import datetime
from typing import NamedTuple, Protocol

FIXED_TIME = datetime(2000, 1, 1)  # stands for every date in a PDF, so that its bytes do not depend on the clock


class PdfJob(NamedTuple):
    html: str
    css: str
    attached: Mapping[str, bytes]


class Pdf(NamedTuple):
    data: bytes
    not_loaded: list[str]  # addresses that a template asked for in vain


class Engine(Protocol):
    """A module whose import fails where its library cannot run."""

    def write(self, job: PdfJob) -> Pdf: ...
