from contextlib import suppress

import pytest

from labreport._workflow.inputs import collect


def test_files_of_a_folder_are_named_by_their_place_below_it(tmp_path):
    (tmp_path / "class" / "late").mkdir(parents=True)
    for name in ("a.csv", "late/b.csv", "~$a.xlsx"):
        (tmp_path / "class" / name).touch()
    found = collect([tmp_path / "class" / "late" / ".."])
    assert [one.name for one in found] == ["a.csv", "late/b.csv"]
    assert [one.path for one in found] == [tmp_path.resolve() / "class" / one.name for one in found]


def test_a_file_that_is_also_reached_by_a_link_counts_once(tmp_path):
    folder = tmp_path / "class"
    folder.mkdir()
    (folder / "a.csv").touch()
    with suppress(OSError):
        (folder / "link.csv").symlink_to(folder / "a.csv")
        (folder / "dangling.csv").symlink_to(folder / "absent.csv")
        (tmp_path / "shortcut").symlink_to(folder, target_is_directory=True)
    if not (tmp_path / "shortcut").is_symlink():  # Wine makes none, and raises no error
        pytest.skip("no symbolic links here")
    assert [one.path for one in collect([folder, tmp_path / "shortcut"])] == [folder.resolve() / "a.csv"]
