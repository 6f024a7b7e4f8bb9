"""handed-in.zip: every sheet of a run, so that late ones can be added and all can be marked again.

Its members are named ATTEMPT/PLACE/NAME, in the order of the run's submissions. An attempt is the number of the grading
that brought the file. A file that could not be read is an empty member, with the reason as its comment.
"""

import hashlib
import heapq
import json
import zipfile
from collections.abc import Callable, Container, Generator, Iterator, Sequence
from pathlib import Path, PurePosixPath
from typing import BinaryIO, NamedTuple

from labreport._language.catalogue import LANGS
from labreport._language.text import Text, in_each_language, say
from labreport._model.problems import SheetError, UsageError, refusal
from labreport._workflow.inputs import Input, contents

from .downloads import parse_download_name


class HandedIn(NamedTuple):
    name: str
    attempt: int
    data: bytes
    problem: Text | None = None

    @property
    def sha256(self) -> str:
        return hashlib.sha256(self.data).hexdigest()

    def source(self) -> bytes:
        if self.problem:
            raise refusal("no-file", self.problem)
        return self.data


class Entry(NamedTuple):
    """A member, without its content."""

    name: str
    attempt: int
    sha256: str

    @property
    def identity(self) -> tuple[str, str]:
        """The same bytes from the same sender, or else under the same name, are no new attempt."""
        download = parse_download_name(self.name)
        return download.sender if download else PurePosixPath(self.name).name, self.sha256


class Packed(NamedTuple):
    entries: list[Entry]
    attempt: int  # of the files that are new
    given_again: set[tuple[str, str]]  # the identities of those that were there already


class Removal(NamedTuple):
    files: Container[tuple[str, int]]  # by name and attempt
    set_aside: Callable[[HandedIn], None]


def read_archive(path: Path, places: Sequence[int] | None = None) -> Generator[HandedIn, None, None]:
    try:
        with zipfile.ZipFile(path) as archive:
            members = archive.infolist()
            for member in members if places is None else (members[place] for place in places):
                attempt, _, name = member.filename.split("/", 2)
                yield HandedIn(name, int(attempt), archive.read(member), _problem_in(member.comment))
    except (FileNotFoundError, ValueError, IndexError, zipfile.BadZipFile):
        raise no_archive(path) from None


def no_archive(path: Path) -> UsageError:
    return UsageError(
        say("--update needs {path}, which a run leaves there. Grade the whole class once without it.", path=path)
    )


def entries_of(path: Path) -> list[Entry]:
    return [Entry(file.name, file.attempt, file.sha256) for file in read_archive(path)]


def pack(target: BinaryIO, inputs: Sequence[Input], earlier_path: Path | None, removed: Removal) -> Packed:
    """The earlier files and the new ones, merged by name, with one file in memory at a time."""
    earlier = entries_of(earlier_path) if earlier_path else []
    known = {entry.identity for entry in earlier if (entry.name, entry.attempt) not in removed.files}
    packed = Packed([], max((entry.attempt for entry in earlier), default=0) + 1, set())
    with zipfile.ZipFile(target, "w") as archive:
        old_files = read_archive(earlier_path) if earlier_path else iter(())
        for file in heapq.merge(old_files, _read(inputs, packed.attempt), key=lambda file: file.name):
            entry = Entry(file.name, file.attempt, file.sha256)
            if (file.name, file.attempt) in removed.files and file.attempt != packed.attempt:
                removed.set_aside(file)
                continue
            if file.attempt == packed.attempt and entry.identity in known:
                packed.given_again.add(entry.identity)
                continue
            member = zipfile.ZipInfo(f"{file.attempt}/{len(packed.entries)}/{file.name}")
            member.comment = json.dumps({lang: file.problem(lang) for lang in LANGS}).encode() if file.problem else b""
            archive.writestr(member, file.data)
            packed.entries.append(entry)
    return packed


def _read(inputs: Sequence[Input], attempt: int) -> Iterator[HandedIn]:
    for file, content in zip(inputs, contents(inputs), strict=True):
        if isinstance(content, SheetError):
            yield HandedIn(file.name, attempt, b"", content.in_any_language())
        else:
            yield HandedIn(file.name, attempt, content)


def _problem_in(comment: bytes) -> Text | None:
    if not comment:
        return None
    texts = json.loads(comment)
    return in_each_language(lambda lang: str(texts.get(lang, texts["en"])))
