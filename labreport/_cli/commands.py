"""The command line. Each command imports what it needs, so that the others start quickly."""

import json
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

import labreport
from labreport._language.catalogue import LANGS, Lang
from labreport._language.letters import printable
from labreport._language.text import say
from labreport._model.problems import UsageError
from labreport._reading.options import Options
from labreport._system.failures import debugging
from labreport._system.files import safe_name, same_file, write_atomically

from .assign_command import assign
from .common_options import PATH, force_option, message_language, output_option, own_language, write_new
from .export_command import export
from .help_language import later
from .lab_commands import lab_commands
from .one_sheet import evaluated_or_exit
from .reading_options import KindName, Reading, lab_option, reading_options
from .site_command import site
from .terminal import complain, print_rendered, print_result, progress_bar

if TYPE_CHECKING:
    from labreport._workflow.batch import Rendered
    from labreport._workflow.rendering import Format

_FORMATS: "dict[str, Format]" = {"pdf": "pdf", "html": "html", "xlsx": "xlsx"}
_engine = click.option(
    "--engine",
    type=click.Choice(["weasyprint", "plutoprint"]),
    help=later("What makes the PDF. Also: LABREPORT_ENGINE."),
)


class _Commands(click.Group):
    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except KeyboardInterrupt:
            complain(*say("Interrupted. To finish, give the command again.").lines(ctx.obj))
            sys.exit(1)


@click.group(
    cls=_Commands,
    context_settings={"help_option_names": ["-h", "--help"]},
    help=later("From a sheet of lab readings to a finished protocol. In a browser: labreport serve"),
)
@click.version_option(labreport.__version__, prog_name="labreport", help=later("Show the version and exit."))
@click.option("--lang", type=click.Choice(LANGS), help=later("The language of this help, and of what is written."))
@click.option("--debug", is_flag=True, help=later("Print the tracebacks of the program's own failures."))
@click.pass_context
def commands(context: click.Context, lang: Lang | None, debug: bool) -> None:
    if debug:
        debugging.set()
    if lang:
        context.default_map = {name: {"lang": lang} for name in commands.commands} | {"lab": {"new": {"lang": lang}}}


@commands.command(help=later("Write a blank workbook to take to the lab."))
@click.argument("kind", type=KindName(), required=False)
@lab_option
@output_option(later("FILE"), later("By default, KIND.xlsx."))
@own_language
@click.option("--example", is_flag=True, help=later("Fill it with simulated readings."))
@force_option
@click.pass_obj
def new(
    spoken: Lang | None,
    kind: str | None,
    lab_file: Path | None,
    out: Path | None,
    lang: Lang,
    example: bool,
    force: bool,
) -> None:
    from labreport._workflow.blanks import chosen_kind, workbook_of

    chosen = chosen_kind(kind, spoken, lab_file)
    write_new(out or Path(f"{safe_name(chosen.name)}.xlsx"), workbook_of(chosen, lang, example), force, lab_file)


@commands.command(help=later("Print the results of a sheet, or of a PDF made by render."))
@click.argument("sheet", metavar=later("SHEET"), type=PATH)
@click.option("--json", "as_json", is_flag=True, help=later("One JSON object, unrounded, in SI units."))
@reading_options
@click.pass_obj
def compute(spoken: Lang | None, sheet: Path, as_json: bool, reading: Reading) -> None:
    result = evaluated_or_exit(sheet, reading.options(), spoken)
    if as_json:
        print(json.dumps(result.data(), indent=1, allow_nan=False))
    else:
        print_result(result)


@commands.command(help=later("Show what was read, ignored or is missing."))
@click.argument("sheet", metavar=later("SHEET"), type=PATH)
@click.option("--json", "as_json", is_flag=True, help=later("As one JSON object."))
@click.option("--save-map", metavar=later("FILE"), type=PATH, help=later("Save the options below, for --map."))
@click.option("--proposed", is_flag=True, help=later("With --save-map: save the proposed options too."))
@force_option
@reading_options
def inspect(sheet: Path, as_json: bool, save_map: Path | None, proposed: bool, force: bool, reading: Reading) -> None:
    from labreport._reading.map_file import map_text
    from labreport._workflow.inspection import inspect_sheet

    from .inspection_text import inspection_lines
    from .proposal_text import proposal_lines

    if proposed and not save_map:
        raise UsageError(say("--proposed goes with --save-map FILE."))
    data, lang, options, _, proposal = inspect_sheet(sheet, reading.options())
    if proposed and proposal:
        options = proposal.options
    elif proposed and data["missing"]:
        complain(*say("No reading of this sheet is plausible, so only the options given are saved.").lines(lang))
    if save_map:
        if same_file(save_map, sheet):
            raise UsageError(say("The output would overwrite the input: {path}", path=save_map))
        if save_map.exists() and not force:
            raise UsageError(
                say("{path} exists already. Choose another name, or overwrite it with --force.", path=save_map)
            )
        write_atomically(save_map, map_text(options, lang).encode())
    lines = list(inspection_lines(data, lang))
    if proposal:
        lab = ["--lab", str(reading.lab_file)] if reading.lab_file else []
        lines += ["", *proposal_lines(proposal, ["compute", str(sheet), *lab, *data["proposal"]], lang)]
    print(json.dumps(data, indent=1) if as_json else printable("\n".join(lines)))


