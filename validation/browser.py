"""Drives the viewer in headless Chromium. Shared by its tests and the gallery."""

import shutil
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from selenium import webdriver
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.support.ui import WebDriverWait


class Page:
    def __init__(self, driver: webdriver.Chrome) -> None:
        self.driver = driver

    def resize(self, width: int, height: int, density: float = 1) -> None:
        metrics = {"width": width, "height": height, "deviceScaleFactor": density, "mobile": False}
        self.driver.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", metrics)

    def open(self, address: str) -> None:
        self.driver.get(address)
        self.wait(lambda: self.find("#viewer").get_attribute("aria-busy") == "false")
        self.settle()

    def find(self, selector: str) -> Any:  # noqa: ANN401
        return self.driver.find_element("css selector", selector)

    def text(self, selector: str) -> str:
        return str(self.find(selector).get_attribute("textContent"))

    def wait(self, condition: Callable[[], object]) -> None:
        WebDriverWait(self.driver, 60, 0.05).until(lambda _: condition())

    def settle(self) -> None:
        """Lets the page unpack and draw what it was last asked for."""
        self.driver.execute_async_script(
            "const next = (left) => left ? requestAnimationFrame(() => next(left - 1)) : arguments[0]();"
            "next(6)"
        )

    def choose(self, name: str, value: float | str, kind: str = "") -> None:
        """Sets an input by its name, with the events that a person would cause."""
        self.driver.execute_script(
            """const [input, value] = arguments;
            input.value = [...input.options ?? []].find((option) => option.text === value)?.value ?? value;
            for (const type of ["input", "change"]) input.dispatchEvent(new Event(type));""",
            self.find(f'{kind}[name="{name}"]'),
            value,
        )
        self.settle()

    def seek(self, share: float, within: str = "") -> None:
        kind = f"{within} input"
        self.choose("time", round(share * int(self.find(f'{kind}[name="time"]').get_attribute("max"))), kind)


@contextmanager
def chromium(*flags: str) -> Iterator[Page]:
    """It draws without a graphics card, and can look up no name."""
    options = webdriver.ChromeOptions()
    for flag in [
        "--headless=new",
        "--no-sandbox",  # which root cannot have
        "--disable-dev-shm-usage",
        "--disable-background-networking",
        "--no-proxy-server",
        "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
        "--use-angle=swiftshader",
        "--enable-unsafe-swiftshader",
        "--hide-scrollbars",
        *flags,
    ]:
        options.add_argument(flag)
    options.set_capability("goog:loggingPrefs", {"browser": "ALL", "performance": "ALL"})
    driver = webdriver.Chrome(
        service=Service(shutil.which("chromedriver") or "chromedriver"), options=options
    )
    try:
        page = Page(driver)
        page.resize(1280, 900)
        yield page
    finally:
        driver.quit()
