"""Leaves PlutoPrint out where pip would try to compile it.

No environment marker tells musl, an old glibc or a free-threaded Python from the systems that have a wheel.
"""

import re
from collections.abc import Iterable
from typing import Any

from hatchling.metadata.plugin.interface import MetadataHookInterface
from packaging.requirements import Requirement
from packaging.tags import Tag, sys_tags

_WHEEL_PLATFORMS = ("manylinux_2_28_x86_64", "win_amd64", "macosx_15_0_arm64")


def would_compile(requirement: Requirement, supported: Iterable[Tag]) -> bool:
    is_wanted = requirement.name == "plutoprint" and (requirement.marker is None or requirement.marker.evaluate())
    has_wheel = any(tag.platform in _WHEEL_PLATFORMS and re.fullmatch(r"cp\d+", tag.abi) for tag in supported)
    return is_wanted and not has_wheel


class Dependencies(MetadataHookInterface):
    def update(self, metadata: dict[str, Any]) -> None:
        wanted = self.config["dependencies"]
        metadata["dependencies"] = [one for one in wanted if not would_compile(Requirement(one), sys_tags())]
