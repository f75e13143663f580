"""Mud in three dimensions."""

from argparse import Namespace
from collections.abc import Callable
from functools import partial
from pathlib import Path

from bench import splishsplash
from validation.mud import OVER_DAM
from validation.runner import Cost, print_table, run, run_text

SPACING = 0.04
TANK = f"""process = "mud"
terrain = {{ landform = "plane", size = [4, 1], cell = 0.1, edges = "wall" }}
source = [{{ box = [0, 0, 1, 1], thickness = 1 }}]
material = {{ rheology = "bingham", density = 1000, viscosity = 0.001, yield_stress = 0, xi = 10000 }}
model = {{ spacing = {SPACING} }}
"""


def speed(folder: Path, options: Namespace) -> None:
    results = folder / "results"

    def tank(adaptive: str, duration: float) -> Cost:
        return run_text(TANK, results, f"model.adaptive={adaptive}", f"duration={duration}", threads=1).cost

    programs: dict[str, Callable[[float], Cost]] = {
        "Colluvia, uniform": partial(tank, "false"),
        "Colluvia, adaptive": partial(tank, "true"),
    }
    if options.splishsplash:
        programs["SPlisHSPlasH"] = partial(splishsplash.run_tank, options.splishsplash, folder, SPACING)
    rows = []
    for label, start in programs.items():
        whole, setup = (
            min(start(time).cpu_seconds for _ in range(options.repeats)) for time in (2.001, 0.001)
        )
        rows.append([label, f"{setup:.1f}", f"{(whole - setup) / 2:.1f}"])
    print_table("Dam break in a tank", ["Program", "Set-up, CPU s", "CPU s per simulated second"], rows)

    rows = []
    for label, overrides in {
        "Uniform": ["model.adaptive=false"],
        "Adaptive": [],
        "Uniform and finer, for 0.05 s": ["model.adaptive=false", "model.spacing=0.135", "duration=0.05"],
    }.items():
        result = run(OVER_DAM, results, *overrides)
        cost = result.cost
        rows.append(
            [
                label,
                f"{result.figures['particles_max']:,.0f}",
                f"{cost.cpu_seconds:.0f}",
                f"{cost.wall_seconds:.0f}",
                f"{result.work['particle_steps'] / cost.cpu_seconds / 1e6:.2f}",
                f"{cost.peak_bytes / 1e6:.0f}",
            ]
        )
    header = ["Run", "Particles", "CPU s", "Wall s", "Million particle-steps per CPU s", "Peak (MB)"]
    print_table("Mud over a dam", header, rows)
