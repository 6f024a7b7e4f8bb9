"""How a class is graded: as it is given, as the run's folder records it, and the one laid over the other."""

import json
from collections.abc import Iterator
from dataclasses import dataclass, field, fields, replace
from pathlib import Path
from typing import Any

from labreport._kinds import open_lab
from labreport._language.text import Text, joined, say
from labreport._marking.rubric import Rubric, parse_rubric
from labreport._model.problems import UsageError
from labreport._reading.given_files import GivenFile, read_given
from labreport._reading.map_file import parse_map
from labreport._reading.options import Options, options_from_json
from labreport._workflow.loading import StrPath, checked_lab, checked_language, settled

from .run_folder import RECORD

FORMAT_VERSION = 1
LAB, RUBRIC, MAP, GRADEBOOK, OPTIONS = "lab.toml", "rubric.toml", "map.toml", "gradebook.csv", "options.json"
_FLAGS = {"values": "set", "columns": "column", "labels": "label", "sheets": "sheet"}  # where the names differ
_OF_LOOKS = {"--no-pdf", "--engine", "--lang"}  # they change no mark


@dataclass(frozen=True)
class Settings:
    """None stands for what was not given."""

    reading: Options = field(default_factory=Options)  # with the lab file, but not yet with the map's options
    rubric: GivenFile | None = None
    map: GivenFile | None = None
    gradebook: GivenFile | None = None
    assignment: str | None = None
    engine: str | None = None
    pdf: bool | None = None

    def options(self) -> Options:
        return settled(self.reading, parse_map(self.map.data, self.map.name) if self.map else Options())

    def parsed_rubric(self) -> Rubric:
        return parse_rubric(self.rubric, self.reading.lab)

    def over(self, older: "Settings") -> "Settings":
        given: dict[str, Any] = {
            part.name: value for part in fields(self) if (value := getattr(self, part.name)) is not None
        }
        given["reading"] = self.reading.over(older.reading)
        return replace(older, **given)

    def of_assignment(self) -> "Settings":
        """What was settled when the sheets were issued, and so holds for every grading of them."""
        return Settings(Options(self.reading.kind, self.reading.lang, lab=self.reading.lab), self.rubric)

    def entries(self) -> dict[str, object]:
        """Each by the option that gives it, such as `--rubric` or `--set d`."""
        found: dict[str, object] = {"--assignment": self.assignment, "--engine": self.engine}
        found["--no-pdf"] = self.pdf is False
        for name, file in (("rubric", self.rubric), ("map", self.map), ("gradebook", self.gradebook)):
            found[f"--{name}"] = file and file.data
        for name, value in vars(self.reading).items():
            option = f"--{_FLAGS.get(name, name)}"
            found |= {f"{option} {key}": value[key] for key in value} if isinstance(value, dict) else {option: value}
        return {option: value for option, value in found.items() if value}

    def record(self) -> dict[str, bytes]:
        """The files that hold them, by their paths in the run's folder."""
        reading = {name: value for name, value in vars(self.reading).items() if name != "lab"}
        others = {"assignment": self.assignment, "engine": self.engine, "pdf": self.pdf}
        files = {OPTIONS: json.dumps({"format": FORMAT_VERSION, **reading, **others}, indent=1).encode()}
        for name, file in ((RUBRIC, self.rubric), (MAP, self.map), (GRADEBOOK, self.gradebook)):
            if file:
                files[name] = file.data
        if lab := self.reading.lab:
            files |= {LAB: lab.data, **dict(lab.pictures)}
        return {f"{RECORD}/{name}": data for name, data in files.items()}

    def changed_record(self, recorded: "Settings") -> dict[str, bytes]:
        """The page changes the record while the program works, so only what the work itself changes is written."""
        before = recorded.record()
        return {
            name: data for name, data in self.record().items() if before.get(name) != data or name.endswith(OPTIONS)
        }


def given_settings(
    reading: Options,
    *,
    rubric: StrPath | None = None,
    map_file: StrPath | None = None,
    lab_file: StrPath | None = None,
    gradebook: StrPath | None = None,
    assignment: str | None = None,
    engine: str | None = None,
    pdf: bool | None = None,
) -> Settings:
    checked_language(reading.lang)
    if lab_file:
        reading = replace(reading, lab=checked_lab(lab_file, reading.lang))
    of_rubric, of_map, of_gradebook = (
        read_given(Path(path)) if path else None for path in (rubric, map_file, gradebook)
    )
    return Settings(reading, of_rubric, of_map, of_gradebook, assignment, engine, pdf)


def has_record(folder: Path) -> bool:
    return (folder / RECORD / OPTIONS).is_file()


def recorded_settings(folder: Path) -> Settings:
    def file(name: str) -> GivenFile | None:
        return read_given(record / name) if (record / name).is_file() else None

    record = folder / RECORD
    settings = Settings(Options(), file(RUBRIC), file(MAP), file(GRADEBOOK))
    if saved := file(OPTIONS):
        settings = _with_saved_options(settings, saved)
    if (record / LAB).is_file():
        settings = replace(settings, reading=replace(settings.reading, lab=open_lab(record / LAB)))
    return settings


def _with_saved_options(settings: Settings, file: GivenFile) -> Settings:
    try:
        saved = json.loads(file.data)
        is_newer = saved["format"] > FORMAT_VERSION
        others = {name: saved[name] for name in ("assignment", "engine", "pdf")}
        settings = replace(settings, reading=options_from_json(saved), **others)
    except (ValueError, KeyError, TypeError, AttributeError) as error:
        raise UsageError(say("{path}: cannot be read ({error}).", path=file.name, error=error)) from None
    if is_newer:
        raise UsageError(joined([file.name, say("this version is not known; please upgrade.")], ": "))
    return settings


def drops_rules(recorded: Settings, used: Settings) -> bool:
    """Whether a recorded file, or an option that bears on the marks, is no longer there."""
    return bool(recorded.entries().keys() - used.entries().keys() - _OF_LOOKS)


def notes_on_settings(recorded: Settings, given: Settings, used: Settings) -> Iterator[Text]:
    """What the earlier run's record adds to the command, and what the command changes in that record."""
    before, now = recorded.entries(), used.entries()
    kept = [option for option in before if now.get(option) == before[option] and option not in given.entries()]
    replaced = [option for option in before if option in now and now[option] != before[option]]
    dropped = [option for option in before if option not in now and option != "--no-pdf"]
    for options, pattern in (
        (kept, say("Kept from the earlier run: {options}.")),
        (replaced, say("Given again, and replaced in the run's record: {options}.")),
        (dropped, say("The earlier run was graded with these options, and this one is not: {options}.")),
    ):
        if options:
            yield pattern.filled(options=", ".join(options))
