"""What the report costs, and how many frames the live view delivers."""

import time
from argparse import Namespace
from pathlib import Path

from validation.live import serve
from validation.runner import ROOT, print_table, run

LARGE = ROOT / "bench" / "large.toml"


def report(folder: Path, options: Namespace) -> None:
    cases = {path.parent.name: (path, ["seed=1"]) for path in sorted(ROOT.glob("examples/*/scenario.toml"))}
    # Noisy maps over the whole of it are the hardest to compress.
    cases["Rockfall on 5000 x 5000 cells"] = (LARGE, ["source.0.min_slope=25", "source.0.count=300000"])
    rows = []
    for label, (scenario, overrides) in cases.items():
        seconds: dict[str, list[float]] = {"false": [], "true": []}
        for wanted in options.repeats * list(seconds):
            result = run(scenario, folder / "results", *overrides, f"output.report={wanted}")
            seconds[wanted].append(result.cost.wall_seconds)
        without, added = min(seconds["false"]), min(seconds["true"]) - min(seconds["false"])
        size = (folder / "results" / "report.html").stat().st_size
        rows.append([label, f"{size / 1e6:.1f}", f"{without:.1f}", f"{added:+.1f}"])
    print_table("The report", ["Run", "MB", "Wall s without it", "With it"], rows)


def live(_folder: Path, _options: Namespace) -> None:
    rows = []
    for name in [
        "dam-break",
        "ball",
        "drop",
        "vortex",
        "impact-wave",
        "ripples",
        "lava",
        "flow",
        "mud-over-dam",
    ]:
        with serve(ROOT / "examples" / name / "scenario.toml") as server:
            server.command("play")
            start = time.monotonic()
            rates = []
            while not server.frame()["ended"]:
                rates.append(server.seen["frames_per_second"])
            seconds = time.monotonic() - start
        rows.append([name, f"{seconds:.0f}", f"{len(rates) / seconds:.0f}", f"{min(rates[20:]):.0f}"])
    header = ["Example", "Wall s", "Frames per second", "In the slowest two seconds"]
    print_table("The live view", header, rows)
