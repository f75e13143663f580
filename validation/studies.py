"""Calibration: does it find a known value again, and fit an event as well as its own scenario does?"""

from pathlib import Path

from validation.runner import CASES, ROOT, compare, print_errors, print_table, run, verdict


def calibration(folder: Path) -> bool:
    scenario = ROOT / "validation" / "wolfsgrube.toml"
    checks = []
    for mu in [0.17, 0.31]:
        truth = run(scenario, folder.with_name("truth"), f"material.mu={mu}", "output.report=false")
        observed = f"calibrate.observed={truth.folder / 'peak_thickness.tif'}"
        fitted = run(
            scenario,
            folder,
            observed,
            "material.mu={uniform=[0.1, 0.45]}",
            "calibrate.runs=20",
            verb="calibrate",
        )
        checks.append(
            ("Wolfsgrube, 20 trials from 0.1 to 0.45", mu, fitted.figures["best.material.mu"], 0.05)
        )
    recovered = print_errors("Calibration finds mu again", checks, ("True", "Found"))

    scenario = ROOT / "validation" / "cascades-2021.toml"
    event = CASES / "cascades-2021" / "DEM_of_Difference.asc"
    given = compare(run(scenario, folder, "output.report=false"), event)["overlap"]
    ranges = {"mu": (0.02, 0.4), "xi": (50.0, 1000.0), "cohesion": (0.0, 6000.0)}
    overrides = [f"material.{key}={{uniform={list(ends)}}}" for key, ends in ranges.items()]
    figures = run(scenario, folder, f"calibrate.observed={event}", *overrides, verb="calibrate").figures
    rows = [
        [
            key,
            f"{low:g} to {high:g}",
            *(f"{figures[f'{end}.material.{key}']:g}" for end in ["best", "low", "high"]),
        ]
        for key, (low, high) in ranges.items()
    ]
    met = figures["overlap"] >= given
    rows.append(["overlap", "", f"{figures['overlap']:.3f}", "", verdict(f"{given:.3f}", met)])
    print_table("Calibration on cascades-2021, 120 trials", ["", "Searched", "Best", "Fits from", "To"], rows)
    return recovered and met
