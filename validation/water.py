"""Water in a section against the laboratory and closed forms."""

import math
from pathlib import Path

import numpy as np

from validation.flow import G
from validation.runner import CASES, ROOT, Result, Values, print_ranges, run, run_text

LABORATORY = CASES / "water-lab"
MARTIN_MOYCE = LABORATORY / "martin-moyce.toml"

Figure = tuple[str, float, float, float]


def water(folder: Path, duration: float, section: str, *more: str) -> Result:
    return run_text(
        f'process = "water"\nduration = {duration}\nsection = {{ {section} }}\n' + "\n".join(more), folder
    )


def measured(name: str) -> Values:
    return np.loadtxt(LABORATORY / f"{name}.csv", delimiter=",", skiprows=1).T


def rms(values: Values) -> float:
    return float(np.sqrt(np.mean(values**2)))


def laboratory(folder: Path) -> bool:
    width = 0.05715
    series = run(MARTIN_MOYCE, folder).table("series")
    times, fronts = measured("martin_moyce_front")
    errors = [
        100
        * rms(
            np.interp((times - delay) / math.sqrt(2 * G / width), series["time"], series["front"])
            / width
            / fronts
            - 1
        )
        for delay in (0, 0.175)
    ]
    times, heights = measured("martin_moyce_height")
    column = np.interp(times / math.sqrt(G / width), series["time"], series["wall_level"]) / (2 * width)
    disc = (
        'body = [{ name = "disc", at = [0.6, 0.355], radius = 0.055, density = 500, velocity = [0, -2.955] }]'
    )
    entry = water(folder, 0.15, "size = [1.2, 0.7], level = 0.3, cell = 0.005", disc).table("series")
    times, depths = measured("cylinder_entry")
    sunk = (0.355 - np.interp(times * math.sqrt(0.11 / G), entry["time"], entry["disc_z"])) / 0.11
    return print_ranges(
        "Water, laboratory",
        [
            ("Dam break: the front's error, rms (%)", errors[0], 0, 15),
            ("The same with the gate's delay of 0.175 (%)", errors[1], 0, 6),
            (
                "The column's height: greatest error over the first height",
                np.abs(column - heights).max(),
                0,
                0.04,
            ),
            ("Cylinder entry: the depth's error, rms, in diameters", rms(sunk - depths), 0, 0.1),
        ],
    )


def still_pools(folder: Path) -> list[Figure]:
    slope = 'terrain = { landform = "plane", size = [2, 1], cell = 0.1, slope = 17 }'
    figures: list[Figure] = []
    for bed, section, more in [
        ("level", "size = [2, 0.6]", ""),
        ("sloping", "line = [[0, 0.5], [2, 0.5]]", slope),
    ]:
        result = water(
            folder, 20, f"{section}, level = 0.413, cell = 0.02", more, 'gauge = [{ name = "deep", x = 1.9 }]'
        )
        depth = 100 * np.abs(result.table("series")["deep_level"] / 0.413 - 1).max()
        figures.append((f"Still pool on a {bed} bed: the depth's error over 20 s (%)", depth, 0, 0.5))
        figures.append(
            ("Its rms speed, over √(gh)", result.figures["speed_rms"] / math.sqrt(G * 0.413), 0, 0.001)
        )
    return figures


def sloshing(folder: Path, amplitude: float) -> Figure:
    edges = np.linspace(0, 1, 151)
    boxes = (
        f"{{ box = [{x}, 0, {x + 1 / 150}, {0.5 + amplitude * math.cos(math.pi * (x + 1 / 300))}] }}"
        for x in edges[:-1]
    )
    gauges = 'gauge = [{ name = "left", x = 0.05 }, { name = "right", x = 0.95 }]'
    series = water(folder, 6, "size = [1, 0.8], cell = 0.02", f"source = [{', '.join(boxes)}]", gauges).table(
        "series"
    )
    tilt, time = series["left_level"] - series["right_level"], series["time"]
    before = np.flatnonzero(tilt[:-1] * tilt[1:] < 0)
    crossings = time[before] + np.diff(time)[before] * tilt[before] / (tilt[before] - tilt[before + 1])
    exact = 2 * math.pi / math.sqrt(G * math.pi * math.tanh(math.pi / 2))
    return (
        f"Sloshing by {amplitude / 0.02:g} cells: the period over the exact one",
        2 * np.diff(crossings).mean() / exact,
        0.985,
        1.015,
    )


def lock_exchange(folder: Path) -> Figure:
    def front(time: float) -> float:
        heavy = "source = [{ box = [0, 0, 2, 0.25], density = 1050 }]"
        particles = water(folder, time, "size = [4, 0.25], level = 0.25, cell = 0.008", heavy).table(
            "particles"
        )
        return float(np.percentile(particles["x"][particles["density"] > 1025], 99.9))

    return (
        "Lock exchange: Froude number",
        (front(8) - front(3)) / 5 / math.sqrt(G * 50 / 1025 * 0.25),
        0.45,
        0.52,
    )


def draught(folder: Path, density: int) -> Figure:
    angles = np.linspace(0, math.pi, 1000)
    exact = np.interp(
        density / 1000, (angles - np.sin(angles) * np.cos(angles)) / math.pi, (1 - np.cos(angles)) / 2
    )
    disc = f'body = [{{ name = "disc", at = [0.5, 0.4], radius = 0.1, density = {density} }}]'
    gauges = 'gauge = [{ name = "left", x = 0.1 }, { name = "right", x = 0.9 }]'
    series = water(folder, 15, "size = [1, 0.7], level = 0.4, cell = 0.01", disc, gauges).table("series")
    depth = ((series["left_level"] + series["right_level"]) / 2 - series["disc_z"] + 0.1)[-100:].mean() / 0.2
    return f"Disc of {density} kg/m³: the draught's error (% of the diameter)", 100 * abs(depth - exact), 0, 2


def vortex(folder: Path, viscosity: float) -> Figure:
    duration = 25 / viscosity
    swirl = "source = [{ box = [0, 0, 1, 1], swirl = 0.1 }]"
    result = water(
        folder,
        duration,
        "size = [1, 1], cell = 0.025",
        "gravity = 0",
        swirl,
        f"material = {{ viscosity = {viscosity} }}",
    )
    energy = result.table("series")["energy"]
    found = 1000 * math.log(energy[0] / energy[-1]) / (4 * math.pi**2 * duration)
    return (
        f"Decaying vortex: the viscosity over the {viscosity:g} Pa s asked for",
        found / viscosity,
        0.8,
        1.2,
    )


def closed_forms(folder: Path) -> bool:
    dam = ROOT / "examples" / "dam-break" / "scenario.toml"
    volume = run(dam, folder, "duration=20", "output.report=false").table("series")["volume"]
    return print_ranges(
        "Water, closed forms",
        [
            *still_pools(folder),
            ("20 s after a dam break: the volume's error (%)", 100 * abs(volume[-1] / 0.72 - 1), 0, 0.5),
            *(sloshing(folder, amplitude) for amplitude in (0.03, 0.004)),
            lock_exchange(folder),
            *(draught(folder, density) for density in (250, 500, 750)),
            *(vortex(folder, viscosity) for viscosity in (0.3, 3, 30)),
        ],
    )
