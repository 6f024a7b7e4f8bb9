"""The commands in the docs are run here; .ci/run runs the README's install commands."""

import re
import shlex
import shutil
import subprocess
import sys

import pytest

from docs import field_reference

from .helpers import ROOT, SAMPLES, cli, serving

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text("utf-8"), re.S)


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "console")], ids=lambda page: page.name)
def test_the_commands_and_the_code_of_a_page_run(page, tmp_path):
    shutil.copytree(SAMPLES, tmp_path / "sample_data")
    for command in "".join(blocks(page, "console")).splitlines():
        program, *arguments = shlex.split(command)
        assert program == "labreport"
        if arguments == ["serve"]:
            with serving() as url:
                assert url
        else:
            assert cli(*arguments, cwd=tmp_path).returncode == 0, command
    for code in blocks(page, "python"):
        subprocess.run([sys.executable, "-c", code], cwd=tmp_path, check=True, capture_output=True)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https:)([^)#]+)", page.read_text("utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_field_reference_is_current():
    assert field_reference.PAGE.read_text("utf-8") == field_reference.text()
