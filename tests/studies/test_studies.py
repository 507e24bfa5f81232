import io

import numpy as np
import pandas as pd
import pypdf
import pytest
from scipy import optimize

from sstqr_core import open_posterior
from sstqr_core.studies.designs import patterned_quantile, simulate_patterned
from sstqr_core.studies.networks import SimulatedNetwork
from sstqr_core.studies.paper.findings import verdict_of
from sstqr_core.studies.simulation import _quantile_line
from tests.cli.test_commands import sstqr
from tests.networks import ohio_network


def test_the_plain_quantile_line_minimises_the_pinball_loss():
    data = simulate_patterned(times=10, seed=0)

    def loss(ends):
        error = data.value - ends[0] * (1 - data.time) - ends[1] * data.time
        return np.maximum(0.8 * error, -0.2 * error).sum()

    searched = optimize.minimize(loss, [0.5, 0.5], method="Nelder-Mead").fun
    assert searched - 0.01 < loss(_quantile_line(data.time, data.value, 0.8)) <= searched + 1e-9


def test_the_second_design_has_gaps_and_follows_its_own_quantiles():
    data = simulate_patterned(times=10, seed=0, sites=1000)
    assert 0.6 < len(data.value) / 10_000 < 0.8
    below = data.value <= patterned_quantile(0.8, data.time, data.location)
    assert below.mean() == pytest.approx(0.8, abs=0.02)


@pytest.mark.slow
def test_a_small_simulation_study_is_the_same_on_any_number_of_workers(tmp_path):
    small = ["study", "simulation", "--repeats", "1", "--sweeps", "400"]
    result = sstqr(tmp_path, *small, "--workers", "2", "--keep-in", "kept")
    assert result.returncode == 0, result.stderr
    two = result.stdout
    # One worker does a fifth of the tasks again, and takes the rest as they were kept.
    kept = sorted(path for path in (tmp_path / "kept").rglob("*") if path.is_file())
    for path in kept[::5]:
        path.unlink()
    one = sstqr(tmp_path, *small, "--workers", "1", "--keep-in", "kept").stdout
    assert one == two and kept[0].exists()
    table = pd.read_csv(io.StringIO(one)).set_index(["design", "n", "method"])
    assert len(table) == 20
    assert table["q_0.5"]["paper", 20, "paper"] < 0.0052
    patterned = table["q_0.5"]["patterned", 10]
    assert patterned["calibrated"] < patterned["time only"] / 2


@pytest.mark.parametrize(
    ("sign", "band", "verdict"),
    [
        (-1, (-1, -0.1), "supported"),
        (1, (-1, -0.1), "contradicted"),
        (-1, (-1, 0.1), None),
        (0, (-0.2, 0.1), "supported"),
        (0, (-1, -0.1), "contradicted"),
        (0, (-1, 1), None),
    ],
)
def test_a_finding_needs_a_band_that_settles_it(sign, band, verdict):
    assert verdict_of(sign, *band) == verdict


@pytest.mark.slow
@pytest.mark.lengthy
def test_a_small_paper_study_draws_what_it_can_and_names_the_rest(tmp_path):
    rows = SimulatedNetwork("california", monitors=40, trend=3).observations
    rows.assign(metric="1h-4th").to_csv(tmp_path / "ozone.csv", index=False)
    result = sstqr(tmp_path, "study", "paper", "ozone.csv", "--draws", "50", "-o", "report.pdf")
    assert "Not drawn: Figure 2:" in result.stderr
    assert "Figure 10d-f" not in result.stderr
    text = " ".join(page.extract_text() for page in pypdf.PdfReader(tmp_path / "report.pdf").pages)
    assert "Figure 10d-f: California" in text
    assert "Simulated data" in text
    table = pd.read_csv(io.StringIO(result.stdout)).set_index(["metric", "region", "finding"])
    assert table.verdict["1h-4th", "Bay Area", "falls"] == "supported"
    assert table.why["8h-4th", "Contiguous US", "falls"] == "no data"


@pytest.mark.slow
def test_a_batch_saves_what_it_can_and_keeps_it(tmp_path):
    ohio_network().to_csv(tmp_path / "ozone.csv", index=False)
    batch = ["batch", "ozone.csv", "-o", "fits", "--regions", "ohio", "--draws", "50"]
    result = sstqr(tmp_path, *batch, "--periods", "2006-2010,2011-2015,2015-2016")
    assert result.returncode == 2
    assert "2015-2016-calibrated.nc: Too few" in result.stderr
    saved = sorted((tmp_path / "fits").iterdir())
    assert [open_posterior(path).period for path in saved] == [(2006, 2010), (2011, 2015)]
    again = sstqr(tmp_path, *batch, "--periods", "2006-2010")
    assert (again.returncode, again.stdout) == (0, "")
