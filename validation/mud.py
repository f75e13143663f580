"""Mud in three dimensions against closed forms, a tank, its own uniform run and an event."""

import math
from pathlib import Path

import numpy as np

from validation.flow import Check, G, overlap
from validation.runner import CASES, ROOT, Values, print_errors, print_ranges, print_table, run, run_text

OVER_DAM = ROOT / "examples" / "mud-over-dam" / "scenario.toml"

POOL = """process = "mud"
duration = 5
terrain = { landform = "plane", size = [3.2, 3.2], cell = 0.1, edges = "wall" }
source = [{ box = [0, 0, 3.2, 3.2], thickness = 2 }]
material = { rheology = "bingham", density = 1000, viscosity = 10, yield_stress = 0 }
gauge = [{ name = "low", at = [1.6, 1.6], height = 0.5 }]
model = { spacing = 0.1 }
"""

SLOPE = """process = "mud"
terrain = { landform = "plane", size = [24, 0.8], cell = 0.2, slope = 20, edges = "periodic" }
source = [{ box = [0, 0, 14, 0.8], thickness = 0.8 }]
material = { rheology = "bingham", density = 2000, viscosity = 300, yield_stress = 4000 }
model = { spacing = 0.15, adaptive = false }
"""


def closed_forms(folder: Path) -> bool:
    drive = 2000 * G * math.sin(math.radians(20))
    pressure = run_text(POOL, folder).table("gauges")["low_pressure"][-1]
    film = run_text(
        SLOPE,
        folder,
        "source.0.box=[0, 0, 24, 0.8]",
        "material={rheology='bingham', density=2000, viscosity=1500, yield_stress=0, xi=1e5}",
        "model.spacing=0.1",
        "gauge=[{name='middle', at=[12, 0.4]}]",
        "duration=3",
    ).table("gauges")["middle_speed"][-1]
    layer = run_text(SLOPE, folder, "duration=1000").layer("thickness")[:, 35:65].mean()
    checks: list[Check] = [
        ("Pool: pressure 1.5 m down (Pa)", 1000 * G * 1.5, pressure, 0.03),
        ("Newtonian film, 8 particles deep: mean speed (m/s)", drive * 0.8**2 / (3 * 1500), film, 0.05),
        ("Bingham layer at rest, 4 particles deep (m)", 4000 / drive, layer, 0.1),
    ]
    return print_errors("Mud, closed forms", checks)


def arrival(time: Values, pressure: Values) -> float:
    """When the pressure first passes half of the reservoir's."""
    after = int(np.argmax(pressure > 0.5))
    return float(np.interp(0.5, pressure[after - 1 : after + 1], time[after - 1 : after + 1]))


def kleefsman(folder: Path) -> bool:
    depth = 0.55
    measured = np.loadtxt(CASES / "water-lab" / "kleefsman_P1.csv", delimiter=",", skiprows=1).T
    gauge = run(ROOT / "validation" / "kleefsman.toml", folder, "output.report=false").table("gauges")
    simulated = gauge["time"] * math.sqrt(G / depth), gauge["P1_pressure"] / (1000 * G * depth)
    checks: list[Check] = [("Arrival", arrival(*measured), arrival(*simulated), 0.1)]
    for start, end in [(2, 17.5), (2.5, 6)]:
        times = np.linspace(start, end, 1000)
        means = [float(np.interp(times, time, pressure).mean()) for time, pressure in (measured, simulated)]
        checks.append((f"Mean pressure from {start} to {end}", means[0], means[1], 0.2))
    return print_errors("Water against a box", checks, ["Measured", "Simulated"])


def adaptive(folder: Path) -> bool:
    uniform, mixed = (
        run(OVER_DAM, folder.with_name(name), "output.report=false", f"model.adaptive={name}")
        for name in ("false", "true")
    )
    dams = [result.table("barriers") for result in (uniform, mixed)]
    checks: list[Check] = [
        (label, dams[0][column][0] / unit, dams[1][column][0] / unit, 0.1)
        for label, column, unit in [
            ("Volume past the dam (m³)", "passed_volume", 1),
            ("Peak force (MN)", "peak_force", 1e6),
        ]
    ]
    close = print_errors("Mud over a dam", checks, ["Uniform", "Adaptive"])
    first, second = (result.layer("thickness") > 0.1 for result in (uniform, mixed))
    figures = [
        ("Particles when uniform", uniform.figures["particles_max"], 50_000, math.inf),
        ("Share that passes", dams[0]["passed_volume"][0] / uniform.figures["volume"], 0.2, 0.5),
        (
            "Overlap of the deposits",
            np.count_nonzero(first & second) / np.count_nonzero(first | second),
            0.85,
            1,
        ),
        (
            "Adaptive over uniform particle-steps",
            mixed.work["particle_steps"] / uniform.work["particle_steps"],
            0,
            0.25,
        ),
    ]
    return print_ranges("Mud over a dam, further", figures) and close


def cascades(folder: Path) -> bool:
    """The scenario that is calibrated for `flow`, with nothing fitted again."""
    rows = []
    balanced = True
    for process, *more in [["flow"], ["mud", "model.spacing=1"]]:
        result = run(ROOT / "validation" / "cascades-2021.toml", folder, f"process={process}", *more)
        balanced = balanced and result.imbalance() < 1e-6
        rows.append(
            [
                process,
                f"{overlap(result, 'cascades-2021', 'DEM_of_Difference.asc'):.3f}",
                *(f"{result.figures[key]:,.0f}" for key in ("area_reached", "runout_max", "time")),
                f"{result.figures['speed_p99']:.1f}",
                f"{result.cost.wall_seconds:.0f}",
            ]
        )
    header = [
        "Process",
        "Overlap",
        "Area (m²)",
        "Run-out (m)",
        "Ends at (s)",
        "Peak speed, p99 (m/s)",
        "Wall s",
    ]
    print_table("Cascades 2021", header, rows)
    return balanced
