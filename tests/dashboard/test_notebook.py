"""The views in a real Jupyter notebook, in Chromium."""

import json
import sys
from contextlib import contextmanager

import numpy as np
import pytest
from playwright.sync_api import expect

from dashboard.notebook import Views
from sstqr_core import SSTQRError, open_posterior
from sstqr_core.posterior import maps_of
from sstqr_core.posterior.shipped import shipped_posteriors
from tests.dashboard.servers import started, until
from tests.project.manual import ROOT, blocks_of

_KERNEL = "window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel"
_TOTAL = "model.data_source.get_array('image')[0].reduce((sum, cell) => sum + (cell || 0), 0)"
_MODEL = "Bokeh.documents.map((each) => each.get_model_by_name(name)).findLast(Boolean)"


@pytest.mark.slow
def test_a_bad_choice_is_named_and_changes_nothing(colorado):
    views = Views(open_posterior(colorado), site="S4", year=2012)
    for choices, words in (
        ({"tau": 0.9, "year": 1990}, "year “1990” was refused: .* 2010 to 2017"),
        ({"lon": 0, "lat": 0}, "outside the study region"),
        ({"quantile": 0.9}, "Unknown choice 'quantile'"),
    ):
        with pytest.raises(SSTQRError, match=words):
            views.choose(**choices)
    mapped, place = (card[0]._board.parts for card in (views.map(), views.place()))
    assert "Simulated data" in mapped["cautions"].html == place["cautions"].html
    assert "2012, τ = 0.50" in mapped["heading"].html
    assert "Station 4" in place["verdict"].html


@contextmanager
def in_jupyter(browser, folder, notebook):
    """A page with that notebook open. Requests to other servers are refused, and listed."""
    (folder / "it.ipynb").write_text(json.dumps(notebook), "utf-8")
    command = [sys.executable, "-m", "notebook", folder, "--no-browser", "--allow-root"]
    command += ["--ip=127.0.0.1", "--IdentityProvider.token=for-a-test", "--expose-app-in-browser"]
    size = {"width": 1300, "height": 1700}
    with pytest.MonkeyPatch.context() as patch:
        for name in ("JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "IPYTHONDIR"):
            patch.setenv(name, str(folder / name))
        with started(*command) as server, browser.new_context(viewport=size) as context:
            page, outside = context.new_page(), []
            page.route(
                lambda address: not address.startswith(server.url),
                lambda route: (outside.append(route.request.url), route.abort()),
            )
            page.goto(f"{server.url}/notebooks/it.ipynb?token=for-a-test")
            page.wait_for_function(f"{_KERNEL}?.status === 'idle'", timeout=90_000)
            yield page, outside


@pytest.mark.browser
def test_the_example_goes_from_a_shipped_posterior_to_a_map_and_curves(browser, tmp_path):
    notebook = json.loads((ROOT / "examples" / "map-and-curves.ipynb").read_text("utf-8"))
    code = [cell["source"] for cell in notebook["cells"] if cell["cell_type"] == "code"]
    assert sum(bool(line.strip()) for source in code for line in source) == 5
    with in_jupyter(browser, tmp_path, notebook) as (page, _):
        page.evaluate("void jupyterapp.commands.execute('notebook:run-all-cells')")
        drawn = """[...window.Bokeh?.index.all_views() ?? []]
            .filter((view) => view.model.title?.text && view.has_finished())
            .map((view) => view.model.title.text.split(/ (at|in) /)[0])"""
        expected = ["Ozone", "From clean years to bad ones", "Ozone"]
        until(lambda: page.evaluate(drawn) == expected, 180)
        expect(page.locator("[data-mime-type$=stderr]")).to_have_count(0)


@pytest.mark.browser
def test_the_manuals_notebook(browser, tmp_path):
    sources = [text for kind, text in blocks_of(ROOT / "docs" / "notebooks.md") if kind == "python"]
    cell = {"cell_type": "code", "metadata": {}, "outputs": [], "execution_count": None}
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python"}}
    cells = [cell | {"source": source} for source in sources]
    notebook = {"cells": cells, "metadata": kernel, "nbformat": 4, "nbformat_minor": 4}
    with in_jupyter(browser, tmp_path, notebook) as (page, outside):

        def run_next_cell():
            page.evaluate("void jupyterapp.commands.execute('notebook:run-cell-and-select-next')")

        def in_page(name, expression):
            return page.evaluate(f"(name) => ((model) => {expression})({_MODEL})", name)

        def assert_drawn(name, expression, expected):
            until(lambda: in_page(name, expression) == pytest.approx(expected, rel=0.002), 30)

        run_next_cell()
        heading, spot = page.locator(".jp-OutputArea h2").first, page.locator(".name h2")
        expect(heading).to_contain_text("around 2010, τ = 0.90", timeout=120_000)
        expect(spot).to_have_text("Los Angeles, CA")

        posterior = open_posterior(shipped_posteriors()["california-8h-4th-2006-2015"])
        page.get_by_role("slider", name="Year", exact=True).press("End")
        expect(heading).to_contain_text("around 2015, τ = 0.90")
        assert_drawn("raster", _TOTAL, np.nansum(maps_of(posterior).ozone(2015, 0.9)))
        box = page.get_by_role("application", name="Map: Ozone").bounding_box()
        page.mouse.click(box["x"] + box["width"] / 2, box["y"] + 0.6 * box["height"])
        expect(spot).not_to_have_text("Los Angeles, CA")

        page.evaluate("void (jupyterapp.shell.currentWidget.content.activeCellIndex = 1)")
        run_next_cell()
        expect(heading).to_contain_text("Change per year")
        median = posterior.quantile(lon=-119.77, lat=36.75, year=2015).mean()
        assert_drawn("quantile curve bands", "model.get_array('mean')[49]", float(median))

        # The second cell shows a map of its own, which the first cell's slider moves too.
        page.get_by_role("slider", name="Quantile τ", exact=True).press("Home")
        expect(
            page.get_by_role("heading", name="2007–2015, in a clean year (1 in 100)")
        ).to_have_count(2)
        assert_drawn("raster", _TOTAL, np.nansum(maps_of(posterior).slope(0.01, since=2007)))
        assert outside == []
