"""Agents for the tests. The argument names one."""

import os
import runpy
import signal
import sys
from pathlib import Path

from emberfed import Agent

Scout = runpy.run_path(str(Path(__file__).parents[2] / "agents/examples/python/scout.py"))["Scout"]


class Mortal(Scout):
    """Is killed once, in mid-run."""

    def decide(self):
        if self.now_s > 400 and not Path("killed").exists():
            Path("killed").touch()
            os.kill(os.getpid(), signal.SIGKILL)
        super().decide()


class Stalling(Scout):
    """Says that it is well under way, and waits for leave to go on."""

    def decide(self):
        if self.now_s > 400 and not getattr(Stalling, "stalled", False):
            Stalling.stalled = True
            print("stalled", flush=True)
            input()
        super().decide()


class Raising(Agent):
    def decide(self):
        self.wait(1 / len(self.settings.get("absent", "")))


class Wordy(Agent):
    def decide(self):
        raise ValueError("é" * 10_000 + " the end")


class Straying(Agent):
    def decide(self):
        self.move(-5, 0, 1)


class Misspelt(Agent):
    def descide(self):
        self.wait(1)


class Worker(Agent):
    """Does each kind of work once."""

    def start(self):
        self.log = []
        self.tasks = [
            lambda: self.ask(flame_length=1.5, slope=0, fuel=5, fuel_load=8),
            lambda: self.build_line(37.5, 7.5, 0.5),
            lambda: self.drop(37.5, 37.5, 10, 500, 3600),
            lambda: self.wait(5),
            lambda: self.attack(7, line_m=10),
            self.leave,
        ]

    def decide(self):
        self.log.append([self.now_s, self.x_m, self.y_m])
        self.tasks.pop(0)()

    def finish(self):
        return {"log": self.log, "effort": self.answer("EFFORT")}


globals()[sys.argv.pop(1)].main()
