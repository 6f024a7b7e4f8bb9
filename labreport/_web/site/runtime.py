"""Pyodide, the Python that runs in the browser."""

import json
from pathlib import Path

from labreport._language.text import say
from labreport._model.problems import UsageError

VERSION = "314.0.8"  # .ci/pyodide reads it here
CDN = f"https://cdn.jsdelivr.net/pyodide/v{VERSION}/full/"
FILES = ("pyodide.mjs", "pyodide.asm.mjs", "pyodide.asm.wasm", "python_stdlib.zip", "pyodide-lock.json")
BYTES = 13_500_000  # of those together, near enough for a progress bar


def read_runtime(folder: Path) -> dict[str, bytes]:
    """From the npm package, or from the folder in which npm installed it."""
    installed = folder / "node_modules" / "pyodide"
    package = installed if installed.is_dir() else folder
    try:
        if json.loads((package / "package.json").read_bytes())["version"] == VERSION:
            return {name: (package / name).read_bytes() for name in FILES}
    except (OSError, ValueError, LookupError, TypeError):
        pass
    message = say(
        "{path} does not hold Pyodide {version}. Get it with “npm install pyodide@{version}”.",
        path=folder,
        version=VERSION,
    )
    raise UsageError(message)
