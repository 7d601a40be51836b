"""Chromium without a window, and without any host but this one."""
import contextlib
import os
import shutil

from selenium import webdriver
from selenium.common.exceptions import WebDriverException
from selenium.webdriver.chrome.service import Service

# Debian's build without a user interface starts in a third of the time.
QUICK_CHROMIUM = shutil.which("chromium-headless-shell")


@contextlib.contextmanager
def chromium(flags):
    options = webdriver.ChromeOptions()
    if QUICK_CHROMIUM:
        options.binary_location = QUICK_CHROMIUM
    for flag in [*flags, "headless", "disable-quic", "no-first-run", "disable-background-networking",
                 "disable-component-update", "disable-sync", "disable-dev-shm-usage", "window-size=1280,900",
                 "host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE localhost, EXCLUDE 127.0.0.1",
                 *(["no-sandbox"] if os.geteuid() == 0 else [])]:
        options.add_argument(f"--{flag}")
    options.set_capability("goog:loggingPrefs", {"browser": "ALL", "performance": "ALL"})
    with webdriver.Chrome(service=Service(shutil.which("chromedriver")), options=options) as browser:
        try:
            yield browser
        finally:
            # The driver ends only Debian's wrapper script.
            with contextlib.suppress(WebDriverException):
                browser.execute_cdp_cmd("Browser.close", {})
