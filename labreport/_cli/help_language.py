"""The language of the help and of usage errors."""

import gettext
import locale
import os
import re
import sys
from collections.abc import Sequence
from itertools import pairwise

import click

from labreport._language.catalogue import DOMAIN, LOCALE, Lang, known_language, translate


def later(english: str) -> str:
    """Marks a help text for the catalogue. `translate_commands` translates it once the language is known."""
    return english


def asked_language(arguments: Sequence[str]) -> Lang | None:
    """Read before click does, as its own errors must be in that language too."""
    words = [word for argument in arguments for word in argument.split("=", 1)]
    named = [value for option, value in pairwise(words) if option == "--lang"]
    return known_language(named[-1]) if named else None


def system_language() -> Lang | None:
    """English for a language that we lack, and None where the system names none."""
    name = next(filter(None, map(os.environ.get, ("LANGUAGE", "LC_ALL", "LC_MESSAGES", "LANG"))), "")
    if not name and sys.platform == "win32":
        import ctypes

        name = locale.windows_locale.get(ctypes.windll.kernel32.GetUserDefaultUILanguage(), "")
    code = re.split("[_.:@-]", name)[0].lower()
    return None if code in ("", "c", "posix") else known_language(code) or "en"


def translate_commands(group: click.Group, lang: Lang) -> None:
    os.environ["LANGUAGE"] = lang  # click asks gettext, which asks the environment
    gettext.bindtextdomain(DOMAIN, LOCALE)
    commands: list[click.Command] = [group]
    for command in commands:
        if isinstance(command, click.Group):
            command.subcommand_metavar = translate(lang, later("COMMAND [ARGS]..."))
            commands += command.commands.values()
        command.help = command.help and translate(lang, command.help)
        command.options_metavar = translate(lang, later("[OPTIONS]"))
        for parameter in command.params:
            parameter.metavar = parameter.metavar and translate(lang, parameter.metavar)
            if isinstance(parameter, click.Option):
                parameter.help = parameter.help and translate(lang, parameter.help)
            if isinstance(parameter.type, click.IntRange):
                parameter.type.name = translate(lang, later("whole number"))
            elif isinstance(parameter.type, click.Path):
                parameter.type.name = translate(lang, parameter.type.name)
