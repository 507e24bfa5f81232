"""Open the given address in Chromium. Fail unless the map is drawn, without an error."""

import shutil
import sys

from playwright.sync_api import sync_playwright

from tests.dashboard.visitor import Visitor

QUIET = "--disable-gpu --disable-quic --disable-background-networking --disable-component-update"

with sync_playwright() as playwright:
    path = shutil.which("chromium") or sys.exit("Put chromium on the PATH.")
    browser = playwright.chromium.launch(executable_path=path, args=QUIET.split())
    visitor = Visitor(browser.new_page(viewport={"width": 1440, "height": 900}), sys.argv[1])
    ozone = visitor.raster_sum()
    assert ozone > 0
    visitor.show("Slope")
    visitor.until(lambda: visitor.raster_sum() != ozone, True)
    assert not visitor.problems, visitor.problems
