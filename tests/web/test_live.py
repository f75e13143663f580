import subprocess

import pytest
from conftest import HOSTILE, assert_quiet, picture, quick
from selenium.webdriver import ActionChains

from validation.live import serve
from validation.runner import COMMAND


def press(page, name):
    page.find(f"button[name={name}]").click()


def clock(page):
    return page.text("output[name=time]")


def leave(page, live):
    assert_quiet(page, f"http://{live.url.netloc}/")
    page.driver.get("about:blank")


def set_key(page, live, key, value, kind="[type=number]"):
    before = live.frame()["controls"]
    page.choose(key, value, kind)
    page.wait(lambda: live.frame()["controls"] > before)


# None of them ends within a test.
LONG = {
    "rockfall": [],
    "lava": ["duration=300 d", "source.0.rate=0.3"],
    "flow": ["duration=1e5", "source=[{at=[1600, 1450], rate=10}]"],
    "mud-over-dam": ["duration=1e4", "source=[{at=[40, 20], rate=3}]"],
    "ripples": ["duration=10 h"],
    "barchan": ["duration=3000 d", "terrain.edges=periodic", "wind.supply="],
    "ball": ["duration=1000"],
}


@pytest.mark.parametrize("name", LONG)
def test_step_play_pause_and_reset(page, name):
    with serve(*quick(name), *LONG[name], "output={}") as live:
        page.open(live.address)
        start = picture(page)
        assert clock(page) == "0 s"
        page.choose("speed", "0.25")
        serial = live.frame()["serial"]
        press(page, "step")
        page.wait(lambda: live.frame()["serial"] > serial)
        assert not live.seen["playing"]
        press(page, "play")
        page.wait(
            lambda: clock(page) != "0 s" and picture(page) != start and page.text("[name=play]") == "Pause"
        )
        press(page, "play")
        page.wait(lambda: page.text("[name=play]") == "Play")
        paused = live.frame()
        assert paused["time"] > 0
        assert not paused["playing"]
        press(page, "reset")
        page.wait(lambda: clock(page) == "0 s" and picture(page) == start)
        if name != "ball":
            page.choose("layer", 0)
            page.wait(lambda: page.text("[name=layer] :checked") in page.text(".key"))
        page.resize(360, 740)
        page.settle()
        assert page.driver.execute_script("return document.documentElement.scrollWidth") == 360
        leave(page, live)


def test_turn_the_wind_switch_the_landform_and_save(page, tmp_path):
    with serve(*quick("barchan")) as live:
        page.open(live.address)
        live.command("step")
        page.wait(lambda: live.frame()["time"] > 0)
        time = live.seen["time"]
        arrow = page.find(".wind").get_attribute("style")
        set_key(page, live, "wind.from", 180, "[type=range]")
        page.wait(lambda: page.find(".wind").get_attribute("style") != arrow)
        assert live.seen["time"] == time > 0

        flat = picture(page)
        set_key(page, live, "terrain.landform", "hump", "select")
        page.wait(lambda: picture(page) != flat and clock(page) == "0 s")

        page.driver.execute_cdp_cmd(
            "Page.setDownloadBehavior", {"behavior": "allow", "downloadPath": str(tmp_path)}
        )
        page.find(".transport a").click()
        saved = tmp_path / "scenario.toml"
        page.wait(lambda: saved.exists() and saved.stat().st_size > 0)
        assert 'landform = "hump"' in saved.read_text()
        assert "from 180 degrees" in subprocess.check_output([COMMAND, "check", saved], text=True)
        leave(page, live)


def test_a_value_out_of_range_is_refused_and_the_run_goes_on(page):
    with serve(*quick("ball"), "duration=1000") as live:
        page.open(live.address)
        press(page, "play")
        page.choose("gravity", -3, "[type=number]")
        page.wait(lambda: "0 to 1000" in page.text(".setting .refusal"))
        assert page.find("[type=number][name=gravity]").get_attribute("value") == "9.81"
        time = live.frame()["time"]
        page.wait(lambda: live.frame()["time"] > time)
        leave(page, live)


def test_a_click_opens_a_vent_and_a_name_stays_text(page):
    with serve(*quick("lava"), f"source.0.name={HOSTILE}", f"title={HOSTILE}") as live:
        page.open(live.address)
        assert HOSTILE in page.text(".key")
        assert page.text("h1") == HOSTILE
        assert page.driver.find_elements("css selector", "img") == []
        ActionChains(page.driver, duration=0).drag_and_drop_by_offset(page.find("canvas"), 60, 0).perform()
        page.find("canvas").click()
        page.wait(lambda: live.frame()["playing"])
        assert live.get("/scenario").count(b"[[source]]") == 2
        leave(page, live)


def test_a_click_drops_blocks(page):
    with serve(*quick("rockfall"), "output.trajectories=0") as live:
        page.open(live.address)
        bare = picture(page)
        page.find("canvas").click()
        page.wait(lambda: picture(page) != bare)
        leave(page, live)


def test_a_drag_pushes_still_water(page):
    with serve(*quick("ball"), "body=[]", "duration=100") as live:
        page.open(live.address)
        hand = ActionChains(page.driver, duration=200).move_to_element_with_offset(
            page.find("canvas"), 0, 150
        )
        hand.click_and_hold().move_by_offset(120, 0).pause(0.5).perform()
        page.choose("form", "dots")
        # The legend's last tick follows the water's speed.
        page.wait(lambda: float(page.text(".ramp span:last-child")) >= 0.1 and live.frame()["time"] > 0.2)
        ActionChains(page.driver).release().perform()
        leave(page, live)
