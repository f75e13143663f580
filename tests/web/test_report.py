import base64
import re
import subprocess

import numpy as np
import pytest
from conftest import HOSTILE, assert_quiet, picture, quick
from selenium.webdriver import ActionChains

from validation.browser import chromium
from validation.runner import run


def report(name, folder, *more):
    scenario, *settings = quick(name)
    result = run(scenario, folder, *settings, *more)
    return result, (folder / "report.html").as_uri()


def point_at(page, x=0, y=0):
    ActionChains(page.driver, duration=0).move_to_element_with_offset(page.find("canvas"), x, y).perform()
    return page.text(".readout")


def changes(page, act):
    before = picture(page)
    act()
    page.wait(lambda: picture(page) != before)


@pytest.mark.parametrize(
    "name", ["rockfall", "lava", "flow", "mud-over-dam", "ripples", "snow-fence", "ball"]
)
def test_each_control_changes_the_picture(page, tmp_path, name):
    _, address = report(name, tmp_path)
    page.open(address)
    end = page.text(".timeline output")
    changes(page, lambda: page.seek(0.3))
    assert page.text(".timeline output") != end
    changes(page, lambda: page.choose("exaggeration", 3))
    assert "3 times" in page.text(".key")
    if name != "snow-fence":
        changes(page, lambda: page.choose("form", "hidden" if name == "rockfall" else "dots"))
    if name == "ball":
        assert len(page.driver.find_elements("css selector", ".stills canvas")) > 3
    else:
        changes(page, page.find("[name=contours]").click)
        changes(page, lambda: page.choose("sun", 90))
        changes(page, lambda: page.choose("layer", 1))
        assert page.text(".scale h3").startswith(page.text("[name=layer] :checked"))
        home = picture(page)
        changes(
            page,
            ActionChains(page.driver, duration=0).drag_and_drop_by_offset(page.find("canvas"), 60, 0).perform,
        )
        page.find("[name=home]").click()
        assert picture(page) == home
    assert "x " in point_at(page)

    page.seek(0.9)
    page.find("[name=play]").click()
    page.wait(lambda: page.text(".timeline output") == end and page.text("[name=play]") == "Play")
    page.resize(360, 740)
    page.settle()
    assert page.driver.execute_script("return document.documentElement.scrollWidth") == 360
    assert_quiet(page, address)


@pytest.mark.parametrize(("title", "layer"), [("Cover", "thickness"), ("Change", "change")])
def test_the_value_under_the_cursor_is_the_rasters(page, tmp_path, title, layer):
    result, address = report(
        "ripples", tmp_path, "terrain.landform=hump", "terrain.cell=0.01", "terrain.size=[0.4, 0.3]"
    )
    values = result.layer(layer)[::-1]
    page.open(address)
    page.choose("layer", title)
    page.wait(lambda: title in page.text(".key"))
    for offset in [(0, 0), (-150, 40), (90, -70), (40, 110)]:
        x, y, value = map(float, re.match(r"x (\S+), y (\S+) .*: (\S+) m", point_at(page, *offset)).groups())
        # The place is shown to a cell.
        near = values[round(100 * y) - 1 : round(100 * y) + 1, round(100 * x) - 1 : round(100 * x) + 1]
        assert np.abs(near - value).min() <= np.ptp(values) / 300


def test_an_ensemble_opens_with_its_probability(page, tmp_path):
    _, address = report("lava-ensemble", tmp_path)
    page.open(address)
    assert page.text(".scale h3").strip() == "Probability"
    assert page.driver.find_elements("css selector", ".timeline") == []
    changes(page, lambda: page.choose("layer", 3))
    assert_quiet(page, address)


def test_the_close_up_plays_an_impact(page, tmp_path):
    _, address = report("rockfall-piston", tmp_path)
    page.open(address)
    scarred = picture(page, ".close-up")
    page.seek(0.4, ".close-up")
    assert picture(page, ".close-up") != scarred
    assert re.fullmatch(r"[\d.]+ ms, [1-9][\d.,]* kN", page.text(".close-up output"))
    assert_quiet(page, address)


def test_a_name_stays_text(page, tmp_path):
    _, address = report("lava", tmp_path, f"source.0.name={HOSTILE}", f"title={HOSTILE}")
    page.open(address)
    assert HOSTILE in page.text("#viewer .key")
    assert page.text("h1") == HOSTILE
    assert page.driver.find_elements("css selector", "img") == []
    assert_quiet(page, address)


def test_it_prints_the_picture_without_its_controls(page, tmp_path):
    page.open(report("lava", tmp_path)[1])
    pdf = tmp_path / "report.pdf"
    pdf.write_bytes(base64.b64decode(page.driver.print_page()))
    text = subprocess.check_output(["pdftotext", pdf, "-"], text=True)
    assert "Temperature" in text
    assert "First view" not in text
    images = subprocess.check_output(["pdfimages", "-list", pdf], text=True)
    assert f" {page.find('canvas').get_attribute('width')} " in images


def test_without_webgl_the_maps_and_a_section_remain(tmp_path):
    with chromium("--disable-3d-apis") as page:
        address = report("flow", tmp_path / "flow")[1]
        page.open(address)
        assert "no WebGL" in page.text("#viewer")
        assert page.find("svg.map").is_displayed()
        assert_quiet(page, address)
        page.open(report("ball", tmp_path / "ball")[1])
        changes(page, lambda: page.seek(0))
