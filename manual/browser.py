"""Chromium without a network, for the manual's pictures, the benchmarks and the tests."""

import contextlib
import os
import shutil
from collections.abc import Iterator
from pathlib import Path

from selenium import webdriver
from selenium.webdriver.support.wait import WebDriverWait

BROWSER, DRIVER = shutil.which("chromium"), shutil.which("chromedriver")
_QUIET = """headless no-first-run disable-gpu disable-quic disable-sync hide-scrollbars
    disable-background-networking disable-component-update"""
_LAST_MARK = "return performance.getEntriesByType('mark').at(-1)?.toJSON()"


@contextlib.contextmanager
def offline_browser() -> Iterator[webdriver.Chrome]:
    if not (BROWSER and DRIVER):
        raise SystemExit("chromium and chromedriver must be on PATH")
    options = webdriver.ChromeOptions()
    options.binary_location = BROWSER
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    for flag in _QUIET.split() + ["no-sandbox"] * (os.geteuid() == 0):
        options.add_argument(f"--{flag}")
    with webdriver.Chrome(options, webdriver.ChromeService(DRIVER)) as browser:
        browser.set_network_conditions(offline=True, latency=0, throughput=0)
        set_screen(browser, 1000, 900)
        yield browser


def set_screen(browser: webdriver.Chrome, width: int, height: int, scale: float = 1) -> None:
    screen = {"width": width, "height": height, "deviceScaleFactor": scale, "mobile": False}
    browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", screen)


def open_report(browser: webdriver.Chrome, path: Path) -> float:
    """Return the seconds from asking for the page to its last plot."""
    browser.get(path.resolve().as_uri())
    waiting = WebDriverWait(browser, 120, poll_frequency=0.1)
    mark = waiting.until(lambda _: browser.execute_script(_LAST_MARK))
    if mark["name"] != "drawn":
        raise RuntimeError(f"{path} was not drawn: {browser.get_log('browser')}")
    return float(mark["startTime"]) / 1000
