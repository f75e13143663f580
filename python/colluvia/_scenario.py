"""Python values as a scenario's keys. Each becomes KEY=VALUE, as `--set` takes it."""

import json
import numbers
import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from . import _core
from ._raster import Raster, store

Keys = Mapping[str, Any]
Scenario = str | os.PathLike[str] | Keys

INPUTS = "inputs"
"""The folder among the results that keeps a scenario's arrays."""


def _quoted(text: str) -> str:
    return json.dumps(text, ensure_ascii=False)


class Assignments:
    """A scenario as the core takes it. Its arrays are written to `folder`."""

    def __init__(self, scenario: Scenario, overrides: Keys, folder: Path) -> None:
        self.path, self.text = ("", "\n") if isinstance(scenario, Mapping) else (os.fspath(scenario), "")
        self._folder = folder
        self._grids: list[Raster] = []
        self._terrain: list[str] = []
        given = scenario if isinstance(scenario, Mapping) else {}
        keys = [(str(key), value) for key, value in given.items() if key not in overrides] + list(
            overrides.items()
        )
        self._cell: Any = None
        # The terrain comes first, since other arrays lie on it.
        terrain = [(key, value) for key, value in keys if key.split(".")[0] == "terrain"]
        for key, value in terrain:
            table = (
                value
                if key == "terrain" and isinstance(value, Mapping)
                else {key.removeprefix("terrain."): value}
            )
            self._cell = table.get("cell", self._cell)
        for key, value in terrain:
            if key in ("terrain", "terrain.dem"):
                self._grids = []
            self._terrain.append(self.of(key, value))
        self.all = self._terrain + [
            self.of(key, value) for key, value in keys if key.split(".")[0] != "terrain"
        ]

    def of(self, key: str, value: object) -> str:
        return f"{key}={'' if value is None else self._toml(key, value)}"

    def _toml(self, key: str, value: object) -> str:
        if isinstance(value, np.ndarray):
            # A list of points or of a series' rows is two or three wide.
            if value.ndim > 2:
                raise _core.InputError(f"{key}: the array's shape is {value.shape}; take one band of it")
            is_raster = value.ndim == 2 and value.shape[1] > 3
            value = self._placed(key, value) if is_raster else value.tolist()
        if isinstance(value, Raster):
            if key == "terrain.dem":
                self._grids = [value]
            value = store(value, self._folder)
        if isinstance(value, str | os.PathLike):
            return _quoted(os.fspath(value))
        if isinstance(value, bool | np.bool_):
            return "true" if value else "false"
        if isinstance(value, numbers.Real):
            return str(int(value)) if isinstance(value, numbers.Integral) else repr(float(value))
        if isinstance(value, Mapping):
            entries = ((str(name), entry) for name, entry in value.items() if entry is not None)
            return (
                "{"
                + ", ".join(
                    f"{_quoted(name)} = {self._toml(f'{key}.{name}', entry)}" for name, entry in entries
                )
                + "}"
            )
        if isinstance(value, Sequence) and not isinstance(value, bytes):
            return "[" + ", ".join(self._toml(f"{key}.{k}", entry) for k, entry in enumerate(value)) + "]"
        advice = "; write colluvia.Raster(values, transform, crs)" if hasattr(value, "__array__") else ""
        raise _core.InputError(f"{key}: a scenario cannot hold a {type(value).__name__}{advice}")

    def _placed(self, key: str, values: Any) -> Raster:  # noqa: ANN401
        """A bare DEM starts at 0, 0. Any other array lies on the DEM, or on the terrain as simulated."""
        advice = "colluvia.Raster(array, transform, crs)"
        if key == "terrain.dem":
            if not isinstance(self._cell, numbers.Real) or not float(self._cell) > 0:
                raise _core.InputError(f"{key}: an array needs a number as terrain.cell, or write {advice}")
            cell = float(self._cell)
            return Raster(values, (0, cell, 0, len(values) * cell, 0, -cell))
        if not any(grid.values.shape == values.shape for grid in self._grids):
            self._grids.append(Raster(*_core.terrain_of(self.path, self.text, self._terrain)[:3]))
        for grid in self._grids:
            if grid.values.shape == values.shape:
                return Raster(values, grid.transform, grid.crs)
        raise _core.InputError(
            f"{key}: the array's shape is {values.shape}, and the terrain's {grid.values.shape}; "
            f"for another grid, write {advice}"
        )
