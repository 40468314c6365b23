"""The agent layer: an agent sees cells and acts, and knows nothing of ports or couplings."""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple, NoReturn

from . import messages as wire
from . import node
from ._body import BURNING, Body, Mode
from ._walk import Walk
from .devs import NEVER, BadInput, Model, ModelError, Setup
from .grid import Grid, Point, distance_m


class AgentError(BadInput, ModelError):
    """An agent asked for what it cannot have."""


class Cell(NamedTuple):
    number: int
    x_m: float
    """Of its centre, like `y_m` and `distance_m`."""
    y_m: float
    distance_m: float
    burning: bool
    flame_m: float
    state: wire.CellState
    """All that the forest said of it: phase, fuel, slope, the head fire's rate and the rest."""


def _require_positive(**numbers: float) -> None:
    for name, value in numbers.items():
        if not 0 < value < math.inf:
            raise AgentError(f"{name} is {value}; it must be finite and above 0")


class Agent:
    """Override `decide`, and any of `start`, `cell`, `order` and `finish`. Then call `main()`."""

    __body: Body

    @classmethod
    def model(cls, setup: Setup) -> Model:
        """Makes an agent, starts it, and returns the DEVS model that carries it."""
        if cls.decide is Agent.decide:
            raise BadInput(f"{cls.__name__} has no decide(); give it one")
        agent = cls()
        body = agent.__body = Body(agent, setup)
        agent.start()
        if not body.grid.holds(*body.at):
            raise BadInput("has no position on the map; give it x and y, or place() it in start()")
        return body

    @classmethod
    def main(cls) -> NoReturn:
        """The whole of the agent's program."""
        node.main(cls.model)

    # ---- Callbacks ----

    def start(self) -> None:
        """Called once. It may read `settings`, `place` the agent, and set `sight_m`."""

    def decide(self) -> None:
        """The agent stands, and knows its cells. It may begin one action."""

    def cell(self, cell: Cell) -> None:
        """A cell in view sent its state, changed or not. It may `stop`."""

    def order(self, order: wire.Order) -> None:
        """It may `stop`, and send a `status`. Unless this is overridden, orders are refused."""
        self.__body.queue_status(order.id, wire.PROGRESS_REFUSED, wire.CAUSE_BAD_ORDER)

    def finish(self) -> Mapping[str, Any] | None:
        """The run is over for this agent. What it returns joins the run's summary."""
        return None

    # ---- What it knows ----

    @property
    def name(self) -> str:
        return self.__body.setup.name

    @property
    def settings(self) -> Mapping[str, Any]:
        return self.__body.setup.settings

    @property
    def map(self) -> Grid:
        return self.__body.grid

    @property
    def now_s(self) -> float:
        return self.__body.now_s

    @property
    def x_m(self) -> float:
        """NaN until it has a position, like `y_m`."""
        return self.__body.at[0]

    @property
    def y_m(self) -> float:
        return self.__body.at[1]

    @property
    def sight_m(self) -> float:
        """The radius of its view. A new one holds from its next step, or the end of an action."""
        return self.__body.sight_m

    @sight_m.setter
    def sight_m(self, radius_m: float) -> None:
        if not 0 <= radius_m < math.inf:
            raise AgentError(f"sight_m is {radius_m}; it must be finite and 0 or more")
        self.__body.sight_m = radius_m

    @property
    def cells(self) -> list[Cell]:
        """Those in view, in the order of their numbers."""
        return [self._describe(state) for _, state in sorted(self.__body.states.items())]

    @property
    def own_cell(self) -> Cell:
        """In `decide` it is always known. Elsewhere, raises LookupError if it is not."""
        body = self.__body
        return self._describe(body.states[body.grid.cell_at(*body.at)])

    def _describe(self, state: wire.CellState) -> Cell:
        centre = self.map.centre(state.cell)
        away_m = distance_m(self.__body.at, centre)
        return Cell(state.cell, *centre, away_m, state.phase in BURNING, state.flame_m, state)

    def answer(self, name: str) -> float:
        """An output of the last `ask`, whatever its letter case."""
        answers = self.__body.answers
        if name.lower() not in answers:
            raise AgentError(f"no answer is named {name}; there is {', '.join(answers) or 'none'}")
        return answers[name.lower()]

    def random(self, low: float, high: float) -> float:
        """In [low, high), from a stream that depends only on the seed and the agent's name."""
        return self.__body.random.uniform(low, high)

    # ---- Actions, for `decide` ----

    def move(self, x_m: float, y_m: float, speed_m_s: float) -> None:
        """Walks straight there, over any ground."""
        self.__set_out(wire.ACTIVITY_MOVING, (x_m, y_m), speed_m_s, None)

    def build_line(self, x_m: float, y_m: float, rate_m_s: float) -> None:
        """Walks there at the rate, and clears each cell as it finishes with it."""
        work = wire.FireFight(agent=self.name, action=wire.ACTION_LINE)
        self.__set_out(wire.ACTIVITY_BUILDING_LINE, (x_m, y_m), rate_m_s, work)

    def drop(
        self, x_m: float, y_m: float, speed_m_s: float, holds_kw_m: float, dries_s: float
    ) -> None:
        """Goes there, and wets each cell as it finishes with it."""
        _require_positive(holds_kw_m=holds_kw_m, dries_s=dries_s)
        work = wire.FireFight(
            agent=self.name, action=wire.ACTION_WET, holds_kw_m=holds_kw_m, dries_s=dries_s
        )
        self.__set_out(wire.ACTIVITY_DROPPING, (x_m, y_m), speed_m_s, work)

    def attack(self, duration_s: float, line_m: float = 0.0) -> None:
        """Works on its own cell: directly, or by clearing `line_m` of line ahead of the fire."""
        _require_positive(duration_s=duration_s, line_m=line_m or 1.0)
        activity = wire.ACTIVITY_INDIRECT_ATTACK if line_m else wire.ACTIVITY_DIRECT_ATTACK
        action = wire.ACTION_INDIRECT if line_m else wire.ACTION_DIRECT
        self.__begin(Mode.ATTACKING, activity, self.now_s + duration_s)
        work = wire.FireFight(agent=self.name, action=action, duration_s=duration_s, line_m=line_m)
        self.__body.queue("ffAction", work)

    def wait(self, duration_s: float = NEVER) -> None:
        if not duration_s >= 0:
            raise AgentError(f"duration_s is {duration_s}; it must be 0 or more")
        self.__begin(Mode.WAITING, wire.ACTIVITY_WAITING, self.now_s + duration_s)

    def ask(self, **inputs: float) -> None:
        """Asks the FIS service about one case. The next `decide` can read the `answer`."""
        if "rules" not in self.settings:
            raise AgentError('ask() needs rules = "FILE.fcl" in the agent\'s entry')
        self.__begin(Mode.ASKING, wire.ACTIVITY_WAITING, NEVER)
        body = self.__body
        body.request_id += 1
        request = wire.InferenceRequest(
            id=body.request_id,
            rules=self.settings["rules"],
            inputs=list(inputs),
            values=list(inputs.values()),
        )
        body.queue("ask", request)

    def leave(self) -> None:
        """Leaves the run. Its entry needs `optional = true`."""
        self.__begin(Mode.LEAVING, self.__body.activity, self.now_s)

    # ---- The rest ----

    def place(self, x_m: float, y_m: float) -> None:
        """In `start`: where the agent enters."""
        if self.__body.context is not None:
            raise AgentError("only start() can place an agent")
        self.__body.at = self.__on_map((x_m, y_m))

    def stop(self) -> None:
        """In `cell` or `order`: ends a walk or a wait."""
        self.__body.stopping = True

    def status(self, order_id: int, progress: int) -> None:
        """Tells the manager how an order stands, with one of `messages.PROGRESS_...`."""
        self.__body.queue_status(order_id, progress)

    def keep_alive(self) -> None:
        """Call this every second or so in long work, so as not to be taken for stuck."""
        if self.__body.context is not None:
            self.__body.context.keep_alive()

    def __on_map(self, point: Point) -> Point:
        if not self.map.holds(*point):
            raise AgentError(f"the point {point} is off the map")
        return point

    def __begin(self, mode: Mode, activity: int, until_s: float) -> None:
        body = self.__body
        if not body.deciding or body.mode is not Mode.IDLE:
            raise AgentError("only decide() can begin an action, and only one")
        body.mode, body.activity, body.next_s = mode, activity, until_s

    def __set_out(
        self, activity: int, goal: Point, speed_m_s: float, work: wire.FireFight | None
    ) -> None:
        _require_positive(speed_m_s=speed_m_s)
        self.__begin(Mode.WALKING, activity, NEVER)
        body = self.__body
        body.walk = Walk(body.grid, (body.at, self.__on_map(goal)), speed_m_s, self.now_s, work)
        body.next_s = body.walk.next_s
