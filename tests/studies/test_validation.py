import io

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from sstqr_core import SSTQRError, read_observations
from sstqr_core.geography import find_region
from sstqr_core.observations import checked_rows
from sstqr_core.studies import validation
from sstqr_core.studies.calibration_plot import save_calibration_plot
from tests.cli.test_commands import sstqr
from tests.disks import full_disk
from tests.networks import ohio_days, ohio_network


def test_scores_of_a_perfect_normal_forecast():
    values = pd.Series(stats.norm.ppf((np.arange(20_000) + 0.5) / 20_000))
    quantiles = np.tile(stats.norm.ppf(validation.LEVELS), (len(values), 1))
    found = validation.scores(validation.held_out_rows("trend", 0, values, quantiles))
    assert found["pinball"] == pytest.approx(stats.norm.pdf(quantiles[0]).mean(), abs=1e-4)
    assert (found["coverage"], found["crossing"]) == (0.9, 0)
    assert found["calibration"] < 1e-4


@pytest.mark.slow
def test_validate_prints_scores_and_draws_a_plot(tmp_path):
    ohio_network().to_csv(tmp_path / "ozone.csv", index=False)
    result = sstqr(tmp_path, "validate", "ozone.csv", "--draws", "50", "--seed", "1")
    pooled = pd.read_csv(io.StringIO(result.stdout)).query("fold == 'all'")
    assert pooled.reading.tolist() == ["trend", "weather"]
    assert (pooled.rows == 300).all()
    assert pooled.coverage.between(0.85, 0.97).all()
    assert (tmp_path / "calibration.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.slow
def test_the_reference_split_beats_mgcvs_scores(real_data):
    rows = read_observations(
        real_data / "epa/44201MAX4V_masterfile.csv", years="2006-2015", region="conus"
    )
    held_out = validation.predict_fold(rows, find_region("conus"), 0, {"seed": 1, "draws": 100})
    table = validation.score_table(held_out).query("fold == 'all'").set_index("reading")
    assert table.pinball["weather"] <= 1.347
    assert table.pinball["trend"] <= 1.793
    assert table.coverage.between(0.87, 0.93).all()


@pytest.mark.parametrize("name", ["plot.png", "plot.svg", "plot.PDF"])
def test_a_full_disk_leaves_the_earlier_plot(tmp_path, name):
    quantiles = np.tile(50 + 30 * validation.LEVELS, (2, 1))
    held_out = validation.held_out_rows("trend", 0, pd.Series([60, 70]), quantiles)
    save_calibration_plot(held_out, "First", tmp_path / name)
    before = (tmp_path / name).read_bytes()
    with pytest.raises(SSTQRError, match=f"Cannot write .*{name}"), full_disk():
        save_calibration_plot(held_out, "Second", tmp_path / name)
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [before]


def test_every_day_of_a_held_out_monitor_is_scored_against_its_seasons_quantiles():
    days = ohio_days(monitors=25).observations
    seasons, measured = checked_rows(days, "8h-day")
    options = {"seed": 1, "draws": 50}
    held_out = validation.predict_fold(seasons, find_region("ohio"), 0, options, measured)
    held_out = held_out[held_out.reading == "weather"]
    held = days[validation.fold_of(days.site) == 0].sort_values(["site", "date"])
    quantiles = held_out[list(validation.LEVELS)].to_numpy()
    each = quantiles[held.groupby(["site", held.date.dt.year]).ngroup()]
    error, found = held.value.to_numpy()[:, None] - each, validation.scores(held_out)
    assert found["rows"] == len(held)
    assert found["pinball"] == pytest.approx((error * (validation.LEVELS - (error < 0))).mean())
    assert 0.8 < found["coverage"] < 0.97
