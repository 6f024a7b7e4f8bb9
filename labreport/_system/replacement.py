"""Replacing many files of a folder as one, so that a kill, a full disk or a power cut leaves all old or all new.

The new files are written aside, into `.new`, and synced. Then a plan is written beside them, and from that moment they
count. What is left is only renaming, which needs no room; if even that is cut short, `finish` does the rest when the
folder is next opened. Without a plan, `.new` is what a run that failed left behind, and is thrown away.
"""

import contextlib
import errno
import hashlib
import json
import os
import shutil
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import BinaryIO

from .files import same_file, sync_file, sync_folder, unlimited, write_atomically

ASIDE, _PLAN = ".new", ".plan.json"


class Replacement:
    """Files are named by their path below the folder, with forward slashes."""

    def __init__(self, folder: Path) -> None:
        self._folder, self._aside = folder, unlimited(folder / ASIDE)
        self._written: list[str] = []
        self._unchanged: set[str] = set()

    @contextlib.contextmanager
    def open(self, name: str) -> Iterator[BinaryIO]:
        with _named(self._folder / name):
            (self._aside / name).parent.mkdir(parents=True, exist_ok=True)
            with (self._aside / name).open("wb") as file:
                yield file
        self._written.append(name)

    def write(self, name: str, data: bytes) -> None:
        """A file that is there already, with this content, is left alone."""
        if self.holds(name, data):
            self.keep(name)
            return
        with self.open(name) as file:
            file.write(data)

    def copy(self, source: Path, name: str) -> None:
        with unlimited(source).open("rb") as original, self.open(name) as file:
            shutil.copyfileobj(original, file)

    def keep(self, name: str) -> None:
        self._unchanged.add(name)

    def is_kept(self, name: str) -> bool:
        return name in self._unchanged

    def holds(self, name: str, data: bytes) -> bool:
        try:
            return unlimited(self._folder / name).read_bytes() == data
        except OSError:
            return False

    def path_of(self, name: str) -> Path:
        """Where a file that was written or kept can be read until the commit."""
        return unlimited(self._folder / name) if name in self._unchanged else self._aside / name

    def obstacle_to(self, name: str) -> OSError | None:
        """What would keep this file from taking its place now, such as a viewer that has the old one open."""
        target = unlimited(self._folder / name)
        try:
            with _named(self._folder / name):
                if target.is_dir() or target.parent.is_file():
                    raise FileExistsError(errno.EEXIST, os.strerror(errno.EEXIST))
                if target.exists():
                    target.replace(target)  # Windows refuses even this while the file is open
        except OSError as error:
            return error
        return None

    def commit(self, earlier: Iterable[str], editable: Mapping[str, str | None]) -> None:
        """Make the new files count, and remove those of `earlier` that were neither written nor kept.

        `editable` has the SHA-256 of each file that the user may have edited since, and that must then not be lost.
        """
        current = {name.casefold(): name for name in (*self._written, *self._unchanged)}

        def is_current(name: str) -> bool:
            twin = current.get(name.casefold())  # some disks ignore letter case
            return twin is not None and (twin == name or same_file(self._folder / name, self._folder / twin))

        plan = {"new": self._written, "stale": [name for name in earlier if not is_current(name)], "editable": editable}
        for name in self._written:
            with _named(self._folder / name):
                sync_file(self._aside / name)
        for folder in {(self._aside / name).parent for name in self._written}:
            sync_folder(folder)
        with _named(self._folder):
            write_atomically(self._aside / _PLAN, json.dumps(plan).encode())
        finish(self._folder)

    def abandon(self) -> None:
        """Does nothing after the commit."""
        if not is_unfinished(self._folder):
            shutil.rmtree(self._aside, ignore_errors=True)


def is_unfinished(folder: Path) -> bool:
    return unlimited(folder / ASIDE / _PLAN).is_file()


def finish(folder: Path) -> None:
    """Carry out the plan, if any. A file that cannot be replaced waits for the next try, and holds up no other."""
    aside = unlimited(folder / ASIDE)
    if is_unfinished(folder):
        plan = json.loads((aside / _PLAN).read_bytes())
        errors = []
        for name in (name for name in plan["new"] if is_below(name) and (aside / name).is_file()):
            try:
                _spare_if_edited(folder, name, plan["editable"])
                with _named(folder / name):
                    unlimited(folder / name).parent.mkdir(parents=True, exist_ok=True)
                    (aside / name).replace(unlimited(folder / name))
            except OSError as error:
                errors.append(error)
        for name in filter(is_below, plan["stale"]):
            with contextlib.suppress(OSError):  # open in a viewer, and no longer listed anywhere
                _spare_if_edited(folder, name, plan["editable"])
                unlimited(folder / name).unlink()
        if errors:
            raise errors[0]
        for parent in {(folder / name).parent for name in plan["new"]}:
            sync_folder(parent)
        (aside / _PLAN).unlink()
    shutil.rmtree(aside, ignore_errors=True)


def edited_copy(path: Path, written_sha256: str | None) -> Path | None:
    """The name under which a file is spared, if it is not, byte for byte, what we wrote."""
    if not path.is_file() or (found := hashlib.sha256(path.read_bytes()).hexdigest()) == written_sha256:
        return None
    return path.with_stem(f"{path.stem}-edited-{found[:6]}")


def _spare_if_edited(folder: Path, name: str, editable: Mapping[str, str | None]) -> None:
    with _named(folder / name):
        if name in editable and (copy := edited_copy(folder / name, editable[name])):
            (folder / name).replace(copy)


def is_below(name: str) -> bool:
    """A folder may come from someone else, so its plan is not trusted to stay inside it."""
    return not Path(name).anchor and ".." not in Path(name).parts


@contextlib.contextmanager
def _named(path: Path) -> Iterator[None]:
    """An error names the file as the user knows it."""
    try:
        yield
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from error
