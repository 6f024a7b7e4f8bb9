"""Text that is made once and can then be said in any language."""

import math
import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass

from .catalogue import LANGS, translate
from .letters import printable
from .numerals import brief

_SIGNS, _STAND_INS = "${}_", "\ufdd0\ufdd1\ufdd2\ufdd3"  # Unicode keeps these for a program's own use
_HIDDEN, _RESTORED = str.maketrans(_SIGNS, _STAND_INS), str.maketrans(_STAND_INS, _SIGNS)


class Text(ABC):
    @abstractmethod
    def __call__(self, lang: str) -> str: ...

    @property
    def hu(self) -> str:
        return self("hu")

    @property
    def en(self) -> str:
        return self("en")

    def lines(self, lang: str | None = None) -> list[str]:
        """In Hungarian and in English where the reader's language is not known."""
        return [self(lang)] if lang else [self.hu, self.en]


Wording = Text | str


@dataclass(frozen=True)
class Message(Text):
    """English, to be looked up in the catalogue. Floats among the values get the language's decimal mark."""

    english: str
    values: tuple[tuple[str, Wording | float], ...] = ()
    context: str = ""

    def __call__(self, lang: str) -> str:
        pattern = translate(lang, self.english, self.context)
        if not self.values:
            return pattern
        return pattern.format_map({name: _localised(value, lang) for name, value in self.values})

    def filled(self, **values: object) -> "Message":
        return Message(self.english, _kept(values), self.context)


def _kept(values: Mapping[str, object]) -> tuple[tuple[str, Wording | float], ...]:
    return tuple((name, value if isinstance(value, (float, Text)) else str(value)) for name, value in values.items())


@dataclass(frozen=True)
class Label(Text):
    """A name that the reader matches on sheets. It is part of the file format, so no catalogue can change it."""

    hungarian: str
    english: str

    def __call__(self, lang: str) -> str:
        return self.hungarian if lang == "hu" else self.english


@dataclass(frozen=True)
class _Joined(Text):
    parts: tuple[Wording, ...]
    separator: str

    def __call__(self, lang: str) -> str:
        return self.separator.join(pick(part, lang) for part in self.parts)


@dataclass(frozen=True)
class _Spelled(Text):
    texts: tuple[str, ...]  # in the order of LANGS

    def __call__(self, lang: str) -> str:
        return self.texts[LANGS.index(lang)]


def say(english: str, /, **values: object) -> Message:
    """The first argument is extracted into the catalogue, so it must be a literal."""
    return Message(english, _kept(values)) if values else Message(english)


def say_in(context: str, english: str, /, **values: object) -> Message:
    """For English words that are translated in more than one way."""
    return Message(english, _kept(values), context)


def joined(parts: Iterable[Wording], separator: str = ", ") -> Text:
    return _Joined(tuple(parts), separator)


def first_few(names: Sequence[str], most: int = 5) -> str:
    return ", ".join(names[:most]) + (", …" if names[most:] else "")


def in_each_language(spell: Callable[[str], str]) -> Text:
    return _Spelled(tuple(spell(lang) for lang in LANGS))


def pick(wording: Wording, lang: str) -> str:
    return wording if isinstance(wording, str) else wording(lang)


def _localised(value: Wording | float, lang: str) -> str:
    if isinstance(value, (str, Text)):
        return pick(value, lang)
    return brief(value, lang, 4) if math.isfinite(value) else str(value)


def quoted(found: object) -> Text:
    """What a user typed, short and on one line, for a message."""
    text = " ".join(printable(str(found)).split())
    return say("“{text}”", text=text if len(text) <= 60 else text[:59] + "…")


def plain(markup: str) -> str:
    """Wording without its formula markup: `$Δp_{1–2}$` becomes `Δp1–2`, `l_ív` stays."""
    return restored(re.sub(r"_\{?(?=\d)|[${}]", "", markup))


def literal(wording: Wording) -> Text:
    """A user's text as markup in which no sign has a meaning."""
    return in_each_language(lambda lang: pick(wording, lang).translate(_HIDDEN))


def restored(text: str) -> str:
    """With the signs that `literal` has hidden."""
    return text if text.isascii() else text.translate(_RESTORED)
