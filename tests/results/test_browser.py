"""The report in a real browser."""

import os
import shutil

import pytest
from selenium import webdriver

from pcadapt_core import save, scan
from tests.synthetic import container, structured

BROWSER, DRIVER = shutil.which("chromium"), shutil.which("chromedriver")
QUIET = """headless no-first-run disable-gpu disable-quic disable-sync
    disable-background-networking disable-component-update"""


@pytest.fixture
def browser():
    if not (BROWSER and DRIVER):
        pytest.skip("chromium and chromedriver are not on PATH")
    options = webdriver.ChromeOptions()
    options.binary_location = BROWSER
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    for flag in QUIET.split() + ["no-sandbox"] * (os.geteuid() == 0):
        options.add_argument(f"--{flag}")
    with webdriver.Chrome(options, webdriver.ChromeService(DRIVER)) as driver:
        yield driver


def test_the_report_works_offline_sorts_and_shows_ids_as_text(browser, tmp_path):
    genotypes, name = container(*structured(), placed=True), "<script>document.title='x'</script>"
    genotypes.snps.loc[0, "id"] = name
    save(scan(genotypes, "stabilized"), tmp_path / "out", top=16)
    browser.get((tmp_path / "out/report.html").as_uri())

    def column(number):
        return [
            c.get_attribute("textContent")
            for c in browser.find_elements("css selector", f"#outliers td:nth-child({number})")
        ]

    heading = browser.find_element("xpath", "//table[@id='outliers']//button[.='pos']")
    heading.click()
    assert column(3) == [str(1000 * i) for i in range(1, 17)]
    heading.click()
    assert column(4)[-1] == name
    assert browser.title == "Scan of genotypes"
    assert (
        browser.execute_script("return [...document.images].filter(i => i.naturalWidth).length")
        == 5
    )
    assert browser.execute_script("return performance.getEntriesByType('resource')") == []
    assert browser.get_log("browser") == []
