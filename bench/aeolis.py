"""AeoLiS on a heap of sand under a steady wind, with shear, separation and avalanches, by the hour."""

import shlex
from contextlib import chdir
from pathlib import Path

import numpy as np

from validation.runner import Cost, measure

SETTINGS = {
    "dt": 3600,
    "xgrid_file": "x.txt",
    "ygrid_file": "y.txt",
    "bed_file": "bed.txt",
    "ne_file": "hard.txt",
    "wind_file": "wind.txt",
    "output_vars": "zb",
    "nlayers": 1,
    "layer_thickness": 0.05,
    "nfractions": 1,
    "grain_dist": 1.0,
    "grain_size": 0.00025,
    "wind_convention": "nautical",
    "k": 0.001,
    "L": 20.0,
    "l": 1.0,
    "dx": 1.0,
    "dy": 1.0,
    "buffer_width": 0.0,
    "method_grainspeed": "duran_full",
    "solver": "steadystate",
    "max_bedlevel_change": 0.02,
    **{f"process_{name}": "T" for name in ("shear", "avalanche", "separation")},
    **{f"process_{name}": "F" for name in ("tide", "wave", "runup", "moist")},
    "th_nelayer": "T",
    "th_moisture": "F",
    **{f"boundary_{name}": "circular" for name in ("onshore", "offshore", "lateral")},
}


def run_heap(command: str, folder: Path, days: float) -> Cost:
    """The heap of the example `barchan`, under 12 m/s."""
    north, east = np.indices((140, 240)) + 0.5
    far = np.minimum(np.hypot(east - 45, north - 70) / 30, 1)
    grids = {"x": east, "y": north, "bed": 7 * np.cos(np.pi / 2 * far) ** 2, "hard": 0 * far}
    for name, values in grids.items():
        np.savetxt(folder / f"{name}.txt", values, "%.6f")
    np.savetxt(folder / "wind.txt", [[3600 * hour, 12, 270] for hour in range(24 * int(days + 2))], "%d")
    settings = {**SETTINGS, "tstop": 86400 * days, "output_times": 86400 * days}
    (folder / "heap.txt").write_text("".join(f"{key} = {value}\n" for key, value in settings.items()))
    with chdir(folder):
        return measure(["env", "OMP_NUM_THREADS=1", *shlex.split(command), "run", "heap.txt"])
