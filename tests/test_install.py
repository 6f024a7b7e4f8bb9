import pytest
from packaging.requirements import Requirement
from packaging.tags import Tag

from hatch_build import would_compile

ALPINE = [Tag("cp312", "cp312", "musllinux_1_2_x86_64"), Tag("py3", "none", "any")]


@pytest.mark.parametrize(
    ("abi", "platform", "compiles"),
    [
        ("cp312", "manylinux_2_28_x86_64", False),
        ("cp312", "win_amd64", False),
        ("cp312", "macosx_15_0_arm64", False),
        ("cp312", "musllinux_1_2_x86_64", True),
        ("cp312", "manylinux_2_17_x86_64", True),
        ("cp312", "win32", True),
        ("cp314t", "win_amd64", True),
    ],
)
def test_plutoprint_is_left_out_where_it_has_no_wheel(abi, platform, compiles):
    supported = [Tag(abi[:5], abi, platform), Tag("py3", "none", platform)]
    assert would_compile(Requirement("plutoprint>=0.23"), supported) is compiles


def test_other_packages_and_other_systems_requirements_stay():
    assert not would_compile(Requirement("weasyprint"), ALPINE)
    assert not would_compile(Requirement("plutoprint; sys_platform == 'another'"), ALPINE)
