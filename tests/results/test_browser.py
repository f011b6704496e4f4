"""The report in a real browser, with the network off."""

import shutil
from pathlib import Path

import pandas as pd
import pytest
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.support.wait import WebDriverWait

from manual.browser import BROWSER, DRIVER, offline_browser, open_report, set_screen
from pcadapt_core import load, save, scan
from pcadapt_core.cli import main
from pcadapt_core.formats.tables.tsv import read_tsv
from tests.synthetic import container, structured

pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif(not (BROWSER and DRIVER), reason="needs chromium and chromedriver"),
]


class Page:
    def __init__(self, browser):
        self.browser = browser

    def open(self, folder):
        open_report(self.browser, folder / "report.html")
        return self

    def one(self, selector):
        return self.browser.find_element("css selector", selector)

    def press(self, text):
        self.browser.find_element("xpath", f"//button[.='{text}' or @aria-label='{text}']").click()

    def texts(self, selector):
        script = "return [...document.querySelectorAll(arguments[0])].map(e => e.textContent)"
        return self.browser.execute_script(script, selector)

    def plot(self, name, path):
        return self.browser.execute_script(f"return document.getElementById('{name}').{path}")

    def width_in_view(self):
        low, high = self.plot("manhattan", "layout.xaxis.range")
        return high - low

    def until(self, condition):
        return WebDriverWait(self.browser, 30, poll_frequency=0.1).until(lambda _: condition())

    def point_at(self, selector):
        target = self.one(selector)
        self.browser.execute_script("arguments[0].scrollIntoView({block: 'center'})", target)
        return ActionChains(self.browser).move_to_element(target)

    def download(self, name, folder):
        behaviour = {"behavior": "allow", "downloadPath": str(folder)}
        self.browser.execute_cdp_cmd("Browser.setDownloadBehavior", behaviour)
        self.press(f"Download {name}")
        self.until((folder / f"{name}.tsv").exists)
        return read_tsv(folder / f"{name}.tsv")


@pytest.fixture(scope="module")
def browser():
    with offline_browser() as driver:
        yield driver


@pytest.fixture
def page(browser):
    """Whatever a test does, the page may fetch nothing and log nothing."""
    set_screen(browser, 1000, 900)
    yield Page(browser)
    assert browser.execute_script("return performance.getEntriesByType('resource')") == []
    assert browser.get_log("browser") == []


def test_the_plot_zooms_by_mouse_by_key_and_by_name(page, example):
    whole = page.open(example / "found").width_in_view()
    page.point_at("#manhattan").click_and_hold().move_by_offset(40, 0).move_by_offset(
        40, 0
    ).release().perform()
    page.until(lambda: page.width_in_view() < whole / 5)
    page.one("#manhattan").send_keys(Keys.HOME)
    assert page.width_in_view() == pytest.approx(whole)
    page.one("#manhattan").send_keys("+")
    assert page.width_in_view() == pytest.approx(whole / 3)
    page.one("#go-to").send_keys("chr2:1,000,000-2,000,000", Keys.ENTER)
    assert page.one("#view").text == "Showing chr2:1,000,000\u20132,000,000."
    assert page.one("#out-of-view").is_displayed()
    page.one("#go-to").clear()
    page.one("#go-to").send_keys("heat1", Keys.ENTER)
    assert page.one("#view").text.startswith("Showing chr3:")
    assert "HEAT1" in page.texts("#manhattan .annotation-text")
    assert "HEAT1" in page.one("#choice-facts").text


def test_a_region_is_chosen_in_the_table_or_the_plot_and_shows_who_carries_it(page, example):
    result = load(example / "found")
    page.open(example / "found").one("[aria-label='Show region 2']").send_keys(Keys.ENTER)
    region = result.regions.iloc[1]
    assert page.browser.switch_to.active_element.text == "Region 2"
    assert page.one("#view").text.startswith(f"Showing {region['chrom']}:")
    assert len(page.texts("#choice-table tbody tr")) == min(region["n_snps"], 10)
    names = page.plot("frequency-bars", "layout.xaxis.ticktext")
    shown = dict(zip(names, page.plot("frequency-bars", "data[0].y"), strict=True))
    assert {name for name in shown if shown[name] > 0.6} == set(region["carriers"].split(", "))
    assert sorted(page.plot("frequency-map", "data.at(-1).marker.color")) == sorted(shown.values())

    page.press("Whole genome")
    leftmost = result.outliers().sort_values("record").iloc[0]
    page.point_at("#manhattan .scatterlayer .trace:nth-child(3) .point").perform()
    page.until(lambda: page.texts("#manhattan .hovertext"))
    ActionChains(page.browser).click().perform()
    page.until(lambda: page.one("#view").text.startswith(f"Showing {leftmost['chrom']}:"))
    assert page.one("#choice-title").text == f"Region {leftmost['region']}"


