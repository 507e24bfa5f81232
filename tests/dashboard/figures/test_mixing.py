"""The browser's mixer and the offline page's numbers, against the library's."""

import json

import numpy as np
import pytest
import shapely
from contourpy import contour_generator
from scipy.special import ndtr

from dashboard import frontend
from dashboard.data.catalogue import open_one
from dashboard.export.offline import tables_of
from sstqr_core.posterior import HALF_BAND

pytestmark = pytest.mark.browser


@pytest.fixture(scope="module", params=["calibrated", "paper", "bent"])
def shown(request, browser, dataset, bent, colorado):
    """A posterior's maps, and a page that holds its ``tables``."""
    chosen = {"calibrated": dataset, "bent": bent}.get(request.param) or open_one(colorado)
    with browser.new_context() as context:
        page = context.new_page()
        tables = json.dumps(tables_of(chosen), default=np.ndarray.tolist)
        modules = map(frontend.bundle, ("offline/posterior.js", "map/mixer.js", "map/contour.js"))
        exposed = f"Object.assign(window, {', '.join(modules)}, {{tables: {tables}}});"
        page.add_script_tag(content=exposed)
        page.wait_for_function("window.tables")
        yield chosen.maps, page


def test_the_mixer_gives_the_librarys_maps(shown):
    maps, page = shown
    script = """(terms) => {
        const image = new Float32Array(tables.mask.length);
        mixerOf(tables)(terms, image);
        return [...image.filter((_, pixel) => pixel % 53 === 0)];
    }"""
    random = np.random.default_rng(0)
    for _ in range(6):
        year, other = random.choice(maps.draws.years, 2).tolist()
        tau = int(random.integers(1, 100)) / 100
        term = {"sign": 1, "view": "ozone", "year": year, "tau": tau}
        since, until = sorted(random.choice(maps.draws.years, 2, replace=False).tolist())
        window = {"view": "slope", "year": until, "since": since}
        for terms, expected in (
            ([term], maps.ozone(year, tau)),
            ([term | {"view": "slope"}], maps.slope(tau, year)),
            ([term | window], maps.slope(tau, until, since)),
            ([term | window | {"year": since + 1}], maps.slope(tau, since + 1, since)),
            (
                [term, term | {"sign": -1, "year": other, "tau": 0.5}],
                maps.ozone(year, tau) - maps.ozone(other, 0.5),
            ),
        ):
            np.testing.assert_allclose(
                page.evaluate(script, terms), expected.ravel()[::53], atol=3e-3
            )


def test_the_browsers_contour_is_contourpys(shown):
    maps, page = shown
    raster = maps.ozone(maps.draws.years[2], 0.5)
    level = float(np.nanmedian(raster))
    at = [raster.ravel().tolist(), raster.shape[1], level]
    pieces = np.reshape(np.transpose(page.evaluate("(at) => contourOf(...at)", at)), (-1, 3, 2))
    ours = shapely.multilinestrings(pieces[:, :2])
    theirs = shapely.MultiLineString(contour_generator(z=raster, corner_mask=False).lines(level))
    assert ours.length == pytest.approx(theirs.length, rel=0.01)
    assert shapely.distance(shapely.points(pieces[:, 0]), theirs).max() < 0.01


@pytest.mark.parametrize("threshold", [45, 62.5, 70, 78, 120])
def test_the_offline_threshold_map_is_the_librarys(shown, threshold):
    maps, page = shown
    script = (
        "(at) => [...posteriorOf(tables).crossings(...at).filter((_, cell) => cell % 53 === 0)]"
    )
    for year in maps.draws.years[::3]:
        expected = maps.threshold(year, threshold)[maps.grid.mask][::53]
        np.testing.assert_allclose(page.evaluate(script, [year, threshold]), expected, atol=0.012)


@pytest.mark.parametrize("tau", [0.01, 0.37, 0.9])
def test_the_offline_bands_are_the_librarys(shown, tau):
    maps, page = shown
    script = """([view, year, tau]) => {
        const {band, pixels} = posteriorOf(tables);
        const cells = [...pixels.keys()].filter((cell) => cell % 997 === 0);
        return cells.map((cell) => band(view, cell, year, tau));
    }"""
    for year in maps.draws.years[2::3]:
        _, lower, upper = np.transpose(page.evaluate(script, ["ozone", year, tau]))
        expected = maps.band_width(year, tau)[maps.grid.mask][::997]
        np.testing.assert_allclose(upper - lower, expected, rtol=0.06, atol=0.1)
        mean, _, upper = np.transpose(page.evaluate(script, ["slope", year, tau]))
        decline = maps.decline_probability(tau, year)[maps.grid.mask][::997]
        np.testing.assert_allclose(ndtr(-HALF_BAND * mean / (upper - mean)), decline, atol=0.02)
