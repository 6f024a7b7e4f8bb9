"""Who a file belongs to, from the names that Moodle and Canvas give their downloads."""

import re
from typing import Literal, NamedTuple

_MOODLE = re.compile(r"(.*?)_(\d+)_assignsubmission_file(?:_.*)?")
_CANVAS = re.compile(r"([^_]*(?:_[^_\d]+?)*?)(_LATE)?_(\d+)_\d+_.+", re.IGNORECASE)
_ONLINE_TEXT = re.compile(r"_assignsubmission_(?!file)[a-z]+|_\d+_(text|link)\.html$")


class Download(NamedTuple):
    system: Literal["moodle", "canvas"]
    name: str
    user: str
    late: bool = False


def is_online_text(path: str) -> bool:
    """What a student typed into the LMS beside their file."""
    return bool(_ONLINE_TEXT.search(path))


def returned_name(path: str, suffix: str) -> str | None:
    """The name under which the LMS takes a file back as feedback on this download."""
    if not (found := _download_in(path)):
        return None
    download, part = found
    if download.system == "moodle":
        return f"{download.name}_{download.user}_assignsubmission_file_/feedback{suffix}"
    return part.rpartition(".")[0] + suffix


def parse_download_name(path: str) -> Download | None:
    found = _download_in(path)
    return found[0] if found else None


def _download_in(path: str) -> tuple[Download, str] | None:
    """The outermost name counts, as the student chose those inside it."""
    for part in (part for part in path.split("/") if len(part) < 300):
        if match := _MOODLE.fullmatch(part):
            return Download("moodle", match[1], match[2]), part
        if "." in part and not part.startswith("submissions") and (match := _CANVAS.fullmatch(part)):
            return Download("canvas", match[1], match[3], bool(match[2])), part
    return None