@commands.command(help=later("Make a protocol from each sheet in files, folders or zips."))
@click.argument("paths", metavar=later("PATH..."), nargs=-1, required=True, type=PATH)
@output_option(later("OUT"), later("A file for one sheet, else a folder. By default, beside the sheet."))
@click.option(
    "--format", "format_name", type=click.Choice(list(_FORMATS)), help=later("By default, that of OUT, else pdf.")
)
@click.option("--row", metavar="N", type=click.IntRange(min=1), help=later("The row to work in full."))
@click.option(
    "--templates",
    metavar=later("DIR"),
    type=click.Path(exists=True, file_okay=False, path_type=Path),
    help=later("Templates that replace ours."),
)
@_engine
@reading_options
@click.pass_obj
def render(
    spoken: Lang | None,
    paths: tuple[Path, ...],
    out: Path | None,
    format_name: str | None,
    row: int | None,
    templates: Path | None,
    engine: str | None,
    reading: Reading,
) -> None:
    from labreport._workflow.batch import Settings, render_all
    from labreport._workflow.destinations import Destinations

    chosen = _FORMATS.get(format_name or (out.suffix[1:].lower() if out else ""), "pdf")
    options = reading.options()
    if row:
        options.values["row"] = str(row)
    destinations = Destinations(list(paths), out, chosen)
    outcomes = render_all(destinations, Settings(chosen, options, templates, engine))
    if len(paths) == len(destinations.inputs) == 1 and paths[0].is_file():
        outcomes = (_with_proposal(outcome, paths[0], options, spoken) for outcome in outcomes)
    all_done = print_rendered(outcomes, len(destinations.inputs))
    sys.exit(0 if all_done else 1)


def _with_proposal(outcome: "Rendered", sheet: Path, options: Options, spoken: Lang | None) -> "Rendered":
    if not outcome.refusal:
        return outcome
    from .proposal_text import refusal_with_proposal

    return outcome._replace(refusal=refusal_with_proposal(sheet, options, spoken) or outcome.refusal)


@commands.command(help=later("Mark the answers that students worked out themselves."))
@click.argument("paths", metavar=later("PATH..."), nargs=-1, type=PATH)
@output_option(later("DIR"), later("The folder for grades and feedback."), "grades")
@click.option("--pdf/--no-pdf", default=None, help=later("Feedback as PDF too, or as HTML only, which is much faster."))
@click.option("--rubric", metavar=later("FILE"), type=PATH, help=later("See the rubric command."))
@click.option(
    "--gradebook",
    metavar=later("FILE"),
    type=PATH,
    help=later("A Moodle grading worksheet or Canvas gradebook to fill a copy of."),
)
@click.option("--assignment", metavar=later("NAME"), help=later("The gradebook's column to fill."))
@click.option("--update", is_flag=True, help=later("Add these files to the run in that folder, and keep its options."))
@_engine
@reading_options
@click.pass_obj
def grade(
    spoken: Lang | None, /, paths: tuple[Path, ...], out: Path, update: bool, reading: Reading, **others: Any
) -> None:
    from labreport._classroom.run import grade_class
    from labreport._classroom.run_folder import RunFolder
    from labreport._classroom.settings import given_settings
    from labreport._classroom.summary import summary_lines

    def say_why_it_waits() -> None:
        complain(*say("Another run is using this folder. This one starts when that has finished.").lines(spoken))

    given = given_settings(reading.given, map_file=reading.map_file, lab_file=reading.lab_file, **others)
    with progress_bar() as advance:
        grades = grade_class(paths, RunFolder(out, on_wait=say_why_it_waits), given, update, advance)
    print("\n".join(summary_lines(grades, out)))


@commands.command(help=later("Write out the default rubric, with comments, to edit."))
@output_option(later("FILE"), later("Where to write it."), "rubric.toml")
@own_language
@force_option
@lab_option
@click.pass_obj
def rubric(spoken: Lang | None, out: Path, lang: Lang, force: bool, lab_file: Path | None) -> None:
    from labreport._marking.rubric_file import default_rubric_text
    from labreport._workflow.loading import checked_lab

    lab = checked_lab(lab_file, spoken) if lab_file else None
    write_new(out, default_rubric_text(lang, lab).encode(), force, lab_file)


for command in (assign, export, lab_commands, site):
    commands.add_command(command)


@commands.command(help=later("Do the same jobs in a local web page."))
@click.option(
    "--port", metavar="N", type=click.IntRange(0, 65535), help=later("By default 8765; another if it is busy.")
)
@click.option(
    "--host",
    metavar=later("ADDRESS"),
    help=later("Offer the student's page to others at this address; 0.0.0.0 for all."),
)
@lab_option
@click.option("--no-browser", is_flag=True, help=later("Do not open the page."))
@message_language
@click.pass_obj
def serve(lang: Lang | None, port: int | None, host: str | None, lab_file: Path | None, no_browser: bool) -> None:
    from labreport._web.server import serve as run_server
    from labreport._workflow.loading import checked_lab

    run_server(
        port, not no_browser, lang, host and host.strip("[] "), checked_lab(lab_file, lang) if lab_file else None
    )


@commands.command(help=later("Put a launcher for the web page on the desktop."))
@output_option(later("DIR"), later("By default, the desktop."))
@force_option
@message_language
def launcher(out: Path | None, force: bool) -> None:
    from labreport._web.launcher import install_launcher

    print(install_launcher(out, force))
