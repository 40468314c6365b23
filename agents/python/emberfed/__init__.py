"""Write agents and other federates for the Emberfed wildfire simulator."""

import importlib.util
import sys

if not all(map(importlib.util.find_spec, ("zmq", "google"))):
    raise ImportError(
        f"emberfed needs pyzmq and protobuf in {sys.executable}: run `pip install pyzmq protobuf` "
        "or, for Debian's own Python, `apt install python3-zmq python3-protobuf`"
    )

from . import messages
from ._body import FLAME_LIMIT_M
from .agent import Agent, AgentError, Cell
from .devs import (
    NEVER,
    WHOLE,
    Address,
    Advance,
    At,
    Atomic,
    BadInput,
    Context,
    Coupled,
    Ending,
    Message,
    Model,
    ModelError,
    Port,
    Setup,
)
from .fuzzy import Defuzzifier, Interval, Stamp
from .grid import Grid
from .node import RunFailed, main, serve
from .simulator import Simulator
from .streams import Random

__version__ = "0.1.0"

__all__ = [
    "FLAME_LIMIT_M",
    "NEVER",
    "WHOLE",
    "Address",
    "Advance",
    "Agent",
    "AgentError",
    "At",
    "Atomic",
    "BadInput",
    "Cell",
    "Context",
    "Coupled",
    "Defuzzifier",
    "Ending",
    "Grid",
    "Interval",
    "Message",
    "Model",
    "ModelError",
    "Port",
    "Random",
    "RunFailed",
    "Setup",
    "Simulator",
    "Stamp",
    "main",
    "messages",
    "serve",
]
