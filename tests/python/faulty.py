"""An agent on a raw socket, which makes the mistake that its argument names.

Otherwise it reports its position three times, and does one half of a microstep in each window.
"""

import math
import os
import sys
import time

import zmq

from emberfed import messages as wire

FAULT = sys.argv[1]
PERIOD_S = 7.3
MIB = 1024 * 1024

socket = zmq.Context().socket(zmq.DEALER)
socket.connect(os.environ["EMBERFED_CONNECT"])
name = os.environ["EMBERFED_NAME"]


def unless(usual, **faults):
    return faults.get(FAULT, usual)


def send(**members):
    socket.send(wire.Frame(**members).SerializeToString())


def moment(at):
    return None if at is None else wire.Moment(time_s=at[0], half=at[1])


def greet():
    claimed = unless(name, unknown_name="nobody", taken_name="forest")
    if FAULT == "malformed_hello":
        socket.send(b"\xff hello")
    elif FAULT == "no_hello":
        send(done=wire.Done())
    else:
        send(hello=wire.Hello(name=claimed, protocol=unless(1, version=2)))


def declare():
    position = wire.Port(
        name=unless("position", misnamed_port="positon"),
        type=unless("emberfed.Position", wrong_type="emberfed.Weather"),
    )
    ports = [position, wire.Port(name="report", type="emberfed.AgentReport")]
    first = (unless(PERIOD_S, past_next=-1.0, nan_next=math.nan), 0)
    send(done=wire.Done(declaration=wire.Declaration(outputs=ports), next=moment(first)))
    return first


def output(at):
    position = wire.Position(agent=name, x_m=50 + unless(0, random=os.getpid() / 1e7), y_m=50)
    event = wire.Event(
        port=unless(0, unknown_port=7),
        part=-1,
        payload=unless(position.SerializeToString(), wrong_payload=b"\xff\xff", wrong_type=b""),
    )
    time_s = unless(at[0], past=at[0] - 1, nan=math.nan)
    return wire.Outputs(at=moment((time_s, at[1])), bag=[event])


def following(at):
    if at[1] == 0:
        return (at[0], 1)
    return (at[0] + PERIOD_S, 0) if at[0] < 2.5 * PERIOD_S else None


def work(at, horizon):
    outputs = [output(at)] if at[1] == 0 else []
    if FAULT == "change" and at[1] == 1:
        change = wire.Change(change=wire.CHANGE_KIND_REMOVE_COUPLING)
        outputs = [wire.Outputs(at=moment(at), changes=[change])]
    if FAULT == "loop":
        report = wire.Event(
            port=1, part=-1, payload=wire.AgentReport(agent=name).SerializeToString()
        )
        halves = range(0, 20_002, 2)
        outputs = [wire.Outputs(at=moment((at[0], half)), bag=[report]) for half in halves]
        at = (at[0], halves[-1])
    while FAULT == "deaf_to_echoes" and following(at) and following(at) < horizon:
        at = following(at)
        outputs += [output(at)] if at[1] == 0 else []
    send(y=outputs, done=wire.Done(reached=moment(at), next=moment(following(at))))
    return following(at)


def main():
    greet()
    upcoming = None
    while not (frame := wire.Frame.FromString(socket.recv())).HasField("stop"):
        if frame.HasField("i"):
            upcoming = declare()
        elif not frame.HasField("star"):
            continue
        elif FAULT == "malformed":
            socket.send(b"\xff done")
        elif FAULT == "two_parts":
            socket.send_multipart([b"", wire.Frame(done=wire.Done()).SerializeToString()])
        elif FAULT in ("oversized", "vast"):
            socket.send(bytes(unless(256, vast=1024) * MIB + 1), copy=False)
        elif FAULT != "silent":
            upcoming = work(upcoming, (frame.star.horizon.time_s, frame.star.horizon.half))
    send(bye=wire.Bye())
    socket.close()
    socket.context.term()
    time.sleep(unless(0, stays=60))
    sys.exit(unless(0, bad_exit=3))


main()
