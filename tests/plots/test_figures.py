"""The public plots hold the posterior's own numbers, and both back ends draw them."""

import subprocess
import sys

import geoviews as gv
import holoviews as hv
import numpy as np
import pandas as pd
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import to_hex

from sstqr_core import SSTQRError, SSTQRWarning, open_posterior, plots
from sstqr_core.posterior import MAP_KINDS, maps_of, region_of
from tests.bad_posteriors import FORMATS

FRESNO = {"lon": -119.77, "lat": 36.75}
VALLEY = {"region": "central valley"}


@pytest.fixture(scope="module")
def california():
    return open_posterior("california-8h-4th-2006-2015")


def titles(plot):
    """From both back ends, each on one line."""
    figure = hv.render(plot, backend="matplotlib")
    FigureCanvasAgg(figure).draw()
    texts = hv.render(plot, backend="bokeh").title.text, figure.axes[0].get_title()
    return [" ".join(text.split()) for text in texts]


@pytest.mark.parametrize("view", ["ozone", "slope", "threshold"])
def test_a_map_has_the_right_value_and_colour_at_a_city(california, view):
    plot = plots.map(california, view, year=2010, tau=0.9, threshold=90, **VALLEY)
    exact = california.predict(pd.DataFrame([FRESNO]).assign(year=2010), tau=0.9, threshold=90)
    expected = exact[{"ozone": "value", "threshold": "threshold_tau"}.get(view, view)].item()
    x, y = map(float, region_of(california).projection.forward(*FRESNO.values()))
    (image,) = plot.traverse(specs=[gv.Image])
    assert image[x, y] == pytest.approx(expected, rel=0.02, abs=0.04)

    scale = MAP_KINDS[view].scale(maps_of(california))
    mapper = hv.render(plot, backend="bokeh").renderers[0].glyph.color_mapper
    assert (mapper.low, mapper.high) == (scale.low, scale.high)
    x, y = x + 30e3, y - 25e3  # Clear of the town's mark and of the county lines.
    step = int((image[x, y] - scale.low) / (scale.high - scale.low) * scale.steps)
    figure = hv.render(plot, backend="matplotlib")
    (canvas := FigureCanvasAgg(figure)).draw()

    def colours_near(x, y):
        column, row = figure.axes[0].transData.transform((x, y)).astype(int)
        near = np.asarray(canvas.buffer_rgba())[::-1][row - 2 : row + 3, column - 2 : column + 3]
        return {to_hex(pixel / 255) for pixel in near.reshape(-1, 4)}

    assert mapper.palette[step] in colours_near(x, y)
    assert colours_near(x + 100e3, y + 150e3) == {"#ffffff"}  # Beyond the valley.


def test_the_curve_and_the_history_are_those_of_predict(california):
    exact = california.predict(pd.DataFrame([FRESNO]).assign(year=2010), tau=0.9).iloc[0]
    for plot, at in (
        (plots.quantile_curve(california, **FRESNO, year=2010), 0.9),
        (plots.history(california, **FRESNO, tau=0.9), 2010),
    ):
        row = pd.DataFrame(plot.Area.I.columns()).assign(mean=plot.Curve.I["mean"])
        found = row[row.iloc[:, 0] == at][["mean", "lower90", "upper90"]]
        np.testing.assert_allclose(found.iloc[0], exact[["value", "lower", "upper"]])
        bands = hv.render(plot, backend="matplotlib").axes[0].collections
        assert [to_hex(band.get_facecolor()[0]) for band in bands] == [plots.COLOURS["accent"]] * 2
        assert all("36.75° N, 119.77° W" in title for title in titles(plot))


def test_a_monitors_history_has_its_measurements_and_its_name_stays_text(california):
    site = "{x} $\\frac$"
    rows = pd.DataFrame({"site": site, **FRESNO, "year": [2013, 2014, 2020], "value": [88, 86, 70]})
    plot = plots.history(california.with_observations(rows), site=site, weather=True)
    assert plot.Scatter.Measured["value"].tolist() == [88, 86]
    assert f"monitor {site}" in titles(plot)[0]


def test_a_point_estimate_has_no_band_and_says_what_it_is():
    posterior = open_posterior(FORMATS / "v1-paper-ml.nc")
    plot = plots.quantile_curve(posterior, *posterior.observations[["lon", "lat"]].iloc[0])
    assert not plot.traverse(specs=[hv.Area])
    assert all("point estimate" in title and "Simulated" in title for title in titles(plot))


@pytest.mark.slow
def test_extrapolation_is_in_the_title(california):
    for draw in (plots.map, plots.quantile_curve):
        with pytest.warns(SSTQRWarning, match="Extrapolation"):
            plot = draw(california, year=2018, **VALLEY if draw is plots.map else FRESNO)
        assert all("(extrapolated)" in title for title in titles(plot))


@pytest.mark.parametrize(
    ("where", "cause"),
    [
        ({}, "Say where"),
        ({"lon": -95.4, "lat": 29.8}, "outside the study region"),
        ({"lon": [-120, -119], "lat": 36}, "one place, not 2"),
    ],
)
def test_a_chart_needs_one_place_on_the_map(california, where, cause):
    with pytest.raises(SSTQRError, match=cause):
        plots.history(california, **where)


@pytest.mark.parametrize(
    "script",
    [
        "import sstqr_core",
        "import sstqr_core as s; s.open_posterior('us-8h-4th-2006-2015').map(region='ohio')",
    ],
)
@pytest.mark.slow
def test_the_library_loads_no_drawing_stack_until_it_draws(script):
    loaded = subprocess.check_output(
        [sys.executable, "-c", f"{script}\nimport sys; print(*sys.modules)"]
    )
    drawing = {"bokeh", "cartopy", "geoviews", "holoviews", "matplotlib", "panel"}
    assert drawing & set(loaded.decode().split()) == set()
