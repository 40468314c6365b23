"""Reports in one headless Chromium. Every test also checks for script errors and requests."""

import csv
import json
import os
import re
import shutil
import signal
import subprocess
from pathlib import Path

import chromium
import pytest
from chromium import wait
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.common.by import By

ROOT = Path(__file__).resolve().parents[2]
EMBERFED = Path(os.environ.get("EMBERFED_BUILD", ROOT / "build")) / "bin" / "emberfed"
MARKUP = "</script><img src=x onerror=alert(1)><b>"
SCENARIO = f"""
name = "{MARKUP}"; start = "2026-08-01T12:00"; duration = "1 h";
landscape = {{ columns = 70; rows = 50; cell = 30; fuel = 1; }};
weather = {{ wind_speed = [2.5, 3.0, 3.5]; wind_from = 250;
  moisture = {{ dead_1h = 6; dead_10h = 7; dead_100h = 8; herb = 60; woody = 90; }}; }};
ignitions = ( {{ x = 700; y = 600; }} );
places = ( {{ name = "{MARKUP}"; x = 1000; y = 700; }} );
agents = ( {{ name = "alpha"; x = 100; y = 100; }} );
"""


@pytest.fixture(scope="module")
def shared_browser():
    browser = chromium.launch() if shutil.which("gdallocationinfo") else None
    if browser is None:
        reason = "the browser tests; `scripts/install-packages browser` installs what they need"
        (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)
    with browser:
        yield browser


@pytest.fixture
def browser(shared_browser):
    shared_browser.get("about:blank")
    shared_browser.get_log("browser")
    shared_browser.get_log("performance")
    yield shared_browser
    # A live page is refused once its run has ended.
    assert [
        entry
        for entry in shared_browser.get_log("browser")
        if not (entry["source"] == "network" and "/data.json" in entry["message"])
    ] == []
    events = [json.loads(e["message"])["message"] for e in shared_browser.get_log("performance")]
    urls = [e["params"]["request"]["url"] for e in events if e["method"].endswith("WillBeSent")]
    assert urls
    own = r"data:|file:.*/report\.html$|http://127\.0\.0\.1:\d+/(data\.json\?|$)"
    assert [url for url in urls if not re.match(own, url)] == []


@pytest.fixture(scope="module")
def scenario(tmp_path_factory):
    path = tmp_path_factory.mktemp("scenario") / "fire.cfg"
    path.write_text(SCENARIO)
    return path


def emberfed(folder, *arguments):
    subprocess.run([EMBERFED, *arguments, "--out", folder, "--quiet"], check=True, timeout=300)
    return folder


@pytest.fixture(scope="module")
def fire(scenario):
    return emberfed(scenario.parent / "out", "run", scenario)


def show(browser, folder):
    browser.get((folder / "report.html").as_uri())
    wait(browser, "document.body.dataset.ready && (!page.viewer || document.body.dataset.drawn)")
    return json.loads((folder / "summary.json").read_text())


def text(browser, name):
    return browser.execute_script(f"return byId('{name}').innerText").replace("\xa0", " ")


def drawing(browser):
    wait(browser, "!page.viewer.pending")
    return browser.execute_script("return page.viewer.canvas.toDataURL()")


def click(browser, x_m, y_m):
    """Clicks a point of the landscape with the mouse, and returns what is said of its cell."""
    x, y = browser.execute_script(
        "const { map } = page.viewer; map.closePopup();"
        "byId('map').scrollIntoView();"
        "const at = map.latLngToContainerPoint(arguments[0]).subtract(map.getSize().divideBy(2));"
        "return [at.x, at.y]",
        [y_m, x_m],
    )
    area = browser.find_element(By.ID, "map")
    ActionChains(browser, duration=0).move_to_element_with_offset(area, x, y).click().perform()
    wait(browser, "byId('cell') && !page.viewer.map._panAnim?._inProgress")
    return text(browser, "cell")


def raster(path, *place):
    command = ["gdallocationinfo", "-valonly", path, *map(str, place)]
    return [float(value) for value in subprocess.check_output(command).split()]


def figure(pattern, words):
    return float(re.search(pattern, words)[1].replace(",", ""))


