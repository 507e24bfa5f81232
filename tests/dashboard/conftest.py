import os
import shutil

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import sync_playwright

from dashboard.data.dataset import Dataset
from dashboard.session.state import State
from sstqr_core import fit
from tests.dashboard.visitor import Visitor
from tests.networks import ohio_network, short_paper_fit

MARKUP = "<img src=x onerror=alert(1)>"
SCRIPT_END = "</script><img src=x onerror=alert(1)> $\\frac$"
FORMULA = "=1+1"
_QUIET = "--disable-gpu --disable-quic --disable-background-networking --disable-component-update"


@pytest.fixture(scope="session")
def network():
    """Made-up monitors in Colorado, where ozone rises eastward and falls over the years."""
    random = np.random.default_rng(1)
    places = [(lon, lat) for lon in np.arange(-108.5, -102, 1.2) for lat in (37.4, 38.6, 40.8)]
    return pd.DataFrame(
        {
            "site": f"S{index}",
            "lon": round(lon, 2),
            "lat": lat,
            "year": year,
            "value": round(72 + 3 * (lon + 105) - (year - 2010) + random.normal(0, 3)),
            "name": MARKUP if index == 0 else f"Station {index}",
        }
        for index, (lon, lat) in enumerate(places)
        for year in range(2010, 2018)
    )


@pytest.fixture(scope="session")
def colorado(network, tmp_path_factory):
    """The path of a posterior fitted to ``network``, labelled as simulated."""
    observations = network.copy()
    observations.attrs.update(simulated=True, source=MARKUP)
    path = tmp_path_factory.mktemp("posterior") / "colorado.nc"
    with short_paper_fit():
        options = {"sweeps": 300, "burn_in": 150, "chains": 2}
        fit(observations, "paper", seed=1, region="colorado", **options).save(path)
    return path


@pytest.fixture(scope="module")
def browser():
    names = (
        os.environ.get("SSTQR_TEST_BROWSER", ""),
        "chromium",
        "chromium-browser",
        "google-chrome",
    )
    path = next(filter(None, map(shutil.which, names)), None)
    if path is None:
        pytest.skip("put Chromium on PATH, or name it in SSTQR_TEST_BROWSER, to run this test")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=_QUIET.split())


@pytest.fixture
def visit(browser):
    """Opens a page. Any script error, or request to another server, fails the test."""
    visitors = []
    size = {"width": 1440, "height": 900}
    # The proxy's certificate is made by its test.
    with browser.new_context(viewport=size, ignore_https_errors=True) as context:

        def open_page(url, **options):
            visitors.append(Visitor(context.new_page(), url, **options))
            return visitors[-1]

        yield open_page
    assert [problem for visitor in visitors for problem in visitor.problems] == []


@pytest.fixture(scope="session")
def ohio():
    rows = ohio_network().assign(name="")
    rows.loc[rows.site == "39-999-9000", "name"] = SCRIPT_END
    rows.loc[rows.site == "39-999-9001", "name"] = FORMULA
    rows.attrs = {"simulated": True, "source": SCRIPT_END}
    return fit(rows, seed=1, region="ohio", draws=200)


@pytest.fixture(scope="session")
def dataset(ohio):
    return Dataset("ohio", "Ohio", lambda: ohio)


@pytest.fixture(scope="session")
def bent():
    """Made-up ozone that falls by 1 ppb a year from 1995 to 2012, and then rises as fast."""
    rows = ohio_network(years=range(1995, 2025))
    rows["value"] += 2 * np.maximum(rows.year - 2012, 0)
    posterior = fit(rows, seed=1, region="ohio", draws=200)
    return Dataset("bent", "Bent", lambda: posterior)


@pytest.fixture
def state(dataset):
    return State({"ohio": dataset}).copy_with(year=2012, tau=0.9)
