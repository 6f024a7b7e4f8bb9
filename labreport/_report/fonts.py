"""The fonts that matplotlib ships, found without importing it, so that ő, ű, ζ and √ look the same everywhere."""

import base64
from collections.abc import Callable, Sequence
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple


class _Face(NamedTuple):
    file: str
    family: str
    style: str = "normal"
    weight: str = "normal"


_BODY = (
    _Face("STIXGeneral.ttf", "Protocol"),
    _Face("STIXGeneralItalic.ttf", "Protocol", style="italic"),
    _Face("STIXGeneralBol.ttf", "Protocol", weight="bold"),
    _Face("STIXGeneralBolIta.ttf", "Protocol", style="italic", weight="bold"),
)
# For the signs and alphabets that a face of the body font lacks.
_RESERVE = (_Face("DejaVuSerif.ttf", "Protocol Reserve"), _Face("DejaVuSans.ttf", "Protocol Last"))
# The static site has no matplotlib, and brings the fonts along in this folder of the package.
BROUGHT_FONTS = "_fonts"


def font_folder() -> Path:
    brought = Path(__file__).parent.parent / BROUGHT_FONTS
    if brought.is_dir():
        return brought
    spec = find_spec("matplotlib")
    assert spec and spec.origin
    return Path(spec.origin).parent / "mpl-data" / "fonts" / "ttf"


def font_files() -> dict[str, Path]:
    """By the URL that the PDF's style sheet asks for."""
    folder = font_folder()
    return {f"font:{face.file}": folder / face.file for face in (*_BODY, *_RESERVE)}


def embedded_font_files() -> list[Path]:
    return [font_folder() / face.file for face in _BODY]


def font_faces() -> str:
    """For a PDF engine, which is handed each file when it asks."""
    return _rules((*_BODY, *_RESERVE), str)


@cache  # the files are read and encoded once
def embedded_font_faces() -> str:
    """For an HTML file. A browser has reserve fonts of its own."""
    return _rules(
        _BODY, lambda url: "data:font/ttf;base64," + base64.b64encode(font_files()[url].read_bytes()).decode()
    )


def _rules(faces: Sequence[_Face], source: Callable[[str], str]) -> str:
    return "\n".join(
        f'@font-face{{font-family:"{face.family}";font-style:{face.style};font-weight:{face.weight};'
        f'src:url("{source(f"font:{face.file}")}")}}'
        for face in faces
    )
