"""Whole runs of Emberfed, for the Python tests."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
BUILD = Path(os.environ.get("EMBERFED_BUILD", ROOT / "build")).resolve()
EMBERFED = BUILD / "bin/emberfed"
SCOUT = ROOT / "agents/examples/python/scout.py"
WITH_PACKAGE = {**os.environ, "PYTHONPATH": str(ROOT / "agents/python")}
PATIENCE_S = 300

FIRE = """
duration = "20 min";
timeout = 600;
landscape = { columns = 30; rows = 30; cell = 15; fuel = 5; };
weather = { wind_speed = 1; wind_from = 270; wind_height = "midflame";
  moisture = { dead_1h = 6; dead_10h = 7; dead_100h = 8; herb = 60; woody = 70; }; };
ignitions = ( { x = 202; y = 232; } );
"""


def need(present, what):
    if not present:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{what} is absent")


def call(*command, status=0, **options):
    done = subprocess.run(
        list(map(str, command)), capture_output=True, text=True, timeout=PATIENCE_S, **options
    )
    assert done.returncode == status, done.stdout + done.stderr
    return done


def command(*words):
    """A scenario's setting that runs these words."""
    return f"command = {json.dumps(list(map(str, words)))};"


def python(script, *arguments):
    return command(sys.executable, HERE / script, *arguments)


def write(folder, text):
    folder.mkdir(exist_ok=True)
    (folder / "test.cfg").write_text(text)
    return folder / "test.cfg"


def fire(folder, entry, name="scout"):
    """A small fire with one agent. Its timeout is longer than a test's patience."""
    return write(folder, f'{FIRE} agents = ( {{ name = "{name}"; {entry} }} );')


def run(scenario, *options, status=0):
    return call(
        EMBERFED, "run", scenario, "--out", scenario.parent / "out", *options, status=status
    )


def summary(scenario):
    return json.loads((scenario.parent / "out/summary.json").read_text())


def trace(scenario):
    lines = call(EMBERFED, "trace", scenario.parent / "out").stdout.splitlines()
    return list(map(json.loads, lines))


def results(scenario):
    """All that a run gave which does not tell of processes."""
    files = ["arrival.tif", "state.tif", "agents.geojson", "perimeters.geojson", "timeline.csv"]
    return trace(scenario), [(scenario.parent / "out" / name).read_bytes() for name in files]


def start_run(start, scenario, *options):
    """Returns the process, and the endpoint at which it waits for external federates."""
    process = start(EMBERFED, "run", scenario, "--out", scenario.parent / "out", *options)
    return process, process.stdout.readline().split()[2]


def succeeds(process):
    _, errors = process.communicate(timeout=PATIENCE_S)
    assert process.returncode == 0, errors
