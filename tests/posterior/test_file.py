import errno
import json
from pathlib import Path

import h5py
import numpy as np
import pandas as pd
import pytest
import xarray as xr

from sstqr_core import SSTQRError, open_posterior
from sstqr_core.files import atomic_output
from sstqr_core.posterior.storage import VERSION_KEY

QUESTION = {"lon": -83.0, "lat": 40.3, "year": 2010, "tau": [0.1, 0.9]}


def test_a_saved_posterior_opens_whole(posterior, saved):
    reopened = open_posterior(saved)
    xr.testing.assert_identical(reopened.quantile(**QUESTION), posterior.quantile(**QUESTION))
    pd.testing.assert_frame_equal(reopened.observations, posterior.observations)
    assert (reopened.title, reopened.cautions) == (posterior.title, posterior.cautions)
    reopened.save(saved)
    assert open_posterior(saved).region.outline.equals(posterior.region.outline)


def test_xarray_opens_it_in_arviz_groups(saved):
    with xr.open_datatree(saved) as tree:
        assert set(tree.children) == {"posterior", "sample_stats", "observed_data", "constant_data"}
        assert all(array.dims[:2] == ("chain", "draw") for array in tree["posterior"].values())
        assert (tree.attrs["seed"], tree.attrs["unit"]) == (1, "ppb")
        assert isinstance(json.loads(tree.attrs["settings"]), dict)


def edited(change):
    def spoil(path):
        with h5py.File(path, "r+") as file:
            change(file)

    return spoil


def flip_bytes_of_the_draws(path):
    with h5py.File(path) as file:
        largest = max(file["posterior"].values(), key=lambda array: array.size)
        start = largest.id.get_chunk_info(0).byte_offset + 20
    content = bytearray(path.read_bytes())
    content[start : start + 8] = b"spoiled!"
    path.write_bytes(content)


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (Path.unlink, "does not exist"),
        (lambda path: path.write_bytes(b""), "is empty"),
        (lambda path: path.write_text("site,lon\n"), "not an SSTQR posterior"),
        (lambda path: xr.Dataset({"a": ("b", [1])}).to_netcdf(path), "not an SSTQR posterior"),
        (lambda path: path.write_bytes(path.read_bytes()[:20_000]), "cut short"),
        (flip_bytes_of_the_draws, "damaged"),
        (edited(lambda file: file.pop("posterior")), "damaged"),
        (edited(lambda file: file.attrs.create(VERSION_KEY, 99)), "version 99"),
        (edited(lambda file: file.create_dataset("x", (10**6,) * 2, "f8", chunks=True)), "limit"),
        (edited(lambda file: file.update(x=h5py.ExternalLink("a.nc", "/"))), "not an SSTQR"),
    ],
)
def test_a_bad_file_is_refused_by_name(saved, spoil, cause):
    spoil(saved)
    with pytest.raises(SSTQRError, match=rf"ozone\.nc .*{cause}"):
        open_posterior(saved)


def test_a_failed_write_leaves_the_earlier_file(posterior, saved):
    with pytest.raises(SSTQRError, match="No space left"), atomic_output(saved) as partial:
        partial.write_bytes(b"half")
        raise OSError(errno.ENOSPC, "full")
    assert list(saved.parent.iterdir()) == [saved]
    assert np.array_equal(
        open_posterior(saved).quantile(**QUESTION), posterior.quantile(**QUESTION)
    )
