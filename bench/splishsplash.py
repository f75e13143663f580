"""SPlisHSPlasH on a column of water that collapses in a tank, with the settings of its own dam break."""

import json
import shlex
from pathlib import Path

from validation.runner import Cost, measure

# The faces of a unit cube, whose corner k has the bits of k as its coordinates.
FACES = [(0, 2, 3, 1), (4, 5, 7, 6), (0, 1, 5, 4), (2, 6, 7, 3), (0, 4, 6, 2), (1, 3, 7, 5)]


def run_tank(command: str, folder: Path, spacing: float, duration: float) -> Cost:
    """A tank of 4 x 1 m with a column 1 m long and high. Its y is upward."""
    corners = [f"v {k % 2} {k // 2 % 2} {k // 4}" for k in range(8)]
    triangles = [f"f {a + 1} {b + 1} {c + 1}\nf {a + 1} {c + 1} {d + 1}" for a, b, c, d in FACES]
    (folder / "cube.obj").write_text("\n".join([*corners, *triangles, ""]))
    half = spacing / 2
    scene = {
        "Configuration": {
            "particleRadius": half,
            "simulationMethod": 4,  # DFSPH, its default
            "gravitation": [0, -9.81, 0],
            "cflMethod": 1,
            "cflFactor": 1,
            "cflMaxTimeStepSize": 0.005,
            "boundaryHandlingMethod": 2,
            "DFSPH": {"maxError": 0.05, "maxErrorV": 0.1},
        },
        "Materials": [{"id": "Fluid", "density0": 1000, "viscosityMethod": 1}],
        "RigidBodies": [
            {
                "geometryFile": "cube.obj",
                "translation": [-half] * 3,
                "scale": [4 + spacing, 3, 1 + spacing],
                "isWall": True,
                "mapInvert": True,
                "mapResolution": [40, 30, 10],
            }
        ],
        "FluidBlocks": [{"start": [-half] * 3, "end": [1 + half] * 3}],
    }
    (folder / "tank.json").write_text(json.dumps(scene))
    options = [
        "--no-gui",
        "--no-cache",
        "--no-initial-pause",
        f"--stopAt={duration}",
        f"--output-dir={folder}",
    ]
    return measure(["env", "OMP_NUM_THREADS=1", *shlex.split(command), *options, folder / "tank.json"])
