"""Lava and flows."""

from argparse import Namespace
from collections.abc import Callable
from pathlib import Path

from osgeo import gdal

from bench import molasses, mot_voellmy
from validation.flow import WOLFSGRUBE
from validation.lava import ETNA
from validation.runner import CASES, Cost, on_device, print_table, run, run_text

LAYER = """process = "lava"
terrain = { landform = "plane", size = [3000, 2000], cell = 10, slope = 5 }
source = [{ box = [200, 200, 1790, 1790], thickness = 8 }]
model = { spacing = 10, particle_volume = 200 }
"""


def side_by_side(title: str, repeats: int, runs: dict[str, Callable[[], Cost]]) -> None:
    turns = [[start() for start in runs.values()] for _ in range(repeats)]
    rows = []
    for label, costs in zip(runs, zip(*turns, strict=True), strict=True):
        best = min(costs, key=lambda cost: cost.wall_seconds)
        rows.append(
            [label, f"{best.cpu_seconds:.2f}", f"{best.wall_seconds:.2f}", f"{best.peak_bytes / 1e6:.0f}"]
        )
    print_table(title, ["Run", "CPU s", "Wall s", "Peak (MB)"], rows)


def lava(folder: Path, options: Namespace) -> None:
    runs = {"Colluvia": lambda: run(ETNA, folder / "results").cost}
    if options.molasses:
        runs["MOLASSES"] = lambda: molasses.run_etna(options.molasses, folder)
    side_by_side("Etna 2001", options.repeats, runs)

    rows = []
    for threads in (1, 2):
        results = [
            run_text(LAYER, folder / "results", "duration=1e5", threads=threads)
            for _ in range(options.repeats)
        ]
        work, wall = results[0].work, min(result.cost.wall_seconds for result in results)
        rows.append(
            [
                threads,
                f"{work['particle_steps'] / work['steps']:,.0f}",
                work["steps"],
                f"{work['steps'] / wall:.0f}",
            ]
        )
    print_table("A cooling layer of lava", ["Threads", "Active particles", "Steps", "Steps per second"], rows)


def devices(folder: Path, options: Namespace) -> None:
    """A step's time is the difference between a short run and a long one, so that starting does not count."""
    rows, name = [], ""
    for side, duration in [(500, 4e5), (1580, 1e5), (5000, 1e4)]:
        layer = [
            f"terrain.size=[{side + 1400}, {side + 400}]",
            f"source.0.box=[200, 200, {side + 200}, {side + 200}]",
        ]
        times: dict[str, list[float]] = {"cpu": [], options.device: []}
        for device in options.repeats * list(times):
            with on_device(device):
                short, long = (
                    run_text(LAYER, folder / "results", *layer, f"duration={end}").work
                    for end in (duration / 100, duration)
                )
            times[device].append(
                (long["wall_seconds"] - short["wall_seconds"]) / (long["steps"] - short["steps"])
            )
            name = str(long.get("device_name"))
        rows.append(
            [
                f"{short['particle_steps'] / short['steps']:,.0f}",
                *(f"{1e3 * min(each):.2f}" for each in times.values()),
            ]
        )
    print_table("Lava, wall ms for a step", ["Particles", "Processor", name], rows)


def flow(folder: Path, options: Namespace) -> None:
    # The same terrain, in a frame of nodata ten times its area.
    wide = folder / "wide.tif"
    gdal.Translate(str(wide), str(CASES / "wolfsgrube" / "dem.tif"), srcWin=[-530, -600, 1550, 1755])

    def colluvia(threads: int, *overrides: str) -> Callable[[], Cost]:
        settings = ["output.report=false", "output.profile=", *overrides]
        return lambda: run(WOLFSGRUBE, folder / "results", *settings, threads=threads).cost

    runs = {
        "Colluvia, one thread": colluvia(1),
        "Colluvia, two threads": colluvia(2),
        "One thread, only reading and writing": colluvia(1, "duration=0.001"),
        "One thread, ten times the area": colluvia(1, f"terrain.dem={wide}"),
        "The same, only reading and writing": colluvia(1, f"terrain.dem={wide}", "duration=0.001"),
    }
    if options.mot_voellmy:
        runs["MoT-Voellmy"] = lambda: mot_voellmy.run_wolfsgrube(options.mot_voellmy, folder)
    side_by_side("Wolfsgrube", options.repeats, runs)
