"""The cell space: square cells, north up, numbered row by row from the north-west corner."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

Point = tuple[float, float]


def distance_m(a: Point, b: Point) -> float:
    # Not hypot(), which rounds differently from one library to the next.
    dx, dy = b[0] - a[0], b[1] - a[1]
    return math.sqrt(dx * dx + dy * dy)


def between(a: Point, b: Point, share: float) -> Point:
    return b if share == 1 else (a[0] + share * (b[0] - a[0]), a[1] + share * (b[1] - a[1]))


class Piece(NamedTuple):
    """The shares of a segment between which it is in one cell."""

    cell: int
    start: float
    end: float


def _borders(first: int, last: int, start: float, span: float) -> Iterator[float]:
    """The shares at which a segment leaves each column or row. `start` and `span` are in cells."""
    if first != last:
        share = abs((first + (last > first) - start) / span)
        for _ in range(abs(last - first)):
            yield share
            share += abs(1 / span)


@dataclass(frozen=True)
class Grid:
    """Make one from a federate's settings with `Grid(**settings["grid"])`."""

    columns: int
    rows: int
    cell_m: float
    west_m: float
    north_m: float

    @property
    def east_m(self) -> float:
        return self.west_m + self.columns * self.cell_m

    @property
    def south_m(self) -> float:
        return self.north_m - self.rows * self.cell_m

    def holds(self, x_m: float, y_m: float) -> bool:
        return self.west_m <= x_m <= self.east_m and self.south_m <= y_m <= self.north_m

    def cell_at(self, x_m: float, y_m: float) -> int:
        """A point on a border belongs to the cell east or north of it, if there is one."""
        if not self.holds(x_m, y_m):
            raise ValueError(f"({x_m}, {y_m}) is off the map")
        column = min(math.floor((x_m - self.west_m) / self.cell_m), self.columns - 1)
        row = min(max(math.ceil((self.north_m - y_m) / self.cell_m) - 1, 0), self.rows - 1)
        return row * self.columns + column

    def centre(self, cell: int) -> Point:
        row, column = divmod(cell, self.columns)
        return self.west_m + (column + 0.5) * self.cell_m, self.north_m - (row + 0.5) * self.cell_m

    def pieces(self, a: Point, b: Point) -> Iterator[Piece]:
        """The cells under a segment, in order. Each shares a side with the one before."""
        cell, size = self.cell_at(*a), self.cell_m
        row, column = divmod(cell, self.columns)
        last_row, last_column = divmod(self.cell_at(*b), self.columns)
        east = _borders(column, last_column, (a[0] - self.west_m) / size, (b[0] - a[0]) / size)
        south = _borders(row, last_row, (self.north_m - a[1]) / size, (a[1] - b[1]) / size)
        crossings = [(share, 1 if last_column > column else -1) for share in east]
        crossings += [(share, self.columns * (1 if last_row > row else -1)) for share in south]
        start = 0.0
        for share, step in sorted(crossings, key=lambda crossing: crossing[0]):
            yield Piece(cell, start, min(share, 1.0))
            cell, start = cell + step, min(share, 1.0)
        yield Piece(cell, start, 1.0)
