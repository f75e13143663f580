"""A finished run, read from its folder as it is needed."""

import csv
import html
import json
import os
import shutil
from collections.abc import Callable, Iterator, Mapping
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._messages import no_command_line, warn
from ._raster import Raster, Values
from ._scenario import INPUTS

if TYPE_CHECKING:
    import xarray

Table = dict[str, NDArray[Any]]


def _column(name: str, cells: tuple[str, ...]) -> NDArray[Any]:
    if name not in ("name", "error"):
        for kind in (int, float):
            try:
                return np.array([kind(cell or "nan") for cell in cells], dtype=kind)
            except ValueError:
                continue
    return np.array(cells, dtype=str)


class _Tables(Mapping[str, Table]):
    def __init__(self, names: list[str], find: Callable[[str], Path]) -> None:
        self._names, self._find = names, find

    def __getitem__(self, name: str) -> Table:
        if name not in self._names:
            raise KeyError(f'no table is called "{name}"; there are: {", ".join(self._names)}')
        with self._find(f"{name}.csv").open(newline="", encoding="utf-8") as file:
            return {head: _column(head, tuple(cells)) for head, *cells in zip(*csv.reader(file), strict=True)}

    def __iter__(self) -> Iterator[str]:
        return iter(self._names)

    def __len__(self) -> int:
        return len(self._names)


class Result(Mapping[str, Values]):
    """A run's layers by name, as arrays with their rows from the north and NaN where nothing came.

    `Result(folder)` opens one that the command or `save` wrote.
    """

    __eq__, __hash__ = object.__eq__, object.__hash__

    def __init__(self, folder: str | os.PathLike[str]) -> None:
        self.folder = Path(folder).resolve()
        self._owner: object = None
        try:
            self._text = (self.folder / "summary.json").read_text(encoding="utf-8")
            self.summary: dict[str, Any] = json.loads(self._text)
            self._files: list[str] = list(self.summary["files"])
            later = self.summary["format"] > 1
        except (OSError, ValueError, KeyError, TypeError):
            raise _core.InputError(
                f"{folder}: holds no result: it has no summary.json from Colluvia"
            ) from None
        if later:
            raise _core.InputError(f"{folder}: was written by a later version of Colluvia")

    def _file(self, name: str) -> Path:
        if (self.folder / "summary.json").read_text(encoding="utf-8") != self._text:
            raise _core.InputError(f"{self.folder}: a later run has replaced this result")
        return self.folder / name

    def _stems(self, suffix: str) -> list[str]:
        return [name.removesuffix(suffix) for name in self._files if name.endswith(suffix)]

    def _map(self, name: str) -> tuple[Values, list[float], str, str]:
        if name not in self:
            raise KeyError(f'no layer is called "{name}"; there are: {", ".join(self)}')
        return _core.read_map(self._file(f"{name}.tif"))

    def __getitem__(self, name: str) -> Values:
        return self._map(name)[0]

    def __contains__(self, name: object) -> bool:
        return name in self._stems(".tif")

    def __iter__(self) -> Iterator[str]:
        return iter(self._stems(".tif"))

    def __len__(self) -> int:
        return len(self._stems(".tif"))

    def raster(self, name: str) -> Raster:
        """A layer with its place on the map, which can be the next run's input."""
        return Raster(*self._map(name)[:3])

    def unit(self, name: str) -> str:
        return self._map(name)[3]

    @cached_property
    def transform(self) -> tuple[float, ...]:
        """GDAL's geotransform of every layer."""
        return self.raster("terrain").transform

    @cached_property
    def crs(self) -> str:
        """WKT, or empty."""
        return self.raster("terrain").crs

    @property
    def tables(self) -> Mapping[str, Table]:
        """Each CSV file as its columns by name, which `pandas.DataFrame` takes as they are."""
        return _Tables(self._stems(".csv"), self._file)

    def compare(self, observed: str | os.PathLike[str]) -> dict[str, float]:
        """The scores of `colluvia compare`."""
        scores, warnings = _core.compare(self._file(""), Path(observed))
        warn(warnings)
        return scores

    def to_xarray(self) -> "xarray.Dataset":
        """All layers, on the coordinates of the cells' centres, with the CRS as CF and rioxarray have it."""
        import xarray

        maps = {name: self._map(name) for name in self}
        rows, columns = maps["terrain"][0].shape
        west, width, _, north, _, height = self.transform
        place = {"crs_wkt": self.crs, "GeoTransform": " ".join(map(repr, self.transform))}
        return xarray.Dataset(
            {
                name: (("y", "x"), values, {"units": unit, "grid_mapping": "spatial_ref"})
                for name, (values, _, _, unit) in maps.items()
            },
            coords={
                "x": west + width * (np.arange(columns) + 0.5),
                "y": north + height * (np.arange(rows) + 0.5),
                "spatial_ref": ((), 0, place),
            },
            attrs={"process": self.summary["process"], "source": f"Colluvia {self.summary['version']}"},
        )

    def save(self, folder: str | os.PathLike[str]) -> "Result":
        """Writes the command's files, with the scenario's arrays in `inputs`. Returns the copy."""
        target = Path(folder).resolve()
        if target == self.folder:
            return self
        old, new = (
            json.dumps(f"{place / INPUTS}/", ensure_ascii=False)[:-1] for place in (self.folder, target)
        )
        changed = {
            name: self._file(name).read_text(encoding="utf-8").replace(old, place)
            for name, place in [("scenario.toml", f'"{INPUTS}/'), ("summary.json", new)]
        }
        names = [Path(entry["path"]).name for entry in self.summary["inputs"]]
        arrays = [self.folder / INPUTS / name for name in names if (self.folder / INPUTS / name).exists()]
        with no_command_line():
            _core.copy_result(self.folder, target, changed)
        for path in arrays:
            (target / INPUTS).mkdir(exist_ok=True)
            if not (target / INPUTS / path.name).exists():
                shutil.copyfile(path, target / INPUTS / path.name)
        return Result(target)

    def __repr__(self) -> str:
        return f"<colluvia.Result of {self.summary['process']}: {', '.join([*self, *self.tables])}>"

    def _repr_html_(self) -> str:
        """The report, or the figures if there is none."""
        if "report.html" in self._files:
            page = html.escape(self._file("report.html").read_text(encoding="utf-8"))
            style = "width:100%;height:720px;border:0"
            return f'<iframe sandbox="allow-scripts" title="Report" style="{style}" srcdoc="{page}"></iframe>'
        units = self.summary.get("units", {})
        rows = (
            [key, "" if value is None else f"{value:g}", units.get(key, "")]
            for key, value in self.summary["results"].items()
        )
        return (
            "<table>"
            + "".join(
                "<tr>" + "".join(f"<td>{html.escape(cell)}</td>" for cell in row) + "</tr>" for row in rows
            )
            + "</table>"
        )
