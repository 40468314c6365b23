"""Python DEVS models as federates."""

import sys

from runs import (
    EMBERFED,
    HERE,
    WITH_PACKAGE,
    call,
    python,
    run,
    start_run,
    succeeds,
    summary,
    trace,
    write,
)


def federation(folder, federates, couplings=(), more=""):
    entries = (
        f'{{ name = "{name}"; {rest} {"" if "external" in rest else python("models.py")} }}'
        for name, rest in federates.items()
    )
    links = (f'{{ from = "{source}.out"; to = "{target}.in"; }}' for source, target in couplings)
    lists = f"federates = ({', '.join(entries)}); couplings = ({', '.join(links)});"
    return write(folder, f"duration = 10; {more} {lists}")


def test_a_ring_with_fuzzy_lifespans_is_the_same_in_windows_and_in_lockstep(tmp_path):
    models = {
        "clock": 'kind = "clock"; settings = { seconds = 2; };',
        "line": 'kind = "pipeline"; settings = { seconds = [0.25, 0.5, 0.75]; };',
        "back": 'kind = "server";',
    }
    ring = [("clock", "line"), ("line", "back"), ("back", "line")]
    wide, narrow = (federation(tmp_path / name, models, ring) for name in ("wide", "narrow"))
    run(wide)
    run(narrow, "--lockstep")
    assert trace(wide) == trace(narrow)
    first, second, *_ = (each for each in trace(wide) if each["from"] == "line")
    assert (first["time"], first["microstep"], first["interval"]) == (
        2.5,
        1,
        [2.25, 2.5, 2.5, 2.75],
    )
    assert (second["time"], second["interval"]) == (4, [3.5, 4, 4, 4.5])


def test_an_executive_couples_others_and_a_watcher_is_told(tmp_path):
    models = {
        "boss": 'kind = "boss"; executive = true;',
        "clock": 'kind = "watcher";',
        "server": 'kind = "server";',
    }
    scenario = federation(tmp_path, models)
    run(scenario)
    assert [each["time"] for each in trace(scenario) if each["to"] == "server"] == [3, 4]
    assert summary(scenario)["told"] == [[3, "out", True], [5, "out", False]]


def test_a_slow_model_that_keeps_alive_outlasts_the_timeout(tmp_path, start):
    scenario = federation(
        tmp_path, {"slow": 'kind = "slow"; external = true;'}, more="timeout = 2;"
    )
    endpoint = f"ipc://{tmp_path}/bus"
    node = start(
        sys.executable,
        HERE / "models.py",
        "slow",
        "--connect",
        endpoint,
        "--announce",
        env=WITH_PACKAGE,
    )
    assert node.stdout.readline() == "ready\n"
    run(scenario, "--bind", endpoint)
    succeeds(node)


def test_bad_settings_give_status_2_and_no_traceback(tmp_path):
    errors = run(federation(tmp_path, {"odd": 'kind = "nothing";'}), status=2).stderr
    assert errors == "emberfed: odd: there is no kind nothing\n"


def test_only_a_federate_with_the_right_keys_and_name_gets_in(tmp_path, start):
    for name in ("keys", "others"):
        call(EMBERFED, "keygen", tmp_path / name)
    (tmp_path / "others/coordinator.pub").write_text(
        (tmp_path / "keys/coordinator.pub").read_text()
    )
    scenario = federation(tmp_path, {"clock": 'kind = "clock"; external = true;'})
    coordinator, endpoint = start_run(
        start, scenario, "--bind", "tcp://127.0.0.1:*", "--keys", tmp_path / "keys"
    )

    def join(name, keys, status):
        environment = {**WITH_PACKAGE, "EMBERFED_KEYS": str(tmp_path / keys) if keys else ""}
        program = (sys.executable, HERE / "models.py", name, "--connect", endpoint)
        return call(*program, env=environment, status=status).stderr

    assert "it wants keys" in join("clock", None, 1)
    assert "refused its key" in join("clock", "others", 1)
    assert "cannot read the key" in join("clock", "absent", 2)
    assert "no federate of that name; it has clock" in join("clok", "keys", 2)
    join("clock", "keys", 0)
    succeeds(coordinator)
