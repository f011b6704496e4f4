"""`python -m manual.pictures` takes the pictures in docs/pictures from the example's report."""

import base64
import contextlib
import io
import tempfile
from pathlib import Path

from PIL import Image
from selenium import webdriver

from manual.browser import offline_browser, open_report, set_screen
from pcadapt_core.cli import main

FOLDER = Path(__file__).parents[1] / "docs/pictures"
_WIDTH, _MARGIN = 900, 5
_EDGE = (
    "return document.querySelector(arguments[0]).getBoundingClientRect()[arguments[1]] + scrollY"
)


def take(browser: webdriver.Chrome, name: str, first: str, last: str) -> None:
    """Save the page from the top of one element to the bottom of another."""
    top = browser.execute_script(_EDGE, first, "top") - _MARGIN
    bottom = browser.execute_script(_EDGE, last, "bottom") + _MARGIN
    clip = {"x": 0, "y": top, "width": _WIDTH, "height": bottom - top, "scale": 1}
    shot = browser.execute_cdp_cmd("Page.captureScreenshot", {"clip": clip})
    image = Image.open(io.BytesIO(base64.b64decode(shot["data"]))).convert("RGB")
    image.quantize(method=Image.Quantize.MAXCOVERAGE).save(FOLDER / f"{name}.png", optimize=True)


def take_all() -> None:
    FOLDER.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as scratch, contextlib.chdir(scratch):
        main(["example", "--out", "."])
        files = ["genotypes.vcf.gz", "--pops", "samples.tsv", "--genes", "genes.gtf"]
        main(["find", *files, "--out", "found"])
        with offline_browser() as browser:
            set_screen(browser, _WIDTH, 3500, scale=1.5)
            open_report(browser, Path("found/report.html"))
            take(browser, "answer", "header", "#regions")
            take(browser, "overview", "#manhattan", "#carriers")
            browser.find_element("css selector", "#regions td button").click()
            take(browser, "region", "#genome", "#carriers")
            browser.execute_script("document.getElementById('structure').scrollIntoView()")
            take(browser, "structure", "#structure", "#factor-legend")
            main(["find", *files, "--env", "climate.tsv", "--out", "climate"])
            open_report(browser, Path("climate/report.html"))
            take(browser, "cline", "#choice", "#cline")


if __name__ == "__main__":
    take_all()
