"""The Parallel DEVS algorithm. The hierarchy serves only for routing.

A microstep has two halves, and a federate may wait between them for inputs from outside:

1. The imminent models give their output, in order of name, and messages are routed into bags.
2. Inputs from outside are routed, the models make their transitions, and then the structure
   changes that executives asked for are applied.
"""

import functools
import heapq
import itertools
import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from typing import Any, Literal, NamedTuple

from google.protobuf.message import Message as Payload

from ._tree import TAG_NEVER, Node, Tag, Terminal
from .devs import WHOLE, Address, At, Atomic, Ending, Message, Model, ModelError, Setup
from .fuzzy import Interval, Stamp

MICROSTEP_LIMIT = 10_000

Factory = Callable[[Setup], Model]
_Calling = Literal["output", "delta", "delta_ext", "other"]


class CouplingChange(NamedTuple):
    adding: bool
    source: Address
    target: Address


class ModelChange(NamedTuple):
    adding: bool
    name: str
    kind: str
    settings: Mapping[str, Any]


Change = CouplingChange | ModelChange


class _Call:
    """The Context of one call into a model."""

    def __init__(self, simulator: "Simulator", node: Node, calling: _Calling, stamp: Stamp) -> None:
        self._simulator = simulator
        self._node = simulator.active = node
        self._calling = calling
        self.now_s = simulator.now[0]
        self.stamp = stamp
        self.resumed = False

    def _require(self, rule: str, *callings: _Calling) -> None:
        if self._calling not in callings:
            raise ModelError(rule)

    def send(self, port: str, payload: Payload | bytes, part: int = WHOLE) -> None:
        self._require("only the output function can send", "output")
        terminal = self._node.terminal(port, is_output=True)
        if part < WHOLE:
            raise ModelError(f"sent on {port} from part {part}, but a part cannot be negative")
        if not isinstance(payload, bytes):
            given = payload.DESCRIPTOR.full_name if isinstance(payload, Payload) else type(payload)
            if given != terminal.port.type_name:
                raise ModelError(f"{port} carries {terminal.port.type_name}, not {given}")
            payload = payload.SerializeToString(deterministic=True)
        message = Message(terminal.port, part, self._node.name, part, self.stamp, payload)
        self._simulator.route(terminal, part, message)

    def restamp(self, stamp: Stamp) -> None:
        self._require("only the output function can restamp", "output")
        if not (stamp.interval_s.is_ordered and 0 <= stamp.validity <= 1):
            raise ModelError("a stamp needs an ordered interval and a validity from 0 to 1")
        self.stamp = stamp._replace(time_s=self.now_s)

    def resume(self) -> None:
        self._require("only delta_ext can resume a countdown", "delta_ext")
        self.resumed = True

    def keep_alive(self) -> None:
        self._simulator.keep_alive()

    def leave(self) -> None:
        self._require("only a transition can leave the run", "delta", "delta_ext")
        self._simulator.leaving = True

    def _ask(self, change: Change) -> None:
        if not self._node.atomic.executive or self._calling not in ("delta", "delta_ext"):
            raise ModelError("only an executive's transition can change the structure")
        self._simulator.asked.append((self._node, change))

    def add_coupling(self, source: Address, target: Address) -> None:
        self._ask(CouplingChange(True, source, target))

    def remove_coupling(self, source: Address, target: Address) -> None:
        self._ask(CouplingChange(False, source, target))

    def add_model(self, name: str, kind: str, settings: Mapping[str, Any]) -> None:
        self._ask(ModelChange(True, name, kind, dict(settings)))

    def remove_model(self, name: str) -> None:
        self._ask(ModelChange(False, name, "", {}))


