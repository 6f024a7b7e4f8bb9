"""The kinds of sheet. Every module or package here whose name has no leading underscore defines one as `KIND`."""

import importlib
import pkgutil
from functools import cache
from typing import TYPE_CHECKING, Any

from labreport._language.text import quoted, say
from labreport._model.problems import UsageError

if TYPE_CHECKING:
    from ._shared.kind import Kind


@cache
def kind_names() -> tuple[str, ...]:
    modules = (module.name for module in pkgutil.iter_modules(__path__))
    return tuple(sorted(name.replace("_", "-") for name in modules if not name.startswith("_")))


def get_kind(name: str) -> "Kind[Any]":
    if name not in kind_names():
        raise UsageError(
            say(
                "{name} is not a kind of sheet. The kinds are: {names}.",
                name=quoted(name),
                names=", ".join(kind_names()),
            )
        )
    kind: Kind[Any] = importlib.import_module(f"{__name__}.{name.replace('-', '_')}").KIND
    return kind
