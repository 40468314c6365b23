"""The package by itself: its messages, its arithmetic and its simulator."""

import math
import re
import shutil

import pytest
from google.protobuf import text_format
from google.protobuf.descriptor_pb2 import FileDescriptorSet

from emberfed import (
    NEVER,
    Address,
    At,
    Atomic,
    Coupled,
    Defuzzifier,
    Grid,
    Interval,
    ModelError,
    Port,
    Random,
    Setup,
    Simulator,
)
from emberfed._federate import Federate
from emberfed._schema import read_files
from emberfed.messages import Frame, Signal, Weather
from models import IN, OUT, Clock, Server, pipeline
from runs import ROOT, call, need


def simulate(model, until_s):
    return Simulator(lambda setup: model, Setup("top")).run(until_s)


def sent(model, until_s):
    return [(each.stamp.time_s, each.read(Signal).value) for each in simulate(model, until_s)]


def test_the_messages_are_what_protoc_makes_of_proto(tmp_path):
    need(shutil.which("protoc-c"), "protoc-c")
    names = [path.name for path in (ROOT / "proto").glob("*.proto")]
    call("protoc-c", "-o", tmp_path / "set", *names, cwd=ROOT / "proto")
    expected = FileDescriptorSet.FromString((tmp_path / "set").read_bytes()).file
    for file in expected:
        for kind in (*file.message_type, *file.enum_type):
            kind.ClearField("reserved_range")
            kind.ClearField("reserved_name")
        for field in (field for message in file.message_type for field in message.field):
            field.ClearField("json_name")
    assert {file.name: file for file in read_files()} == {file.name: file for file in expected}


def test_random_bits_are_splitmix64s():
    assert Random(0, "").bits() == 0xE220A8397B1DCDAF


@pytest.mark.parametrize(
    ("method", "expected"),
    [
        (Defuzzifier.EEM, 4 - math.sqrt(6)),
        (Defuzzifier.EEM_FLANKS, 4 * (math.sqrt(5) - 1) / 2),
        (Defuzzifier.CENTROID, 5 / 3),
        (Defuzzifier.MEAN_OF_CORE, 1),
    ],
)
def test_a_triangle_is_defuzzified_as_its_closed_form(method, expected):
    assert Interval(0, 1, 1, 4).defuzzify(method, 0.5) == pytest.approx(expected)


def test_a_segment_is_cut_at_each_border():
    pieces = Grid(3, 3, 10, 0, 30).pieces((5, 25), (25, 15))
    assert list(pieces) == [(0, 0, 0.25), (1, 0.25, 0.5), (4, 0.5, 0.75), (5, 0.75, 1)]


def test_a_resumed_countdown_keeps_its_time():
    assert sent(pipeline(Clock(1), Server(2.5)), 10) == [(3.5, 1), (6.5, 4), (9.5, 7)]


def test_by_default_the_internal_transition_goes_first():
    assert sent(pipeline(Clock(1), Server(1)), 4) == [(2, 1), (3, 2), (4, 3)]


def test_a_model_may_have_its_own_confluent_transition():
    class Deaf(Server):
        def delta_con(self, context, bag):
            self.delta_int(context)

    assert sent(pipeline(Clock(1), Deaf(1)), 4) == [(2, 1), (4, 3)]


def test_fuzzy_lifespans_add_up_in_the_stamp():
    (message,) = simulate(
        pipeline(Clock(Interval(8, 10, 10, 12)), Server(Interval(0, 1, 1, 4))), 15
    )
    assert message.stamp.interval_s == (8, 11, 11, 16)
    assert message.stamp.time_s == pytest.approx(14 - math.sqrt(6))
    assert message.stamp.validity == pytest.approx((1 + math.sqrt(6) / 3) / 2)


def test_an_executive_adds_and_removes_models_within_a_coupled_one():
    class Foreman(Atomic):
        executive = True
        time_s = 1

        def time_advance(self):
            return At(self.time_s)

        def delta_int(self, context):
            if self.time_s == 1:
                context.add_model("hand", "clock", {"period_s": 2})
                context.add_coupling(Address("hand", "out"), Address(None, "out", 9))
            else:
                context.remove_model("hand")
            self.time_s = 6 if self.time_s == 1 else NEVER

    top = Coupled(outputs=[OUT])
    top.add("foreman", Foreman())
    simulator = Simulator(lambda s: Clock(**s.settings) if s.kind else top, Setup("top"))
    assert [(each.stamp.time_s, each.part) for each in simulator.run(20)] == [(3, 9), (5, 9)]


class Misfit(Clock):
    def output(self, context):
        context.send("out", Weather())


class Forecaster(Server):
    inputs = (Port(IN.name, Weather),)


@pytest.mark.parametrize(
    ("model", "cause"),
    [
        (Clock(-1), "negative, unordered or not finite"),
        (Clock(math.nan), "negative, unordered or not finite"),
        (Clock(None), "not a number"),
        (Clock(At(-1)), "asked for an event at -1 s"),
        (pipeline(Clock(0), Server(0)), "zero-delay loop at 0 s.*first, second"),
        (Misfit(1), "out carries emberfed.Signal, not emberfed.Weather"),
        (pipeline(Clock(1), Forecaster(1)), "first.out -> second.in: one sends emberfed.Signal"),
        (pipeline(Clock(1), Clock(1)), "second has no input named in"),
    ],
)
def test_a_mistake_is_explained(model, cause):
    with pytest.raises(ModelError, match=cause):
        simulate(model, 5)


def test_the_protocol_pages_exchange_is_what_a_federate_does():
    page = (ROOT / "docs/protocol.md").read_text()
    exchange = page.partition("## A worked exchange")[2].split("```")[1]
    _, *words = re.split("^(->|<-)", exchange, flags=re.MULTILINE)
    hello, *frames = (text_format.Parse(text, Frame()) for text in words[1::2])
    assert hello.SerializeToString().hex(" ") in page
    federate = Federate("relay", lambda setup: Server(2), lambda: None, None)
    asked = [frame for way, frame in zip(words[2::2], frames, strict=True) if way == "<-"]
    answers = [answer for frame in asked if (answer := federate.answer(frame)) is not None]
    for answer in answers[:-1]:
        answer.done.ClearField("next_stamp")
        answer.done.ClearField("last_stamp")
    assert answers == [frame for frame in frames if frame not in asked]


def test_a_period_promises_quiet_until_the_next_step():
    class Stepped(Server):
        promised_period_s = 0.1

        def time_advance(self):
            return At(43 * 0.1)  # whose quotient by 0.1 is below 43

        def output(self, context):
            pass

    federate = Federate("stepped", lambda setup: Stepped(1), lambda: None, None)
    first = federate.answer(text_format.Parse("i { start { } end_s: 9 }", Frame()))
    assert [delay.seconds for delay in first.done.delays] == [math.inf]
    assert not first.done.HasField("quiet_until")
    grant = text_format.Parse(f"star {{ horizon {{ time_s: {43 * 0.1!r} half: 1 }} }}", Frame())
    assert federate.answer(grant).done.quiet_until.time_s == 44 * 0.1