class Simulator:
    """Runs one model, in a federate or by itself. `create` also makes those that executives add."""

    def __init__(
        self,
        create: Factory,
        setup: Setup,
        microstep: int = 0,
        keep_alive: Callable[[], None] = lambda: None,
    ) -> None:
        self._create = create
        self._setup = setup
        self._heap: list[tuple[Tag, tuple[str, ...], int, Node]] = []
        self._serial = itertools.count()
        self._imminent: dict[Node, None] = {}
        self._receivers: list[Node] = []
        self._outgoing: list[Message] = []
        self._soonest: Tag = (setup.start_s, microstep)
        self.now = self._soonest
        self.keep_alive = keep_alive
        self.asked: list[tuple[Node, Change]] = []
        self.leaving = False
        self.last_stamp = Stamp.crisp(setup.start_s)
        self.report: dict[str, Any] = {}
        self.top = Node(setup.name, create(setup), None)
        self.active = self.top
        """The model that was called last, which is to blame for an exception."""
        self._admit(self.top)

    def _admit(self, top: Node) -> None:
        for node in top.atomics():
            node.last_s = self.now[0]
            self._plan(node, Stamp.crisp(node.last_s))

    def _stamp_after(self, began: Stamp, advance: object) -> Stamp:
        if isinstance(advance, At):
            if not advance.time_s >= began.time_s:
                raise ModelError(f"at {began.time_s} s, asked for an event at {advance.time_s} s")
            return Stamp.crisp(advance.time_s)
        if isinstance(advance, Interval):
            lifespan_s = advance
        elif hasattr(advance, "__float__"):
            lifespan_s = Interval.crisp(float(advance))
        else:
            raise ModelError(f"its time advance is {advance!r}, not a number, Interval or At")
        bounded = lifespan_s.is_crisp or math.isfinite(lifespan_s.high)
        if not (lifespan_s.low >= 0 and lifespan_s.is_ordered and bounded):
            raise ModelError(
                f"at {began.time_s:g} s, its time advance {advance} "
                "is negative, unordered or not finite"
            )
        setup = self._setup
        return began.after(lifespan_s, lifespan_s.defuzzify(setup.defuzzifier, setup.confidence))

    def _plan(self, node: Node, began: Stamp) -> None:
        self.active = node
        node.next_stamp = self._stamp_after(began, node.atomic.time_advance())
        time_s = node.next_stamp.time_s
        before, node.next = node.next, max((time_s, 0), self._soonest)
        if node.next not in (before, TAG_NEVER):
            heapq.heappush(self._heap, (node.next, node.path, next(self._serial), node))

    def _first(self) -> Node | None:
        """An entry that a later plan has replaced stays in the heap until it comes up."""
        while self._heap and self._heap[0][0] != self._heap[0][-1].next:
            heapq.heappop(self._heap)
        return self._heap[0][-1] if self._heap else None

    @property
    def output_given(self) -> bool:
        """The first half of the next event's microstep is done, and the second is not."""
        return bool(self._imminent)

    def next_event(self) -> tuple[Tag, Stamp]:
        first = next(iter(self._imminent), None) or self._first()
        return (first.next, first.next_stamp) if first else (TAG_NEVER, Stamp.crisp(math.inf))

    def route(self, terminal: Terminal, part: int, message: Message) -> None:
        node = terminal.owner
        if terminal.is_output and node is self.top:
            self._outgoing.append(message._replace(port=terminal.port, part=part))
        elif not terminal.is_output and isinstance(node.model, Atomic):
            if not node.bag and node not in self._imminent:
                self._receivers.append(node)
            node.bag.append(message._replace(port=terminal.port, part=part))
        else:
            for target, target_part in terminal.targets(part):
                self.route(target, target_part, message)

    def output(self) -> list[Message]:
        """The first half of the next event's microstep. Returns what left the top model."""
        self.now = self.next_event()[0]
        while (node := self._first()) and node.next == self.now:
            heapq.heappop(self._heap)
            self._imminent[node] = None
        for node in self._imminent:
            node.atomic.output(_Call(self, node, "output", node.next_stamp))
        outgoing, self._outgoing = self._outgoing, []
        return outgoing

    def _transition(self, node: Node) -> Stamp:
        bag, node.bag = node.bag, []
        imminent = node in self._imminent
        began = node.next_stamp if imminent else bag[0].stamp._replace(time_s=self.now[0])
        joined = functools.reduce(Stamp.join, (message.stamp for message in bag), began)
        elapsed_s = 0.0 if imminent else self.now[0] - node.last_s
        node.last_s = self.now[0]
        if imminent and bag and node.overrides("delta_con"):
            node.atomic.delta_con(_Call(self, node, "delta", joined), bag)
            self._plan(node, joined)
            return joined
        if imminent:
            node.atomic.delta_int(_Call(self, node, "delta", began))
            self._plan(node, began)
        if not bag or not node.overrides("delta_ext"):
            return began
        call = _Call(self, node, "delta_ext", joined)
        node.atomic.delta_ext(call, elapsed_s, bag)
        if not call.resumed:
            self._plan(node, joined)
        return joined

    def step(self, tag: Tag, inputs: Iterable[Message] = ()) -> list[Change]:
        """The second half of a microstep. Returns the changes that the top model asked for."""
        self.now = tag
        self._soonest = (tag[0], tag[1] + 1)
        for message in inputs:
            self.route(self.top.inputs[message.port.name], message.part, message)
        nodes = [*self._imminent, *self._receivers]
        if tag[1] >= MICROSTEP_LIMIT:
            self.active = self.top
            raise ModelError(
                f"a zero-delay loop at {tag[0]:g} s: after {MICROSTEP_LIMIT} microsteps, "
                f"still active: {', '.join(node.name for node in nodes)}"
            )
        if nodes:
            self.last_stamp = functools.reduce(Stamp.join, map(self._transition, nodes))
        self._imminent.clear()
        self._receivers.clear()
        asked, self.asked = sorted(self.asked, key=lambda item: item[0].path), []
        for node, change in asked:
            if node.parent and not node.parent.removed:
                self.active = node
                self._apply(node.parent, change)
        return [change for node, change in asked if node is self.top]

    def _apply(self, scope: Node, change: Change) -> None:
        if isinstance(change, CouplingChange):
            scope.couple(change.source, change.target, change.adding)
        elif change.adding:
            _, name, kind, settings = change
            setup = replace(self._setup, name=name, kind=kind, settings=settings)
            self._admit(scope.add(name, self._create(replace(setup, start_s=self.now[0]))))
        else:
            self._dismiss(scope.remove(change.name), Ending(0, self.now[0], {}))

    def run(self, until_s: float) -> list[Message]:
        """Runs every event up to and including `until_s`. Returns what left the top model."""
        outgoing = []
        while (tag := self.next_event()[0]) != TAG_NEVER and tag[0] <= until_s:
            outgoing += self.output()
            self.step(tag)
        return outgoing

    def set_coupled(self, port: str, part: int, coupled: bool) -> None:
        call = _Call(self, self.top, "other", self.last_stamp)
        self.top.atomic.coupling_changed(call, port, part, coupled)

    def _dismiss(self, top: Node, ending: Ending) -> None:
        for node in top.atomics():
            report = node.atomic.finish(_Call(self, node, "other", self.last_stamp), ending)
            self.report.update(report or {})

    def finish(self, ending: Ending) -> None:
        """Calls `finish` on every atomic model, and gathers what they return in `report`."""
        self._dismiss(self.top, ending)
