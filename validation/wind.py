"""Sand and snow in the wind against the laws and the sizes that are known from the field."""

import math
from pathlib import Path

import numpy as np

from validation.runner import CASES, ROOT, Result, print_ranges, print_table, run, run_text, verdict

DUNE_FIELD = CASES / "wind-records" / "dune-field.toml"

BED = """process = "ripples"
duration = "20 min"
terrain = { landform = "plane", size = [1.2, 0.4], cell = 0.002, edges = "periodic" }
cover = { thickness = 0.05 }
wind = { friction_speed = 0.4 }
"""

HEAP = """process = "drift"
terrain = { landform = "plane", size = [400, 320], cell = 1 }
source = [{ at = [70, 70], radius = 28, thickness = 6 }]
wind = { friction_speed = 0.5, supply = 0 }
"""


def example(name: str, folder: Path, *overrides: str) -> Result:
    return run(ROOT / "examples" / name / "scenario.toml", folder, "output.report=false", *overrides)


def ripples(folder: Path) -> bool:
    impact = 0.8 * math.sqrt(0.0123 * (2650 * 9.81 * 0.25e-3 + 3e-4 / 0.25e-3) / 1.2)
    rows = []
    lengths = []
    passed = True
    for speed, cell in [(0.3, 2), (0.4, 1), (0.4, 2), (0.4, 4), (0.6, 2)]:
        found = run_text(BED, folder, f"wind.friction_speed={speed}", f"terrain.cell={cell} mm").figures
        flux = found["flux"] / (5 * impact * (speed**2 - impact**2) * 1.2 / 9.81)
        lengths.append(found["wavelength"])
        met = 0.04 <= found["wavelength"] <= 0.2, 1 / 1.5 <= flux <= 1.5
        passed = passed and all(met)
        rows.append(
            [
                speed,
                cell,
                f"{100 * found['wavelength']:.1f}",
                verdict("4 to 20", met[0]),
                f"{1000 * found['height']:.1f}",
                f"{6000 * found['migration_speed']:.1f}",
                f"{flux:.2f}",
                verdict("a factor of 1.5", met[1]),
            ]
        )
    header = ["u* (m/s)", "Cell (mm)", "Wavelength (cm)", "Target", "Height (mm)", "Speed (cm/min)"]
    print_table("Ripples", [*header, "Flux over Durán-Kok", "Target"], rows)
    return passed and lengths[0] < lengths[2] < lengths[4] and max(lengths[1:4]) < 1.2 * min(lengths[1:4])


def shape_of(result: Result, cell: float, angle: float = 0) -> tuple[float, float, float, float]:
    """A dune's height, width and length above a twentieth of that height, and its centre's place downwind."""
    cover = result.layer("thickness")[::-1]
    north, east = np.indices(cover.shape) * cell
    along = east * math.cos(angle) + north * math.sin(angle)
    across = north * math.cos(angle) - east * math.sin(angle)
    dune = cover > cover.max() / 20
    centre = np.average(along, weights=cover * dune)
    return cover.max(), float(np.ptp(across[dune])) + cell, float(np.ptp(along[dune])) + cell, float(centre)


def barchans(folder: Path) -> bool:
    rows = []
    speeds = []
    passed = True
    for radius, turn in [(22, 0), (30, 0), (30, 30), (40, 0)]:
        days = 150 * (radius / 30) ** 2
        settings = [
            f"source.0.radius={radius}",
            f"source.0.thickness={radius / 4.5}",
            f"wind.from={270 - turn}",
        ]
        before = shape_of(
            run_text(HEAP, folder, *settings, f"duration={0.8 * days} d"), 1, math.radians(turn)
        )
        result = run_text(HEAP, folder, *settings, f"duration={days} d")
        height, width, _, centre = shape_of(result, 1, math.radians(turn))
        speeds.append((centre - before[3]) / (0.2 * days))
        number = speeds[-1] / 86400 * width / (result.figures["flux"] / 1600)
        met = 8 <= width / height <= 20, 35 <= number <= 65
        passed = passed and all(met)
        rows.append(
            [
                f"{turn}°",
                f"{height:.1f}",
                f"{width:.0f}",
                f"{speeds[-1]:.3f}",
                f"{width / height:.1f}",
                verdict("8 to 20", met[0]),
                f"{number:.0f}",
                verdict("35 to 65", met[1]),
            ]
        )
    header = ["Wind to the grid", "Height (m)", "Width (m)", "Speed (m/d)", "Width over height", "Target"]
    print_table("Barchans", [*header, "Speed x width / flux", "Target"], rows)
    return passed and abs(speeds[2] / speeds[1] - 1) < 0.1


def snow(folder: Path) -> bool:
    alone = "source.0.at=[6, 15]"
    height, width, length, _ = shape_of(example("snow-barchans", folder, alone), 0.15)
    rises = np.diff(example("sastrugi", folder).layer("thickness")) / 0.05
    upwind, downwind = (math.degrees(math.atan(np.percentile(way, 99.5))) for way in (rises, -rises))
    porous = example("snow-fence", folder).table("barriers")
    solid = example("snow-fence", folder, "barrier.0.porosity=0").table("barriers")
    return print_ranges(
        "Snow",
        [
            ("Ripples: wavelength (cm)", 100 * example("snow-ripples", folder).figures["wavelength"], 5, 20),
            ("Waves: wavelength (m)", example("snow-waves", folder).figures["wavelength"], 5, 30),
            ("A barchan: length (m)", length, 3, 20),
            ("Its width (m)", width, 5, 12),
            ("Its height (m)", height, 0.1, 0.5),
            ("Sastrugi after 48 h: steep faces toward the wind (degrees)", upwind, 20, 90),
            ("Those away from it (degrees)", downwind, 0, 20),
            ("Fence of 50 %: the drift's length, over 30 H", porous["drift_length"][0] / 60, 0.75, 1.25),
            ("Its depth, over 1.2 H", porous["drift_depth"][0] / 2.4, 0.75, 1.25),
            ("Its section, over 19.3 H²", porous["drift_section"][0] / (19.3 * 4), 0.75, 1.25),
            ("Solid fence: the drift's length, over 30 H", solid["drift_length"][0] / 60, 0, 0.75),
        ],
    )


def records(folder: Path) -> bool:
    winter = f"""process = "drift"
terrain = {{ dem = "{CASES / "st-helens" / "dem.tif"}" }}
material = {{ preset = "snow" }}
wind = {{ series = "{CASES / "wind-records" / "arctic-winter.csv"}" }}
"""
    rows = []
    passed = True
    field = folder.with_name("field")
    for label, result in {
        "A Moroccan year over a sheet of sand": run(DUNE_FIELD, field),
        "An arctic winter over Mount St. Helens": run_text(winter, folder),
    }.items():
        cover = result.layer("thickness")
        passed = passed and result.imbalance() < 1e-6 and cover.min() >= 0
        depths = (f"{value:.2f}" for value in (cover.min(), *np.percentile(cover, [50, 99]), cover.max()))
        rows.append([label, *depths, f"{result.imbalance():.0e}", f"{result.cost.wall_seconds:.0f}"])
    print_table(
        "Wind records", ["Run", "Least cover (m)", "Median", "p99", "Most", "Volume error", "Wall s"], rows
    )
    return passed
