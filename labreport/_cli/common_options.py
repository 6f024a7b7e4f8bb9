"""The options that several commands share, and writing the file that they ask for."""

from collections.abc import Callable
from pathlib import Path

import click

from labreport._language.catalogue import DEFAULT_LANG, LANGS
from labreport._language.text import say
from labreport._model.problems import UsageError
from labreport._system.files import same_file, write_atomically

from .help_language import later
from .reading_options import Command

PATH = click.Path(path_type=Path)
force_option = click.option("--force", is_flag=True, help=later("Overwrite an existing file."))
own_language = click.option(
    "--lang", type=click.Choice(LANGS), default=DEFAULT_LANG, show_default=True, help=later("The language of the file.")
)
message_language = click.option(
    "--lang", type=click.Choice(LANGS), expose_value=False, help=later("The language of the messages.")
)


def output_option(metavar: str, explanation: str, default: str | None = None) -> Callable[[Command], Command]:
    return click.option(
        "-o", "--output", "out", metavar=metavar, type=PATH, default=default, show_default=True, help=explanation
    )


def write_new(path: Path, data: bytes, force: bool, source: Path | None = None) -> None:
    if source and same_file(path, source):
        raise UsageError(say("The output would overwrite the input: {path}", path=path))
    if path.exists() and not force:
        raise UsageError(
            say("{path} exists already. Choose another name (-o), or overwrite it with --force.", path=path)
        )
    write_atomically(path, data)
    print(path)
