"""DEVS models for the tests. As a program, it serves the one that its kind names."""

import sys
import time

from emberfed import NEVER, Address, Atomic, BadInput, Coupled, Interval, Port, main
from emberfed.messages import Signal

IN, OUT = Port("in", Signal), Port("out", Signal)


class Clock(Atomic):
    """Sends 1, 2, 3, ..."""

    outputs = (OUT,)

    def __init__(self, period_s):
        self.period_s = period_s
        self.count = 1

    def time_advance(self):
        return self.period_s

    def output(self, context):
        context.send("out", Signal(value=self.count))

    def delta_int(self, context):
        self.count += 1


class Server(Atomic):
    """Passes each job on after a while, and drops those that come while it is busy."""

    inputs, outputs = (IN,), (OUT,)

    def __init__(self, service_s):
        self.service_s = service_s
        self.job = None

    def time_advance(self):
        return NEVER if self.job is None else self.service_s

    def output(self, context):
        context.send("out", self.job)

    def delta_int(self, context):
        self.job = None

    def delta_ext(self, context, elapsed_s, bag):
        if self.job is None:
            self.job = bag[0].read(Signal)
        else:
            context.resume()


class Watcher(Clock):
    def __init__(self):
        super().__init__(1)
        self.told = []

    def coupling_changed(self, context, port, part, coupled):
        self.told.append([self.count, port, coupled])

    def finish(self, context, ending):
        return {"told": self.told}


class Boss(Atomic):
    """Couples clock to server at 2.5 s, and parts them at 4.5 s."""

    executive = True

    def __init__(self):
        self.lifespans_s = [2.5, 2, NEVER]

    def time_advance(self):
        return self.lifespans_s[0]

    def delta_int(self, context):
        change = context.add_coupling if len(self.lifespans_s) == 3 else context.remove_coupling
        change(Address("clock", "out"), Address("server", "in"))
        del self.lifespans_s[0]


class Slow(Clock):
    def delta_int(self, context):
        for _ in range(30):
            time.sleep(0.1)
            context.keep_alive()
        self.period_s = NEVER


def pipeline(first, second):
    both = Coupled([IN] if first.inputs else [], [OUT])
    both.add("first", first)
    both.add("second", second)
    if first.inputs:
        both.couple(Address(None, "in"), Address("first", "in"))
    both.couple(Address("first", "out"), Address("second", "in"))
    both.couple(Address("second", "out"), Address(None, "out"))
    return both


def create(setup):
    seconds = Interval.from_setting(setup.settings.get("seconds", 1))
    kinds = {
        "clock": lambda: Clock(seconds),
        "server": lambda: Server(seconds),
        "pipeline": lambda: pipeline(Server(seconds), Server(0)),
        "slow": lambda: Slow(1),
        "watcher": Watcher,
        "boss": Boss,
    }
    if setup.kind not in kinds:
        raise BadInput(f"there is no kind {setup.kind}")
    return kinds[setup.kind]()


if __name__ == "__main__":
    if "--announce" in sys.argv:
        sys.argv.remove("--announce")
        print("ready", flush=True)
    main(create)
