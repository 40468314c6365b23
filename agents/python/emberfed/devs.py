"""Parallel DEVS models: what a model's author needs.

Time is (seconds, microstep). In each microstep the imminent models give their output, the messages
are delivered in bags, and every imminent or receiving model makes one transition.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from types import MappingProxyType
from typing import Any, NamedTuple, Protocol, TypeVar

from google.protobuf.message import DecodeError
from google.protobuf.message import Message as Payload

from .fuzzy import Defuzzifier, Interval, Stamp

WHOLE = -1
"""In place of a part, such as one cell or one crew: the whole model."""

NEVER = math.inf

_PayloadT = TypeVar("_PayloadT", bound=Payload)


class ModelError(Exception):
    """A model broke a rule of the simulator."""


class BadInput(Exception):
    """Raise it for a fault in the user's settings: no traceback is shown, and the status is 2."""


@dataclass(frozen=True)
class Port:
    name: str
    payload: type[Payload] | str
    """A protobuf class or, for payloads that are sent as bytes, the name of their type."""
    bulk: bool = False
    """For an output: the journal keeps only checksums of its payloads."""

    @property
    def type_name(self) -> str:
        payload = self.payload
        return payload if isinstance(payload, str) else str(payload.DESCRIPTOR.full_name)


class Address(NamedTuple):
    """One end of a coupling. Within a coupled model, a `model` of None is that model itself."""

    model: str | None
    port: str
    part: int = WHOLE


class Message(NamedTuple):
    port: Port
    part: int
    source: str
    """The federate that sent it or, within a federate, the atomic model."""
    source_part: int
    stamp: Stamp
    payload: bytes

    def read(self, payload: type[_PayloadT]) -> _PayloadT:
        """Unpacks the payload, which must be of the port's type."""
        wanted = payload.DESCRIPTOR.full_name
        if wanted != self.port.type_name:
            raise ModelError(f"{self.port.name} carries {self.port.type_name}, not {wanted}")
        try:
            return payload.FromString(self.payload)
        except DecodeError:
            cause = f"{self.source} sent to {self.port.name} something that is not {wanted}"
            raise ModelError(cause) from None


class At(NamedTuple):
    """A time advance to exactly this time, with a crisp stamp."""

    time_s: float


Advance = float | Interval | At


@dataclass(frozen=True)
class Setup:
    """What a model is made from."""

    name: str
    kind: str = ""
    settings: Mapping[str, Any] = field(default_factory=dict)
    seed: int = 0
    start_s: float = 0.0
    end_s: float = NEVER
    defuzzifier: Defuzzifier = Defuzzifier.EEM
    confidence: float = 0.5
    out_folder: Path = Path()
    """Where results go on this host; it may not exist yet."""


class Ending(NamedTuple):
    status: int
    """The run's exit status so far."""
    simulated_s: float
    summary: Mapping[str, Any]


class Context(Protocol):
    """A model's view of the simulator, valid during the call that it is passed to."""

    @property
    def now_s(self) -> float: ...

    @property
    def stamp(self) -> Stamp:
        """Of the event in hand: the model's own, a message's, or the hull of several."""

    def send(self, port: str, payload: Payload | bytes, part: int = WHOLE) -> None:
        """In `output`. A message that no coupling carries is dropped."""

    def restamp(self, stamp: Stamp) -> None:
        """In `output`: the messages sent after this carry `stamp`, at the present crisp time."""

    def resume(self) -> None:
        """In `delta_ext`: the next event keeps its time and stamp."""

    def keep_alive(self) -> None:
        """Call this every second or so in long work, so as not to be taken for stuck."""

    def leave(self) -> None:
        """In a transition: the federate leaves after this microstep, if the scenario lets it."""

    def add_coupling(self, source: Address, target: Address) -> None:
        """This and the next three are for an executive's transitions."""

    def remove_coupling(self, source: Address, target: Address) -> None: ...

    def add_model(self, name: str, kind: str, settings: Mapping[str, Any]) -> None: ...

    def remove_model(self, name: str) -> None: ...


class Model:
    """What atomic and coupled models share. Set these on the class, or in `__init__`."""

    inputs: Sequence[Port] = ()
    outputs: Sequence[Port] = ()
    delays_s: Mapping[tuple[str, str], float] = MappingProxyType({})
    """For a federate's top model: nothing on (input, output) has an effect within this time."""
    promised_period_s: float | None = None
    """For a top model: it sends only at `At(n * period)`, once at each, and never sooner for
    an input. That halves the cost of a time step."""


class Atomic(Model):
    """Override what the model needs. As it stands, it is passive and ignores its inputs."""

    executive = False
    """It may change the coupled model that it is in or, as a top model, the federation."""

    def time_advance(self) -> Advance:
        """Seconds, a fuzzy `Interval` of seconds, `At` a time, or `NEVER`."""
        return NEVER

    def output(self, context: Context) -> None:
        pass

    def delta_int(self, context: Context) -> None:
        pass

    def delta_ext(self, context: Context, elapsed_s: float, bag: Sequence[Message]) -> None:
        context.resume()

    def delta_con(self, context: Context, bag: Sequence[Message]) -> None:
        """Unless overridden: `delta_int`, then `delta_ext` with no time elapsed."""

    def quiet_until_s(self) -> float:
        """For a top model: a promise to send nothing sooner, unless an input or watch comes."""
        return -NEVER

    def coupling_changed(self, context: Context, port: str, part: int, coupled: bool) -> None:
        """For a top model: an output's part gained its first coupling or lost its last."""

    def finish(self, context: Context, ending: Ending) -> Mapping[str, Any] | None:
        """The run is over, or the model was removed. What it returns joins the run's summary."""
        return None


class Coupled(Model):
    def __init__(self, inputs: Sequence[Port] = (), outputs: Sequence[Port] = ()) -> None:
        self.inputs = inputs or self.inputs
        self.outputs = outputs or self.outputs
        self.children: dict[str, Model] = {}
        self.couplings: list[tuple[Address, Address]] = []

    def add(self, name: str, child: Model) -> None:
        if name in self.children:
            raise ModelError(f"there is already a model named {name}")
        self.children[name] = child

    def couple(self, source: Address, target: Address) -> None:
        """As a source, WHOLE matches every part. As a target, it keeps the message's part."""
        self.couplings.append((source, target))
