"""The instructor's own labs: each an ordinary lab file with its pictures in a folder, kept even while it is faulty."""

import contextlib
import re
import secrets
import threading
from collections.abc import Collection
from pathlib import Path
from typing import NamedTuple

from werkzeug.exceptions import NotFound

from labreport._kinds import kind_of_lab
from labreport._lab_files.files import is_plain_name, picture_names
from labreport._language.catalogue import Lang
from labreport._language.text import Text, say
from labreport._model.lab_file import LabFile
from labreport._model.problems import UsageError
from labreport._reading.toml_lines import top_key
from labreport._spreadsheets.encodings import decode
from labreport._system.failures import data_folder
from labreport._system.files import write_atomically
from labreport._web.desk.run import remove

_FILE = "lab.toml"


class SavedLab(NamedTuple):
    key: str
    title: Text
    name: str  # by which its workbooks know it


def as_typed(text: str) -> str:
    """With the line ends of a browser's text box."""
    return re.sub("\r\n?", "\n", text)


def text_of(data: bytes) -> str:
    try:
        return as_typed(decode(data))
    except UnicodeError:  # it shows where, and can then be mended
        return as_typed(data.decode("utf-8-sig", "replace"))


def name_in(text: str) -> str:
    return top_key(text, "name").string("name", 40)


def pictures_in(text: str) -> list[str]:
    return list(filter(is_plain_name, picture_names(top_key(text, "picture").content)))


class SavedLabs:
    def __init__(self) -> None:
        self.folder = data_folder() / "labs"
        self._lock = threading.RLock()  # also for reading: Windows does not replace a file that is open

    def listed(self) -> list[SavedLab]:
        """The last edited first, faulty ones too. One that cannot be opened does not hide the others."""
        found = []
        for path in self.folder.glob(f"*/{_FILE}"):
            with contextlib.suppress(NotFound, OSError):
                found.append((path.stat().st_mtime_ns, self.described(path.parent.name)))
        return [lab for _, lab in sorted(found, key=lambda item: item[0], reverse=True)]

    def described(self, key: str) -> SavedLab:
        text = self.text(key)
        return SavedLab(key, top_key(text, "title").text("title", 150) or say("A lab with no title"), name_in(text))

    def get(self, key: str) -> LabFile:
        """A copy, which later edits do not change. SheetError lists the faults of a faulty one."""
        kind_of_lab(lab := self.unchecked(key))
        return lab

    def unchecked(self, key: str) -> LabFile:
        with self._lock:
            text = self.text(key)
            return LabFile(text.encode(), self._pictures(key, text))

    def text(self, key: str) -> str:
        with self._lock:
            return text_of((self._folder_of(key) / _FILE).read_bytes())

    def create(self, lab: LabFile) -> str:
        key = secrets.token_hex(8)
        self.folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        for name, data in (*lab.pictures, (_FILE, lab.data)):
            write_atomically(self.folder / key / name, data)
        return key

    def save(self, key: str, text: str, known: Collection[str]) -> str:
        """Gives the key under which the text was saved.

        Only a text that the writer knows is replaced. If the lab was changed or deleted elsewhere, as in another tab,
        the writer's text becomes a new lab, so that neither is lost.
        """
        with self._lock:
            try:
                current = self.text(key)
            except NotFound:
                return self.create(LabFile(text.encode()))
            if current != text and current not in known:
                return self.create(LabFile(text.encode(), self._pictures(key, text)))
            self.put(key, _FILE, text.encode())
            return key

    def put(self, key: str, name: str, data: bytes) -> None:
        with self._lock:
            write_atomically(self._folder_of(key) / name, data)

    def last_example(self, key: str, lang: Lang, new: str | None) -> str | None:
        """The protocol of the last text that had no faults. It is kept, so that it outlasts a reload."""
        with self._lock:
            path = self._folder_of(key) / f"example-{lang}.html"
            if new:
                write_atomically(path, new.encode())
            return path.read_text("utf-8") if path.is_file() else None

    def delete(self, key: str) -> None:
        with self._lock:
            remove(folder := self._folder_of(key))
        if folder.exists():
            raise UsageError(
                say("Some of the lab's files could not be deleted. Close them, and remove {path}.", path=folder)
            )

    def _pictures(self, key: str, text: str) -> tuple[tuple[str, bytes], ...]:
        paths = (self._folder_of(key) / name for name in pictures_in(text))
        return tuple((path.name, path.read_bytes()) for path in paths if path.is_file())

    def _folder_of(self, key: str) -> Path:
        if not re.fullmatch("[0-9a-f]{16}", key) or not (self.folder / key / _FILE).is_file():
            raise NotFound
        return self.folder / key