def test_a_clicked_cell_shows_the_values_in_the_rasters(browser, fire):
    show(browser, fire)
    for x_m, y_m in ((705, 615), (915, 645), (825, 705)):
        said = click(browser, x_m, y_m)
        (arrival_s,) = raster(fire / "arrival.tif", "-geoloc", x_m, y_m)
        (flame_m,) = raster(fire / "flame.tif", "-geoloc", x_m, y_m)
        earliest_s = raster(fire / "envelope.tif", "-geoloc", x_m, y_m)[0]
        assert figure(r"= ([\d,.]+) s", said) == pytest.approx(arrival_s, abs=0.051)
        assert figure(r"Flame length\s+([\d.]+) m", said) == pytest.approx(flame_m, abs=0.0051)
        assert figure(r"Earliest.*\n.*\(12:(\d\d)\)", said) == earliest_s // 60
        assert "Short grass" in said
    assert re.search(r"Arrival\s+not by 1 h", click(browser, 555, 855))


def test_the_slider_and_the_views_change_the_drawing_from_the_keyboard(browser, fire):
    summary = show(browser, fire)
    seen = [drawing(browser)]
    assert figure(r"([\d.]+) ha", text(browser, "clock")) == round(summary["burned_ha"], 1)

    def press(*keys):
        ActionChains(browser).send_keys(*keys).perform()

    press(Keys.TAB)
    for _ in range(3):
        press(Keys.RIGHT)
        seen.append(drawing(browser))
    assert "Grass" in text(browser, "legend")
    press(Keys.TAB, Keys.TAB, Keys.HOME, Keys.PAGE_UP * 5)
    seen.append(drawing(browser))
    assert len(set(seen)) == len(seen)
    with (fire / "timeline.csv").open() as file:
        (row,) = (row for row in csv.DictReader(file) if row["time_s"] == "1800")
    assert text(browser, "clock").startswith("30 min (12:30)")
    shown_ha = figure(r"([\d.]+) ha", text(browser, "clock"))
    assert shown_ha == pytest.approx(float(row["burned_ha"]), abs=0.051)
    press(Keys.TAB, Keys.ENTER)
    assert "Column" in text(browser, "cell")
    browser.find_element(By.ID, "play").send_keys(Keys.ENTER)
    wait(browser, "page.viewer.seconds > 1800")


def test_markup_in_names_stays_text_and_fits_a_phone(browser, fire):
    metrics = {"width": 360, "height": 740, "deviceScaleFactor": 1, "mobile": False}
    browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", metrics)
    try:
        show(browser, fire)
        # A scenario refuses such a name for an agent, but a plug-in may state any.
        browser.execute_script(
            "const { facts } = page.viewer.scene; const [agent] = facts.agents;"
            "agent.name = arguments[0]; agent.notes = [[0, arguments[0]]];"
            "facts.files = [{ name: 'orders.csv', text: arguments[1] }];"
            "agent.activities = [[0, 100, 100, 1, 1]]; return show(facts, {})",
            MARKUP,
            f'time_s,reason,wkt\n600,"{MARKUP}, ""now""","LINESTRING (0 0, 1 1)"\n',
        )
        assert text(browser, "name") == MARKUP
        assert text(browser, "answer").count(MARKUP) == 2
        assert text(browser, "details").count(MARKUP) == 4
        assert text(browser, "details").endswith(f'10 min (12:10)\t{MARKUP}, "now"')
        assert browser.find_elements(By.TAG_NAME, "img") == []
        assert browser.execute_script("return document.documentElement.scrollWidth") <= 360
    finally:
        browser.execute_cdp_cmd("Emulation.clearDeviceMetricsOverride", {})


