import json
import re

import pandas as pd
import pytest
import xarray as xr

from sstqr_core import SSTQRError, open_posterior
from sstqr_core.posterior.posterior import region_of
from sstqr_core.posterior.storage import inspection
from tests.bad_posteriors import BAD_POSTERIORS, regrouped, write_bad_posterior
from tests.disks import full_disk

QUESTION = {"lon": -83.0, "lat": 40.3, "year": 2010, "tau": [0.1, 0.9]}


def test_a_saved_posterior_opens_whole(posterior, saved):
    reopened = open_posterior(saved)
    xr.testing.assert_identical(reopened.quantile(**QUESTION), posterior.quantile(**QUESTION))
    pd.testing.assert_frame_equal(reopened.observations, posterior.observations)
    assert (reopened.title, reopened.cautions) == (posterior.title, posterior.cautions)
    reopened.save(saved)
    assert region_of(open_posterior(saved)).outline.equals(region_of(posterior).outline)


def test_xarray_opens_it_in_arviz_groups(saved):
    with xr.open_datatree(saved) as tree:
        assert set(tree.children) == {"posterior", "sample_stats", "observed_data", "constant_data"}
        assert all(array.dims[:2] == ("chain", "draw") for array in tree["posterior"].values())
        assert (tree.attrs["seed"], tree.attrs["unit"]) == (1, "ppb")
        assert isinstance(json.loads(tree.attrs["settings"]), dict)


@pytest.mark.parametrize("name", BAD_POSTERIORS)
@pytest.mark.slow
def test_a_bad_file_is_refused_by_name(tmp_path, name):
    with pytest.raises(SSTQRError, match=f"{re.escape(name)} .*{BAD_POSTERIORS[name][-1]}"):
        open_posterior(write_bad_posterior(name, tmp_path))


def test_a_missing_file_is_refused_by_name(tmp_path):
    with pytest.raises(SSTQRError, match=r"ozone\.nc does not exist"):
        open_posterior(tmp_path / "ozone.nc")


def test_a_file_that_xarray_saved_again_still_opens(posterior, saved):
    regrouped("posterior", lambda group: group)(saved)
    assert open_posterior(saved).quantile(**QUESTION).equals(posterior.quantile(**QUESTION))


def test_a_full_disk_leaves_the_earlier_file_and_no_other(posterior, saved):
    before = saved.read_bytes()
    with pytest.raises(SSTQRError, match=r"Cannot write .*ozone\.nc.*untouched"), full_disk():
        posterior.save(saved)
    assert list(saved.parent.iterdir()) == [saved]
    assert saved.read_bytes() == before


def test_past_the_limit_a_file_opens_only_if_it_stores_what_it_declares(saved, monkeypatch):
    monkeypatch.setattr(inspection, "_MOST_UNPACKED_BYTES", 0)
    inspection.check_size(2 * saved.stat().st_size, saved)
    with pytest.raises(SSTQRError, match="far more than a file of its size"):
        inspection.check_size(3 * saved.stat().st_size, saved)
