import json

import pytest

from validation.browser import chromium
from validation.runner import ROOT

HOSTILE = "</script><img onerror=alert(1) src=x>"


def quick(name):
    """A bundled example, and the settings that make it quick."""
    settings = (ROOT / "tests" / "quick" / f"{name}.txt").read_text().splitlines()
    coarser = {"rockfall": ["terrain.cell=4"], "lava": ["terrain.cell=40"], "flow": ["terrain.cell=20"]}
    return ROOT / "examples" / name / "scenario.toml", *settings, *coarser.get(name, [])


def picture(page, within="#viewer"):
    page.settle()
    return hash(page.driver.execute_script("return arguments[0].toDataURL()", page.find(f"{within} canvas")))


def assert_quiet(page, own):
    """No error in the console, and no request but for the page's own address."""
    assert [entry for entry in page.driver.get_log("browser") if entry["level"] == "SEVERE"] == []
    events = [json.loads(entry["message"])["message"] for entry in page.driver.get_log("performance")]
    urls = [e["params"]["request"]["url"] for e in events if e["method"] == "Network.requestWillBeSent"]
    assert any(url.startswith(own) for url in urls)
    assert [url for url in urls if not url.startswith((own, "data:"))] == []


@pytest.fixture(scope="session")
def browser():
    with chromium() as page:
        yield page


@pytest.fixture
def page(browser):
    browser.driver.get("about:blank")
    browser.resize(1000, 800)
    for log in ("browser", "performance"):
        browser.driver.get_log(log)
    return browser
