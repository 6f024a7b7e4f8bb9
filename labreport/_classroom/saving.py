"""Putting a run into its folder: the feedback, the zips and the tables, in place of an earlier run's."""

import hashlib
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

from labreport._language.catalogue import LANGS, Lang
from labreport._language.text import Text
from labreport._marking.rubric import Rubric
from labreport._model.chart import Chart
from labreport._reading.options import Options
from labreport._system.files import uninterrupted, write_atomically
from labreport._system.pool import Pool

from . import outputs
from .attempts import ARCHIVE, Attempt, keep
from .gradebook import Filled, Gradebook
from .out_folder import EDITABLE, draft_of, listed_files, publish
from .overview import overview, overview_charts
from .returns import write_returns
from .submission import Submission
from .summary import gradebook_lines

FORMAT_VERSION = 1


@dataclass
class Saver:
    """It may save again, once the submissions have their PDFs."""

    out: Path
    drafts: Path
    earlier: set[Path]
    submissions: list[Submission]
    attempts: list[Attempt]
    rubric: Rubric
    gradebook: Gradebook | None
    options: Options
    pool: Pool
    _published: set[str] = field(default_factory=set)
    _is_archived: bool = False

    @uninterrupted()
    def save(self, notes: list[Text]) -> dict[str, Any]:
        """One file that is open in Excel does not keep the others from being written."""
        out = self.out
        spoken = Counter(one.lang for one in self.submissions)
        lang: Lang = self.options.lang or max(LANGS, key=spoken.__getitem__)
        charts = overview_charts(self.submissions, lang, self.pool)
        self._publish_feedback()
        workbook = outputs.grades_xlsx(self.submissions, lang, self.pool)
        errors: list[OSError] = []
        zips = [ARCHIVE]
        try:
            if not self._is_archived:  # only once: earlier attempts are read from their places in the old archive
                keep(self.attempts, out)
                self._is_archived = True
            zips += write_returns(self.submissions, out)
        except OSError as error:
            errors.append(error)
        grades, tables = self._tables(lang, notes, zips, charts(), workbook)
        for name, data in tables.items():
            try:
                write_atomically(out / name, data)
            except OSError as error:
                errors.append(error)
        for stale in self.earlier - listed_files(grades, out):
            with suppress(OSError):  # open in a viewer; its student is flagged if it was to be replaced
                stale.unlink()
        if errors:
            raise errors[0]
        return grades

    def _publish_feedback(self) -> None:
        def publish_once(name: str | None) -> Text | None:
            if name is None or name in self._published:
                return None
            self._published.add(name)
            return publish(draft_of(name, self.drafts))

        for one in self.submissions:
            if failure := publish_once(one.feedback):
                one.feedback = None
                one.flag("no-feedback", failure)
            if failure := publish_once(one.feedback_pdf):
                one.feedback_pdf = None
                one.flag("no-pdf", failure)

    @cached_property
    def _filled_gradebook(self) -> tuple[bytes, Filled] | tuple[None, None]:
        """Filled a second time, it would report this run's own marks as earlier ones."""
        return self.gradebook.fill(self.submissions) if self.gradebook else (None, None)

    def _tables(
        self, lang: Lang, notes: list[Text], zips: list[str], charts: list[Chart], workbook: Callable[[], bytes]
    ) -> tuple[dict[str, Any], dict[str, bytes]]:
        submissions, (filled, report) = self.submissions, self._filled_gradebook
        grades: dict[str, Any] = {
            "format": FORMAT_VERSION,
            "lang": lang,
            "notes": [note(lang) for note in notes],
            "gradebook": report and report.as_json(),
            "zips": zips,
        }
        remarks = [*grades["notes"], *gradebook_lines(grades)]
        page = overview(submissions, charts, self.rubric, self.options.lab, lang, remarks)
        listed = [outputs.as_json(one, lang) for one in submissions]
        editable = dict(zip(EDITABLE, (outputs.grades_csv(submissions, lang), workbook(), filled), strict=True))
        grades["sha256"] = {name: hashlib.sha256(data).hexdigest() for name, data in editable.items() if data}
        grades["submissions"] = listed
        tables = {"grades.json": outputs.grades_json(grades, submissions), **editable, "overview.html": page}
        return grades, {name: data for name, data in tables.items() if data is not None}
