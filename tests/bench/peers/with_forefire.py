"""ForeFire: its front of markers, with the rate of spread of its Farsite model."""

import math
import re
import time
from importlib.metadata import version

import numpy as np
from job import Answer, Job, Plane, Weather
from numpy.typing import NDArray
from pyforefire import ForeFire


def layer(plane: Plane) -> NDArray[np.float64]:
    """Its rows run from south to north."""
    return np.ascontiguousarray(plane[np.newaxis, np.newaxis, ::-1], np.float64)


def set_moisture(fire: ForeFire, weather: Weather) -> None:
    for name, percent in zip(
        ("ones", "tens", "hundreds", "liveh", "livew"), weather[2:], strict=True
    ):
        fire[f"moistures.{name}"] = percent / 100


def prepare(job: Job) -> ForeFire:
    width_m = job.side * job.cell_m
    fire = ForeFire()
    settings = {
        "propagationModel": "Farsite",
        "fuelsTable": "STDfarsiteFuelsTable",
        "perimeterResolution": job.cell_m,
        "spatialIncrement": job.cell_m / 2,
        "minimalPropagativeFrontDepth": job.cell_m,
        "minSpeed": 0.0,
        "SWx": 0.0,
        "SWy": 0.0,
        "Lx": width_m,
        "Ly": width_m,
    }
    for name, value in settings.items():
        fire[name] = value
    set_moisture(fire, job.weather[0])
    fire.execute(f"FireDomain[sw=(0,0,0);ne=({width_m},{width_m},0);t=0]")
    fire.addLayer("propagation", "Farsite", "propagationModel")
    box = (0.0, 0.0, 0.0, width_m, width_m, 0.0)
    fuel = job.ground.fuel
    fire.addIndexLayer("table", "fuel", *box, layer(np.where(fuel <= 13, fuel, 0)))
    fire.addScalarLayer("data", "altitude", *box, layer(job.ground.elevation_m))
    # Each part of the midflame wind is a weighted sum of the given wind's two parts.
    share = layer(job.ground.midflame_share)
    fire.addScalarLayer("windScalDir", "windU", *box, np.concatenate([share, 0 * share], axis=1))
    fire.addScalarLayer("windScalDir", "windV", *box, np.concatenate([0 * share, share], axis=1))
    return fire


def area_m2(state: str) -> float:
    """Within the fronts that it prints, of which those round unburned islands run the other way."""
    twice = 0.0
    for front in state.split("FireFront")[1:]:
        x, y = np.array(re.findall(r"loc=\(([^,]+),([^,]+),", front), float).reshape(-1, 2).T
        twice += x @ np.roll(y, 1) - y @ np.roll(x, 1)
    return float(abs(twice) / 2)


def burn(job: Job) -> Answer:
    fire = prepare(job)
    x_m = (job.column + 0.5) * job.cell_m
    y_m = (job.side - job.row - 0.5) * job.cell_m
    started_s = time.process_time()
    fire.execute(f"startFire[loc=({x_m},{y_m},0);t=0]")
    for step, weather in enumerate(job.weather):
        east = -weather.wind_m_s * math.sin(math.radians(weather.wind_from_deg))
        north = -weather.wind_m_s * math.cos(math.radians(weather.wind_from_deg))
        set_moisture(fire, weather)
        fire.execute(f"trigger[wind;loc=(0,0,0);vel=({east:f},{north:f},0);t={step * job.step_s}]")
        fire.execute(f"step[dt={job.step_s}]")
    cpu_s = time.process_time() - started_s
    cells = round(area_m2(fire.execute("print[]")) / job.cell_m**2)
    return Answer(version("forefire"), cells, cpu_s)
