"""A class's handouts as files: the sheets, the statements, the key, and the zip that Moodle hands out."""

import hashlib
import zipfile
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import PurePosixPath

from labreport._report.pdf.engines import choose_engine, find_engine
from labreport._system.files import safe_name
from labreport._system.pool import Pool
from labreport._system.replacement import Replacement

from ..run_folder import HANDOUT_ZIP, KEY, SHEETS, STATEMENTS
from .drawing import Plan, unless_failed
from .handouts import handout
from .key import KeyRows, key_workbook
from .record import Issue
from .roster import Student


def write_handouts(
    plan: Plan, pool: Pool, new: Replacement, issues: Sequence[Issue], progress: Callable[[int], None]
) -> dict[str, str]:
    """Returns the SHA-256 of each file, by its path in the run's folder."""
    engine = choose_engine(None, default="plutoprint")
    files: dict[str, Student] = {}
    key: dict[int, KeyRows] = {}
    for place, outcome in pool.run(partial(handout, plan, engine if find_engine(engine) else None), issues):
        student, made = issues[place].student, unless_failed(outcome)
        for suffix, data in made.files.items():
            name = f"{SHEETS if suffix == 'xlsx' else STATEMENTS}/{student.code}.{suffix}"
            new.write(name, data)
            files[name] = student
        key[place] = made.key
        progress(len(key))
    new.write(KEY, key_workbook(plan.model, [key[place] for place in sorted(key)]))
    names = [KEY, *files, *_write_moodle_zip(new, files)]
    return {name: hashlib.sha256(new.path_of(name).read_bytes()).hexdigest() for name in sorted(names)}


def _write_moodle_zip(new: Replacement, files: dict[str, Student]) -> list[str]:
    """Moodle splits a folder's name at its underscores, and goes by the number alone."""
    members: dict[str, str] = {}
    for name, student in files.items():
        system, _, number = student.sender.partition(" ")
        if system == "moodle":
            folder = f"{safe_name(student.name).replace('_', ' ')}_{number}_assignsubmission_file_"
            members[f"{folder}/{PurePosixPath(name).name}"] = name
    if not members:
        return []
    with new.open(HANDOUT_ZIP) as target, zipfile.ZipFile(target, "w") as archive:
        for member, name in sorted(members.items()):
            archive.writestr(zipfile.ZipInfo(member), new.path_of(name).read_bytes())
    return [HANDOUT_ZIP]
