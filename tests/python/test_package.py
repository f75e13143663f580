import gc
import os
import shutil
import signal
import subprocess
import sys
import threading
import time
import tomllib
from pathlib import Path

import numpy as np
import pytest
import rasterio
from conftest import ROOT, command, example, tiny

import colluvia

pytestmark = pytest.mark.filterwarnings("ignore::colluvia.RunWarning")

EAST = np.arange(60) * 4.0 + 2
SLOPE = np.tile(np.maximum(0, 60 - 0.6 * EAST), (30, 1)) + np.linspace(3, 0, 30)[:, None]
HEAP = np.zeros_like(SLOPE)
HEAP[5:10, 3:8] = 2


def slide(**changes):
    return {
        "process": "flow",
        "terrain": {"dem": SLOPE, "cell": 4},
        "source": [{"thickness": HEAP, "measured": "vertical"}],
        "material": {"preset": "snow", "mu": np.float32(0.375)},
        "model": {"spacing": 4},
        **changes,
    }


def settings(name):
    def value(text):
        try:
            return tomllib.loads(f"v = {text}")["v"]
        except tomllib.TOMLDecodeError:
            return text or None

    return {
        key: value(text) for key, text in (flag.removeprefix("--set=").split("=", 1) for flag in tiny(name))
    }


@pytest.mark.parametrize(
    "name",
    ["rockfall-protection", "lava", "flow", "mud-over-dam", "ripples", "snow-fence", "ball", "lava-ensemble"],
)
def test_python_and_the_command_give_the_same_files(name):
    command("colluvia", "run", example(name), "-o", "command", *tiny(name))
    from_path = colluvia.run(example(name), overrides=settings(name))
    from_dict = colluvia.run(tomllib.loads(example(name).read_text()), overrides=settings(name), threads=1)
    stored = colluvia.Result("command")
    assert len(stored) + len(stored.tables) > 2
    for result in (from_path, from_dict):
        assert result.summary["results"] == stored.summary["results"]
        for file in [f"{layer}.tif" for layer in stored] + [f"{table}.csv" for table in stored.tables]:
            assert (result.folder / file).read_bytes() == (stored.folder / file).read_bytes(), file


def test_arrays_keep_their_place_and_come_back_as_rasterio_reads_them():
    transform = rasterio.Affine(4, 0, 2651000, 0, -4, 1180120)
    dem = colluvia.Raster(np.ma.masked_greater(SLOPE, 61.7), transform, rasterio.CRS.from_epsg(2056))
    result = colluvia.run(slide(terrain={"dem": dem}))
    np.testing.assert_array_equal(result["terrain"], dem.values)
    assert result.summary["results"]["volume"] == pytest.approx(800)
    assert result.summary["results"]["origin_y"] == pytest.approx(1180120 - 7.5 * 4)
    assert result.transform == transform.to_gdal()
    assert result.unit("peak_speed") == "m/s"
    with rasterio.open(result.folder / "peak_thickness.tif") as file:
        assert file.crs == rasterio.CRS.from_wkt(result.crs) == rasterio.CRS.from_epsg(2056)
        np.testing.assert_array_equal(file.read(1, masked=True).filled(np.nan), result["peak_thickness"])
    data = result.to_xarray()
    assert data.terrain.sel(x=2651010, y=1180090) == dem.values[7, 2]
    assert data.peak_speed.units == "m/s"


@pytest.mark.parametrize("imports", ["rasterio, colluvia", "colluvia, rasterio"])
def test_each_gdal_finds_its_own_projections_in_either_order(imports):
    script = f"""import {imports}, numpy as np, rasterio.warp
assert np.__version__ >= "2"
with rasterio.Env():
    dem = colluvia.Raster(np.tile(np.arange(40.), (40, 1)), (9, 1e-4, 0, 46, 0, -1e-4), "EPSG:4326")
    keys = dict(process="rockfall", terrain=dict(dem=dem), block=dict(volume=1), source=[dict(min_slope=0)])
    grid = colluvia.Simulation(keys).raster("terrain")
    (x,), _ = rasterio.warp.transform("EPSG:4326", grid.crs, [9], [46])
assert abs(x - grid.transform[0]) < 20 and rasterio.CRS.from_wkt(grid.crs).to_epsg() == 32632
assert len({{line.split()[-1] for line in open("/proc/self/maps") if "libgdal" in line}}) == 2"""
    command(sys.executable, "-c", script)


def test_a_saved_result_outlives_its_run_and_runs_again():
    result = colluvia.run(slide())
    scratch, thickness = result.folder, result["thickness"]
    saved = result.save("kept")
    del result
    gc.collect()
    assert not scratch.exists()
    assert all(Path(entry["path"]).exists() for entry in saved.summary["inputs"])
    shutil.copytree("kept", "moved")
    shutil.rmtree("kept/inputs")
    command("colluvia", "run", "moved/scenario.toml", "-o", "again")
    np.testing.assert_array_equal(colluvia.Result("again")["thickness"], thickness)
    assert "<iframe" in saved._repr_html_()

    Path("mine").mkdir()
    Path("mine/report.html").write_text("mine")
    with pytest.raises(colluvia.InputError, match="did not write it"):
        saved.save("mine")
    colluvia.run(slide(seed=2), "kept")
    with pytest.raises(colluvia.InputError, match="replaced"):
        saved["thickness"]