def test_the_live_page_advances_and_an_interrupted_run_says_so(browser, scenario, tmp_path):
    command = [EMBERFED, "run", scenario, "--out", tmp_path, "--pace", "60", "--watch=0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as run:
        try:
            url = run.stdout.readline().split()[-1]
            # The server listens before the recorder answers the coordinator.
            status = [EMBERFED, "status", tmp_path, "--json"]
            while run.poll() is None and not re.search(
                r'"time_s": ?[1-9]', subprocess.run(status, capture_output=True, text=True).stdout
            ):
                pass
            browser.get(url)
            wait(browser, "document.body.dataset.drawn")
            first_s = browser.execute_script("return page.viewer.seconds")
            before = drawing(browser)
            # Not every batch has something new to draw.
            browser.execute_script("window.before = arguments[0]", before)
            wait(browser, "page.viewer.canvas.toDataURL() !== window.before")
            wait(browser, f"page.viewer.seconds > {first_s}")
            assert text(browser, "notices").startswith("Live.")
        finally:
            run.send_signal(signal.SIGINT)
        assert run.wait(timeout=60) == 130
    wait(browser, "byId('notices').innerText.includes('has ended')")
    summary = show(browser, tmp_path)
    assert "This run was interrupted" in text(browser, "notices")
    assert browser.execute_script("return page.viewer.seconds") == summary["simulated_s"] < 3600
    assert f"{summary['burned_ha']:g} ha" in text(browser, "answer")


def test_a_run_in_which_nothing_burned_says_so(browser, scenario, tmp_path):
    show(browser, emberfed(tmp_path, "run", scenario, "--set", "ignitions=()"))
    assert "Nothing burned" in text(browser, "answer")
    assert "Contained" not in text(browser, "answer")
    assert "--set 'ignitions=()'" in text(browser, "method")


def test_a_fire_that_ran_off_the_map_is_not_called_contained(browser, scenario, tmp_path):
    changes = ("--set", "duration=400000", "--set", "agents=()", "--set", "weather.wind_speed=3")
    assert show(browser, emberfed(tmp_path, "run", scenario, *changes))["contained_s"] > 0
    assert "Left the map" in text(browser, "answer")


def test_a_sampled_map_says_so_and_names_the_cell_that_it_shows(browser, scenario, tmp_path):
    changes = (
        "landscape={columns=1000; rows=1000; cell=2; fuel=1;}",
        "ignitions=({x=11; y=11;}, {x=1989; y=1989;})",
        "weather.wind_speed=3",
        "duration=900",
        "agents=()",
    )
    options = [word for change in changes for word in ("--set", change)]
    show(browser, emberfed(tmp_path, "run", scenario, *options))
    assert "each block of 2 \N{MULTIPLICATION SIGN} 2" in text(browser, "hint")
    assert "reaches the edge" in text(browser, "notices")
    said = click(browser, 50, 25)
    cell = re.search(r"Nearest sampled cell: column (\d+), row (\d+)", said).groups()
    (arrival_s,) = raster(tmp_path / "arrival.tif", *cell)
    assert figure(r"= ([\d,.]+) s", said) == pytest.approx(arrival_s, abs=0.051)


def test_an_ensemble_shows_burn_probability(browser, scenario, tmp_path):
    show(browser, emberfed(tmp_path, "ensemble", scenario, "--members", "5"))
    assert "Runs in which it burned" in text(browser, "legend")
    grid = subprocess.check_output(
        ["gdal_translate", "-q", "-of", "XYZ", tmp_path / "burn_probability.tif", "/vsistdout/"]
    )
    cells = [tuple(map(float, line.split())) for line in grid.splitlines()]
    x_m, y_m, share = next(cell for cell in cells if 0 < cell[2] < 1)
    assert figure(r"(\d+) % of runs", click(browser, x_m, y_m)) == round(100 * share)


@pytest.mark.parametrize(
    ("name", "words"),
    [("zones", "Legs across the zones"), ("burner", "possibility"), ("heating", "Table: response")],
)
def test_a_run_with_no_forest_shows_its_plot_and_table(browser, tmp_path, name, words):
    show(browser, emberfed(tmp_path, "run", ROOT / "configs" / f"{name}.cfg", "--in-process"))
    assert wait(browser, "document.querySelector('.plot img').naturalWidth") > 0
    assert words in text(browser, "details")
    assert "federates in 1 process" in text(browser, "federation")


def test_a_fire_that_is_held_only_as_expected_is_not_plainly_contained(browser, tmp_path):
    path = tmp_path / "held.cfg"
    path.write_text("""
duration = "2 h"; confidence = 0.9;
landscape = { columns = 70; rows = 60; cell = 30; fuel = 1; };
weather = { wind_speed = [0.3, 1.0, 2.5]; wind_from = 270;
  moisture = { dead_1h = 8; dead_10h = 7; dead_100h = 8; herb = 60; woody = 90; }; };
ignitions = ( { x = 600; y = 900; } );
places = ( { name = "town"; x = 2000; y = 1700; } );
agents = ( { name = "c"; count = 3; x = 560; y = 900; start = "20 min"; tactic = "managed";
  speed = 1.5; line_rate = "20 m/min"; } );
manager = { policy = "optimise"; };
""")
    show(browser, emberfed(tmp_path / "out", "run", path, "--in-process"))
    assert "Contained, if as expected" in text(browser, "answer")
    assert "Never" not in text(browser, "answer")
