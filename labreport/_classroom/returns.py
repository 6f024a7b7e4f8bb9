"""The feedback in zips that Moodle and Canvas take back."""

import zipfile
from collections.abc import Sequence
from pathlib import Path, PurePosixPath

from labreport._system.files import replacing

from .downloads import parse_download_name, returned_name
from .submission import Submission

ZIPS = {"moodle": "feedback-moodle.zip", "canvas": "feedback-canvas.zip"}


def write_returns(submissions: Sequence[Submission], out: Path) -> list[str]:
    """The names of the zips. Of a student's several files the one with a mark goes back."""
    members: dict[str, dict[str, str]] = {}
    downloads = [(one, parse_download_name(one.file)) for one in submissions]
    marked = {download.user for one, download in downloads if download and one.share is not None}
    for one, download in downloads:
        page, is_spare = one.feedback_pdf or one.feedback, one.share is None and download and download.user in marked
        if (
            one.counts
            and not is_spare
            and page
            and download
            and (name := returned_name(one.file, PurePosixPath(page).suffix))
        ):
            members.setdefault(ZIPS[download.system], {})[name] = page
    for name, pages in members.items():
        with replacing(out / name) as file, zipfile.ZipFile(file, "w") as archive:
            for member, page in sorted(pages.items()):
                archive.writestr(zipfile.ZipInfo(member), (out / page).read_bytes(), zipfile.ZIP_DEFLATED)
    return sorted(members)
