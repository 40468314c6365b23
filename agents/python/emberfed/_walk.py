"""A straight walk, as a step into each cell on the way and one to its end."""

from collections import deque

from . import messages as wire
from .grid import Grid, Piece, Point, between, distance_m

INSIDE_M = 0.001  # how far into a cell a step goes


class Walk:
    def __init__(
        self,
        grid: Grid,
        ends: tuple[Point, Point],
        speed_m_s: float,
        began_s: float,
        work: wire.FireFight | None,
    ) -> None:
        length_m = distance_m(*ends)
        self.start, self._end = ends
        self.work = work
        """What is done to each cell that it has finished with."""
        self._began_s = began_s
        self._duration_s = length_m / speed_m_s
        pieces = list(grid.pieces(*ends))
        self._pieces = pieces
        self._behind = 0
        self._steps = deque(
            (start + min(INSIDE_M / length_m, (end - start) / 2), index)
            for index, (_, start, end) in enumerate(pieces)
            if index > 0 and end > start
        )
        self._steps.append((1.0, len(pieces)))

    @property
    def is_over(self) -> bool:
        return not self._steps

    @property
    def next_s(self) -> float:
        return self._began_s + self._steps[0][0] * self._duration_s

    def step(self) -> tuple[Point, list[Piece]]:
        """Takes the next step. Returns its point, and the pieces that it has left behind."""
        first = self._behind
        share, self._behind = self._steps.popleft()
        return between(self.start, self._end, share), self._pieces[first : self._behind]

    def stretch(self, piece: Piece) -> wire.Stretch:
        cell, start, end = piece
        a, b = between(self.start, self._end, start), between(self.start, self._end, end)
        length_m = (end - start) * distance_m(self.start, self._end)
        return wire.Stretch(
            from_x_m=a[0], from_y_m=a[1], to_x_m=b[0], to_y_m=b[1], length_m=length_m, cell=cell
        )

    def point_at(self, now_s: float) -> Point:
        share = min((now_s - self._began_s) / self._duration_s, 1.0) if self._duration_s else 1.0
        return between(self.start, self._end, share)
