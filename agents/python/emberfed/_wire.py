"""Between the simulator's types and the protocol's."""

import json
import math
import sys

from . import messages as wire
from ._tree import Node
from .devs import Address, ModelError
from .fuzzy import Interval, Stamp
from .simulator import Change, CouplingChange

PROTOCOL = 1
FRAME_LIMIT = 256 * 1024 * 1024

Moment = tuple[float, int]
"""Seconds and a half of a microstep."""


def after(moment: Moment, lag: wire.Lag) -> Moment:
    """No effect of something done at `moment` comes before this. It errs early."""
    if lag.seconds == 0:
        return (moment[0], moment[1] + lag.halves)
    time_s = (moment[0] + lag.seconds) * (1 - 1024 * sys.float_info.epsilon)
    return (time_s, 0) if time_s > moment[0] else (moment[0], moment[1] + 1)


def read_moment(moment: wire.Moment) -> Moment:
    return (moment.time_s, moment.half)


def write_moment(moment: Moment) -> wire.Moment | None:
    return None if math.isinf(moment[0]) else wire.Moment(time_s=moment[0], half=moment[1])


def read_interval(interval: wire.Interval) -> Interval:
    return Interval(interval.low, interval.core_low, interval.core_high, interval.high)


def read_stamp(stamp: wire.Stamp, time_s: float) -> Stamp:
    fuzzy = stamp.HasField("interval_s")
    interval_s = read_interval(stamp.interval_s) if fuzzy else Interval.crisp(time_s)
    return Stamp(time_s, interval_s, stamp.validity if stamp.fuzzy_steps else 1, stamp.fuzzy_steps)


def write_stamp(stamp: Stamp) -> wire.Stamp | None:
    if math.isinf(stamp.time_s):
        return None
    written = wire.Stamp(time_s=stamp.time_s)
    if stamp.interval_s != Interval.crisp(stamp.time_s):
        written.interval_s.CopyFrom(wire.Interval(**stamp.interval_s._asdict()))
    if stamp.fuzzy_steps:
        written.validity, written.fuzzy_steps = stamp.validity, stamp.fuzzy_steps
    return written


def write_event_stamp(stamp: Stamp) -> wire.Stamp | None:
    """It is left out if it says no more than the event's moment."""
    return None if stamp == Stamp.crisp(stamp.time_s) else write_stamp(stamp)


def _write_address(address: Address) -> wire.Address:
    return wire.Address(model=address.model, port=address.port, part=address.part)


def write_change(change: Change) -> wire.Change:
    if isinstance(change, CouplingChange):
        kind = wire.CHANGE_KIND_ADD_COUPLING if change.adding else wire.CHANGE_KIND_REMOVE_COUPLING
        written = wire.Change(change=kind, to=_write_address(change.target))
        getattr(written, "from").CopyFrom(_write_address(change.source))
        return written
    if not change.adding:
        return wire.Change(change=wire.CHANGE_KIND_REMOVE_MODEL, name=change.name)
    return wire.Change(
        change=wire.CHANGE_KIND_ADD_MODEL,
        name=change.name,
        kind=change.kind,
        settings=json.dumps(change.settings, allow_nan=False),
    )


def declare(top: Node) -> wire.Done:
    """The answer to i, without its times."""
    inputs, outputs = (
        [wire.Port(name=port.name, type=port.type_name, bulk=port.bulk) for port in ports]
        for ports in (top.model.inputs, top.model.outputs)
    )
    watches = top.overrides("coupling_changed")
    done = wire.Done(declaration=wire.Declaration(inputs=inputs, outputs=outputs, watches=watches))
    delays_s = top.model.delays_s
    if top.model.promised_period_s is not None:
        if not 0 < top.model.promised_period_s < math.inf:
            raise ModelError("a period must be finite and above 0")
        delays_s = {(cause, effect): math.inf for cause in top.inputs for effect in top.outputs}
    for (cause, effect), seconds in delays_s.items():
        done.delays.add(
            input=top.terminal(cause, is_output=False).index,
            output=top.terminal(effect, is_output=True).index,
            seconds=seconds,
        )
    return done
