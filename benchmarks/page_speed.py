"""How quickly the page answers, as ratios to two plain Panel pages in the same run.

Times are taken in Chromium, up to the frame after the paint. Ours and the peer's alternate, so
that a busy machine slows both. A first map is timed on a warm server with an empty browser cache.
"""

import argparse
import shutil
import sys
from collections import defaultdict
from pathlib import Path

import numpy as np
import pandas as pd
from playwright.sync_api import Browser, Page, sync_playwright

from benchmarks.harness import SSTQR, conclude, show
from tests.dashboard.servers import serving

TARGETS = {
    "ozone slider": ("DynamicMap", 0.5),
    "slope slider": ("DynamicMap", 0.5),
    "since slider": ("DynamicMap", 0.5),
    "threshold slider": ("DynamicMap", 0.5),
    "click to curves": ("DynamicMap", 2.5),
    "first map": ("bare page", 1.2),
}
"""The peer of each, and the most that it may take as a multiple of the peer's median."""

_FOLDER = Path(__file__).parent
_QUIET = "--disable-gpu --disable-quic --disable-background-networking --disable-component-update"
_CHARTS = ["quantile curve", "years chart"]
_REST_MS = 450  # For what trails a move to finish, so that it is not charged to the next.

Times = dict[str, list[float]]


def open_page(browser: Browser, url: str) -> tuple[Page, float]:
    page = browser.new_page(viewport={"width": 1440, "height": 900})
    page.add_init_script(path=_FOLDER / "page_speed.js")
    page.goto(url, wait_until="commit", timeout=120_000)
    return page, page.evaluate("orFail(firstMap, 'first map', 60)")


def time_first_maps(browser: Browser, ours: str, peer: str, rounds: int, times: Times) -> None:
    for turn in range(rounds + 1):
        for name, url in (("first map", ours), ("bare page", f"{peer}/bare")):
            page, took = open_page(browser, url)
            if url == ours:  # What is left of our page's loading must not slow the peer's.
                page.locator("aside canvas").first.wait_for()
            page.wait_for_timeout(2 * _REST_MS)
            page.close()
            if turn:  # The first visit warms the server.
                times[name].append(took)


def time_moves(browser: Browser, ours: str, peer: str, rounds: int, times: Times) -> None:
    page, baseline = open_page(browser, ours)[0], open_page(browser, f"{peer}/dynamic")[0]

    def record(name: str, turn: int, took: float) -> None:
        if turn:  # The first of a kind does the work that is done once.
            times[name].append(took)
        page.wait_for_timeout(_REST_MS)

    for name, view, label in (
        ("ozone slider", "Ozone", "Year"),
        ("slope slider", "Slope", "Quantile τ"),
        ("threshold slider", "Threshold", "Year"),
        ("since slider", "Slope", "Since"),
    ):
        page.get_by_role("button", name=view, exact=True).click()
        page.wait_for_timeout(3 * _REST_MS)
        page.get_by_text("Working out this map").wait_for(state="hidden")
        page.wait_for_timeout(10 * _REST_MS)  # For the browser to get the map's other years.
        if label == "Since":
            page.get_by_role("slider", name="Year", exact=True).press("End")
            page.wait_for_timeout(_REST_MS)
        slider = page.get_by_role("slider", name=label, exact=True)
        for turn in range(rounds + 1):
            year = 1990 + 4 * len(times["DynamicMap"]) % 33
            record("DynamicMap", 1, baseline.evaluate("(year) => timeMove(null, year)", year))
            value = {"Year": 1991 + 4 * turn % 33, "Since": 1990 + 3 * turn % 23}.get(
                label, 0.15 + turn % 8 / 10
            )
            took = slider.evaluate("(input, value) => timeMove(input, value)", value)
            record(name, turn, took)

    box = page.get_by_role("application").bounding_box()
    assert box is not None
    for turn, across in enumerate(np.linspace(0.35, 0.6, rounds + 1)):
        page.evaluate("(charts) => watchClick(charts)", _CHARTS)
        page.mouse.click(box["x"] + across * box["width"], box["y"] + 0.5 * box["height"])
        record("click to curves", turn, page.evaluate("clickTime"))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--moves", type=int, default=8, help="of each slider, and clicks")
    parser.add_argument("--loads", type=int, default=9, help="of each page")
    parser.add_argument("--browser", default="chromium")
    options = parser.parse_args()
    if not (path := shutil.which(options.browser)):
        sys.exit("Put Chromium on PATH, or name it with --browser.")

    times: Times = defaultdict(list)
    with (
        serving(*SSTQR, "serve", "--no-browser") as ours,
        serving(sys.executable, "-m", "benchmarks.page_peers") as peers,
        sync_playwright() as playwright,
    ):
        browser = playwright.chromium.launch(executable_path=path, args=_QUIET.split())
        for measure, rounds in ((time_first_maps, options.loads), (time_moves, options.moves)):
            measure(browser, ours, peers, rounds, times)

    table = pd.DataFrame(
        {
            "measure": name,
            "median ms": np.median(times[name]),
            "slowest ms": max(times[name]),
            "peer": peer,
            "peer's median ms": np.median(times[peer]),
            "ratio": np.median(times[name]) / np.median(times[peer]),
            "target": most,
        }
        for name, (peer, most) in TARGETS.items()
    )
    show(table, digits=2)
    rows = table.to_dict("records")
    conclude({f"{r['measure']}: at most {r['target']}×": r["ratio"] <= r["target"] for r in rows})


if __name__ == "__main__":
    main()
