"""The atomic model beneath an agent. docs/plug-ins.md gives its rules, which C follows too."""

import enum
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

from google.protobuf.message import Message as Payload

from . import messages as wire
from ._walk import Walk
from .devs import NEVER, WHOLE, At, Atomic, BadInput, Context, Ending, Message, Port, Setup
from .grid import Grid, Point, distance_m
from .streams import Random

if TYPE_CHECKING:
    from .agent import Agent

FLAME_LIMIT_M = 2.4
BURNING = (wire.PHASE_BURNING, wire.PHASE_BURNING_WET)
LOOK_MICROSTEPS = 3
SIGHT_SLACK_M = 1e-6


class Mode(enum.Enum):
    AWAY = enum.auto()
    LOOKING = enum.auto()
    IDLE = enum.auto()
    WALKING = enum.auto()
    ATTACKING = enum.auto()
    WAITING = enum.auto()
    ASKING = enum.auto()
    LEAVING = enum.auto()


class Body(Atomic):
    inputs = (
        Port("cellState", wire.CellState),
        Port("answer", wire.InferenceAnswer),
        Port("order", wire.Order),
    )
    outputs = (
        Port("position", wire.Position),
        Port("ffAction", wire.FireFight),
        Port("work", wire.FireFight),
        Port("report", wire.AgentReport),
        Port("ask", wire.InferenceRequest),
        Port("status", wire.OrderStatus),
    )

    def __init__(self, mind: "Agent", setup: Setup) -> None:
        settings = setup.settings
        if "grid" not in settings:
            raise BadInput("its settings have no grid; an agent belongs in a scenario's `agents`")
        self.mind = mind
        self.setup = setup
        self.grid = Grid(**settings["grid"])
        self.random = Random(setup.seed, setup.name)
        self.context: Context | None = None
        self.at: Point = (settings.get("x_m", float("nan")), settings.get("y_m", float("nan")))
        self.sight_m = 0.0
        self.states: dict[int, wire.CellState] = {}
        self.mode = Mode.AWAY
        self.activity = wire.ACTIVITY_UNSPECIFIED
        self.now_s: float = max(setup.start_s, settings.get("start_s", 0.0))
        self.next_s = self.now_s
        self.walk: Walk | None = None
        self.deciding = False
        self.stopping = False
        self.request_id = 0
        self.answers: dict[str, float] = {}
        self._clock_s = setup.start_s
        self._lag = 0
        self._queue: list[tuple[str, Payload, int]] = []
        self._told: tuple[Point, float] | None = None
        self._reported = (wire.ACTIVITY_UNSPECIFIED, False)
        self._lined: int | None = None  # the cell of its last line

    def queue(self, port: str, payload: Payload, part: int = WHOLE) -> None:
        self._queue.append((port, payload, part))

    def queue_status(self, order_id: int, progress: int, cause: int = wire.CAUSE_NONE) -> None:
        at = wire.Point(x_m=self.at[0], y_m=self.at[1])
        name = self.setup.name
        self.queue(
            "status",
            wire.OrderStatus(agent=name, id=order_id, progress=progress, cause=cause, at=at),
        )

    def time_advance(self) -> At:
        return At(self._clock_s if self._queue or self._lag > 0 else self.next_s)

    def output(self, context: Context) -> None:
        for port, payload, part in self._queue:
            context.send(port, payload, part)

    def delta_int(self, context: Context) -> None:
        self.delta_con(context, ())

    def delta_con(self, context: Context, bag: Sequence[Message]) -> None:
        self._queue.clear()
        self.delta_ext(context, 0.0, bag)

    def delta_ext(self, context: Context, elapsed_s: float, bag: Sequence[Message]) -> None:
        self.context = context
        self.now_s = self._clock_s = context.now_s
        self._lag = max(self._lag - 1, 0)
        if self.mode is Mode.LEAVING:
            self.next_s = NEVER
            context.leave()
            return
        if self.next_s <= self.now_s:
            self._carry_on()
        self.stopping = False
        self._tell_mind(self._store(bag), bag)
        if self.stopping and self.walk is not None:
            self.at = self.walk.point_at(self.now_s)
            self._end_walk(self.walk)
        elif self.stopping and self.mode is Mode.WAITING:
            self._look()
        if self.mode is Mode.IDLE and bag:
            self._decide()
        self._report_changes()

    def finish(self, context: Context, ending: Ending) -> Mapping[str, Any] | None:
        self.context = context
        return self.mind.finish()

    def _in_view(self, cell: int) -> bool:
        if self._told is None:
            return False
        at, radius_m = self._told
        near = distance_m(at, self.grid.centre(cell)) <= radius_m + SIGHT_SLACK_M
        return near or cell == self.grid.cell_at(*at)

    def _tell(self, query: bool = False) -> None:
        # Rounding may put a point between two on the map just off it.
        grid, (x_m, y_m) = self.grid, self.at
        self.at = min(max(x_m, grid.west_m), grid.east_m), min(max(y_m, grid.south_m), grid.north_m)
        (x_m, y_m), radius_m = self._told = (self.at, self.sight_m)
        name = self.setup.name
        self.queue(
            "position", wire.Position(agent=name, x_m=x_m, y_m=y_m, radius_m=radius_m, query=query)
        )
        self.states = {cell: state for cell, state in self.states.items() if self._in_view(cell)}

    def _look(self) -> None:
        self._tell(query=True)
        self.mode, self._lag, self.next_s = Mode.LOOKING, LOOK_MICROSTEPS, NEVER

    def _carry_on(self) -> None:
        walk = self.walk
        if walk is None:
            if self.mode is Mode.AWAY:
                self.queue_status(0, wire.PROGRESS_READY)
            self._look()
            return
        point, behind = walk.step()
        if walk.work is not None:
            for piece in behind:
                self.queue("work", walk.work, piece.cell)
                if walk.work.action == wire.ACTION_LINE:
                    self._report_line(walk.stretch(piece))
        self.at = point
        if walk.is_over:
            self._end_walk(walk)
        else:
            self._tell()
            self.next_s = walk.next_s

    def _report_line(self, line: wire.Stretch) -> None:
        state = self.states.get(line.cell)
        phases = [wire.PHASE_UNBURNED, wire.PHASE_UNBURNED_WET]
        if line.cell == self._lined:
            phases.append(wire.PHASE_LINE)
        if line.length_m > 0 and state is not None and state.phase in phases:
            self._lined = line.cell
            self._queue_report(line=line)

    def _end_walk(self, walk: Walk) -> None:
        self.walk = None
        if walk.work is not None and walk.work.action == wire.ACTION_WET:
            drop = wire.Stretch(
                from_x_m=walk.start[0],
                from_y_m=walk.start[1],
                to_x_m=self.at[0],
                to_y_m=self.at[1],
                length_m=distance_m(walk.start, self.at),
                width_m=self.grid.cell_m,
                holds_kw_m=walk.work.holds_kw_m,
                dries_s=walk.work.dries_s,
            )
            self._queue_report(drop=drop)
        self._look()

    def _store(self, bag: Sequence[Message]) -> list[wire.CellState]:
        states = (item.read(wire.CellState) for item in bag if item.port.name == "cellState")
        seen = [state for state in states if self._in_view(state.cell)]
        self.states.update((state.cell, state) for state in seen)
        own = self.grid.cell_at(*self.at)
        if self.mode is Mode.LOOKING and self._lag == 0 and any(s.cell == own for s in seen):
            self.mode = Mode.IDLE
        for answer in (
            item.read(wire.InferenceAnswer) for item in bag if item.port.name == "answer"
        ):
            if self.mode is Mode.ASKING and answer.id == self.request_id:
                names = (name.lower() for name in answer.outputs)
                self.answers = dict(zip(names, answer.values, strict=True))
                self.mode = Mode.IDLE
        return seen

    def _tell_mind(self, seen: Sequence[wire.CellState], bag: Sequence[Message]) -> None:
        for state in seen:
            self.mind.cell(self.mind._describe(state))
        for order in (item.read(wire.Order) for item in bag if item.port.name == "order"):
            if self.mode is Mode.AWAY:
                self.queue_status(order.id, wire.PROGRESS_REFUSED, wire.CAUSE_NOT_STARTED)
            else:
                self.mind.order(order)

    def _decide(self) -> None:
        self.deciding = True
        self.mind.decide()
        self.deciding = False
        if self.mode is Mode.IDLE:
            self.activity = wire.ACTIVITY_WAITING

    def _queue_report(
        self, line: wire.Stretch | None = None, drop: wire.Stretch | None = None
    ) -> None:
        (activity, overrun), (x_m, y_m) = self._reported, self.at
        report = wire.AgentReport(
            agent=self.setup.name,
            activity=activity,
            x_m=x_m,
            y_m=y_m,
            overrun=overrun,
            line=line,
            drop=drop,
        )
        self.queue("report", report)

    def _report_changes(self) -> None:
        own = self.states.get(self.grid.cell_at(*self.at))
        in_flames = own is not None and own.phase in BURNING and own.flame_m >= FLAME_LIMIT_M
        news = (self.activity, in_flames and not self.setup.settings.get("flies"))
        if news != self._reported:
            self._reported = news
            self._queue_report()
