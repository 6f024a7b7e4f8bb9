"""Click's own words that a user of our commands can meet. They are listed here only to get into the catalogue."""

from gettext import ngettext

from .help_language import later


def reachable_words() -> list[str]:
    return [
        later("Usage:"),
        later("Options"),
        later("Commands"),
        later("Show this message and exit."),
        later("default: {default}"),
        later("Aborted!"),
        later("Error: {message}"),
        later("Try '{command} {option}' for help."),
        later("Missing command."),
        later("Missing argument"),
        later("No such option {name!r}."),
        later("No such command {name!r}."),
        later("Option {name!r} does not take a value."),
        later("Invalid value for {param_hint}: {message}"),
        later("Choose from:\n\t{choices}"),
        later("{value!r} is not a valid {number_type}."),
        later("{value} is not in the range {range}."),
        later("directory"),
        later("path"),
        later("{name} {filename!r} does not exist."),
        later("{name} {filename!r} is a file."),
        later("{name} {filename!r} is not readable."),
        ngettext("Got unexpected extra argument ({args})", "Got unexpected extra arguments ({args})", 1),
        ngettext("Did you mean {possibility}?", "(Did you mean one of: {possibilities}?)", 1),
        ngettext("Option {name!r} requires an argument.", "Option {name!r} requires {nargs} arguments.", 1),
        ngettext("{value!r} is not {choice}.", "{value!r} is not one of {choices}.", 1),
    ]
