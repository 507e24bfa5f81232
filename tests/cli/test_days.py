"""The commands on a metric of days, from EPA's files to an answer."""

import io

import pandas as pd
import pytest

from dashboard.data.catalogue import open_one
from sstqr_core import open_posterior
from sstqr_core.posterior.shipped import save_for_shipping
from tests.cli.test_commands import sstqr
from tests.epa_server import epa_server

pytestmark = pytest.mark.slow
WINTERS = ["--metric", "8h-day", "--months", "11-3", "--years", "2019-2021", "--region", "ohio"]


def table_of(result):
    assert result.returncode == 0, result.stderr
    return pd.read_csv(io.StringIO(result.stdout))


def test_downloaded_days_are_prepared_fitted_and_asked(tmp_path, monkeypatch):
    monkeypatch.setenv("SSTQR_CACHE_DIR", str(tmp_path / "cache"))
    with epa_server() as server:
        sstqr(
            tmp_path,
            "fetch",
            "--metric",
            "8h-day",
            "--years",
            "2018-2021",
            "--base-url",
            server.url,
        )
    assert server.requests == [f"/airdata/daily_44201_{year}.zip" for year in range(2018, 2022)]
    prepared = sstqr(tmp_path, "prepare", *WINTERS)
    assert prepared.stdout.startswith("site,lon,lat,date,value,metric,months\n")
    assert (table_of(prepared).date.min(), len(table_of(prepared))) == ("2018-11-01", 16 * 454)

    (tmp_path / "days.csv").write_text(prepared.stdout, "utf-8")
    quick = ["--draws", "50", "--seed", "1"]
    asked = ["--metrics", "8h-day", "--periods", "2019-2021", "--regions", "ohio", "--workers", "1"]
    made = sstqr(tmp_path, "batch", "days.csv", "-o", "fits", *asked, *quick)
    assert made.returncode == 0, made.stderr
    path = tmp_path / made.stdout.strip()
    assert open_posterior(path).title.endswith("Nov–Mar 2019–2021")
    (tmp_path / "points.csv").write_text("site,year\n39-999-9000,2020\n")
    save_for_shipping(open_posterior(path), bare := tmp_path / "bare.nc")
    row = table_of(
        sstqr(tmp_path, "predict", bare, "points.csv", "--data", "days.csv", "--threshold", "50")
    ).iloc[0]
    own = table_of(prepared).query("site == '39-999-9000'")
    assert row.days_above == pytest.approx(151 * (own.value > 50).mean(), abs=6)
    assert len(open_one(bare).monitors.all) == 16
