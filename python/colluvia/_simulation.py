"""Running a scenario, at once or step by step."""

import os
import shutil
import tempfile
import weakref
from pathlib import Path

from . import _core
from ._messages import no_command_line, warn
from ._raster import Raster, Values
from ._result import Result
from ._scenario import INPUTS, Assignments, Keys, Scenario

Folder = str | os.PathLike[str] | None


class _Scratch:
    """A folder that lasts as long as something refers to this."""

    def __init__(self) -> None:
        self.path = Path(tempfile.mkdtemp(prefix="colluvia-")).resolve()
        weakref.finalize(self, shutil.rmtree, self.path, ignore_errors=True)


class Simulation:
    """A run that can be stepped, read and steered. Its arguments are those of `run`."""

    _calibrates = False

    def __init__(
        self,
        scenario: Scenario,
        output: Folder = None,
        *,
        overrides: Keys | None = None,
        threads: int | None = None,
        device: str = "cpu",
        resume: bool = False,
    ) -> None:
        self._scratch = _Scratch()
        self._folder = self._scratch.path / "results" if output is None else Path(output).resolve()
        self._warned: set[str] = set()
        if resume and output is None:
            raise _core.InputError("resume needs the output folder that holds the checkpoint")
        with no_command_line():
            keys = self._keys = Assignments(scenario, overrides or {}, self._folder / INPUTS)
            self._run = _core.Run(
                keys.path,
                keys.text,
                keys.all,
                self._folder,
                threads or 0,
                device,
                output is not None,
                resume,
                self._calibrates,
            )
        self._warn(self._run.warnings())

    def _warn(self, messages: list[str]) -> None:
        fresh = [message for message in messages if message not in self._warned]
        self._warned.update(fresh)
        warn(fresh)

    def describe(self) -> str:
        """What `colluvia check` prints."""
        return "\n".join(self._run.describe())

    def step(self) -> bool:
        """Does a fraction of a second's work. False once nothing is left to do."""
        return self._run.advance()

    def advance_to(self, time: float) -> bool:
        """Advances to the first step that ends at or after `time`, in seconds. Returns as `step` does."""
        return self._run.advance_to(float(time))

    @property
    def time(self) -> float:
        """In seconds. It stays 0 in rockfall and in ensembles, which have no common clock."""
        return self._run.time()

    @property
    def progress(self) -> float:
        return self._run.progress()

    @property
    def figures(self) -> dict[str, float]:
        """Those of the summary's `results`, as far as the run has come."""
        return self._run.figures()

    @property
    def layers(self) -> list[str]:
        return self._run.layer_names()

    def __getitem__(self, name: str) -> Values:
        """A layer as it is now."""
        return self.raster(name).values

    def raster(self, name: str) -> Raster:
        if name not in self.layers:
            raise KeyError(f'no layer is called "{name}"; there are: {", ".join(self.layers)}')
        return Raster(*self._run.layer(name)[:3])

    def steer(self, key: str, value: object) -> None:
        """Changes a key from now on. Raises InputError, and changes nothing, if that cannot be."""
        with no_command_line():
            self._run.steer(self._keys.of(key, value))

    def finish(self) -> Result:
        """Advances to the end, and writes the results."""
        self._warn(self._run.finish())
        result = Result(self._folder)
        result._owner = self._scratch
        return result

    def close(self) -> None:
        """Frees the run and its output folder."""
        self._run.close()

    def __enter__(self) -> "Simulation":
        return self

    def __exit__(self, *_exception: object) -> None:
        self.close()


class _Calibration(Simulation):
    _calibrates = True


def run(
    scenario: Scenario,
    output: Folder = None,
    *,
    overrides: Keys | None = None,
    threads: int | None = None,
    device: str = "cpu",
    resume: bool = False,
) -> Result:
    """Runs a scenario: a file's path, or a dict with the same keys, in which any raster may be an array.

    `overrides` changes keys, as in {"material.mu": 0.3}; None removes one. With an `output` folder, the
    results and the checkpoints go there as the command's do. Without, they last as long as the Result.
    """
    with Simulation(
        scenario, output, overrides=overrides, threads=threads, device=device, resume=resume
    ) as simulation:
        return simulation.finish()


def calibrate(
    scenario: Scenario,
    output: Folder = None,
    *,
    overrides: Keys | None = None,
    threads: int | None = None,
    device: str = "cpu",
) -> Result:
    """Does as `colluvia calibrate` does, and returns the best trial's run."""
    with _Calibration(scenario, output, overrides=overrides, threads=threads, device=device) as calibration:
        return calibration.finish()
