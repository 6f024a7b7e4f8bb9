"""`labreport assign`."""

from pathlib import Path

import click

import labreport
from labreport._language.catalogue import LANGS, Lang
from labreport._language.letters import printable
from labreport._language.text import say

from .common_options import PATH, output_option
from .help_language import later
from .reading_options import lab_option
from .terminal import progress_bar


@click.command(help=later("Issue a sheet to each student. MODEL is a kind, or a workbook with ranges such as 8..12."))
@click.argument("model", metavar=later("MODEL"), required=False)
@click.option(
    "--roster",
    metavar=later("FILE"),
    type=PATH,
    required=True,
    help=later("Moodle's worksheet, Canvas's gradebook, or a table of names and codes."),
)
@output_option(later("DIR"), later("The assignment's folder. Give grade the same one."), "grades")
@click.option("--rubric", metavar=later("FILE"), type=PATH, help=later("See the rubric command."))
@click.option("--seed", metavar="N", type=int, help=later("Makes the same draws every time, in any folder."))
@lab_option
@click.option("--lang", type=click.Choice(LANGS), help=later("The language of a kind's workbook, and of the feedback."))
@click.option("--force", is_flag=True, help=later("Replace sheets that were issued from another model or seed."))
def assign(
    model: str | None,
    roster: Path,
    out: Path,
    rubric: Path | None,
    seed: int | None,
    lab_file: Path | None,
    lang: Lang | None,
    force: bool,
) -> None:
    with progress_bar() as advance:
        issued = labreport.assign(
            model, roster, out, rubric=rubric, seed=seed, lab=lab_file, lang=lang, force=force, progress=advance
        )
    lines = [say("Sheets issued: {n}.", n=len(issued["students"]))(issued["lang"]), *issued["notes"]]
    written = dict.fromkeys(str(out / name.partition("/")[0]) for name in issued["files"])
    print(*map(printable, [*lines, *written]), sep="\n")
