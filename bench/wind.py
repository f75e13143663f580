"""Ripples and drift."""

from argparse import Namespace
from collections.abc import Callable
from functools import partial
from pathlib import Path

from bench import aeolis
from validation.runner import ROOT, Cost, Result, print_table, run, run_text
from validation.wind import BED, DUNE_FIELD

BARCHAN = ROOT / "examples" / "barchan" / "scenario.toml"


def best_of(repeats: int, start: Callable[[], Result]) -> Result:
    return min((start() for _ in range(repeats)), key=lambda result: result.cost.cpu_seconds)


def ripples(folder: Path, options: Namespace) -> None:
    def square(cell: float, *more: str) -> list[str]:
        return [f"terrain.size=[{256 * cell}, {256 * cell}]", f"terrain.cell={cell}", *more]

    # The grains take 3,000 steps of 1 ms to settle to the wind.
    thesis = ["model.grains=200000", "material.grain_size=0.15 mm", "model.flight_step=1 ms", "duration=1 ms"]
    rows = []
    for label, overrides in {
        "The thesis's 200,000 grains and 3,000 steps": square(0.002, *thesis),
        "20 minutes at u* = 0.4 m/s, 2 mm cells": square(0.002),
        "20 minutes at u* = 0.6 m/s, 1 mm cells": square(0.001, "wind.friction_speed=0.6"),
    }.items():
        result = best_of(options.repeats, partial(run_text, BED, folder / "results", *overrides, threads=1))
        work = result.work
        rows.append(
            [label, f"{work['particle_steps'] / 1e6:.0f}", work["steps"], f"{result.cost.cpu_seconds:.1f}"]
        )
    print_table("Ripples on 256 x 256 cells", ["Run", "Million grain-steps", "Bed steps", "CPU s"], rows)


def drift(folder: Path, options: Namespace) -> None:
    results = folder / "results"
    rows = []
    for label, scenario in {
        "The example `barchan`": BARCHAN,
        "The example `dunes-transverse`": ROOT / "examples" / "dunes-transverse" / "scenario.toml",
        "A year's record on 512 x 512 cells": DUNE_FIELD,
    }.items():
        result = best_of(options.repeats, partial(run, scenario, results, threads=1))
        updates = result.work["steps"] * result.layer("thickness").size
        seconds = result.cost.cpu_seconds
        rows.append([label, f"{result.work['steps']:,}", f"{seconds:.1f}", f"{updates / seconds / 1e6:.0f}"])
    print_table("Drift", ["Run", "Steps", "CPU s", "Million cell updates per CPU s"], rows)

    def heap(days: float) -> Cost:
        wind = ["terrain.edges=periodic", "wind={speed=12}", "output.report=false"]
        return run(BARCHAN, results, *wind, f"duration={days} d", threads=1).cost

    programs: dict[str, tuple[Callable[[float], Cost], float]] = {"Colluvia": (heap, 100)}
    if options.aeolis:
        aeolis.run_heap(options.aeolis, folder, 1)  # its first run compiles it
        programs["AeoLiS"] = (partial(aeolis.run_heap, options.aeolis, folder), 5)
    rows = []
    for label, (start, days) in programs.items():
        first, whole = (
            min(start(time).cpu_seconds for _ in range(options.repeats)) for time in (1, 1 + days)
        )
        rows.append([label, f"{first:.2f}", f"{(whole - first) / days:.3g}"])
    print_table("A barchan", ["Program", "Start and first day, CPU s", "CPU s for each further day"], rows)
