"""Who a file belongs to, from the names that Moodle and Canvas give their downloads."""

import re
from typing import Literal, NamedTuple

_MOODLE = re.compile(r"(.*?)_(\d+)_assignsubmission_file(?:_.*)?")
_CANVAS = re.compile(r"([^_]*(?:_[^_\d]+?)*?)(_LATE)?_(\d+)_\d+_.+", re.IGNORECASE)


class Download(NamedTuple):
    system: Literal["moodle", "canvas"]
    name: str
    user: str
    late: bool = False


def parse_download_name(path: str) -> Download | None:
    parts = path.split("/")
    for part in parts:
        if match := _MOODLE.fullmatch(part):
            return Download("moodle", match[1], match[2])
    # Canvas's zip is flat, so the name is a file's, or that of a student's own zip.
    for part in (part for part in reversed(parts) if "." in part and len(part) < 300):
        if match := _CANVAS.fullmatch(part):
            return Download("canvas", match[1], match[3], bool(match[2]))
    return None
