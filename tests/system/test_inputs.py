import labreport
from labreport._workflow.inputs import collect
from tests.helpers import link, write


def test_files_of_a_folder_are_named_by_their_place_below_it(tmp_path):
    write(tmp_path / "class", dict.fromkeys(("a.csv", "late/b.csv", "~$a.xlsx"), b""))
    found = collect([tmp_path / "class" / "late" / ".."])
    assert [one.name for one in found] == ["a.csv", "late/b.csv"]
    assert [one.path for one in found] == [tmp_path.resolve() / "class" / one.name for one in found]


def test_a_file_that_is_also_reached_by_a_link_counts_once_under_its_own_name(tmp_path):
    folder = write(tmp_path / "class", {"late/b.csv": b""})
    link(folder / "a.csv", folder / "late" / "b.csv")
    link(folder / "again", folder / "late")
    link(tmp_path / "shortcut", folder)
    assert [one.name for one in collect([folder])] == ["late/b.csv"]
    assert len(collect([folder, tmp_path / "shortcut"])) == 1


def test_a_link_that_is_not_followed_is_reported(tmp_path):
    write(tmp_path, {"class/a.csv": b"", "tuesday/b.csv": b""})
    link(tmp_path / "class" / "dangling.csv", tmp_path / "absent.csv")
    link(tmp_path / "class" / "linked", tmp_path / "tuesday")
    grades = labreport.grade([tmp_path / "class"], tmp_path / "out", pdf=False, lang="en")
    problems = {one["file"]: one["problems"][0] for one in grades["submissions"]}
    assert "no such file" in problems["dangling.csv"]
    assert str(tmp_path.resolve() / "tuesday") in problems["linked"]
    assert not any(one.error for one in collect([tmp_path / "class", tmp_path / "tuesday"]))
