"""A table of results as CSV and as LaTeX, rounded as in the protocol."""

import re
from typing import NamedTuple

import pandas

from labreport._language.catalogue import decimal_mark
from labreport._language.text import plain
from labreport._model.result_table import Heading, ResultTable
from labreport._spreadsheets.delimited import as_csv_text

from .formula import unit_text
from .latex import from_markup, from_text
from .markup import text_runs

_NO_VALUE = "–"
_PACKAGES = r"% \usepackage{amsmath,booktabs,graphicx,longtable}"
_MOST_ON_A_PAGE = 35  # rows
_NO_WIDER_THAN_THE_TEXT = r"\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}"


class _Number(NamedTuple):
    digits: str  # with a hyphen for a minus, and the language's decimal mark
    exponent: int | None


def _number_in(text: str, lang: str) -> _Number | None:
    mark = re.escape(decimal_mark(lang))
    if not (found := re.fullmatch(rf"(−?[0-9]+(?:{mark}[0-9]+)?)(·10⁻?[⁰¹²³⁴⁵⁶⁷⁸⁹]+)?", text)):
        return None
    exponent = int(text_runs(text)[-1].text.replace("−", "-")) if found[2] else None
    return _Number(found[1].replace("−", "-"), exponent)


def table_csv(table: ResultTable, lang: str) -> bytes:
    """For the language's Excel: a byte-order mark, and semicolons where the comma is the decimal mark."""

    def cell(text: str) -> str:
        if number := _number_in(text, lang):
            return number.digits if number.exponent is None else f"{number.digits}E{number.exponent:+03}"
        return "" if text == _NO_VALUE else as_csv_text(text)

    header = [
        as_csv_text(plain(name) + (f" [{unit_text(unit, lang)}]" if unit else ""))
        for name, unit in table.headings(lang)
    ]
    frame = pandas.DataFrame(table.texts(lang), columns=header).map(cell)
    separator = ";" if decimal_mark(lang) == "," else ","
    return frame.to_csv(sep=separator, index=False, lineterminator="\r\n").encode("utf-8-sig")


def table_latex(table: ResultTable, label: str, lang: str) -> bytes:
    """For \\input. A table that is wider than the text is shrunk; one that is longer than a page breaks."""

    def cell(text: str) -> str:
        if not (number := _number_in(text, lang)):
            return from_text(text)
        power = "" if number.exponent is None else rf"\cdot 10^{{{number.exponent}}}"
        return f"${number.digits.replace(',', '{,}')}{power}$"

    frame = pandas.DataFrame(table.texts(lang), columns=_latex_header(table.headings(lang), lang))
    columns = "".join("r" if any(_number_in(text, lang) for text in texts) else "l" for _, texts in frame.items())
    frame, boxes = frame.map(cell), []
    for first in range(0, max(len(frame), 1), _MOST_ON_A_PAGE):
        styler = frame.iloc[first : first + _MOST_ON_A_PAGE].style.hide(axis="index")
        tabular = styler.to_latex(column_format=columns, hrules=True, sparse_columns=False).rstrip()
        boxes.append(f"{_NO_WIDER_THAN_THE_TEXT}{{\\setlength{{\\tabcolsep}}{{4pt}}%\n{tabular}}}")
    caption = rf"\caption{{{from_markup(table.title(lang))}}}\label{{{label}}}"
    if len(boxes) == 1:
        lines = [_PACKAGES, r"\begin{table}[htbp]", r"\centering", caption + r"\smallskip", *boxes, r"\end{table}"]
    else:  # a longtable cannot be shrunk, so each of its rows is a whole page's box
        lines = [_PACKAGES, r"\begin{longtable}{@{}c@{}}", "\\\\\n".join([caption, *boxes]), r"\end{longtable}"]
    return "\n".join([*lines, ""]).encode()


def _latex_header(headings: list[Heading], lang: str) -> pandas.Index:
    """The units stand in a second line."""
    names = [from_markup(heading.name) for heading in headings]
    if not any(heading.unit for heading in headings):
        return pandas.Index(names)
    units = [heading.unit or (_NO_VALUE if heading.is_symbol else "") for heading in headings]
    return pandas.MultiIndex.from_arrays([names, [from_text(unit_text(unit, lang)) for unit in units]])
