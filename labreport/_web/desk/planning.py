"""An assignment as it is being set on the desk: its model and its roster, until sheets are issued from them."""

import hashlib
import json
from pathlib import Path
from typing import Any

from labreport._classroom.assignment.roster import Roster, read_roster
from labreport._forms.workbook import write_workbook
from labreport._kinds._shared.kind import Kind
from labreport._language.catalogue import Lang
from labreport._language.text import say
from labreport._model.problems import UsageError
from labreport._reading.given_files import GivenFile
from labreport._system.files import write_atomically
from labreport._web.form_json import parse_draft

_DRAFT, _MODEL, _ROSTER = "draft.json", "model", "roster"


class Planning:
    """The model is what is typed into the grid, unless a workbook was dropped in its place."""

    def __init__(self, run_folder: Path) -> None:
        self._folder = run_folder / "planned"

    def _file(self, role: str) -> GivenFile | None:
        """Each is alone in a folder, so that it keeps its name."""
        path = next((self._folder / role).glob("[!.]*"), None)
        return GivenFile(path.name, path.read_bytes()) if path else None

    def _replace(self, role: str, file: GivenFile | None) -> None:
        if file:
            write_atomically(self._folder / role / file.name, file.data)
        for path in (self._folder / role).glob("[!.]*"):
            if not (file and path.samefile(self._folder / role / file.name)):
                path.unlink()

    @property
    def draft(self) -> str | None:
        path = self._folder / _DRAFT
        return path.read_text("utf-8") if path.is_file() else None

    def set_draft(self, draft: str, kind: Kind[Any]) -> None:
        parse_draft(draft, kind.form)
        write_atomically(self._folder / _DRAFT, json.dumps(json.loads(draft)).encode())

    @property
    def workbook(self) -> GivenFile | None:
        return self._file(_MODEL)

    def set_workbook(self, file: GivenFile | None) -> None:
        self._replace(_MODEL, file)

    def model(self, kind: Kind[Any], lang: Lang) -> GivenFile:
        draft = parse_draft(self.draft, kind.form) if self.draft else None
        return self.workbook or GivenFile("", write_workbook(kind.form, lang, draft)[0])

    @property
    def roster_file(self) -> GivenFile | None:
        return self._file(_ROSTER)

    def needed_roster(self) -> GivenFile:
        if file := self.roster_file:
            return file
        raise UsageError(say("Add the list of students first."))

    @property
    def roster(self) -> Roster | None:
        file = self.roster_file
        return read_roster(file) if file else None

    def set_roster(self, file: GivenFile) -> None:
        """A faulty one is refused, and leaves the earlier one as it was."""
        read_roster(file)
        self._replace(_ROSTER, file)

    def fingerprint(self, *more: str) -> str:
        """To tell whether the issued sheets are those of the plan as it stands."""
        files = [file.data.hex() if file else "" for file in (self.workbook, self.roster_file)]
        return hashlib.sha256(json.dumps([self.draft, *files, *more]).encode()).hexdigest()
