"""Formulas as HTML and CSS: real fractions, roots and subscripts that stay selectable text."""

import re
from collections.abc import Mapping
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from markupsafe import Markup

from labreport._language.catalogue import decimal_mark
from labreport._language.numerals import brief, spell
from labreport._language.text import pick, say_in
from labreport._model.calculation import Line
from labreport._model.conditions import Comparison, Conditional
from labreport._model.expressions import Call, Constant, Expr, Fraction, Noted, Power, Product, Quantity, Sum
from labreport._model.units import after_number, dimension_name, known_unit

from .markup import rich, runs, text_runs, text_width, with_exponents

# In em, for the body font at the line height that style.css sets.
_ASCENT, _DESCENT, _AXIS, _RULE = 0.925, 0.325, 0.255, 0.05
# The width, bottom and top of each glyph that is stretched, and the margin left above and below it.
_TALL_GLYPHS = {"(": (0.35, -0.177, 0.676, 0.1), ")": (0.35, -0.177, 0.676, 0.1), "√": (0.93, -0.259, 0.973, 0.0)}
_LONGEST_UNBROKEN = 36  # em; a line has about 45
_WIDEST = 42  # a wider fraction or root is set in line, so that it can break
_SUM, _PRODUCT, _FRACTION, _ATOM = range(4)
_SLOT = "\0"
_LOCAL_NAMES = {"tan": say_in("formula", "tan"), "atan": say_in("formula", "atan")}


class _Box(NamedTuple):
    """Widths are written into the HTML, because measuring nested boxes is the slowest part of WeasyPrint's work."""

    html: str
    width: float
    binding: int = _ATOM
    ascent: float = _ASCENT
    descent: float = _DESCENT


def typeset(formula: Expr, lang: str) -> Markup:
    return Markup(_Setter(lang).box(formula).html)


@lru_cache(maxsize=512)  # it is the same for every row and every sheet
def definition(step: Quantity, lang: str) -> Markup:
    assert step.formula
    return Markup(f"{typeset(step, lang)}\xa0= {typeset(step.outline or step.formula, lang)}")


def worked(line: Line, lang: str) -> Markup:
    """formula = numbers put in = result, and the result again in the unit of the tables."""
    step = line.step
    assert step.formula
    result = _amount(spell(step.rounded(line.value), lang), pick(step.unit, lang), lang)
    is_just_a_number = isinstance(step.formula, Constant) and not step.outline
    is_its_own_outline = isinstance(step.outline, Quantity) and step.outline.symbol == step.symbol
    parts = [str(typeset(step, lang) if is_just_a_number or is_its_own_outline else definition(step, lang))]
    terms = step.formula.terms if isinstance(step.formula, Sum) else ((1, step.formula),)
    if line.operands and not (len(terms) == 1 and terms[0][0] > 0 and isinstance(terms[0][1], Quantity)):
        parts.append(_with_numbers(step.formula, line.operands, lang))
    parts.append(f"<b>{result}</b>")
    if step.shown:
        parts.append(f'<span class="whole">{_amount(step.text(line.value, lang), step.shown, lang)}</span>')
    conditions = "; ".join(typeset(condition, lang) for condition in step.conditions)
    return Markup("\xa0= ".join(parts) + (f"&emsp;({conditions})" if conditions else ""))


def _with_numbers(formula: Expr, numbers: Mapping[str, Decimal], lang: str) -> str:
    boxes = {key: _number(spell(number, lang)) for key, number in numbers.items()}
    pieces = _layout(formula, tuple((key, box.width, box.binding) for key, box in boxes.items()), lang).split(_SLOT)
    pieces[1::2] = [boxes[key].html for key in pieces[1::2]]
    return "".join(pieces)


@lru_cache(maxsize=1024)  # it depends only on the numbers' sizes, so a class shares a few
def _layout(formula: Expr, sizes: tuple[tuple[str, float, int], ...], lang: str) -> str:
    """With a slot for each number."""
    slots = {key: _Box(f"{_SLOT}{key}{_SLOT}", width, binding) for key, width, binding in sizes}
    return _Setter(lang, slots).box(formula).html


def _amount(number: str, unit: str, lang: str) -> str:
    return str(with_exponents(number + spaced_unit(unit, lang)))


def spaced_unit(unit: str, lang: str) -> str:
    return after_number(unit_text(unit, lang), "\xa0")


def unit_text(unit: str, lang: str) -> str:
    return re.sub(r"(?<=\^\d)\.", decimal_mark(lang), unit)


def _marked_up(markup: str) -> _Box:
    return _Box(str(rich(markup)), text_width(runs(markup)))


def _beside(boxes: list[_Box], binding: int) -> _Box:
    html, widths, _, ascents, descents = zip(*boxes, strict=True)
    return _Box("".join(html), sum(widths), binding, max(ascents), max(descents))


def _stretched(sign: str, box: _Box) -> _Box:
    """The glyph scaled about its baseline to span the box."""
    width, bottom, top, margin = _TALL_GLYPHS[sign]
    scale = (box.ascent + box.descent - 2 * margin) / (top - bottom)
    style = f"width:{width}em;transform:translateY({box.descent - margin + bottom * scale:.2f}em) scaleY({scale:.2f})"
    return _Box(f'<span class="tall" style="{style}">{sign}</span>', width)


def _bracketed(box: _Box) -> _Box:
    left, right = (_marked_up(sign) if box.ascent + box.descent < 1.5 else _stretched(sign, box) for sign in "()")
    return _unbroken(_beside([left, box, right], _ATOM))


def _bound(box: _Box, at_least: int) -> _Box:
    return _bracketed(box) if box.binding < at_least else box


