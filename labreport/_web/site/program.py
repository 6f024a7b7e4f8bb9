"""What Python needs in the browser, taken from this installation: labreport, its libraries, its fonts and the labs."""

import io
import re
import zipfile
from collections.abc import Iterator, Sequence
from importlib import metadata
from pathlib import Path

from labreport._language.text import say
from labreport._model.lab_file import LabFile
from labreport._model.problems import UsageError
from labreport._report.fonts import BROUGHT_FONTS, embedded_font_files, font_folder
from labreport._report.pages import TEMPLATES

from ..order import packed
from . import runtime
from .answering import LABS

_PACKAGE = Path(__file__).parents[2]
# Every other library that labreport requires is taken, with what that requires.
_NEED_COMPILED_CODE = {"matplotlib", "numpy", "pandas", "pillow", "plutoprint", "scipy", "weasyprint"}
_FOR_TERMINAL_OR_SERVER = {"ifaddr", "rich", "waitress"}
_LICENCE_NAMES = re.compile(r"licen[cs]e|copying|notice|authors", re.IGNORECASE)


def libraries() -> list[metadata.Distribution]:
    found: dict[str, metadata.Distribution] = {}
    waiting = [*_required_by(metadata.distribution("labreport"))]
    while waiting:
        name = waiting.pop()
        if name in found or name in _NEED_COMPILED_CODE | _FOR_TERMINAL_OR_SERVER:
            continue
        try:
            found[name] = metadata.distribution(name)
        except metadata.PackageNotFoundError:
            continue  # it is required on other systems only
        if not found[name].files:
            message = say(
                "The files of {name} are not listed in this installation. Install labreport with pip.", name=name
            )
            raise UsageError(message)
        waiting += _required_by(found[name])
    return [found[name] for name in sorted(found)]


def _required_by(library: metadata.Distribution) -> Iterator[str]:
    for requirement in library.requires or ():
        if not re.search(r"\bextra\s*==", requirement):
            yield re.split(r"[^\w.-]", requirement)[0].lower().replace("_", "-")


def program_archive(labs: Sequence[LabFile]) -> bytes:
    """The same installation gives the same bytes, so that an unchanged site is not downloaded again."""
    files = {LABS: "\n".join(map(packed, labs)).encode()}
    files |= {f"labreport/{name}": data for name, data in files_below(_PACKAGE).items() if not name.endswith(".po")}
    files |= {f"labreport/_templates/{name}": data for name, data in files_below(TEMPLATES).items()}
    files |= {f"labreport/{BROUGHT_FONTS}/{path.name}": path.read_bytes() for path in embedded_font_files()}
    for library in libraries():
        files |= _modules_of(library)
    with zipfile.ZipFile(data := io.BytesIO(), "w") as archive:
        for name in sorted(files):
            archive.writestr(zipfile.ZipInfo(name), files[name], zipfile.ZIP_DEFLATED)
    return data.getvalue()


def files_below(folder: Path) -> dict[str, bytes]:
    """By their paths from there, without Python's caches and hidden files."""
    paths = (path.relative_to(folder) for path in folder.rglob("*") if path.is_file())
    wanted = (path for path in paths if not any(part.startswith((".", "__pycache__")) for part in path.parts))
    return {path.as_posix(): (folder / path).read_bytes() for path in sorted(wanted)}


def _modules_of(library: metadata.Distribution) -> dict[str, bytes]:
    """Python source only: these libraries work without their compiled speed-ups and their tables of data."""
    modules = (path for path in library.files or () if path.suffix == ".py" and ".." not in path.parts)
    files = {path.as_posix(): path.read_binary() for path in modules}
    # Some ask for their own version as they are imported.
    folder = f"{library.name.replace('-', '_')}-{library.version}.dist-info"
    files[f"{folder}/METADATA"] = f"Metadata-Version: 2.1\nName: {library.name}\nVersion: {library.version}\n".encode()
    return files


def licences() -> str:
    own = TEMPLATES / "web" / "site" / "licences"
    pyodide = f"Pyodide {runtime.VERSION}, unchanged. Its source, with that of the libraries that are built into it"
    texts = {
        f"{pyodide}: https://github.com/pyodide/pyodide": (own / "Pyodide.txt").read_bytes(),
        "CPython, as a part of Pyodide": (own / "CPython.txt").read_bytes(),
        "The STIX fonts": (font_folder() / "LICENSE_STIX").read_bytes(),
    }
    for library in libraries():
        about = (path for path in library.files or () if path.parts[0].endswith(".dist-info"))
        notices = [path.read_binary() for path in sorted(about) if _LICENCE_NAMES.match(path.name)]
        texts[f"{library.name} {library.version}"] = b"\n".join(notices)
    rule = "=" * 80
    return "\n".join(f"{rule}\n{name}\n{rule}\n\n{text.decode(errors='replace')}" for name, text in texts.items())
