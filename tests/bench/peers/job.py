"""A fire as bench_peers describes it, and what a peer makes of it."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

Plane: TypeAlias = NDArray[np.float32]


class Weather(NamedTuple):
    """The wind is at 20 ft, and moistures are in percent."""

    wind_m_s: float
    wind_from_deg: float
    dead_1h: float
    dead_10h: float
    dead_100h: float
    herb: float
    woody: float


class Ground(NamedTuple):
    """Row 0 is in the north."""

    fuel: Plane
    elevation_m: Plane
    slope_deg: Plane
    aspect_deg: Plane
    canopy_cover: Plane
    canopy_height_m: Plane
    midflame_share: Plane


@dataclass
class Job:
    folder: Path
    side: int
    cell_m: float
    column: int
    row: int
    step_s: int
    weather: list[Weather]
    ground: Ground

    @classmethod
    def read(cls, folder: Path) -> "Job":
        fields = json.loads((folder / "job.json").read_text())
        fields["weather"] = [Weather(*step) for step in fields["weather"]]
        planes = np.fromfile(folder / "ground.f32", np.float32)
        return cls(
            folder, ground=Ground(*planes.reshape(-1, fields["side"], fields["side"])), **fields
        )


class Answer(NamedTuple):
    """The time is that of the spread alone, without starting or preparing the inputs."""

    version: str
    cells: int
    cpu_s: float
