"""A federate as a process: its options, its connection, and how it ends."""

import argparse
import math
import os
import socket
import sys
from collections.abc import Sequence
from typing import NoReturn

from . import messages as wire
from ._bus import Access, Bus, BusError, CutOff
from ._federate import Federate
from ._wire import PROTOCOL
from .devs import BadInput
from .simulator import Factory


class RunFailed(Exception):
    """The federate was refused, or the run did not complete. `status` is an exit status."""

    def __init__(self, status: int, cause: str) -> None:
        super().__init__(cause)
        self.status = status if status in (2, 130) else 1


def _converse(bus: Bus, federate: Federate, frame: wire.Frame, wait_s: float) -> RunFailed | None:
    """Answers from `frame` on, up to stop. Returns what went wrong with the run, if anything."""
    while True:
        if frame.HasField("failure"):
            raise RunFailed(frame.failure.status, frame.failure.cause)
        answer = federate.answer(frame)
        if answer is not None:
            bus.send(answer)
            if frame.HasField("stop"):
                break
        frame = bus.receive(wait_s)
    if frame.stop.status != 0:
        return RunFailed(frame.stop.status, f"the run ended early: {frame.stop.cause}")
    if answer.HasField("failure"):
        return RunFailed(answer.failure.status, answer.failure.cause)
    return None


def serve(
    create: Factory,
    name: str,
    endpoint: str,
    *,
    wait_s: float = 60.0,
    out_folder: str | None = None,
    keys: str | None = None,
    insecure: bool = False,
) -> None:
    """Takes part in one run, with the model that `create` makes. Raises RunFailed or BadInput."""
    # `emberfed run` reports its own children's failures, and restarts and ends them.
    launched = "EMBERFED_LAUNCHED" in os.environ
    wait_s = math.inf if launched else wait_s
    if keys is None and not launched:
        keys = os.environ.get("EMBERFED_KEYS") or None
    hello = wire.Hello(name=name, protocol=PROTOCOL, host=socket.gethostname(), pid=os.getpid())
    while True:
        bus = Bus(Access(endpoint, keys, insecure), name)
        timeout_s = 0.0
        stopped = False
        try:
            bus.send(wire.Frame(hello=hello))
            while (first := bus.receive(wait_s)).HasField("alive"):
                pass
            timeout_s = first.i.timeout_s
            federate = Federate(name, create, bus.keep_alive, out_folder)
            failure = _converse(bus, federate, first, wait_s)
            stopped = True
        except BusError as error:
            if launched or timeout_s == 0 or not isinstance(error, CutOff):
                raise RunFailed(1, str(error)) from None
            print(f"emberfed: {name}: {error}; waiting {timeout_s:g} s for it", file=sys.stderr)
            wait_s = timeout_s
            continue
        finally:
            bus.close(flush=stopped)
        if failure is not None and not launched:
            raise failure
        return


def _read_options(arguments: Sequence[str] | None) -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        description="Runs one federate of Emberfed. Its settings come from the coordinator.",
        epilog="EMBERFED_NAME and EMBERFED_CONNECT can stand for NAME and ENDPOINT.",
    )
    add = parser.add_argument
    add("name", nargs="?", metavar="NAME", help="its name in the scenario")
    add("--connect", metavar="ENDPOINT", help="the coordinator's: tcp://HOST:PORT or ipc://PATH")
    add("--out", metavar="DIR", help="where to write results on this host")
    add("--wait", metavar="SECONDS", type=float, help="for an absent coordinator (default 60)")
    add("--keys", metavar="DIR", help="encrypt the bus with these keys (default: $EMBERFED_KEYS)")
    add("--insecure", action="store_true", help="allow an endpoint off loopback with no keys")
    environment = os.environ.get
    parser.set_defaults(
        name=environment("EMBERFED_NAME"), connect=environment("EMBERFED_CONNECT"), wait=60.0
    )
    options = parser.parse_args(arguments)
    if not options.name or not options.connect:
        parser.error("give NAME and --connect ENDPOINT, or name this program in a scenario")
    if not options.wait > 0:
        parser.error("--wait: give a number of seconds")
    return options


def main(create: Factory, arguments: Sequence[str] | None = None) -> NoReturn:
    """The whole of a federate's program: reads `NAME --connect ENDPOINT`, serves, and exits."""
    options = _read_options(arguments)
    try:
        serve(
            create,
            options.name,
            options.connect,
            wait_s=options.wait,
            out_folder=options.out,
            keys=options.keys,
            insecure=options.insecure,
        )
    except (RunFailed, BadInput) as error:
        print(f"emberfed: {options.name}: {error}", file=sys.stderr)
        sys.exit(error.status if isinstance(error, RunFailed) else 2)
    except KeyboardInterrupt:
        sys.exit(130)
    sys.exit(0)
