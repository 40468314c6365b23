"""`emberfed conform` passes what is right, and finds what a single run would not."""

import re
import sys

import pytest

from runs import BUILD, EMBERFED, HERE, ROOT, SCOUT, call

CONFIGS = {
    "burner": ["automaton", "generator", "observer"],
    "zones": ["zone-ground", "zone-weather", "zone-propagation", "zone-display"],
}
IN_ANY_FIRE = ["weather", "forest", "recorder", "coupling", "fis", "crew", "tanker", "helicopter"]


def conform(*arguments, status=0):
    return call(EMBERFED, "conform", *arguments, status=status)


@pytest.mark.parametrize("kind", IN_ANY_FIRE)
def test_a_fires_own_programs_conform_with_no_options(kind):
    conform("--", BUILD / f"bin/emberfed-{kind}")


@pytest.mark.parametrize(
    ("config", "kind"), [(config, kind) for config, kinds in CONFIGS.items() for kind in kinds]
)
def test_other_built_in_programs_conform_in_their_scenarios(config, kind):
    conform("--scenario", ROOT / f"configs/{config}.cfg", "--", BUILD / f"bin/emberfed-{kind}")


@pytest.mark.parametrize("program", [[sys.executable, SCOUT], [BUILD / "bin/emberfed-scout"]])
def test_the_examples_conform(program):
    assert conform("--", *program).stdout.endswith("It conforms.\n")


def test_a_model_of_unknown_ports_is_fed_and_made_to_leave_inputs():
    options = ("--kind", "pipeline", "--settings", '{"seconds": 1}')
    said = conform(*options, "--", sys.executable, HERE / "models.py").stdout
    assert re.search(r"left untaken \(windows \d+, x taken [1-9]\d*, x sent again [1-9]", said)


@pytest.mark.parametrize(
    ("fault", "cause"),
    [
        ("random", "from 7.3 s on, it did not send what it had sent before; a model must be"),
        ("deaf_to_echoes", "past that port's echo"),
        ("bad_exit", "after its bye it exited with status 3"),
        ("stays", "still runs 2 s after its bye"),
        ("silent", "sent nothing for the timeout of 2 s"),
    ],
)
def test_a_subtle_fault_is_found(fault, cause):
    timeout = ["--timeout", 2] if " 2 s" in cause else []
    done = conform(*timeout, "--", sys.executable, HERE / "faulty.py", fault, status=1)
    assert "FAILED" in done.stdout
    assert cause in done.stderr


def test_a_program_that_is_no_federate_fails():
    assert "exited with status 0 before it said hello" in conform("--", "true", status=1).stderr


@pytest.mark.parametrize(
    "arguments", [[], ["--settings", "[", "--", "true"], ["--as", "nobody", "--", "true"]]
)
def test_bad_usage_has_status_2(arguments):
    conform(*arguments, status=2)
