"""However the package is installed, an agent that uses it joins a run."""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import emberfed
from runs import (
    BUILD,
    EMBERFED,
    ROOT,
    SCOUT,
    call,
    command,
    fire,
    need,
    run,
    start_run,
    succeeds,
    summary,
)

DEBIAN_PYTHON = Path("/usr/bin/python3")
PIP = (sys.executable, "-m", "pip", "--quiet", "--disable-pip-version-check")


@pytest.fixture(scope="module")
def repository(tmp_path_factory):
    """A git repository of the files that the package is made from, as they are now."""
    need(shutil.which("git"), "git")
    folder = tmp_path_factory.mktemp("repository")
    for name in ("proto", "agents/python"):
        shutil.copytree(ROOT / name, folder / name, symlinks=True)
    for name in ("pyproject.toml", ".gitignore"):
        shutil.copy(ROOT / name, folder)
    identity = ("-c", "user.name=test", "-c", "user.email=test@example.invalid")
    for words in (["init"], ["add", "."], ["commit", "--no-gpg-sign", "-m", "Test"]):
        call("git", *identity, *words, cwd=folder)
    return folder


@pytest.mark.parametrize("source", ["wheel", "git subdirectory", "git"])
def test_pip_installs_it_and_it_joins_a_run(tmp_path, start, repository, source):
    requirement = f"git+file://{repository}"
    if source == "wheel":
        call(
            sys.executable,
            "-m",
            "hatchling",
            "build",
            "-d",
            tmp_path,
            cwd=repository / "agents/python",
        )
        (requirement,) = tmp_path.glob("*.whl")
    elif source == "git subdirectory":
        requirement += "#subdirectory=agents/python"
    call(sys.executable, "-m", "venv", "--without-pip", tmp_path / "venv")
    python = tmp_path / "venv/bin/python"
    call(*PIP, "--python", python, "install", "--no-compile", requirement)
    (package,) = tmp_path.glob("venv/lib/*/site-packages/emberfed")
    assert (package / "py.typed").exists()
    assert "class Position(" in (package / "messages.pyi").read_text()

    scenario = fire(tmp_path, "external = true;")
    coordinator, endpoint = start_run(start, scenario)
    call(python, "-I", SCOUT, "scout", "--connect", endpoint)
    succeeds(coordinator)
    assert summary(scenario)["cell_crossings"] > 0


def test_debians_own_packages_serve_with_no_pip(tmp_path):
    probe = [DEBIAN_PYTHON, "-c", "import zmq, google.protobuf"]
    present = DEBIAN_PYTHON.exists() and subprocess.run(probe, capture_output=True).returncode == 0
    need(present, "python3-zmq or python3-protobuf")
    scenario = fire(tmp_path, command(DEBIAN_PYTHON, SCOUT))
    run(scenario)
    assert summary(scenario)["cell_crossings"] > 0


def test_the_package_has_the_programs_version_and_one_description():
    assert call(EMBERFED, "--version").stdout.split()[1] == emberfed.__version__
    outer, inner = (
        (ROOT / folder / "pyproject.toml").read_text() for folder in (".", "agents/python")
    )
    assert inner.partition("[tool.hatch]")[0] in outer


def test_the_tutorial_runs_from_an_install_with_no_pip(tmp_path):
    prefix = tmp_path / "prefix"
    call("cmake", "--install", BUILD, "--prefix", prefix)
    page = (ROOT / "docs/plug-ins.md").read_text()
    section = page.partition("## An agent in Python")[2].partition("\n## ")[0]
    environment = {
        "PATH": f"{prefix}/bin:{Path(sys.executable).parent}:{os.environ['PATH']}",
        "PKG_CONFIG_PATH": str(next(prefix.rglob("emberfed.pc")).parent),
    }
    script = "".join(re.findall("```sh\n(.*?)```", section, re.DOTALL))
    assert "It conforms." in call("bash", "-ec", script, cwd=tmp_path, env=environment).stdout
    assert json.loads((tmp_path / "first/summary.json").read_text())["contained_s"] > 0
