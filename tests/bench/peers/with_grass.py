"""GRASS: r.ros and then r.spread, once for each weather."""

import os
import resource
import subprocess

import numpy as np
from job import Answer, Job, Plane

FEET_A_MINUTE = 196.85


def children_cpu_s() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


class Session:
    """A new location in the job's folder, whose region is the job's grid."""

    def __init__(self, job: Job) -> None:
        self.job = job
        self.environment = os.environ | {"HOME": str(job.folder)}
        self.run("grass", "-e", "-c", "XY", str(job.folder / "fire"))
        base = self.run("grass", "--config", "path")
        settings = job.folder / "gisrc"
        settings.write_text(f"GISDBASE: {job.folder}\nLOCATION_NAME: fire\nMAPSET: PERMANENT\n")
        self.environment |= {
            "GISBASE": base,
            "GISRC": str(settings),
            "GRASS_OVERWRITE": "1",
            "GRASS_VERBOSE": "0",
            "LD_LIBRARY_PATH": f"{base}/lib",
            "PATH": f"{base}/bin:{os.environ['PATH']}",
        }
        self.width_m = job.side * job.cell_m
        self.run("g.region", n=self.width_m, s=0, e=self.width_m, w=0, res=job.cell_m)

    def run(self, *words: str, **options: object) -> str:
        command = [*words, *(f"{key}={value}" for key, value in options.items())]
        return subprocess.check_output(command, env=self.environment, text=True).strip()

    def put(self, name: str, values: Plane | float) -> None:
        path = self.job.folder / "plane"
        side = self.job.side
        np.broadcast_to(np.rint(values), (side, side)).astype(np.int16).tofile(path)
        edges = {"north": self.width_m, "south": 0, "east": self.width_m, "west": 0}
        self.run("r.in.bin", "-s", input=path, output=name, bytes=2, rows=side, cols=side, **edges)

    def count(self, name: str) -> int:
        path = self.job.folder / "plane"
        self.run("r.out.bin", "-i", input=name, output=path, bytes=4, null=0)
        return int(np.count_nonzero(np.fromfile(path, np.int32) > 0))


def burn(job: Job) -> Answer:
    grass = Session(job)
    start = np.zeros_like(job.ground.fuel)
    start[job.row, job.column] = 1
    grass.put("fire0", start)
    grass.put("model", job.ground.fuel)
    grass.put("slope", job.ground.slope_deg)
    grass.put("aspect", (450 - job.ground.aspect_deg) % 360)
    held: dict[str, float] = {}
    rates = {name: name for name in ("base_ros", "max_ros", "direction_ros")}
    minutes = job.step_s // 60
    cpu_s = 0.0
    for step, weather in enumerate(job.weather):
        grass.put("velocity", job.ground.midflame_share * (weather.wind_m_s * FEET_A_MINUTE))
        for name, value in {
            "direction": (weather.wind_from_deg + 180) % 360,
            "moisture_1h": weather.dead_1h,
            "moisture_10h": weather.dead_10h,
            "moisture_100h": weather.dead_100h,
            "moisture_live": weather.woody,
        }.items():
            if held.get(name) != value:
                grass.put(name, value)
                held[name] = value
        inputs = {name: name for name in ("model", "slope", "aspect", "velocity", *held)}
        fires = {"start": f"fire{step}", "output": f"fire{step + 1}"}
        cpu_s -= children_cpu_s()
        grass.run("r.ros", **inputs, **rates)
        grass.run("r.spread", "-i", init_time=1 + step * minutes, lag=minutes, **fires, **rates)
        cpu_s += children_cpu_s()
    version = grass.run("g.version").split()[1]
    return Answer(version, grass.count(f"fire{len(job.weather)}"), cpu_s)
