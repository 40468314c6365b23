"""A federate's side of the protocol: frames in, frames out, and no sockets."""

import json
import math
import time
import traceback
from collections.abc import Callable
from pathlib import Path

from . import _wire
from . import messages as wire
from ._wire import Moment
from .devs import Atomic, BadInput, Ending, Message, ModelError, Setup
from .fuzzy import Defuzzifier
from .simulator import CouplingChange, Factory, Simulator

# A window is cut short after this much work, so that results flow and the run can be stopped.
WINDOW_WALL_S = 0.25
WINDOW_BYTES = 1024 * 1024

CAUSE_BYTES = 3800  # the coordinator keeps a little more than this of a failure

_NEVER: Moment = (math.inf, 0)
_PACKAGE = Path(__file__).parent


def _describe(error: BaseException) -> str:
    """The exception, and then its traceback, without this package's frames where it has others."""
    trace = traceback.TracebackException.from_exception(error)
    own = [frame for frame in trace.stack if Path(frame.filename).parent != _PACKAGE]
    if (not own) if isinstance(error, ModelError) else isinstance(error, BadInput):
        return str(error)
    trace.stack = traceback.StackSummary.from_list(own) if own else trace.stack
    headline = f"{type(error).__name__}: {trace}".splitlines()[0][:200]
    return f"{headline}\n{''.join(trace.format()).rstrip()}"


