"""Finding and setting a key in a text that may be faulty."""

import tomllib

import pytest

from labreport._kinds import labs_to_copy
from labreport._reading.toml_lines import line_of, top_key, with_top_key

TEXT = '''title.en = "A [ # title"
method = """
[results.v]
picture = "not a key"
"""
picture.en = 'a.png'
picture.hu = "b.png"  # ] "
[readings.q]
example = [
  [1], 2,
]
[ results."v" ]
label = { en = "v", hu = "v" }
formula = "q"
[[charts]]
x = "q"
[[charts]]
x = "v"'''


@pytest.mark.parametrize(
    ("place", "line"),
    [
        ("results.v.formula", 14),
        ("results.v.unit", 12),
        ("results.v.label.hu", 13),
        ("picture.hu", 7),
        ("picture", 6),
        ("charts[2].x", 18),
        ("charts", 15),
        ("example", 9),
        ("format", None),
    ],
)
def test_a_place_leads_to_its_line(place, line):
    assert line_of(place, TEXT) == line


def test_the_top_is_read_whatever_is_wrong_below():
    assert top_key(TEXT + '\n= = "[[', "title").content == {"title": {"en": "A [ # title"}}


@pytest.mark.parametrize("key", ["picture", "name", "method"])
@pytest.mark.parametrize(
    "text",
    [
        TEXT,
        "",
        "format = 1",
        '[picture]\nen = "a.png"\n',
        *(path.read_text("utf-8") for path in labs_to_copy().values()),
    ],
    ids=len,
)
def test_setting_a_key_changes_nothing_else(text, key):
    assert tomllib.loads(with_top_key(text, key, 'ő "1".png')) == tomllib.loads(text) | {key: 'ő "1".png'}


def test_an_open_bracket_does_not_take_the_rest_with_it():
    text = 'picture = { en = "a.png"\n[values.d]\nunit = "mm"\n'
    assert with_top_key(text, "picture", "b.png").startswith(text)
