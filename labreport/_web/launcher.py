"""A file on the desktop that starts the web page with a double click."""

import contextlib
import shlex
import subprocess
import sys
from pathlib import Path

from labreport._language.text import say
from labreport._model.problems import UsageError
from labreport._system.files import write_atomically

_ARGUMENTS = "-P -m labreport serve"  # -P keeps the desktop's own files out of the import path
_WINDOWS_DESKTOP = 0x10  # CSIDL_DESKTOPDIRECTORY


def install_launcher(folder: Path | None, force: bool) -> Path:
    """A launcher of ours is replaced, as the program may have moved; any other file only by force."""
    name, text = launcher_for(sys.platform, sys.executable)
    path = (folder or _desktop()) / name
    if path.exists() and not force and _ARGUMENTS.encode() not in path.read_bytes():
        raise UsageError(
            say("{path} exists already. Choose another folder (-o), or overwrite it with --force.", path=path)
        )
    write_atomically(path, text.encode())
    path.chmod(0o755)
    if path.suffix == ".desktop":
        _output_of("gio", "set", str(path), "metadata::trusted", "true")  # or GNOME asks before the first start
    return path


def launcher_for(platform: str, python: str) -> tuple[str, str]:
    """The file's name and text. Each opens a window, and closing that stops the server."""
    if platform == "win32":
        # The code page is switched before the line that holds the path, which may have accents.
        lines = ["@echo off", "chcp 65001 >nul", "title labreport", f'"{python.replace("%", "%%")}" {_ARGUMENTS}']
        return "labreport.cmd", "\r\n".join([*lines, "if errorlevel 1 pause", ""])
    if platform == "darwin":
        return "labreport.command", f"#!/bin/sh\nexec {shlex.quote(python)} {_ARGUMENTS}\n"
    lines = ["[Desktop Entry]", "Type=Application", "Name=labreport", f"Exec={_desktop_quoted(python)} {_ARGUMENTS}"]
    return "labreport.desktop", "\n".join([*lines, "Terminal=true", "Icon=x-office-spreadsheet", ""])


def _desktop_quoted(argument: str) -> str:
    """Escaped as an argument, then as a string, as the Desktop Entry Specification asks."""
    escaped = "".join(f"\\{character}" if character in '"`$\\' else character for character in argument)
    return '"' + escaped.replace("\\", "\\\\").replace("%", "%%") + '"'


def _desktop() -> Path:
    """The system is asked, as OneDrive moves the desktop and Linux translates its name."""
    if sys.platform == "win32":
        import ctypes

        buffer = ctypes.create_unicode_buffer(260)
        ctypes.windll.shell32.SHGetFolderPathW(None, _WINDOWS_DESKTOP, None, 0, buffer)
        found = buffer.value
    else:
        found = _output_of("xdg-user-dir", "DESKTOP")
    return Path(found) if found else Path.home() / "Desktop"


def _output_of(*command: str) -> str:
    """Empty where the system lacks the command."""
    with contextlib.suppress(OSError, subprocess.SubprocessError):
        return subprocess.run(command, capture_output=True, text=True, timeout=10, check=True).stdout.strip()
    return ""
