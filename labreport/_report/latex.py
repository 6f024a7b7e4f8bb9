"""Text and the wording's markup as LaTeX that pdfLaTeX and the Unicode engines set alike."""

import re
import unicodedata
from collections.abc import Iterable, Iterator
from itertools import groupby
from typing import NamedTuple

from labreport._language.letters import printable

from .markup import Span, runs, text_runs

_GREEK_NAMES = (
    "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi pi rho varsigma sigma tau upsilon "
    "varphi chi psi omega vartheta phi Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega"
)
_SIGN_NAMES = "cdot times pm leq geq neq approx infty surd to partial mu Omega Delta"
_MATHS = {
    **{
        letter: f"\\{name} "
        for letter, name in zip("αβγδεζηθικλμνξπρςστυφχψωϑϕΓΔΘΛΞΠΣΥΦΨΩ", _GREEK_NAMES.split(), strict=True)
    },
    **{sign: f"{{\\{name}}}" for sign, name in zip("·×±≤≥≠≈∞√→∂\u00b5\u2126\u2206", _SIGN_NAMES.split(), strict=True)},
    **{sign: f"{{}}^{{{low}}}" for sign, low in zip("⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "-0123456789", strict=True)},
    "−": "-",
    "′": r"{}^{\prime}",
    "″": r"{}^{\prime\prime}",
}
_ESCAPES = {
    **{sign: f"\\{sign}" for sign in "#$%&_{}"},
    **{sign: f"{{{sign}}}" for sign in "[]*"},  # or they would be an option of the line break before them
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "`": r"\textasciigrave{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "°": r"\textdegree{}",
    '"': "''",
    "„": ",,",
    "\xa0": "~",
}
# What pdfLaTeX sets in any font encoding.
_ORDINARY = re.compile("[ -~À-ÏÑ-ÖØ-Ýß-ïñ-öø-ýÿŐőŰűĆćČčĎďĚěĽľŁłŃńŇňŘřŚśŠšŞşŤťŮůŹźŻżŽžĂăĞğİıŒœ–—‘’“”…‰€£§½¼¾]")
_ACCENTED = {"dotted": r"\dot{V}", "barred": r"\bar{v}"}


class _Piece(NamedTuple):
    code: str
    is_maths: bool


def from_markup(markup: str) -> str:
    """For the program's own wording, in which a user's text is `literal`."""
    return _joined(runs(markup))


def from_text(text: str) -> str:
    """Safe for any text."""
    return _joined(text_runs(text))


def _joined(spans: Iterable[Span]) -> str:
    pieces = (piece for span in spans for piece in _pieces(span))
    parts = []
    for is_maths, group in groupby(pieces, lambda piece: piece.is_maths):
        code = "".join(piece.code for piece in group)
        parts.append(f"${code.rstrip()}$" if is_maths else re.sub("-(?=-)", "-{}", code))
    return "".join(parts)


def _pieces(span: Span) -> Iterator[_Piece]:
    if span.style in _ACCENTED:
        yield _Piece(_ACCENTED[span.style], True)
    elif span.style in ("sub", "sup"):
        script = span.text if re.fullmatch("[0-9]+", span.text) else f"\\text{{{from_text(span.text)}}}"
        yield _Piece(f"_{{{script}}}" if span.style == "sub" else f"{{}}^{{{script}}}", True)
    else:
        text = re.sub(r"[^\S\xa0]+", " ", printable(unicodedata.normalize("NFC", span.text)))
        for character in text:
            yield _character(character, span.style == "i")


def _character(character: str, is_italic: bool) -> _Piece:
    if character in _MATHS:
        return _Piece(_MATHS[character], True)
    if character in _ESCAPES:
        return _Piece(_ESCAPES[character], False)
    if _ORDINARY.fullmatch(character):
        return _Piece(character, is_italic)
    # pdfLaTeX would stop at it, so there its code is printed.
    return _Piece(f"\\ifdefined\\Umathchar {character}\\else(U+{ord(character):04X})\\fi{{}}", False)
