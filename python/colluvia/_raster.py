"""Arrays with a place on the map."""

import hashlib
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core

Values = NDArray[np.float32]


@dataclass(frozen=True, eq=False, init=False)
class Raster:
    """An array with its rows from the north, and NaN or a mask where it has no value.

    `transform` is GDAL's, (west, width, 0, north, 0, -height), or one of rasterio's.
    `crs` is such as "EPSG:2056", WKT, or one of rasterio's or pyproj's.
    """

    values: Values
    transform: tuple[float, ...]
    crs: str

    def __init__(self, values: ArrayLike, transform: Any, crs: object = None) -> None:  # noqa: ANN401
        grid = np.ascontiguousarray(np.ma.filled(np.ma.asarray(values, dtype=np.float32), np.nan))
        numbers = tuple(map(float, transform.to_gdal() if hasattr(transform, "to_gdal") else transform))
        if grid.ndim != 2 or grid.size == 0:
            raise _core.InputError(f"a raster needs rows and columns, but this array's shape is {grid.shape}")
        if len(numbers) != 6 or not np.isfinite(numbers).all():
            raise _core.InputError("a transform is six numbers: (west, width, 0, north, 0, -height)")
        object.__setattr__(self, "values", grid)
        object.__setattr__(self, "transform", numbers)
        object.__setattr__(self, "crs", crs.to_wkt() if crs and hasattr(crs, "to_wkt") else str(crs or ""))


def store(raster: Raster, folder: Path) -> Path:
    """As a GeoTIFF named after its contents, so that it replaces no other."""
    digest = hashlib.sha256(repr((raster.values.shape, raster.transform, raster.crs)).encode())
    digest.update(raster.values.tobytes())
    path = folder / f"array-{digest.hexdigest()[:16]}.tif"
    if not path.exists():
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=folder) as scratch:
            _core.write_map(Path(scratch) / path.name, raster.values, raster.transform, raster.crs)
            (Path(scratch) / path.name).rename(path)
    return path
