"""Scores the closed forms and the published cases, and fails if one misses its target."""

import argparse
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

from validation import flow, lava, mud, rockfall, studies, water, wind
from validation.runner import require_cases

CHECKS: dict[str, Callable[[Path], bool]] = {
    "authume": rockfall.authume,
    "vaujany": rockfall.vaujany,
    "lava-forms": lava.closed_forms,
    "etna": lava.etna,
    "lava-device": lava.device,
    "flow-forms": flow.closed_forms,
    "flow-cases": flow.cases,
    "mud-forms": mud.closed_forms,
    "kleefsman": mud.kleefsman,
    "mud-adaptive": mud.adaptive,
    "mud-cascades": mud.cascades,
    "ripples": wind.ripples,
    "barchans": wind.barchans,
    "snow": wind.snow,
    "wind-records": wind.records,
    "water-lab": water.laboratory,
    "water-forms": water.closed_forms,
    "calibration": studies.calibration,
}


def main() -> int:
    parser = argparse.ArgumentParser(prog="scripts/validate", description=__doc__)
    parser.add_argument("--only", action="append", choices=CHECKS, help="run just this one")
    names = parser.parse_args().only or CHECKS
    require_cases()
    with tempfile.TemporaryDirectory() as scratch:
        results = [CHECKS[name](Path(scratch) / "results") for name in names]
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main())
