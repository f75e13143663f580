"""Runs the command, and prints tables. Shared by the validation and the benchmarks."""

import json
import os
import subprocess
import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from osgeo import gdal

ROOT = Path(__file__).resolve().parent.parent
CASES = ROOT.parent / "shared" / "cases"
VAUJANY = CASES / "vaujany" / "vaujany.toml"
COMMAND = ROOT / "build" / "bin" / "colluvia"
# On this machine alone: over shared memory, and loopback for the launcher.
MPIRUN = [
    "mpirun",
    "--allow-run-as-root",
    "--oversubscribe",
    "--mca",
    "pml",
    "ob1",
    "--mca",
    "btl",
    "self,vader",
    "--mca",
    "oob_tcp_if_include",
    "lo",
]


_flags: list[str] = []


@contextmanager
def on_device(device: str) -> Iterator[None]:
    """For all runs within it."""
    _flags.append(f"--device={device}")
    try:
        yield
    finally:
        _flags.pop()


@dataclass(frozen=True)
class Cost:
    """What a whole process took, from its start to its exit."""

    cpu_seconds: float
    wall_seconds: float
    peak_bytes: int


@dataclass(frozen=True)
class Result:
    folder: Path
    cost: Cost
    figures: dict[str, float]
    budget: dict[str, float]
    work: dict[str, float]

    def layer(self, name: str) -> "Values":
        return read_raster(self.folder / f"{name}.tif")

    def table(self, name: str) -> dict[str, "Values"]:
        """The columns of a CSV file, with NaN for text."""
        rows = np.atleast_1d(np.genfromtxt(self.folder / f"{name}.csv", delimiter=",", names=True))
        return {column: rows[column] for column in rows.dtype.names or ()}

    def imbalance(self) -> float:
        budget = self.budget
        return abs((budget["on_map"] + budget["left_map"]) / (budget["initial"] + budget["added"]) - 1)


Values = NDArray[np.float64]


def read_raster(path: Path) -> Values:
    """With rows from the north, and 0 for nodata."""
    dataset = gdal.Open(str(path))
    band = dataset.GetRasterBand(1)
    values: Values = band.ReadAsArray().astype(np.float64)
    values[np.isnan(values) | (values == band.GetNoDataValue())] = 0
    return values


def run_text(text: str, folder: Path, *overrides: str, threads: int | None = None) -> Result:
    """Runs a scenario that needs no file, without a report."""
    scenario = folder.with_suffix(".toml")
    scenario.write_text(text)
    return run(scenario, folder, "output.report=false", *overrides, threads=threads)


def print_errors(
    title: str,
    checks: Sequence[tuple[str, float, float, float]],
    heads: Sequence[str] = ("Exact", "Simulated"),
) -> bool:
    """Each check is a label, the exact value, the simulated one and the allowed relative error."""
    errors = [simulated / exact - 1 for _, exact, simulated, _ in checks]
    met = [abs(error) <= check[3] for error, check in zip(errors, checks, strict=True)]
    rows = [
        [label, f"{exact:.4g}", f"{simulated:.4g}", f"{100 * error:+.1f} %", verdict(f"{100 * most:g} %", ok)]
        for (label, exact, simulated, most), error, ok in zip(checks, errors, met, strict=True)
    ]
    print_table(title, ["Case", *heads, "Error", "Target"], rows)
    return all(met)


def print_ranges(title: str, figures: Sequence[tuple[str, float, float, float]]) -> bool:
    """Each figure is a label, its value, and the least and the most that it may be."""
    met = [least <= value <= most for _, value, least, most in figures]
    rows = [
        [
            label,
            f"{value:,.0f}" if value >= 100 else f"{value:.3g}",
            verdict(f"{least:,g} or more" if most == float("inf") else f"{least:,g} to {most:,g}", ok),
        ]
        for (label, value, least, most), ok in zip(figures, met, strict=True)
    ]
    print_table(title, ["Figure", "Value", "Target"], rows)
    return all(met)


def require_cases() -> None:
    if not CASES.is_dir():
        sys.exit(f"{CASES} is missing: it holds the cases, which are other people's data")


def measure(command: Sequence[str | Path], done_if_it_says: str | None = None) -> Cost:
    start = time.monotonic()
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True) as process:
        output = process.stdout.read() if process.stdout else ""
        _, status, usage = os.wait4(process.pid, 0)
    if status != 0 and not (done_if_it_says and done_if_it_says in output):
        sys.exit(f"{command[0]} failed:\n{output}")
    return Cost(usage.ru_utime + usage.ru_stime, time.monotonic() - start, usage.ru_maxrss * 1024)


def run(
    scenario: Path,
    folder: Path,
    *overrides: str,
    threads: int | None = None,
    verb: str = "run",
    ranks: int = 1,
) -> Result:
    options = [f"--set={override}" for override in overrides] + ([f"--threads={threads}"] if threads else [])
    launcher = [*MPIRUN, "-n", str(ranks)] if ranks > 1 else []
    cost = measure([*launcher, COMMAND, verb, scenario, "-o", folder, "--quiet", *options, *_flags])
    summary = json.loads((folder / "summary.json").read_text())
    return Result(folder, cost, summary["results"], summary["budget"], summary["work"])


def compare(result: Result, observed: Path) -> dict[str, float]:
    command: list[str | Path] = [COMMAND, "compare", result.folder, observed, "--json"]
    scores: dict[str, float] = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
    return scores


def verdict(target: str, met: bool) -> str:
    return f"{target}, {'met' if met else 'MISSED'}"


def print_table(title: str, header: Sequence[str], rows: Sequence[Sequence[Any]]) -> None:
    print(f"\n### {title}\n")
    for row in [header, ["---"] * len(header), *rows]:
        print("| " + " | ".join(str(cell) for cell in row) + " |", flush=True)
