"""pyretechnics: its level set, with no crown fire and no spotting."""

import time
from importlib.metadata import version

import numpy as np
from job import Answer, Job, Weather
from pyretechnics.eulerian_level_set import SpreadState, spread_fire_with_phi_field
from pyretechnics.space_time_cube import SpaceTimeCube

KM_H_AT_10_M = 3.6 * 1.15  # for each m/s at 20 ft


def burn(job: Job) -> Answer:
    ground = job.ground
    steps = dict(zip(Weather._fields, np.array(job.weather, np.float32).T, strict=True))
    # Its rows run from south to north, and its last step of time may pass the end.
    shape = (len(job.weather) + 1, job.side, job.side)
    planes = {
        "slope": np.tan(np.radians(ground.slope_deg)),
        "aspect": ground.aspect_deg,
        "fuel_model": ground.fuel,
        "canopy_cover": ground.canopy_cover,
        "canopy_height": ground.canopy_height_m,
    }
    series = {
        "wind_speed_10m": steps["wind_m_s"] * KM_H_AT_10_M,
        "upwind_direction": steps["wind_from_deg"],
        "fuel_moisture_dead_1hr": steps["dead_1h"] / 100,
        "fuel_moisture_dead_10hr": steps["dead_10h"] / 100,
        "fuel_moisture_dead_100hr": steps["dead_100h"] / 100,
        "fuel_moisture_live_herbaceous": steps["herb"] / 100,
        "fuel_moisture_live_woody": steps["woody"] / 100,
    }
    out_of_reach = {"canopy_base_height": 1e3, "canopy_bulk_density": 0.0, "foliar_moisture": 1.0}
    cubes = {name: SpaceTimeCube(shape, value) for name, value in out_of_reach.items()}
    for name, plane in planes.items():
        cubes[name] = SpaceTimeCube(shape, np.ascontiguousarray(plane[::-1], np.float32))
    for name, values in series.items():
        cubes[name] = SpaceTimeCube(shape, np.append(values, values[-1]).astype(np.float32))

    minutes = job.step_s / 60
    started_s = time.process_time()
    state = SpreadState(shape).ignite_cell((job.side - 1 - job.row, job.column))
    result = spread_fire_with_phi_field(
        cubes, state, (minutes, job.cell_m, job.cell_m), 0.0, minutes * len(job.weather)
    )
    cpu_s = time.process_time() - started_s
    phi = result["spread_state"].get_full_matrices(["phi"])["phi"]
    return Answer(version("pyretechnics"), int(np.count_nonzero(phi <= 0)), cpu_s)
