"""Compiling the modules takes most of a start. Only the browser's own Python can do it, so it does, once a release."""

import io
import marshal
import sys
import zipfile
from collections.abc import Generator
from importlib.util import MAGIC_NUMBER
from pathlib import Path

_HEADER = (
    MAGIC_NUMBER + (1).to_bytes(4, "little") + bytes(8)
)  # of a .pyc that is never compared with a source (PEP 552)


def compiled(archive: bytes, place: Path) -> Generator[None, None, bytes]:
    """The archive with bytecode in place of each module that was imported from `place`. It pauses after each."""
    imported = {getattr(module, "__file__", None) for module in [*sys.modules.values()]}
    with zipfile.ZipFile(io.BytesIO(archive)) as source, zipfile.ZipFile(data := io.BytesIO(), "w") as target:
        for name in source.namelist():
            path, content = str(place / name), source.read(name)
            if path in imported and name.endswith(".py"):
                target.writestr(f"{name}c", _HEADER + marshal.dumps(compile(content, path, "exec", dont_inherit=True)))
                yield
            else:
                target.writestr(name, content)
    return data.getvalue()
