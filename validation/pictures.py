"""Draws the examples of sand and snow for docs/wind.md, as their reports shade them."""

import base64
import re
import tempfile
from pathlib import Path

from osgeo import gdal

from validation.runner import ROOT, run

EXAMPLES = [
    "ripples",
    "ripples-hump",
    "barchan",
    "dunes-transverse",
    "dunes-linear",
    "dunes-network",
    "dunes-star",
    "snow-ripples",
    "snow-waves",
    "snow-barchans",
    "sastrugi",
    "snow-fence",
]


def main() -> None:
    gdal.SetConfigOption("GDAL_PAM_ENABLED", "NO")
    with tempfile.TemporaryDirectory() as scratch:
        for name in EXAMPLES:
            result = run(ROOT / "examples" / name / "scenario.toml", Path(scratch) / "results")
            report = (result.folder / "report.html").read_text()
            relief = Path(scratch) / "relief.jpg"
            relief.write_bytes(
                base64.b64decode(re.findall(r'aria-label="Surface".*?jpeg;base64,([^"]*)', report)[0])
            )
            picture = ROOT / "docs" / "pictures" / f"{name}.jpg"
            gdal.Translate(
                str(picture), str(relief), width=480, resampleAlg="average", creationOptions=["QUALITY=80"]
            )


if __name__ == "__main__":
    main()