def test_a_table_is_searched_and_downloaded_and_an_individual_is_named(page, example, tmp_path):
    stored = read_tsv(example / "found/regions.tsv")
    pd.testing.assert_frame_equal(
        page.open(example / "found").download("regions", tmp_path), stored
    )
    page.one("[aria-label='Search samples']").send_keys("duplicate")
    (name,) = page.download("samples", tmp_path)["id"]
    assert name in page.one("#answer").text
    page.press(f"Show id {name}")
    assert page.texts("#factor-plot .annotation-text") == [name]
    page.point_at("#factor-plot .point").perform()
    assert "Algarve_" in page.until(lambda: page.texts("#factor-plot .hovertext"))[0]


def test_users_text_stays_text_in_any_script_on_a_narrow_screen(page, tmp_path):
    dosages, homes = structured()
    genotypes = container(dosages, homes, placed=True)
    ids = ["</script><b>bold</b>", "=1+1", "x" * 300]
    groups = ["<i>\u5317\u6d77\u9053</i>", "\u062d\u0644\u0628 &amp; $a$", "%{x}\t__proto__"]
    genotypes.snps.loc[:2, "id"] = ids
    genotypes.samples["population"] = [groups[home] for home in homes]
    save(scan(genotypes, "stabilized"), tmp_path / "out", top=16)
    set_screen(page.browser, 360, 700)
    page.open(tmp_path / "out")
    heading = page.browser.find_element("xpath", "//table[@id='outliers']//button[.='pos']")
    heading.send_keys(Keys.ENTER)
    assert page.texts("#outliers td:nth-child(4)") == [str(1000 * i) for i in range(1, 11)]
    assert page.texts("#outliers td:nth-child(5)")[:3] == ids
    assert page.texts("#frequency-bars .xtick text") == groups
    assert list(page.download("outliers", tmp_path)["id"][:3]) == ids
    assert "\t'=1+1\t" in (tmp_path / "outliers.tsv").read_text()
    page.press("Show record 3")
    assert page.one("#choice-title").text == f"The SNP {ids[2]}"
    assert page.browser.execute_script("return document.documentElement.scrollWidth") <= 360


@pytest.mark.parametrize("contigs", ["thousands", "none", "some"])
def test_any_number_of_contigs(page, tmp_path, contigs):
    genotypes = container(structured(n_snps=4000)[0], placed=contigs != "none")
    if contigs == "thousands":
        genotypes.snps["chrom"] = [f"scaffold_{i // 2}" for i in range(4000)]
    elif contigs == "some":
        genotypes.snps.loc[:999, "pos"] = 0
    save(scan(genotypes, "stabilized"), tmp_path / "out")
    whole = page.open(tmp_path / "out").width_in_view()
    assert len(page.texts("#manhattan .xtick")) <= 30
    page.press("Next outlier")
    assert page.width_in_view() < whole / 10
    assert page.texts("#frequency-bars .xtick text") == ["cluster_1", "cluster_2", "cluster_3"]


def test_a_folder_of_release_1_0_gets_the_new_report(page, tmp_path):
    folder = shutil.copytree(Path(__file__).parents[1] / "stored/version_1", tmp_path / "old")
    assert main(["annotate", str(folder)]) == 0
    page.open(folder).press("Next outlier")
    assert "stored without allele frequencies" in page.one("#carriers-title").text
    assert len(page.texts("#outliers tbody tr")) == 2


def test_windows_peaks_and_a_regions_cline_are_drawn(page, example, tmp_path):
    flags = ["--pops", example / "example/samples.tsv", "--env", example / "example/climate.tsv"]
    flags += [example / "example/genotypes.vcf.gz", "--out", tmp_path / "out"]
    assert main(["find", *map(str, flags)]) == 0
    result = load(tmp_path / "out")
    region = result.regions.dropna(subset="env_variable").iloc[0]
    page.open(tmp_path / "out").press(f"Show region {region['region']}")
    cline = result.tables["clines"].query(f"lead_record == {region['lead_record']}")
    assert page.plot("cline-plot", "data[0].y") == pytest.approx(cline["frequency"].tolist())
    assert page.plot("cline-map", "data.at(-1).marker.color") == cline["value"].tolist()
    assert region["env_variable"] in page.one("#cline-title").text
    assert page.plot("manhattan", "data.some(trace => trace.name === 'windows')")
    assert len(page.download("peaks", tmp_path)) == len(result.tables["peaks"]) > 3