def _unbroken(box: _Box) -> _Box:
    """Or a line could end in an opening bracket, or begin with an exponent."""
    return box._replace(html=f'<span class="whole">{box.html}</span>') if box.width < _LONGEST_UNBROKEN else box


class _Setter:
    def __init__(self, lang: str, numbers: Mapping[str, _Box] | None = None, flat: bool = False) -> None:
        self._lang, self._numbers, self._flat = lang, numbers, flat

    def box(self, expr: Expr, at_least: int = _SUM) -> _Box:
        return _bound(self._box(expr), at_least)

    def _box(self, expr: Expr) -> _Box:
        match expr:
            case Quantity() if self._numbers is not None:
                return self._numbers[expr.key]
            case Quantity():
                return _marked_up(f"${pick(expr.symbol, self._lang)}$")
            case Constant(dimension=tuple() as dimension) if self._numbers is not None or not expr.shown:
                number = _number(brief(expr.value, self._lang, 9))
                return _beside([number, _marked_up(f"\xa0{unit_text(dimension_name(dimension), self._lang)}")], _SUM)
            case Constant(shown=shown) if shown:
                number = _number(brief(known_unit(shown).from_si(expr.value), self._lang, 9))
                return _beside([number, _marked_up(spaced_unit(shown, self._lang))], _SUM)
            case Constant():
                return _marked_up(expr.symbol) if expr.symbol else _number(brief(expr.value, self._lang, 9))
            case Noted():
                return self._box(expr.part)
            case Sum():
                return self._sum(expr)
            case Product():
                left, right = self.box(expr.left, _PRODUCT), self.box(expr.right, _PRODUCT)
                may_break = left.width + right.width > _LONGEST_UNBROKEN
                return _beside([left, _marked_up("\xa0· " if may_break else "\xa0·\xa0"), right], _PRODUCT)
            case Fraction():
                return self._fraction(expr)
            case Power():
                return self._power(expr)
            case Call():
                return self._call(expr)
            case Comparison():
                return _beside([self.box(expr.left), _marked_up(f"\xa0{expr.sign}\xa0"), self.box(expr.right)], _SUM)
            case Conditional():
                return self._call(Call(say_in("formula", "if"), float, expr.condition, expr.branches))
        raise TypeError(expr)

    def _sum(self, expr: Sum) -> _Box:
        (sign, first), *others = expr.terms
        if sign > 0 and not others:
            return self.box(first)
        boxes = [self.box(first)] if sign > 0 else [_marked_up("−"), self.box(first, _PRODUCT)]
        for sign, term in others:
            boxes += [_marked_up("\xa0+ " if sign > 0 else "\xa0− "), self.box(term, _PRODUCT)]
        return _beside(boxes, _SUM)

    def _fraction(self, expr: Fraction) -> _Box:
        over, under = self.box(expr.left), self.box(expr.right)
        if self._flat or max(over.width, under.width) > _WIDEST:
            slash = _marked_up("/" if self._flat else "\xa0/ ")
            return _beside([_bound(over, _PRODUCT), slash, _bound(under, _ATOM)], _PRODUCT)
        # An inline block sits on its last line, so it is lowered until the rule lies on the axis of "=".
        drop, width = under.ascent + _RULE / 2 - _AXIS, max(over.width, under.width) + 0.35
        style = f"width:{width:.1f}em" + ("" if under.ascent == _ASCENT else f";vertical-align:-{drop:.2f}em")
        html = f'<span class="frac" style="{style}"><span class="over">{over.html}</span>{under.html}</span>'
        return _Box(html, width + 0.2, _FRACTION, over.ascent + over.descent + _RULE / 2 + _AXIS, drop + under.descent)

    def _power(self, expr: Power) -> _Box:
        base, exponent = self.box(expr.left, _ATOM), _Setter(self._lang, self._numbers, flat=True).box(expr.right)
        style = "" if base.ascent == _ASCENT else f' style="vertical-align:{(base.ascent - 0.6) / 0.7:.2f}em"'
        power = _beside([base, _Box(f"<sup{style}>{exponent.html}</sup>", 0.7 * exponent.width)], _FRACTION)
        return _unbroken(power) if style else power

    def _call(self, expr: Call) -> _Box:
        inside = self.box(expr.argument)
        if expr.name == "√" and (self._flat or inside.width > _WIDEST):
            return _beside([_marked_up("√"), _bound(inside, _ATOM)], _FRACTION)
        if expr.name == "abs":
            return _unbroken(_beside([_marked_up("|"), inside, _marked_up("|")], _ATOM))
        if expr.name != "√":
            comma = _marked_up(", " if decimal_mark(self._lang) == "." else "; ")
            inside = _beside([inside, *(box for one in expr.further for box in (comma, self.box(one)))], _SUM)
            name = pick(expr.name, self._lang)
            return _unbroken(
                _beside([_marked_up(pick(_LOCAL_NAMES.get(name, name), self._lang)), _bracketed(inside)], _FRACTION)
            )
        width = inside.width + 0.25
        html = f'<span class="radicand" style="width:{width:.1f}em">{inside.html}</span>'
        inside = inside._replace(html=html, width=width, ascent=inside.ascent + _RULE)
        return _unbroken(_beside([_stretched("√", inside), inside], _FRACTION))


@lru_cache(maxsize=1024)  # a number is put into several lines
def _number(text: str) -> _Box:
    binding = _SUM if text[0] == "−" else _PRODUCT if "·" in text else _ATOM
    return _Box(str(with_exponents(text)), text_width(text_runs(text)), binding)
