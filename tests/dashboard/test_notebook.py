"""The views in a real Jupyter notebook, in Chromium."""

import json
import sys

import numpy as np
import panel as pn
import pytest
from playwright.sync_api import expect

from dashboard.notebook import Views
from sstqr_core import SSTQRError, open_posterior
from sstqr_core.posterior.maps import Maps
from sstqr_core.posterior.shipped import shipped_posteriors
from tests.dashboard.serving import started, until
from tests.project.manual import ROOT, blocks_of

_KERNEL = "window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel"
_TOTAL = "model.data_source.get_array('image')[0].reduce((sum, cell) => sum + (cell || 0), 0)"
_MODEL = "Bokeh.documents.map((each) => each.get_model_by_name(name)).findLast(Boolean)"


def test_a_bad_choice_is_named_and_changes_nothing(colorado):
    views = Views(open_posterior(colorado), site="S4", year=2012)
    for choices, words in (
        ({"tau": 0.9, "year": 1990}, "year “1990” was refused: .* 2010 to 2017"),
        ({"lon": 0, "lat": 0}, "outside the study region"),
        ({"quantile": 0.9}, "Unknown choice 'quantile'"),
    ):
        with pytest.raises(SSTQRError, match=words):
            views.choose(**choices)
    shown = [part.select(pn.pane.HTML) for part in (views.map(), views.place())]
    for panes in shown:
        assert any("Simulated data" in str(pane.object) for pane in panes)
    assert "2012, at τ = 0.50" in shown[0][0].object
    assert "Station 4" in shown[1][0].object


@pytest.mark.browser
def test_the_manuals_notebook(browser, tmp_path, monkeypatch):
    sources = [text for kind, text in blocks_of(ROOT / "docs" / "notebooks.md") if kind == "python"]
    cell = {"cell_type": "code", "metadata": {}, "outputs": [], "execution_count": None}
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python"}}
    cells = [cell | {"source": source} for source in sources]
    notebook = {"cells": cells, "metadata": kernel, "nbformat": 4, "nbformat_minor": 4}
    (tmp_path / "views.ipynb").write_text(json.dumps(notebook), "utf-8")
    for name in ("JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "IPYTHONDIR"):
        monkeypatch.setenv(name, str(tmp_path / name))
    command = [sys.executable, "-m", "notebook", tmp_path, "--no-browser", "--allow-root"]
    command += ["--ip=127.0.0.1", "--IdentityProvider.token=for-a-test", "--expose-app-in-browser"]
    size = {"width": 1300, "height": 1700}
    with started(*command) as server, browser.new_context(viewport=size) as context:
        page, outside = context.new_page(), []
        page.route(
            lambda address: not address.startswith(server.url),
            lambda route: (outside.append(route.request.url), route.abort()),
        )
        page.goto(f"{server.url}/notebooks/views.ipynb?token=for-a-test")
        page.wait_for_function(f"{_KERNEL}?.status === 'idle'", timeout=90_000)

        def run_next_cell():
            page.evaluate("void jupyterapp.commands.execute('notebook:run-cell-and-select-next')")

        def in_page(name, expression):
            return page.evaluate(f"(name) => ((model) => {expression})({_MODEL})", name)

        def assert_drawn(name, expression, expected):
            until(lambda: in_page(name, expression) == pytest.approx(expected, rel=0.002), 30)

        run_next_cell()
        heading, spot = page.locator(".jp-OutputArea h2").first, page.locator(".name h2")
        expect(heading).to_have_text("Ozone in 2010, at τ = 0.90", timeout=120_000)
        expect(spot).to_have_text("Los Angeles, CA")

        posterior = open_posterior(shipped_posteriors()["california-8h-4th-2006-2015"])
        page.get_by_role("slider", name="Year", exact=True).press("End")
        expect(heading).to_have_text("Ozone in 2015, at τ = 0.90")
        assert_drawn("raster", _TOTAL, np.nansum(Maps(posterior).ozone(2015, 0.9)))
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
        expect(page.get_by_role("heading", name="2006–2015, at τ = 0.01")).to_have_count(2)
        assert_drawn("raster", _TOTAL, np.nansum(Maps(posterior).slope(0.01)))
        assert outside == []
