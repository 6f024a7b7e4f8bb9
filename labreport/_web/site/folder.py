"""Writing a site into a folder, in place of an earlier one. Whatever else is there is left alone."""

import contextlib
import json
from collections.abc import Mapping
from pathlib import Path

from labreport._language.text import say
from labreport._model.problems import UsageError
from labreport._system.replacement import Replacement, finish

_LIST = "labreport-site.json"  # of the files that are ours


def write_site(folder: Path, files: Mapping[str, bytes]) -> None:
    _earlier_files(folder)  # refuses another's folder before anything in it is touched
    finish(folder)
    earlier, replacement = _earlier_files(folder), Replacement(folder)
    try:
        replacement.write(_LIST, json.dumps({"format": 1, "files": [*files]}, indent=1).encode())
        for name, data in files.items():
            replacement.write(name, data)
        replacement.commit(earlier, {})
    finally:
        replacement.abandon()
    emptied = {parent for name in earlier for parent in Path(name).parents[:-1] if _is_below(parent)}
    for parent in sorted(emptied, reverse=True):
        with contextlib.suppress(OSError):  # it is not empty
            (folder / parent).rmdir()


def _is_below(path: Path) -> bool:
    return not path.anchor and ".." not in path.parts


def _earlier_files(folder: Path) -> list[str]:
    """None in a new or empty folder. Hidden files, such as Git's, do not count."""
    with contextlib.suppress(OSError, ValueError, LookupError, TypeError):
        return [str(name) for name in json.loads((folder / _LIST).read_bytes())["files"]]
    if folder.exists() and (folder.is_file() or any(not path.name.startswith(".") for path in folder.iterdir())):
        message = say("{path} is neither an empty folder nor an earlier site. Choose another folder (-o).", path=folder)
        raise UsageError(message)
    return []
