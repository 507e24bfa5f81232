"""A new kind of map is one new file."""

import shutil
import subprocess
import sys

import pandas as pd
import pytest

from sstqr_core import open_posterior
from tests.project.manual import ROOT

SHIPPED = "california-8h-4th-2006-2015"
KIND = """
from sstqr_core.posterior.maps.kind import Quantity
from sstqr_core.posterior.maps.scale import NumberFormat, Scale


class Excess(Quantity):
    name = column = "excess"
    position, uses = 9, ("year", "tau", "threshold")
    units = hover_unit = difference_unit = "ppb"
    number = NumberFormat(1, signed=True)
    title = subject = reading_label = explanation = "Excess over {threshold} ppb"

    def values(self, maps, at):
        return maps.ozone(at.year, at.tau) - at.threshold

    def draws(self, local, at):
        return local.quantile(at.year, at.tau) - at.threshold

    def scale(self, maps):
        return Scale(-20, 20, "blue to red", 8, "ppb", "Under", "Over")


KIND = Excess()
"""
USES = f"""
from dashboard.cli import app
from dashboard.notebook import Views
from sstqr_core import open_posterior, plots

for name in ("map.csv", "map.png"):
    app(["export", "{SHIPPED}", "--view", "excess", "-o", name], standalone_mode=False)
plots.map(open_posterior("{SHIPPED}"), "excess", region="bay area")
views = Views("{SHIPPED}", view="excess")
for part in (views.map(), views.place()):
    assert "Excess over 70 ppb" in part[0]._board.opening()
"""


@pytest.mark.slow
def test_one_file_puts_a_map_in_the_library_the_page_and_the_exports(tmp_path):
    shutil.copytree(ROOT / "sstqr_core", tmp_path / "sstqr_core")
    shutil.copytree(ROOT / "data", tmp_path / "data")
    (tmp_path / "sstqr_core/posterior/maps/kinds/excess.py").write_text(KIND, "utf-8")
    subprocess.run([sys.executable, "-c", USES], cwd=tmp_path, check=True)
    table = pd.read_csv(tmp_path / "map.csv")[::2000]
    exact = open_posterior(SHIPPED).predict(table, tau=0.5)
    assert table.excess.tolist() == pytest.approx((exact.value - 70).tolist(), abs=0.05)
