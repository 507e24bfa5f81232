"""Every slope runs over one window, and names it."""

import io
from urllib.parse import parse_qsl

import numpy as np
import pandas as pd
import pytest
import rasterio
import xarray as xr

from dashboard.content.reasons import reason_words
from dashboard.content.sentences import map_sentence
from dashboard.content.titles import comparison_title, label_of, map_title
from dashboard.content.verdict import verdict_of
from dashboard.data.catalogue import open_one
from dashboard.data.factors import factored
from dashboard.export import EXPORTS, file_name, numbers
from dashboard.export.documents import briefing
from dashboard.export.documents.slide import map_slide, picture_of
from dashboard.notebook import Views
from dashboard.session.comparison import refusal, scale_of, shown_maps
from dashboard.session.links import query_of, state_from
from dashboard.session.state import State
from dashboard.views.tables import view as tables
from sstqr_core import SSTQRError, SSTQRWarning, plots
from tests.cli.test_commands import sstqr
from tests.dashboard.export.test_files import text_of

pytestmark = pytest.mark.slow


@pytest.fixture
def slope(bent):
    return State({"bent": bent}).copy_with(view="slope", year=2010, since=2003)


def exact(state, points=None, year=2010, since=2003):
    at = (
        pd.DataFrame([{"lon": state.spot.lon, "lat": state.spot.lat}]) if points is None else points
    )
    return state.dataset.posterior.predict(at.assign(year=year), tau=state.tau, since=since)


@pytest.mark.parametrize(
    ("query", "window", "notices"),
    [
        ({}, (2015, 2024), 0),
        ({"year": "2010"}, (2001, 2010), 0),
        ({"year": "1997"}, (1995, 2004), 0),
        ({"year": "1997", "since": "1996"}, (1996, 1997), 0),
        *(({"year": "2010", "since": bad}, (2001, 2010), 1) for bad in ("2010", "1994", "2009.6")),
    ],
)
def test_a_link_gives_a_window(bent, query, window, notices):
    state = state_from(query, {"bent": bent})
    assert (state.window, len(state.notices)) == (window, notices)
    assert state_from(dict(parse_qsl(query_of(state))), state.catalogue).window == window


def test_since_is_dropped_when_the_year_or_the_posterior_leaves_it_no_room(slope, dataset):
    assert slope.copy_with(year=2003).since is None
    slope.add(dataset)
    assert (slope.since, slope.window) == (None, (2006, 2015))


def test_a_straight_trend_has_one_slope_whatever_the_years(colorado):
    state = State({"colorado": open_one(colorado)}).copy_with(view="slope", year=2014, since=2012)
    assert (state.window, state.uses) == ((2010, 2017), ("tau",))


def test_sentences_name_their_years_in_the_past_tense(slope):
    change = f"{-exact(slope).slope[0]:.1f} ppb a year"
    assert f"From 2003 to 2010 it fell {change}, almost certainly." in verdict_of(slope).trend
    assert "an earlier fall in ozone turned into a rise" in verdict_of(slope).trend
    assert map_sentence(slope).startswith("From 2003 to 2010, in a typical year, the fourth-worst")
    assert map_title(slope) == "Change per year, 2003–2010, in a typical year, τ = 0.50"
    ahead = slope.copy_with(since=2018, year=2027)
    assert "From 2018 to 2027 (extrapolated) it would rise" in verdict_of(ahead).trend
    assert (ahead.is_map_extrapolated, ahead.copy_with(since=None).is_map_extrapolated) == (1, 0)


def test_files_hold_the_window_and_name_it(slope):
    table = pd.read_csv(io.BytesIO(numbers.map_csv(slope)))[::500]
    np.testing.assert_allclose(table.slope, exact(slope, table).slope, atol=0.002)
    curves = pd.read_csv(io.BytesIO(numbers.curves_csv(slope))).query("tau == 0.5")
    np.testing.assert_allclose(curves.slope, exact(slope).slope[0], atol=1e-3)
    for each in (table, curves):
        assert (set(each.since), set(each.until)) == ({2003}, {2010})
    with xr.open_dataset(io.BytesIO(numbers.map_netcdf(slope))) as mapped:
        assert (mapped.since, mapped.until) == (2003, 2010)
    with rasterio.MemoryFile(numbers.map_geotiff(slope)) as memory, memory.open() as tiff:
        assert (tiff.tags()["since"], tiff.tags()["until"]) == ("2003", "2010")
    assert all("-2003-2010" in file_name(slope, export) for export in EXPORTS)


