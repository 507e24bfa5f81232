"""From EPA's trends file to the numbers on the page, by the commands that a user types."""

import io

import pandas as pd
import pytest
from playwright.sync_api import expect

from sstqr_core import open_posterior
from sstqr_core.posterior.posterior import region_of
from tests.dashboard.servers import SSTQR, serving, sstqr

pytestmark = pytest.mark.browser


def test_the_page_agrees_with_predict_at_a_real_monitor(real_data, tmp_path, visit):
    path = tmp_path / "us.nc"
    master_file = real_data / "epa" / "44201MAX4V_masterfile.csv"
    options = "--model paper --years 2006-2015 --region conus --seed 1 --sweeps 300 --burn-in 150"
    options += " --intervals 3 --start prior"
    fitted = sstqr("fit", master_file, "-o", path, *options.split())
    assert fitted.returncode == 0, fitted.stderr

    posterior = open_posterior(path)
    monitor = _loneliest_inland_monitor(posterior)
    position = region_of(posterior).projection.forward(monitor.lon, monitor.lat)
    points = tmp_path / "points.csv"
    points.write_text(f"lon,lat,year\n{monitor.lon},{monitor.lat},2008\n")
    printed = sstqr("predict", path, points, "--tau", "0.53", "--threshold", "70")
    assert printed.returncode == 0, printed.stderr
    row = pd.read_csv(io.StringIO(printed.stdout)).iloc[0]

    with serving(*SSTQR, "serve", path, "--no-browser") as url:
        visitor = visit(url)
        for key in ("Home", "ArrowRight", "ArrowRight"):
            visitor.year.press(key)
        for _ in range(3):
            visitor.tau.press("ArrowRight")
        expect(visitor.heading).to_contain_text("around 2008, τ = 0.53")
        visitor.click(*position)
        visitor.unfold_slopes()
        expect(visitor.page.locator("aside")).to_contain_text(monitor.site)

        # The page rounds to one and two decimals.
        level = [row.value, row.lower, row.upper]
        slope = [row.slope, row.slope_lower, row.slope_upper]
        assert visitor.reading("ozone") == pytest.approx(level, abs=0.0501)
        assert visitor.reading("slope") == pytest.approx(slope, abs=0.0051)
        assert visitor.reading("threshold")[0] == pytest.approx(row.threshold_tau, abs=0.0051)

        def drawn(chart):
            bands = pd.DataFrame(visitor.columns(f"{chart} bands")).set_index("tau")
            return list(bands.loc[0.53, ["mean", "lower90", "upper90"]])

        visitor.until(lambda: drawn("quantile curve"), pytest.approx(level, abs=1e-3))
        visitor.until(lambda: drawn("slope curve"), pytest.approx(slope, abs=1e-3))
        fan = pd.DataFrame(visitor.columns("years chart bands")).set_index("year")
        assert fan["mean"][2008] == pytest.approx(row.value, abs=1e-3)
        measured = posterior.observations.query("site == @monitor.site")[["year", "value"]]
        assert visitor.columns("years chart dots") == measured.to_dict("list")

        # A map holds the value at the centre of a cell, some kilometres from the monitor.
        for label, expected, tolerance in (
            ("Slope", row.slope, 0.03),
            ("Threshold", row.threshold_tau, 0.02),
            ("Ozone", row.value, 0.3),
        ):
            visitor.show(label)
            visitor.until(lambda: visitor.hover(*position), pytest.approx(expected, abs=tolerance))


def _loneliest_inland_monitor(posterior):
    """One that a click cannot mistake for its neighbour."""
    monitors = posterior.observations.query("year == 2008").reset_index(drop=True)
    x, y = region_of(posterior).projection.forward(monitors.lon, monitors.lat)
    monitors["gap"] = [sorted(abs(x - a + 1j * (y - b)))[1] for a, b in zip(x, y, strict=True)]
    inland = monitors.query("-115 < lon < -90 and 33 < lat < 47")
    return inland.loc[inland.gap.idxmax()]
