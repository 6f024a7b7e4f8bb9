"""What a new lab begins as: a copy of one of ours, or the instructor's own files."""

import io
import re
import zipfile
import zlib
from collections.abc import Collection, Mapping
from itertools import count, islice
from pathlib import Path

from labreport._kinds import LABS, kind_names, labs_to_copy
from labreport._lab_files import picture
from labreport._lab_files.files import read_lab_file
from labreport._language.catalogue import Lang
from labreport._language.text import Text, say
from labreport._model.lab_file import LabFile
from labreport._model.problems import UsageError
from labreport._reading.toml_lines import top_key, with_top_key
from labreport._reading.toml_part import MOST_BYTES

from .saved import name_in, pictures_in, text_of

_COMMAND_IN_COMMENT = re.compile(r"^# +labreport .*\n", re.MULTILINE)
_MOST_ZIPPED = 20


def originals(lang: Lang) -> dict[str, Path]:
    return {"starter": LABS / "starters" / f"{lang}.toml", **labs_to_copy()}


def title_of(original: Path) -> Text:
    title = top_key(text_of(original.read_bytes()), "title").text("title", 150)
    assert title
    return title


def copy_of(original: Path, taken: Collection[str]) -> LabFile:
    """Under a name that no other lab has: the name is all by which a workbook or a PDF says whose it is."""
    lab = read_lab_file(original)
    text = _COMMAND_IN_COMMENT.sub("", text_of(lab.data))
    stem = name_in(text)
    numbered = (f"{stem}-{number}" for number in count(1))
    name = next(name for name in numbered if name not in (*taken, *kind_names()))
    return lab._replace(data=with_top_key(text, "name", name).encode())


def dropped_lab(files: Mapping[str, bytes]) -> LabFile:
    """A lab file with its picture, loose or zipped. It keeps its name, since its workbooks may be out already."""
    loose = dict(files)
    for name, data in files.items():
        if name.lower().endswith(".zip"):
            loose |= _unzipped(data)
    texts = [data for name, data in loose.items() if name.lower().endswith(".toml")]
    if len(texts) != 1:
        raise UsageError(say("Choose one lab file (.toml) with its picture, or a zip of the two."))
    if len(texts[0]) > MOST_BYTES:
        raise UsageError(say("The file is larger than {n} kB.", n=MOST_BYTES // 1000))
    text = text_of(texts[0])
    return LabFile(text.encode(), tuple((name, loose[name]) for name in pictures_in(text) if name in loose))


def _unzipped(data: bytes) -> dict[str, bytes]:
    """Nothing of a damaged zip; and of a large file only enough to show that it is too large."""
    files = {}
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            for path in islice(archive.namelist(), _MOST_ZIPPED):
                if not (name := path.rpartition("/")[2]).startswith("."):
                    with archive.open(path) as file:
                        files[name] = file.read(picture.MOST_BYTES + 1)
    except (zipfile.BadZipFile, zlib.error, RuntimeError, EOFError, OSError, ValueError):
        return {}
    return files
