import re
import subprocess

import pytest
from conftest import ROOT, command, example

import colluvia


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    folder = tmp_path_factory.mktemp("prefix")
    command("cmake", "--install", ROOT / "build", "--prefix", folder)
    return folder


def test_a_program_finds_the_library_and_catches_its_errors(prefix):
    command("cmake", "-S", ROOT / "tests" / "consumer", "-B", "consumer", f"-DCMAKE_PREFIX_PATH={prefix}")
    command("cmake", "--build", "consumer")
    assert re.fullmatch(r"Longest run-out: [\d.]+ m\n", command("consumer/runout", example("rockfall")))
    assert subprocess.run(["consumer/runout", "none.toml"]).returncode == 2


def test_the_man_page_formats_without_a_warning(prefix):
    page = subprocess.run(
        ["man", "--warnings", "-l", prefix / "share/man/man1/colluvia.1"], capture_output=True, text=True
    )
    assert page.stderr == ""
    assert "calibrate SCENARIO" in page.stdout
    assert "--resume" in page.stdout


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("ca", ["calibrate"]),
        ("run s.toml --re", ["--resume"]),
        ("example snow-f", ["snow-fence"]),
        ("describe r", ["rockfall", "ripples"]),
        ("run s", []),
    ],
)
def test_bash_completes(prefix, line, words):
    script = f"""source {prefix}/share/bash-completion/completions/colluvia
        COMP_WORDS=(colluvia {line}); COMP_CWORD={len(line.split())}; _colluvia; echo "${{COMPREPLY[@]}}" """
    assert command("bash", "-c", script).split() == words


def test_every_version_is_the_same():
    assert f"version: {colluvia.__version__}\n" in (ROOT / "CITATION.cff").read_text()
    assert f'\nversion = "{colluvia.__version__}"' in (ROOT / "pyproject.toml").read_text()