def _fit(cause: str) -> str:
    """Cuts out the middle of a long text, since a traceback ends with what matters."""
    data = cause.replace("\0", "?").encode(errors="backslashreplace")
    if len(data) > CAUSE_BYTES:
        data = data[: CAUSE_BYTES // 3] + b"\n...\n" + data[-2 * CAUSE_BYTES // 3 :]
    return data.decode(errors="ignore")


class Federate:
    def __init__(
        self, name: str, create: Factory, keep_alive: Callable[[], None], out_folder: str | None
    ) -> None:
        self._name = name
        self._create = create
        self._keep_alive = keep_alive
        self._out_folder = out_folder
        self._simulator: Simulator | None = None
        self._echoes: list[wire.Lag] = []
        self._horizon = _NEVER
        self._reached: Moment = (-math.inf, 0)
        self._bytes_sent = 0

    def answer(self, frame: wire.Frame) -> wire.Frame | None:
        """Does what a frame from the coordinator asks. None if no answer is owed."""
        try:
            answer = self._answer(frame)
            if answer is not None and (size := answer.ByteSize()) > _wire.FRAME_LIMIT:
                raise ModelError(f"its frame has {size} bytes; the limit is {_wire.FRAME_LIMIT}")
        except (Exception, SystemExit) as error:
            place = "/".join(self._simulator.active.path) if self._simulator else self._name
            cause = _fit(f"{place}: {_describe(error)}")
            status = 2 if isinstance(error, BadInput) else 1
            return wire.Frame(failure=wire.Failure(status=status, cause=cause))
        return answer

    def _answer(self, frame: wire.Frame) -> wire.Frame | None:
        if frame.HasField("stop"):
            return self._finish(frame.stop)
        if frame.HasField("i"):
            return self._initialise(frame.i)
        if not frame.HasField("star"):
            return None
        if self._simulator is None:
            raise ModelError("got * before i")
        return self._run_window(self._simulator, frame)

    def _initialise(self, init: wire.Init) -> wire.Frame:
        setup = Setup(
            name=self._name,
            kind=init.kind,
            settings=json.loads(init.settings or "{}"),
            seed=init.seed,
            start_s=init.start.time_s,
            end_s=init.end_s,
            defuzzifier=Defuzzifier(init.defuzzifier),
            confidence=init.confidence,
            out_folder=Path(self._out_folder or init.out_folder),
        )
        simulator = Simulator(self._create, setup, init.start.half // 2, self._keep_alive)
        self._simulator = simulator
        self._echoes = [wire.Lag(halves=1)] * len(simulator.top.outputs)
        answer = wire.Frame(done=_wire.declare(simulator.top))
        answer.done.MergeFrom(self._times(simulator))
        return answer

    @staticmethod
    def _next_half(simulator: Simulator) -> Moment:
        time_s, microstep = simulator.next_event()[0]
        return (time_s, 2 * microstep + simulator.output_given)

    def _times(self, simulator: Simulator) -> wire.Done:
        next_stamp = simulator.next_event()[1]
        top = simulator.top.model
        quiet_s = top.quiet_until_s() if isinstance(top, Atomic) else -math.inf
        if top.promised_period_s is not None and simulator.output_given:
            # The quotient may round to either side.
            nearest = round(next_stamp.time_s / top.promised_period_s)
            nearest += nearest * top.promised_period_s <= next_stamp.time_s
            quiet_s = max(quiet_s, nearest * top.promised_period_s)
        return wire.Done(
            next=_wire.write_moment(self._next_half(simulator)),
            next_stamp=_wire.write_stamp(next_stamp),
            quiet_until=wire.Moment(time_s=quiet_s) if quiet_s > next_stamp.time_s else None,
            reached=_wire.write_moment(self._reached),
            last_stamp=_wire.write_stamp(simulator.last_stamp),
        )

    def _run_window(self, simulator: Simulator, frame: wire.Frame) -> wire.Frame:
        self._echoes = list(frame.star.echoes) or self._echoes
        self._horizon = _wire.read_moment(frame.star.horizon)
        self._bytes_sent = 0
        deadline_s = time.monotonic() + WINDOW_WALL_S
        answer = wire.Frame()
        taken = 0
        while not simulator.leaving:
            given = _wire.read_moment(frame.x[taken].at) if taken < len(frame.x) else _NEVER
            at = min(self._next_half(simulator), given)
            if at >= self._horizon:
                break
            self._reached = at
            inputs = frame.x[taken] if at == given else None
            taken += inputs is not None
            if at[1] % 2 == 1:
                self._make_transitions(simulator, inputs, answer)
                if self._bytes_sent > WINDOW_BYTES or time.monotonic() > deadline_s:
                    break
            elif inputs is None:
                self._give_output(simulator, answer)
            else:
                for watch in inputs.watches:
                    port = simulator.top.model.outputs[watch.port]
                    simulator.set_coupled(port.name, watch.part, watch.coupled)
        answer.done.CopyFrom(self._times(simulator))
        answer.done.taken = taken
        if simulator.leaving:
            answer.leave.SetInParent()
        return answer

    def _give_output(self, simulator: Simulator, answer: wire.Frame) -> None:
        outgoing = simulator.output()
        if not outgoing:
            return
        bag = answer.y.add(at=_wire.write_moment(self._reached)).bag
        for message in outgoing:
            port = simulator.top.outputs[message.port.name].index
            stamp = _wire.write_event_stamp(message.stamp)
            event = bag.add(port=port, part=message.part, stamp=stamp, payload=message.payload)
            self._bytes_sent += event.ByteSize()
            self._horizon = min(self._horizon, _wire.after(self._reached, self._echoes[port]))

    def _make_transitions(
        self, simulator: Simulator, inputs: wire.Inputs | None, answer: wire.Frame
    ) -> None:
        time_s, half = self._reached
        bag = [
            Message(
                simulator.top.model.inputs[event.port],
                event.part,
                event.source,
                event.source_part,
                _wire.read_stamp(event.stamp, time_s),
                event.payload,
            )
            for event in (inputs.bag if inputs is not None else ())
        ]
        changes = simulator.step((time_s, half // 2), bag)
        if not changes:
            return
        answer.y.add(at=_wire.write_moment(self._reached), changes=map(_wire.write_change, changes))
        # The horizon held for the old couplings. Under the new ones nothing can come back within
        # the next microstep, unless a change bears on this federate itself.
        bears_on_self = simulator.top.overrides("coupling_changed") or any(
            self._name == (each.target.model if isinstance(each, CouplingChange) else each.name)
            for each in changes
        )
        self._horizon = min(self._horizon, (time_s, half + (1 if bears_on_self else 3)))

    def _finish(self, stop: wire.Stop) -> wire.Frame:
        report = ""
        if self._simulator is not None:
            summary = json.loads(stop.summary or "{}")
            self._simulator.finish(Ending(stop.status, stop.simulated_s, summary))
            if self._simulator.report:
                report = json.dumps(self._simulator.report, allow_nan=False)
        return wire.Frame(bye=wire.Bye(report=report))
