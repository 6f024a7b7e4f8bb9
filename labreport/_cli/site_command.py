"""`labreport site`."""

from pathlib import Path

import click

from labreport._language.catalogue import Lang
from labreport._language.text import say

from .common_options import PATH, message_language, output_option
from .help_language import later


@click.command(help=later("Write the student's page as files for any web space."))
@output_option(later("DIR"), later("A new or empty folder, or that of an earlier site."), "site")
@click.option(
    "--lab",
    "lab_files",
    metavar=later("FILE"),
    type=PATH,
    multiple=True,
    help=later("Offer this lab file too. May be repeated."),
)
@click.option(
    "--runtime",
    metavar=later("DIR"),
    type=PATH,
    help=later("Copy Pyodide from its npm package here, so that nothing is loaded from elsewhere."),
)
@message_language
@click.pass_obj
def site(lang: Lang | None, out: Path, lab_files: tuple[Path, ...], runtime: Path | None) -> None:
    from labreport._web.site.folder import write_site
    from labreport._web.site.release import site_files
    from labreport._web.site.runtime import read_runtime
    from labreport._workflow.loading import checked_lab

    labs = [*dict.fromkeys(checked_lab(path, lang) for path in lab_files)]
    write_site(out, site_files(labs, read_runtime(runtime) if runtime else None))
    print(out)
    print(
        *say("Upload all that is in this folder to a web space, and give the students its address.").lines(lang),
        sep="\n",
    )
