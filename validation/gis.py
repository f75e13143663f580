"""Opens results in QGIS, without a window, and checks that they are styled, in place and animated."""

import os
import sys
import tempfile
from pathlib import Path

from qgis import core
from qgis.PyQt.QtCore import QSize
from qgis.PyQt.QtGui import QImage

from validation.runner import CASES, ROOT, print_table, require_cases, run


def render(layers: list[core.QgsMapLayer], crs: str, moment: core.QgsDateTimeRange | None = None) -> QImage:
    """On a map in `crs` that shows the last layer whole."""
    settings = core.QgsMapSettings()
    settings.setLayers(layers)
    settings.setDestinationCrs(core.QgsCoordinateReferenceSystem(crs))
    settings.setOutputSize(QSize(800, 600))
    settings.setExtent(settings.layerExtentToOutputExtent(layers[-1], layers[-1].extent()))
    if moment is not None:
        settings.setIsTemporal(True)
        settings.setTemporalRange(moment)
    job = core.QgsMapRendererSequentialJob(settings)
    job.start()
    job.waitForFinished()
    return job.renderedImage()


def changed(first: QImage, second: QImage) -> int:
    return sum(first.pixel(x, y) != second.pixel(x, y) for x in range(0, 800, 2) for y in range(0, 600, 2))


def inspect(folder: Path, pictures: Path) -> dict[str, bool]:
    dem = core.QgsRasterLayer(str(CASES / "wolfsgrube" / "dem.tif"))
    dem.setRenderer(core.QgsHillshadeRenderer(dem.dataProvider(), 1, 315, 45))
    peak = core.QgsRasterLayer(str(folder / "peak_thickness.tif"))
    frames = core.QgsMeshLayer(str(folder / "frames.nc"), "frames", "mdal")
    release = core.QgsVectorLayer(str(CASES / "wolfsgrube" / "release.shp"))
    start = next(release.getFeatures()).geometry().pointOnSurface().asPoint()
    groups = [
        frames.datasetGroupMetadata(core.QgsMeshDatasetIndex(k)).name() for k in frames.datasetGroupsIndexes()
    ]
    first_frame = core.QgsMeshDatasetIndex(groups.index("Thickness"), 0)
    frames.updateTriangularMesh()
    released = frames.datasetValue(first_frame, start).scalar()

    # The web's projection, so that each layer has to be moved by its own CRS.
    bare, mapped = render([dem], "EPSG:3857"), render([peak, dem], "EPSG:3857")
    mapped.save(str(pictures / "peak_thickness.png"))
    began = frames.temporalProperties().timeExtent().begin()
    moments = [core.QgsDateTimeRange(began.addSecs(time), began.addSecs(time + 1)) for time in (20, 60)]
    early, late = (render([frames, dem], "EPSG:3857", moment) for moment in moments)
    late.save(str(pictures / "frame.png"))
    return {
        "The raster has its own style": peak.renderer().type() == "singlebandpseudocolor",
        "It has the DEM's CRS and extent": peak.crs() == dem.crs() and peak.extent() == dem.extent(),
        "It has a thickness in the release area": peak.dataProvider().sample(start, 1)[0] > 1,
        "It is drawn where the avalanche went, and only there": 500 < changed(bare, mapped) < 20_000,
        "frames.nc is a mesh with the DEM's CRS": frames.isValid() and frames.crs() == dem.crs(),
        "Its first frame has the release in place": released > 1,
        "It is animated": frames.temporalProperties().isActive() and changed(early, late) > 200,
    }


def main() -> int:
    require_cases()
    os.environ["QT_QPA_PLATFORM"] = "offscreen"
    pictures = ROOT / "build" / "qgis"
    pictures.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as scratch:
        application = core.QgsApplication([], False, scratch)
        application.initQgis()
        overrides = ["output.interval=10", "output.particles=false"]
        checks = inspect(
            run(ROOT / "validation" / "wolfsgrube.toml", Path(scratch) / "out", *overrides).folder, pictures
        )
    print_table(
        f"QGIS {core.Qgis.version()}",
        ["Check", "Holds"],
        [[name, "yes" if ok else "NO"] for name, ok in checks.items()],
    )
    print(f"\nThe pictures are in {pictures}", flush=True)
    return 0 if all(checks.values()) else 1


if __name__ == "__main__":
    sys.exit(main())
