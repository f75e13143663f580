"""Lava against closed forms and an eruption, all with the default numerics."""

import math
import tomllib
from pathlib import Path

import numpy as np

from validation.runner import (
    CASES,
    ROOT,
    Values,
    compare,
    on_device,
    print_errors,
    print_ranges,
    print_table,
    run,
    run_text,
    verdict,
)

ETNA = ROOT / "validation" / "etna-2001.toml"
DENSITY, VISCOSITY = 2600, 1e5
WEIGHT = DENSITY * 9.81
MOBILITY = WEIGHT / (3 * VISCOSITY)  # g / 3 nu

Check = tuple[str, float, float, float]


def thickness(folder: Path, duration: float, terrain: str, source: str, yield_stress: float = 0) -> Values:
    """On a plane with cells of 1 m."""
    text = f"""process = "lava"
duration = {duration}
terrain = {{ landform = "plane", {terrain} }}
source = [{{ {source} }}]
material = {{ density = {DENSITY}, viscosity = {VISCOSITY}, yield_stress = {yield_stress}, cooling = false }}
"""
    return run_text(text, folder).layer("thickness")


def radius(values: Values) -> float:
    return math.sqrt(np.count_nonzero(values) / math.pi)


def spreading(folder: Path) -> list[Check]:
    volume, rate, time = 1e4, 0.1, 1e5
    square = "size = [300, 300]"
    sudden = thickness(folder, time, square, f"at = [150, 150], radius = 20, volume = {volume}")
    steady = thickness(folder, time, square, f"at = [150, 150], rate = {rate}")
    return [
        (
            "Huppert's release: radius (m)",
            0.894 * (MOBILITY * volume**3 * time) ** (1 / 8),
            radius(sudden),
            0.03,
        ),
        (
            "Constant flux: radius (m)",
            0.715 * (MOBILITY * rate**3) ** (1 / 8) * time**0.5,
            radius(steady),
            0.05,
        ),
    ]


def dam_break(folder: Path) -> list[Check]:
    length, depth, width = 200, 2, 20
    scale = VISCOSITY * length**2 / (WEIGHT * depth**3)
    checks: list[Check] = []
    for time, travel in [(1, 0.284), (10, 0.827), (34.1, 1.307)]:
        source = f"box = [0, 0, {length}, {width}], thickness = {depth}"
        values = thickness(folder, time * scale, f'size = [600, {width}], edges = "wall"', source)
        checks.append(
            (
                f"Dam break, t/T = {time}: travel / L",
                travel,
                np.count_nonzero(values) / width / length - 1,
                0.05,
            )
        )
    return checks


def slope(folder: Path) -> list[Check]:
    angle, rate = math.radians(3), 0.5
    depth = (rate / math.cos(angle) / MOBILITY) ** 0.25
    along = depth / math.tan(angle)
    checks = []
    for time, length, half_width in [(3, 2.12, 1.20), (10, 5.00, 1.92), (20, 8.44, 2.56)]:
        source = f"at = [50, 100], rate = {rate}"
        wet = thickness(folder, time * depth * along**2 / rate, "size = [350, 200], slope = 3", source) > 0
        checks += [
            (
                f"Lister's slope, t/T = {time}: length / X",
                length,
                (wet.any(axis=0).sum() - wet[:, :50].any(axis=0).sum()) / along,
                0.05,
            ),
            (
                f"Lister's slope, t/T = {time}: half-width / X",
                half_width,
                wet.sum(axis=0).max() / 2 / along,
                0.05,
            ),
        ]
    return checks


def at_rest(folder: Path) -> list[Check]:
    stress, volume, angle = 2000, 3e4, 5
    held = stress / WEIGHT
    dome = thickness(
        folder, 1e9, "size = [240, 240]", f"at = [120, 120], radius = 30, volume = {volume}", stress
    )
    reach = (volume * 15 / (8 * math.pi * math.sqrt(2 * held))) ** 0.4
    source = "box = [0, 0, 150, 20], thickness = 2"
    layer = thickness(folder, 1e9, f'size = [500, 20], slope = {angle}, edges = "wall"', source, stress)
    return [
        ("Bingham dome: radius (m)", reach, radius(dome), 0.05),
        ("Bingham dome: height (m)", math.sqrt(2 * held * reach), dome.max(), 0.05),
        (
            "Bingham layer: thickness (m)",
            held / math.tan(math.radians(angle)),
            layer[:, 100:250].mean(),
            0.05,
        ),
    ]


def closed_forms(folder: Path, title: str = "Lava, closed forms") -> bool:
    return print_errors(
        title,
        [check for case in (spreading, dam_break, slope, at_rest) for check in case(folder)],
    )


def etna(folder: Path) -> bool:
    rows: list[list[str]] = []
    overlaps: list[float] = []
    passed = True
    particle = 0.0
    for label in ("default", "half the step", "half the particle volume"):
        overrides = {
            "half the step": ["model.step=0.5"],
            "half the particle volume": [f"model.particle_volume={particle / 2}"],
        }
        result = run(ETNA, folder, "output.report=false", *overrides.get(label, []))
        particle = (
            particle or tomllib.loads((folder / "scenario.toml").read_text())["model"]["particle_volume"]
        )
        scores = compare(result, CASES / "etna-2001" / "observed.tif")
        overlaps.append(scores["overlap"])
        reach = scores["simulated_runout_max"] / scores["observed_runout_max"] - 1
        met = abs(overlaps[-1] - overlaps[0]) < 0.02 if rows else overlaps[0] >= 0.67 and abs(reach) <= 0.05
        passed = passed and met and result.imbalance() < 1e-6
        target = verdict("within 0.02" if rows else "0.67 and 5 %", met)
        rows.append(
            [
                label,
                f"{overlaps[-1]:.3f}",
                f"{100 * reach:+.1f} %",
                f"{scores['simulated_area'] / 1e6:.2f}",
                f"{result.imbalance():.0e}",
                target,
            ]
        )
    print_table("Etna 2001", ["Run", "Overlap", "Reach", "Area (km²)", "Volume error", "Target"], rows)
    return passed


def device(folder: Path) -> bool:
    processor = run(ETNA, folder, "output.report=false").layer("peak_thickness") > 0.1
    with on_device("opencl"):
        forms = closed_forms(folder, "Lava on an OpenCL device, closed forms")
        result = run(ETNA, folder, "output.report=false")
    reached = result.layer("peak_thickness") > 0.1
    figures = [
        (
            "Overlap with the processor's footprint",
            float(np.sum(reached & processor) / np.sum(reached | processor)),
            0.93,
            1.0,
        ),
        (
            "Overlap with the observed one",
            compare(result, CASES / "etna-2001" / "observed.tif")["overlap"],
            0.67,
            1.0,
        ),
        ("Volume error", result.imbalance(), 0.0, 1e-6),
    ]
    return print_ranges(f"Etna 2001 on {result.work['device_name']}", figures) and forms
