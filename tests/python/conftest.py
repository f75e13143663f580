import os
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
os.environ["PATH"] = f"{ROOT / 'build' / 'bin'}:{os.environ['PATH']}"


def command(*words):
    done = subprocess.run(list(map(str, words)), capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def example(name):
    return ROOT / "examples" / name / "scenario.toml"


def tiny(name):
    """The settings that make an example small, as the command's flags."""
    return [f"--set={line}" for line in (ROOT / "tests" / "tiny" / f"{name}.txt").read_text().splitlines()]


@pytest.fixture(autouse=True)
def in_scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
