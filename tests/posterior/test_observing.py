import pandas as pd
import pytest

from sstqr_core import SSTQRError, SSTQRWarning, fit, open_posterior
from tests.networks import ohio_network


def reopened(posterior, tmp_path):
    posterior.save(tmp_path / "ozone.nc")
    return open_posterior(tmp_path / "ozone.nc")


@pytest.mark.slow
def test_a_merged_tables_labels_reach_the_fit_and_its_file(tmp_path):
    rows = ohio_network().assign(metric="1h-mean", simulated=True, unit="ppm", basis="all days")
    rows = rows.assign(value=rows.value / 1000, caveat=["incomplete year", *[""] * 299])
    with pytest.warns(SSTQRWarning, match="Incomplete years"):
        posterior = reopened(fit(rows, seed=1, draws=50), tmp_path)
    assert (posterior.metric, posterior.simulated) == ("1h-mean", True)
    assert any("1 of 300 values" in caution for caution in posterior.cautions)
    assert posterior.quantile(-83, 40.3, 2010).mean() == pytest.approx(71, abs=4)
    labels = posterior.observations[["metric", "simulated", "caveat"]]
    assert labels.values[0].tolist() == ["1h-mean", True, "incomplete year"]
    with pytest.raises(SSTQRError, match="the posterior's is 'all days'"):
        posterior.with_observations(rows.assign(basis="monitoring season"))


def test_new_observations_are_saved_with_their_labels(calibrated_ohio, tmp_path):
    rows = ohio_network(sites=2, seed=5).assign(site=[1] * 10 + [2] * 10, completeness=80)
    beside = calibrated_ohio.with_observations(rows.assign(simulated=True, caveat="part-year file"))
    again = reopened(beside, tmp_path)
    assert again.observations.value.tolist() == rows.value.tolist()
    assert again.simulated and again.title.startswith("Simulated")
    assert again.cautions == beside.cautions
    assert "before its year ended" in again.cautions[-1]
    pd.testing.assert_frame_equal(again.design_values(1), beside.design_values(1))

    original = reopened(calibrated_ohio, tmp_path)
    assert (len(original.observations), original.simulated, original.cautions) == (300, False, [])


def test_observations_of_another_metric_are_refused_by_their_column(calibrated_ohio):
    with pytest.raises(SSTQRError, match="are of 1h-mean"):
        calibrated_ohio.with_observations(ohio_network().assign(metric="1h-mean"))


def test_a_table_with_no_recent_monitor_has_no_design_values(calibrated_ohio):
    with pytest.raises(SSTQRError, match="No monitor has a value for 2013-2015"):
        calibrated_ohio.with_observations(ohio_network(years=[2006])).design_values()
