"""Runs each page's snippets in order, in a folder with a made-up site's files.

A block marked `toml NAME` is saved under that name, and any whole scenario is checked. One marked
`sh setup` is not run: it installs something, or needs a cluster.
"""

import json
import os
import re
import sys
import tomllib
from pathlib import Path

import numpy as np
import pytest
import rasterio
from conftest import ROOT, command

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
WEST, SOUTH = 2651000, 1180000

# `view` would serve for ever, and the launcher must stay on this machine.
PRELUDE = """set -e
colluvia() {
  if [[ $1 == view ]]; then timeout --preserve-status 3 colluvia "$@"; else command colluvia "$@"; fi
}
mpirun() {
  command mpirun --allow-run-as-root --oversubscribe --mca pml ob1 --mca btl self,vader \\
    --mca oob_tcp_if_include lo "$@"
}
"""


def vector(name, kind, points, **properties):
    points = [[WEST + x, SOUTH + y] for x, y in points]
    geometry = {"type": kind, "coordinates": [[*points, points[0]]] if kind == "Polygon" else points}
    Path("feature.json").write_text(
        json.dumps({"type": "Feature", "properties": properties, "geometry": geometry})
    )
    command("ogr2ogr", "-a_srs", "EPSG:2056", name, "feature.json")


def box(west, south, east, north):
    return [(west, south), (east, south), (east, north), (west, north)]


def make_site():
    x, y = np.meshgrid(np.arange(2.5, 1000, 5), np.arange(597.5, 0, -5))
    slope = 1400 + 300 * np.maximum(0, 1 - x / 600) ** 2 + np.clip(60 - 2 * x, 0, 40) + 2e-4 * (y - 300) ** 2
    grid = {"crs": "EPSG:2056", "transform": rasterio.Affine(5, 0, WEST, 0, -5, SOUTH + 600)}
    with rasterio.open("dem.tif", "w", "GTiff", 200, 120, 1, dtype="float32", **grid) as file:
        file.write(slope, 1)
    for name in ["release.shp", "slide.shp"]:
        vector(name, "Polygon", box(80, 270, 130, 330), thickness=1.5)
    vector("outline.shp", "Polygon", box(80, 265, 640, 335))
    vector("ground.shp", "Polygon", box(0, 0, 1000, 600), type="scree")
    for name in ["dam.shp", "fence.shp"]:
        vector(name, "LineString", [(500, 250), (500, 350)])
    vector("profile.shp", "LineString", [(330, 300), (950, 300)])
    Path("effusion.csv").write_text("time,rate\n0,1\n86400,0\n")
    rows = "".join(f"2020-01-01T{hour:02}:00 12 270 263 1\n" for hour in range(12))
    Path("station.smet").write_text(
        f"SMET 1.1 ASCII\n[HEADER]\nnodata = -999\nfields = timestamp VW DW TA PSUM\n[DATA]\n{rows}"
    )


def blocks(page):
    return re.findall(r"^```(\w+) ?(\S*)\n(.*?)^```$", page.read_text(), re.M | re.S)


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page)], ids=lambda page: page.name)
def test_the_snippets_work(page):
    make_site()
    python = ""
    for language, name, text in blocks(page):
        if language == "toml":
            Path(name or "snippet.toml").write_text(text)
            if "process" in tomllib.loads(text):
                command("colluvia", "check", name or "snippet.toml")
        elif language == "sh":
            command("bash", "-n" if name == "setup" else "-e", "-c", PRELUDE + text)
        elif language == "python":
            python += text
        elif name:
            assert text == (ROOT / "tests" / "consumer" / name).read_text(), "test_install.py builds this one"
    os.environ["MPLBACKEND"] = "agg"
    command(sys.executable, "-c", python)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_links_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / file if file else page
        assert target.exists(), file
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(), re.M)
            assert anchor in [
                re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings
            ]
