"""Symbols with italics and indices in a matplotlib figure, without mathtext.

Mathtext is not safe in threads, and would give a meaning to a user's `$`. So matplotlib is handed the plain text, by
which it lays the figure out, and a path effect draws the typeset outline in its place.
"""

from collections.abc import Sequence
from typing import Any

from matplotlib.font_manager import FontProperties
from matplotlib.path import Path
from matplotlib.patheffects import AbstractPathEffect
from matplotlib.text import Text
from matplotlib.textpath import text_to_path
from matplotlib.transforms import Affine2D

from labreport._language.letters import printable

from .markup import Span, raised

_FAMILIES = ["STIXGeneral", "DejaVu Serif", "DejaVu Sans"]  # the protocol's, which come with matplotlib
_EM = text_to_path.FONT_SCALE  # of the outlines that an effect is given
_SCRIPT_SIZE = 0.72
_SHIFTS = {"sub": -0.2, "sup": 0.38}  # em
# The italic font has no combining marks: the letter, the mark, and how far the mark is moved right and up, in em.
_ACCENTED = {"dotted": ("V", "˙", 0.2, 0.2), "barred": ("v", "¯", 0.08, 0.0)}


def write(text: Text, pieces: Sequence[Span], size: float) -> None:
    pieces = [piece._replace(text=printable(piece.text)) for piece in pieces]
    plain = "".join(raised(piece.text) if piece.style == "sup" else piece.text for piece in pieces)
    text.set(text=plain, fontfamily=_FAMILIES, fontsize=size, parse_math=False, usetex=False)
    if any(piece.style for piece in pieces):
        outline, width = _typeset(pieces)
        share = {"left": 0, "center": 0.5, "right": 1}[text.get_horizontalalignment()]
        spare = _advance(plain, _font(is_italic=False)) - width
        text.set_path_effects([_Outline(outline.transformed(Affine2D().translate(share * spare, 0)))])


class _Outline(AbstractPathEffect):
    def __init__(self, path: Path) -> None:
        super().__init__()
        self._path = path

    def draw_path(self, renderer: Any, gc: Any, tpath: Path, affine: Any, rgbFace: Any = None) -> None:
        renderer.draw_path(gc, self._path, affine, rgbFace)


def _typeset(pieces: Sequence[Span]) -> tuple[Path, float]:
    """The outline and its width."""
    paths, x = list[Path](), 0.0

    def put(text: str, font: FontProperties, left: float, up: float, scale: float) -> None:
        vertices, codes = text_to_path.get_text_path(font, text, ismath=False)
        if len(vertices):
            paths.append(Path(vertices, codes).transformed(Affine2D().scale(scale).translate(left, up * _EM)))

    for text, style in pieces:
        font = _font(is_italic=style == "i" or style in _ACCENTED)
        scale = _SCRIPT_SIZE if style in _SHIFTS else 1
        if style in _ACCENTED:
            text, mark, right, up = _ACCENTED[style]
            put(mark, _font(is_italic=False), x + right * _EM, up, 1)
        put(text, font, x, _SHIFTS.get(style, 0), scale)
        x += scale * _advance(text, font)
    return Path.make_compound_path(*paths), x


def _font(is_italic: bool) -> FontProperties:
    return FontProperties(family=_FAMILIES, style="italic" if is_italic else "normal", size=_EM)


def _advance(text: str, font: FontProperties) -> float:
    """Between two bars, as matplotlib measures only the ink."""
    with_text, without = (text_to_path.get_text_width_height_descent(f"|{part}|", font, False) for part in (text, ""))
    return with_text[0] - without[0]
