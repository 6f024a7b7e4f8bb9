"""Text in both languages, kept side by side so that neither can be forgotten."""

import math
import re
from collections.abc import Iterable
from typing import Literal, NamedTuple

from .letters import printable
from .numerals import brief

Lang = Literal["hu", "en"]
LANGS: tuple[Lang, Lang] = ("hu", "en")


class Text(NamedTuple):
    hu: str
    en: str

    def __call__(self, lang: str) -> str:
        return self.hu if lang == "hu" else self.en


Wording = Text | str


def pick(wording: Wording, lang: str) -> str:
    return wording if isinstance(wording, str) else wording(lang)


def say(hu: str, en: str, /, **values: object) -> Text:
    """Fill both patterns; floats get each language's decimal mark and nested texts its wording."""

    def fill(pattern: str, lang: Lang) -> str:
        return pattern.format_map({name: _localised(value, lang) for name, value in values.items()})

    return Text(fill(hu, "hu"), fill(en, "en"))


def joined(parts: Iterable[Wording], separator: str = ", ") -> Text:
    listed = list(parts)
    return Text(*(separator.join(pick(part, lang) for part in listed) for lang in LANGS))


def _localised(value: object, lang: Lang) -> object:
    if isinstance(value, Text):
        return value(lang)
    return brief(value, lang, 4) if isinstance(value, float) and math.isfinite(value) else value


def quoted(found: object) -> Text:
    """What a user typed, short and on one line, for a message."""
    text = " ".join(printable(str(found)).split())
    text = text if len(text) <= 60 else text[:59] + "…"
    return Text(f"„{text}”", f"“{text}”")


def plain(markup: str) -> str:
    """Wording without its formula markup: `$Δp_{1–2}$` becomes `Δp1–2`, `l_ív` stays."""
    return re.sub(r"_\{?(?=\d)|[${}]", "", markup)
