"""The agent layer in whole runs."""

import re
import subprocess
import sys

import pytest

from runs import (
    BUILD,
    EMBERFED,
    HERE,
    ROOT,
    SCOUT,
    WITH_PACKAGE,
    call,
    command,
    fire,
    python,
    results,
    run,
    start_run,
    succeeds,
    summary,
    trace,
)

ENTRY = "x = 40; y = 60; sight = 60; speed = 2;"


@pytest.fixture(scope="module")
def expected(tmp_path_factory):
    """What the C scout gives."""
    scenario = fire(tmp_path_factory.mktemp("c"), ENTRY + command(BUILD / "bin/emberfed-scout"))
    run(scenario)
    assert sum(each["port"] == "ffAction" for each in trace(scenario)) > 3
    return results(scenario)


def test_the_scout_is_the_same_in_c_and_in_python(tmp_path, expected):
    scenario = fire(tmp_path, ENTRY + command(sys.executable, SCOUT))
    run(scenario)
    assert results(scenario) == expected


def test_a_killed_agent_is_rebuilt_with_the_same_result(tmp_path, expected):
    scenario = fire(tmp_path, ENTRY + python("cast.py", "Mortal"))
    assert "was killed by signal 9" in run(scenario).stderr
    assert results(scenario) == expected


def test_an_agent_starts_afresh_when_a_killed_run_is_resumed(tmp_path, start, expected):
    scenario = fire(tmp_path, ENTRY + "external = true;")
    first, endpoint = start_run(start, scenario, "--bind", f"ipc://{tmp_path}/bus")
    program = (sys.executable, HERE / "cast.py", "Stalling", "scout", "--connect", endpoint)
    agent = start(*program, env=WITH_PACKAGE, stdin=subprocess.PIPE)
    assert agent.stdout.readline() == "stalled\n"
    first.kill()
    first.wait()
    print(file=agent.stdin, flush=True)
    assert "has gone; waiting" in agent.stderr.readline()
    call(EMBERFED, "resume", tmp_path / "out", "--bind", endpoint)
    succeeds(agent)
    assert results(scenario) == expected


def test_each_action_takes_its_time_and_reaches_the_forest(tmp_path):
    entry = f'x = 7.5; y = 7.5; start = 10; optional = true; rules = "{ROOT}/configs/crew.fcl";'
    scenario = fire(tmp_path, entry + python("cast.py", "Worker"))
    run(scenario)
    log = summary(scenario)["log"]
    assert [time_s for time_s, _, _ in log] == [10, 10, 70, 73, 78, 85]
    assert log[-1][1:] == [37.5, 37.5]
    messages = trace(scenario)
    work = [
        (each["to_part"], each["value"]["action"]) for each in messages if each["port"] == "work"
    ]
    assert work == [
        *((cell, "ACTION_LINE") for cell in (870, 871, 872)),
        *((cell, "ACTION_WET") for cell in (872, 842, 812)),
    ]
    lines = [each["value"]["line"] for each in messages if each["value"].get("line")]
    assert {line["cell"]: line["length_m"] for line in lines} == pytest.approx(
        {870: 7.5, 871: 15, 872: 7.5}
    )
    (answer,) = (each["value"] for each in messages if each["port"] == "answer")
    assert summary(scenario)["effort"] == pytest.approx(answer["values"][0])
    assert any(each["value"].get("change") == "leave" for each in messages)


def test_the_python_pages_examples_run(tmp_path):
    page = (ROOT / "docs/python.md").read_text()
    for name, code in zip(
        ("digger", "gusts"), re.findall("```python(.*?)```", page, re.DOTALL), strict=True
    ):
        (tmp_path / f"{name}.py").write_text(code)
    scenario = fire(tmp_path, "x = 100; y = 200;" + command(sys.executable, "digger.py"))
    weather = f"weather = {{ peak = 9; {command(sys.executable, 'gusts.py')} }};"
    scenario.write_text(
        re.sub("weather = .*?}; };", weather, scenario.read_text(), flags=re.DOTALL)
    )
    run(scenario)
    messages = trace(scenario)
    winds = (
        each["value"] for each in messages if (each["from"], each["to"]) == ("weather", "forest")
    )
    assert [wind["wind_speed_m_s"]["low"] for wind in winds] == [9, 2, 9]
    assert any(each["port"] == "work" for each in messages)
