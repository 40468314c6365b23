"""Headless Chromium. As a script, it prints how long a report takes to open and draw."""

import shutil
import sys
from pathlib import Path

from selenium import webdriver
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.support.ui import WebDriverWait

FLAGS = (
    "--headless=new",
    "--no-sandbox",
    "--disable-gpu",
    "--disable-dev-shm-usage",
    "--disable-background-networking",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    "--window-size=1280,1100",
)


def launch():
    """None if Debian's chromium-driver is not installed."""
    driver = shutil.which("chromedriver")
    if driver is None:
        return None
    options = webdriver.ChromeOptions()
    for flag in FLAGS:
        options.add_argument(flag)
    options.set_capability("goog:loggingPrefs", {"browser": "ALL", "performance": "ALL"})
    return webdriver.Chrome(service=Service(driver), options=options)


def wait(browser, expression):
    """Waits until a JavaScript expression is true, and returns its value."""
    waiter = WebDriverWait(browser, timeout=60, poll_frequency=0.02)
    return waiter.until(lambda _: browser.execute_script(f"return {expression}"))


if __name__ == "__main__":
    with launch() as chromium:
        for _ in range(3):
            chromium.get(Path(sys.argv[1]).resolve().as_uri())
            elapsed_ms = wait(chromium, "document.body.dataset.drawn && performance.now()")
            print(f"drawn after {elapsed_ms / 1000:.2f} s")
