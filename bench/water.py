"""Water in a section."""

import shlex
from argparse import Namespace
from collections.abc import Callable
from functools import partial
from pathlib import Path

from bench.wind import best_of
from validation.runner import ROOT, Cost, measure, print_table, run
from validation.water import MARTIN_MOYCE

DAM_BREAK = ROOT / "examples" / "dam-break" / "scenario.toml"


def speed(folder: Path, options: Namespace) -> None:
    rows = []
    for cell, duration in [(0.008, 1), (0.008, 0.3), (0.00253, 0.3)]:
        settings = [f"section.cell={cell}", f"duration={duration}", "output={report=false, interval=0.01}"]
        result = best_of(options.repeats, partial(run, DAM_BREAK, folder / "results", *settings, threads=1))
        work, seconds = result.work, result.cost.cpu_seconds
        rates = f"{1000 * seconds / work['steps']:.1f}", f"{work['particle_steps'] / seconds / 1e6:.1f}"
        rows.append([f"{result.figures['particles']:,}", duration, work["steps"], *rates])
    header = ["Particles", "Simulated s", "Steps", "CPU ms for a step", "Million particle-steps per CPU s"]
    print_table("The example dam-break", header, rows)

    def colluvia(duration: float) -> Cost:
        return run(
            MARTIN_MOYCE, folder / "results", f"duration={duration}", "output.report=false", threads=1
        ).cost

    def pysph(duration: float) -> Cost:
        script = ROOT / "bench" / "pysph_dam_break.py"
        return measure(
            [
                *shlex.split(options.pysph),
                script,
                "0.0012",
                f"--tf={duration}",
                "-q",
                "--disable-output",
                "-d",
                folder,
            ]
        )

    programs: dict[str, tuple[Callable[[float], Cost], float]] = {"Colluvia": (colluvia, 0.6)}
    if options.pysph:
        pysph(0.001)  # its first run compiles it
        programs["PySPH"] = (pysph, 0.03)  # its steps are fixed, so a part tells the whole
    rows = []
    for label, (start, end) in programs.items():
        whole, setup = (min(start(time).cpu_seconds for _ in range(options.repeats)) for time in (end, 0.001))
        rows.append([label, f"{setup:.2f}", f"{(whole - setup) / (end - 0.001):.3g}"])
    print_table("Martin and Moyce", ["Program", "Set-up, CPU s", "CPU s per simulated second"], rows)
