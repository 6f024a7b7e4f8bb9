"""The wording's own markup: `$Δp_{1–2}$` sets symbols in italics with subscripts, and 10⁻⁶ gets a real exponent."""

import re
from collections.abc import Iterable, Mapping
from functools import lru_cache
from html import escape
from typing import Literal, NamedTuple

from markupsafe import Markup

from labreport._language.text import restored

_RAISED = "⁻⁰¹²³⁴⁵⁶⁷⁸⁹"
_LOWERED = str.maketrans(_RAISED, "−0123456789")
_LIFTED = str.maketrans("−0123456789", _RAISED)
_POWER = re.compile(rf"(?<=10)([{_RAISED}]+)|\^(\d[.,]\d+|(?<=[msgKA]\^)\d+)")
_BEFORE_SIGN = re.compile(r"(?<=\d) (?=[%‰°])")  # no line may break there
_MATH = re.compile(
    r"_(?:\{(?P<sub>[^}]*)\}|(?P<short>[^\W_²³]+))|\^\{(?P<sup>[^}]*)\}|(?P<upright>Re|Nu|Pr|lg|ln|exp|sin|cos|min|max|[ΔΣπ])"
    r"|(?P<dotted>V̇)|(?P<barred>v̄)|(?P<letter>[A-Za-zα-ω])|(?P<other>.)"
)

_SMALL = 0.7
_WIDTHS = {
    character: width
    for characters, width in {
        "\u0307\u0304": 0,
        " \xa0,.·;:": 0.25,
        "fijltí/′²³": 0.29,
        "()r[]-": 0.35,
        "acesvzáéεν": 0.44,
        "+−=mwω": 0.69,
    }.items()
    for character in characters
}

Style = Literal["", "i", "sub", "sup", "dotted", "barred"]


class Span(NamedTuple):
    text: str
    style: Style = ""


def runs(markup: str) -> tuple[Span, ...]:
    found: list[Span] = []
    for place, part in enumerate(markup.split("$")):
        for run in _math_runs(part) if place % 2 else [Span(part)]:
            if found and found[-1].style == run.style:
                found[-1] = Span(found[-1].text + run.text, run.style)
            elif run.text:
                found.append(run)
    found = [run._replace(text=restored(run.text)) for run in found]
    return tuple(piece for run in found for piece in ([run] if run.style else text_runs(run.text)))


def text_runs(text: str) -> list[Span]:
    """Plain text, in which only exponents are set apart; the font has few raised digits of its own."""
    pieces = _POWER.split(text)
    return [
        Span(piece.translate(_LOWERED), "sup") if place % 3 else Span(piece)
        for place, piece in enumerate(pieces)
        if piece
    ]


def raised(exponent: str) -> str:
    """As plain text."""
    return exponent.translate(_LIFTED)


def axis_title(label: str, unit: str) -> list[Span]:
    return [*runs(label), *([Span(f" [{unit}]")] if unit else [])]


def _math_runs(markup: str) -> list[Span]:
    styles: dict[str | None, Style] = {
        "sub": "sub",
        "short": "sub",
        "sup": "sup",
        "letter": "i",
        "dotted": "dotted",
        "barred": "barred",
    }
    return [Span(match[match.lastgroup or 0], styles.get(match.lastgroup, "")) for match in _MATH.finditer(markup)]


def _html(pieces: Iterable[Span]) -> Markup:
    def tagged(run: Span) -> str:
        if run.style == "dotted":  # the italic font has no combining dot
            return '<i>V</i><span class="dot">˙</span>'
        if run.style == "barred":
            return '<i class="bar">v</i>'
        return f"<{run.style}>{escape(run.text)}</{run.style}>" if run.style else escape(run.text)

    return Markup("".join(map(tagged, pieces)))


@lru_cache(maxsize=4096)  # the same wording is on every page
def rich(markup: str) -> Markup:
    """For the program's own wording only: in a user's text `$` and `_` mean nothing."""
    return _html(runs(markup))


@lru_cache(maxsize=4096)  # every number and unit of every table passes through it
def with_exponents(text: str) -> Markup:
    """Safe for any text."""
    return _html(text_runs(text)) if _POWER.search(text) else Markup(escape(text))


def with_symbols(text: str, symbols: Mapping[str, str]) -> Markup:
    """A message, with the symbols in it typeset. What is quoted in it is the user's, and an option's name is code."""
    names = "|".join(map(re.escape, sorted(symbols, key=len, reverse=True))) or "(?!)"
    text = _BEFORE_SIGN.sub("\xa0", text)
    pieces = re.split(rf"([„“][^”]*”|\"[^\"]*\")|(?<![\w-])({names})(?![\w=!])", text)
    return Markup("").join(
        rich(f"${symbols[piece]}$") if place % 3 == 2 else with_exponents(piece)
        for place, piece in enumerate(pieces)
        if piece
    )


def text_width(pieces: Iterable[Span]) -> float:
    """In em: an estimate for the body font, and for Times, which stands in for it."""
    return sum(_run_width(piece.text) * (_SMALL if piece.style in ("sub", "sup") else 1) for piece in pieces)


def _run_width(text: str) -> float:
    return sum(_WIDTHS.get(character, 0.68 if character.isupper() else 0.5) for character in text)
