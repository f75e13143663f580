"""The dam break of Martin and Moyce in PySPH, weakly compressible. The argument is the particles' spacing."""

import sys
from typing import Any

import numpy as np
from pysph.base.utils import get_particle_array
from pysph.solver.application import Application
from pysph.sph.scheme import WCSPHScheme

WIDTH = 0.05715
SPACING = float(sys.argv.pop(1))
SOUND = 10 * np.sqrt(2 * 9.81 * 2 * WIDTH)


class DamBreak(Application):  # type: ignore[misc]
    def create_particles(self) -> list[Any]:
        x, y = (np.mgrid[-3 : round(0.9 / SPACING) + 3, -3 : round(0.15 / SPACING)] + 0.5) * SPACING
        solid = (x < 0) | (x > 0.9) | (y < 0)
        parts = {"water": ~solid & (x < WIDTH) & (y < 2 * WIDTH), "tank": solid}
        arrays = [
            get_particle_array(
                name=name, x=x[part], y=y[part], h=1.3 * SPACING, m=1000 * SPACING**2, rho=1000.0
            )
            for name, part in parts.items()
        ]
        self.scheme.setup_properties(arrays)
        return arrays

    def create_scheme(self) -> WCSPHScheme:
        constants = {"rho0": 1000, "c0": SOUND, "h0": 1.3 * SPACING, "hdx": 1.3, "gy": -9.81, "alpha": 0.1}
        return WCSPHScheme(["water"], ["tank"], dim=2, hg_correction=True, **constants)

    def configure_scheme(self) -> None:
        self.scheme.configure_solver(dt=0.25 * 1.3 * SPACING / SOUND, tf=0.6)


if __name__ == "__main__":
    DamBreak().run()
