"""The way into a grading run, which loads its machinery only when it is called."""

from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any

from labreport._language.catalogue import Lang
from labreport._reading.options import Options
from labreport._workflow.loading import StrPath, with_files


def grade(
    paths: Iterable[StrPath],
    out: StrPath,
    *,
    pdf: bool = True,
    rubric: StrPath | None = None,
    gradebook: StrPath | None = None,
    assignment: str | None = None,
    kind: str | None = None,
    lang: Lang | None = None,
    values: Mapping[str, str] | None = None,
    columns: Mapping[str, str] | None = None,
    progress: Callable[[int, int], None] | None = None,
    engine: str | None = None,
    map: StrPath | None = None,
    update: bool = False,
    lab: StrPath | None = None,
) -> dict[str, Any]:
    """Mark files, folders and zips into the folder `out`, and return the content of its grades.json."""
    from .run import Settings, grade_class

    options = with_files(Options(kind, lang, dict(values or {}), dict(columns or {})), map, lab)
    settings = Settings(
        Path(out),
        pdf,
        options,
        Path(rubric) if rubric else None,
        Path(gradebook) if gradebook else None,
        assignment,
        engine,
        update,
    )
    return grade_class([Path(path) for path in paths], settings, progress or (lambda done, total: None))
