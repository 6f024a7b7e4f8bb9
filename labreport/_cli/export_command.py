"""`labreport export`."""

from pathlib import Path

import click

from labreport._language.catalogue import Lang
from labreport._reading.options import Options

from .common_options import PATH
from .help_language import later
from .one_sheet import evaluated_or_exit
from .reading_options import Reading, reading_options
from .terminal import complain


@click.command(help=later("Save the charts (PNG, SVG) and tables (CSV, LaTeX) for a report of your own."))
@click.argument("sheet", metavar=later("SHEET"), type=PATH)
@click.option(
    "-o",
    "--output",
    "out",
    metavar=later("DIR"),
    type=PATH,
    required=True,
    help=later("The folder for the files. Those of an earlier export are replaced."),
)
@reading_options
@click.pass_obj
def export(spoken: Lang | None, sheet: Path, out: Path, reading: Reading) -> None:
    from labreport._workflow.export import write_export

    options = reading.options()
    result = evaluated_or_exit(sheet, options, spoken)
    print(*write_export(result, out, [sheet, *_other_inputs(reading, options)]), sep="\n")
    for warning in result._outcome.readings.merged_warnings:
        complain(f"{result.sheet.name}: {warning.line(result.sheet.lang)}")


def _other_inputs(reading: Reading, options: Options) -> list[Path]:
    paths = [path for path in (reading.map_file, reading.lab_file) if path]
    if reading.lab_file and options.lab:
        paths += [reading.lab_file.parent / name for name, _ in options.lab.pictures]
    return paths
