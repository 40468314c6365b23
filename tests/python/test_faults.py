"""A faulty plug-in is named with the cause, by a run and by `emberfed conform` alike."""

import re
import sys

import pytest

from runs import EMBERFED, HERE, call, fire, python, run, summary

FAULTS = {
    "version": "NAME: speaks protocol 2, and the coordinator speaks 1",
    "unknown_name": 'NAME: said hello as "nobody", but the scenario has no federate of that name',
    "taken_name": 'NAME: said hello as "forest", but (that name is taken|the scenario has no)',
    "no_hello": "NAME: its first frame is not hello",
    "malformed_hello": "NAME: sent something that is not a frame",
    "unknown_port": "NAME: at 7.3 s, sent on output 7, part -1, which it lacks",
    "wrong_type": "NAME.position -> .*: one sends emberfed.Weather and the other takes",
    "wrong_payload": "NAME.* (malformed|something that is not) emberfed.Position",
    "past": "NAME: sent y for 6.2.* s, which is past",
    "nan": "NAME: sent y for nan s",
    "past_next": "NAME: its next event, at -1 s, is past or not a number",
    "nan_next": "NAME: its next event, at nan s, is past or not a number",
    "loop": "a zero-delay loop at 7.3 s: .* still sending: NAME.report",
    "change": "NAME: at 7.3 s, changed the structure, but is not an executive",
    "malformed": "NAME: sent something that is not a frame",
    "two_parts": "NAME: sent something that is not a frame",
    "oversized": "NAME: sent an oversized frame; the limit is 268435456 bytes",
    "vast": "NAME .* was cut off for an oversized frame",
    "misnamed_port": "NAME has no output named position; it has positon",
}
BAD_INPUT = {"wrong_type", "misnamed_port"}


@pytest.mark.parametrize("fault", FAULTS)
def test_a_run_names_the_fault_and_does_not_wait_for_its_timeout(tmp_path, fault):
    scenario = fire(tmp_path, python("faulty.py", fault), name="bad")
    errors = run(scenario, status=2 if fault in BAD_INPUT else 1).stderr
    assert re.search(FAULTS[fault].replace("NAME", "bad"), errors), errors
    assert summary(scenario)["status"] == "failed"
    assert not any(federate["restarts"] for federate in summary(scenario)["federates"])


@pytest.mark.parametrize("fault", FAULTS)
def test_conform_names_the_fault(tmp_path, fault):
    # Only a scenario says that a program with no port named position is meant for an agent.
    place = ["--scenario", fire(tmp_path, "external = true;", name="subject")]
    program = (sys.executable, HERE / "faulty.py", fault)
    options = place if fault == "misnamed_port" else []
    done = call(EMBERFED, "conform", *options, "--", *program, status=1)
    assert re.search(FAULTS[fault].replace("NAME", "subject"), done.stderr), done.stderr


def test_the_same_plug_in_without_a_fault_runs(tmp_path):
    run(fire(tmp_path, python("faulty.py", "none")))


def fail(folder, agent, status=1):
    scenario = fire(folder, "x = 50; y = 50;" + python("cast.py", agent))
    return run(scenario, status=status).stderr, summary(scenario)["error"]


def test_an_exception_reaches_the_user_with_its_traceback(tmp_path):
    for text in fail(tmp_path, "Raising"):
        assert "scout: ZeroDivisionError: division by zero" in text
        assert re.search(r'cast.py", line \d+, in decide\n.*self.wait\(1 / len', text)


def test_a_long_traceback_keeps_both_its_ends(tmp_path):
    errors, _ = fail(tmp_path, "Wordy")
    assert "in decide" in errors
    assert errors.endswith("é the end\n")


def test_a_misused_action_is_shown_where_it_was_asked_for(tmp_path):
    errors, _ = fail(tmp_path, "Straying", status=2)
    assert "the point (-5, 0) is off the map" in errors
    assert "self.move(-5, 0, 1)" in errors


def test_an_agent_with_no_decide_is_refused(tmp_path):
    errors, _ = fail(tmp_path, "Misspelt", status=2)
    assert "Misspelt has no decide()" in errors
