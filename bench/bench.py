"""Speed and memory. Runs that are compared take turns, and each figure is the best of the repeats."""

import argparse
import tempfile
from collections.abc import Callable
from pathlib import Path

from bench import mud, rockfall, sheets, studies, viewer, water, wind
from validation.runner import require_cases

BENCHMARKS: dict[str, Callable[[Path, argparse.Namespace], None]] = {
    "speed": rockfall.speed,
    "piston": rockfall.piston,
    "lava": sheets.lava,
    "devices": sheets.devices,
    "flow": sheets.flow,
    "mud": mud.speed,
    "ripples": wind.ripples,
    "drift": wind.drift,
    "water": water.speed,
    "ensemble": studies.ensemble,
    "merging": studies.merging,
    "report": viewer.report,
    "live": viewer.live,
    "memory": rockfall.memory,
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="scripts/bench", description=__doc__)
    parser.add_argument(
        "--only", action="append", choices=BENCHMARKS, help="run just this one; memory takes 20 minutes"
    )
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--molasses", metavar="COMMAND", help="also time this build of MOLASSES")
    parser.add_argument("--mot-voellmy", metavar="COMMAND", help="also time this build of MoT-Voellmy")
    parser.add_argument("--splishsplash", metavar="COMMAND", help="also time this `splash` of SPlisHSPlasH")
    parser.add_argument("--aeolis", metavar="COMMAND", help="also time this `aeolis`")
    parser.add_argument("--pysph", metavar="PYTHON", help="also time PySPH, with this interpreter")
    parser.add_argument("--device", default="opencl", help="the one to time lava on, beside the processor")
    options = parser.parse_args()
    require_cases()
    for name in options.only or BENCHMARKS:
        with tempfile.TemporaryDirectory() as scratch:
            BENCHMARKS[name](Path(scratch), options)


if __name__ == "__main__":
    main()
