"""Ensembles against single runs, and what rank 0 spends on merging."""

from argparse import Namespace
from pathlib import Path

from validation.runner import ROOT, VAUJANY, print_table, run

WOLFSGRUBE = ROOT / "validation" / "wolfsgrube.toml"
UNCERTAIN = [
    "material.mu={uniform=[0.15, 0.25]}",
    "material.xi={uniform=[1500, 2500]}",
    "ensemble.dem_error=0.5",
]


def ensemble(folder: Path, options: Namespace) -> None:
    def singles() -> list[float]:
        return [run(WOLFSGRUBE, folder / "one", threads=1).cost.wall_seconds for _ in range(options.repeats)]

    before = singles()
    many = {
        runs: run(WOLFSGRUBE, folder / "all", *UNCERTAIN, f"ensemble.runs={runs}") for runs in [10, 30, 100]
    }
    single = min(before + singles())
    rows = [
        [
            runs,
            f"{cost.wall_seconds:.0f}",
            f"{cost.wall_seconds / single:.1f}",
            f"{cost.peak_bytes / 1e6:.0f}",
        ]
        for runs, cost in ((runs, result.cost) for runs, result in many.items())
    ]
    header = ["Members", "Wall s", f"Over one run's on one thread ({single:.1f} s)", "Peak MB"]
    print_table("An ensemble on Wolfsgrube", header, rows)


def merging(folder: Path, _options: Namespace) -> None:
    piston = ROOT / "examples" / "rockfall-piston" / "scenario.toml"
    rows = []
    for label, scenario, overrides, count in [
        ("Wolfsgrube, a member", WOLFSGRUBE, [*UNCERTAIN, "ensemble.runs=20"], "members"),
        ("Vaujany, a bouncing block", VAUJANY, ["source.0.per_cell=", "source.0.count=600000"], "blocks"),
        ("rockfall-piston, a block", piston, ["source.0.count=2000"], "blocks"),
    ]:
        result = run(scenario, folder / "results", *overrides, "output.report=false", ranks=2)
        merge = result.work["merge_seconds"] / result.figures[count]
        work = result.work["cpu_seconds"] / result.figures[count] - merge
        rows.append([label, f"{1e3 * work:.3g}", f"{1e3 * merge:.2g}", f"{work / merge:,.0f}"])
    print_table(
        "Merging, on two ranks",
        ["For", "CPU ms of work", "ms of merging", "Cores that rank 0 can feed"],
        rows,
    )