def test_tables_are_columns_and_warnings_are_pythons():
    with pytest.warns(colluvia.RunWarning, match="left the map") as caught:
        result = colluvia.run(
            {
                "process": "rockfall",
                "terrain": {"landform": "plane", "size": (50, 20), "slope": 45},
                "block": {"volume": 1},
            },
            overrides={"source": [{"at": np.array([[5, 8], [5, 12]]), "count": 30}], "output.report": False},
        )
    assert caught[0].filename == __file__
    stops = result.tables["stops"]
    assert list(stops["id"]) == list(range(30))
    assert set(stops["end"]) == {"left_map"}
    assert np.isnan(stops["parent"]).all()
    assert "runout_max" in result._repr_html_()


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"material": {"viscocity": 1}}, '^material.viscocity: unknown key; did you mean "viscosity"'),
        ({"duration": float("nan")}, "^duration: must be a finite number"),
        ({"terrain": {"dem": SLOPE}}, "needs a number as terrain.cell"),
        ({"source": [{"thickness": HEAP[1:]}]}, r"^source.0.thickness: the array's shape is \(29, 60\)"),
        ({"source": [{"thickness": -HEAP}]}, "^source.0.thickness: .* has -2"),
        ({"terrain": {"dem": colluvia.Raster(SLOPE, (0, 4, 1, 0, 0, -4))}}, "north-up"),
        ({"terrain": {"dem": colluvia.Raster(SLOPE, (0, 4, 0, 0, 0, -4), "EPSG:0")}}, "EPSG:0"),
        ({"title": object()}, "^title: a scenario cannot hold"),
    ],
)
def test_bad_input_is_refused_by_key(changes, message):
    with pytest.raises(colluvia.InputError, match=message):
        colluvia.run(slide(**changes))


def test_an_error_is_the_commands():
    Path("bad.toml").write_text('process = "flow"\nsead = 3\n')
    with pytest.raises(colluvia.InputError) as error:
        colluvia.run("bad.toml")
    assert (
        subprocess.run(["colluvia", "run", "bad.toml"], capture_output=True, text=True).stderr
        == f"colluvia: {error.value}\n"
    )


def test_stepping_and_reading_change_nothing():
    with colluvia.Simulation(slide()) as simulation:
        areas = []
        for moment in (2, 4, 6):
            assert simulation.advance_to(moment)
            assert moment <= simulation.time < moment + 1
            areas.append(np.count_nonzero(simulation["peak_thickness"] > 0.1))
            assert simulation.figures["area_reached"] == 16 * areas[-1]
        assert areas[0] < areas[1] < areas[2]
        np.testing.assert_array_equal(simulation.finish()["thickness"], colluvia.run(slide())["thickness"])
    with pytest.raises(colluvia.InputError, match="closed"):
        simulation.step()


def test_steering_takes_effect_and_is_recorded():
    simulation = colluvia.Simulation(slide())
    simulation.advance_to(3)
    for key, value, message in [
        ("model.spacing", 2, "cannot change"),
        ("material.mu", -1, "out of range"),
        ("material.nu", 1, "unknown key"),
    ]:
        with pytest.raises(colluvia.InputError, match=f"^{key}: .*{message}"):
            simulation.steer(key, value)
    simulation.steer("material.mu", 0.9)
    summary = simulation.finish().summary
    assert summary["results"]["runout_max"] < 0.7 * colluvia.run(slide()).summary["results"]["runout_max"]
    assert any("material.mu was changed" in warning for warning in summary["warnings"])


def test_a_result_feeds_a_calibration():
    truth = colluvia.run(slide())
    keys = {
        "material.mu": {"uniform": [0.25, 0.55]},
        "calibrate": {"observed": truth.folder / "peak_thickness.tif", "runs": 20},
    }
    fitted = colluvia.calibrate(slide(), overrides=keys)
    assert fitted.summary["results"]["best.material.mu"] == pytest.approx(0.375, rel=0.05)
    assert (
        fitted.compare(truth.folder / "peak_thickness.tif")["overlap"] == fitted.summary["results"]["overlap"]
    )


def test_other_threads_run_and_ctrl_c_leaves_a_checkpoint():
    endless = {"source.0.per_cell": None, "source.0.count": 100_000_000}

    def interrupt():
        while not Path("out/.colluvia/checkpoint/stops.csv").exists():
            time.sleep(0.02)
        os.kill(os.getpid(), signal.SIGINT)

    # It could never send the signal if the run held the GIL.
    threading.Thread(target=interrupt, daemon=True).start()
    with pytest.raises(KeyboardInterrupt):
        colluvia.run(example("rockfall"), "out", overrides=endless)
    with colluvia.Simulation(example("rockfall"), "out", overrides=endless, resume=True) as simulation:
        assert simulation.progress > 0


def test_the_stub_matches_the_module():
    stub = (ROOT / "python" / "colluvia" / "_core.pyi").read_text()
    names = [name for name in [*vars(colluvia._core), *vars(colluvia._core.Run)] if not name.startswith("_")]
    assert [name for name in names if f" {name}(" not in stub and f" {name}:" not in stub] == []
    assert stub.count("def ") == len(names) - 1