def test_tables_slides_and_briefings_follow_the_window(slope):
    content = tables.content(slope, "monitors")
    spot = slope.dataset.monitor(content["rows"][0]["id"])
    point = pd.DataFrame([{"lon": spot.lon, "lat": spot.lat, "site": spot.site}])
    assert content["columns"][2] == "Slope, 2003–2010 (ppb a year)"
    assert content["rows"][0]["cells"][2][2] == pytest.approx(
        exact(slope, point).slope[0], abs=1e-3
    )
    for pdf in (picture_of(map_slide(slope), "pdf"), briefing.render(slope)):
        assert "Change per year, 2003–2010" in text_of(pdf)
        assert "From 2003 to 2010" in text_of(pdf)


def test_two_windows_are_compared_on_a_scale_that_holds_still(slope):
    state = slope.copy_with(since=None, year=2024, compare="year", other_year=2005)
    assert (
        comparison_title(state) == "Change per year in a typical year: 2015–2024 beside 1996–2005"
    )
    (shown,) = shown_maps(state.copy_with(difference=True))
    assert label_of(shown) == "2015–2024 minus 1996–2005"
    assert np.nanmean(shown.raster()) == pytest.approx(2, abs=0.3)
    assert scale_of(state) == scale_of(slope)
    for year in state.distinct_years:
        assert np.nanquantile(np.abs(state.copy_with(year=year).raster), 0.95) <= state.scale.high


def test_a_chosen_window_is_not_compared_with_a_posterior_that_lacks_it(slope, dataset):
    both = {"catalogue": {**slope.catalogue, "ohio": dataset}, "other_dataset": "ohio"}
    state = slope.copy_with(compare="dataset", **both)
    assert "not 2003" in reason_words(refusal(state))
    labels = [label_of(each) for each in shown_maps(state.copy_with(since=None))]
    assert [label[:14] for label in labels] == ["Over 2001–2010", "Over 2006–2015"]


@pytest.mark.lengthy
def test_the_library_maps_and_plots_a_window(slope):
    posterior = slope.dataset.posterior
    mapped = posterior.map("slope", 2010, since=2003)
    np.testing.assert_allclose(mapped.value, slope.raster, atol=0.003)
    assert (mapped.since, mapped.until, mapped.extrapolated) == (2003, 2010, 0)
    title = (
        plots.map(posterior, "slope", 2010, since=2003).opts.get(backend="bokeh").kwargs["title"]
    )
    assert title.startswith("Change per year, 2003–2010")
    with pytest.warns(SSTQRWarning, match="Extrapolation"):
        assert posterior.map("slope", 2026, since=2020).extrapolated
    with pytest.raises(SSTQRError, match="cannot run from 2010 to 2010"):
        posterior.map("slope", 2010, since=2010)


def test_a_notebook_keeps_its_window_until_it_is_given_up(bent):
    views = Views(bent.posterior, view="slope", year=2010, since=2003)
    heading = views.map()[0]._board.parts["heading"]
    for choices, window in (
        ({"year": 2020}, "2003–2020"),
        ({"since": None}, "2011–2020"),
        ({"since": 2015}, "2015–2020"),
        ({"year": 2012}, "2003–2012"),
    ):
        views.choose(**choices)
        assert window in heading.html
    with pytest.raises(SSTQRError, match="since “2012” was refused"):
        views.choose(since=2012)


@pytest.mark.lengthy
def test_the_commands_take_since(slope, tmp_path):
    slope.dataset.posterior.save(tmp_path / "bent.nc")
    (tmp_path / "points.csv").write_text(f"lon,lat,year\n{slope.spot.lon},{slope.spot.lat},2010\n")
    result = sstqr(tmp_path, "predict", "bent.nc", "points.csv", "--tau", "0.5", "--since", "2003")
    assert "from 2003 to 2010" in result.stderr
    printed = pd.read_csv(io.StringIO(result.stdout))
    assert printed.slope[0] == pytest.approx(exact(slope).slope[0], abs=1e-3)
    export = ["export", "bent.nc", "--view", "slope", "-o", "map.csv", "--year", "2010", "--since"]
    assert sstqr(tmp_path, *export, "2003").returncode == 0
    assert set(pd.read_csv(tmp_path / "map.csv").since) == {2003}
    refused = sstqr(tmp_path, *export, "2010")
    assert (refused.returncode, "since before the year" in refused.stderr) == (2, True)


def test_the_browser_is_sent_a_fraction_of_the_coefficients(bent):
    anchors = bent.maps.mean_anchors().reshape(bent.maps.grid.mask.sum(), -1)
    layers = bent.mean_factors["layers"]
    parts = (np.outer(a["low"] + a["step"] * a["packed"], a["loadings"]) for a in layers)
    np.testing.assert_allclose(sum(parts), anchors, atol=0.003, rtol=0)
    assert sum(layer["packed"].nbytes for layer in layers) < 0.4 * 2 * anchors.size
    assert len(factored(np.zeros((5, 3)), 0.01)["layers"]) == 1
