"""Simulates what moves over terrain: rockfall, lava, flows, sand and snow in the wind, and water.

result = colluvia.run("avalanche.toml")
result["peak_thickness"]
"""

from ._core import InputError, version
from ._messages import RunWarning
from ._raster import Raster
from ._result import Result
from ._simulation import Simulation, calibrate, run

__version__ = version()
del version

__all__ = ["InputError", "Raster", "Result", "RunWarning", "Simulation", "calibrate", "run"]
