"""Gives each wheel the stubs of the .proto files that it holds."""

import runpy
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class Stubs(BuildHookInterface):  # type: ignore[type-arg]
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        runpy.run_path(str(Path(__file__).with_name("write_stubs.py")), run_name="__main__")
        build_data["artifacts"].append("messages.pyi")
