import shlex
import subprocess
import sys

import pytest

from labreport._web.launcher import launcher_for
from tests.helpers import cli


def test_the_launcher_starts_this_python_and_replaces_only_its_own_file(tmp_path):
    for _ in range(2):
        assert cli("launcher", "-o", tmp_path).returncode == 0
    (launcher,) = tmp_path.iterdir()
    assert sys.executable in launcher.read_text("utf-8")
    launcher.write_text("my notes")
    assert (cli("launcher", "-o", tmp_path).returncode, launcher.read_text()) == (2, "my notes")


def test_a_path_with_accents_spaces_and_signs_stays_one_argument():
    _, text = launcher_for("win32", r"C:\Users\Minta Győző\100%\python.exe")
    assert text.split("\r\n")[1:4:2] == [
        "chcp 65001 >nul",
        r'"C:\Users\Minta Győző\100%%\python.exe" -P -m labreport serve',
    ]
    _, text = launcher_for("linux", "/home/a b/$x/100%/python")
    assert r'Exec="/home/a b/\\$x/100%%/python" -P -m labreport serve' in text.splitlines()


@pytest.mark.skipif(sys.platform == "win32", reason="it needs a POSIX shell")
def test_the_launcher_for_macos_runs_in_a_shell(tmp_path):
    python = tmp_path / "it's $HOME"
    python.write_text('#!/bin/sh\necho "$@"')
    python.chmod(0o755)
    printed = subprocess.check_output(["sh", "-c", launcher_for("darwin", str(python))[1]], text=True)
    assert shlex.split(printed) == ["-P", "-m", "labreport", "serve"]
