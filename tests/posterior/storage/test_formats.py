"""Files of each format version, with the answers they gave when written. Never rewrite them."""

from pathlib import Path

import h5py
import pandas as pd
import pytest

from sstqr_core import SSTQRError, SSTQRWarning, open_posterior
from sstqr_core.models.registry import MODELS
from sstqr_core.posterior.shipped import save_for_shipping, shipped_posteriors
from sstqr_core.posterior.storage.inspection import FORMAT_VERSION
from sstqr_core.posterior.storage.netcdf import read_tree

FOLDER = Path(__file__).parents[1] / "formats"
ANSWERS = pd.read_csv(FOLDER / "answers.csv")


@pytest.mark.parametrize("name", ANSWERS.file.unique())
def test_an_earlier_file_opens_whole_and_answers_as_it_did(name):
    posterior, expected = open_posterior(FOLDER / name), ANSWERS[ANSWERS.file == name]
    found = posterior.predict(
        expected[::2], tau=[0.1, 0.9], threshold=70, weather=posterior.has_readings
    )
    kept = expected[found.columns].reset_index(drop=True)
    pd.testing.assert_frame_equal(found, kept, check_dtype=False, atol=1e-3)
    assert posterior.observations["name"].tolist() == ["Cañón =1"] * 16
    assert posterior.simulated


@pytest.mark.parametrize("model", MODELS)
def test_a_migrated_file_is_saved_in_the_current_format_with_the_same_answers(model, tmp_path):
    old, points = open_posterior(FOLDER / f"v1-{model}.nc"), ANSWERS[["lon", "lat", "year"]][:4:2]
    old.save(path := tmp_path / "again.nc")
    assert read_tree(path).attrs["sstqr_format_version"] == FORMAT_VERSION
    pd.testing.assert_frame_equal(open_posterior(path).predict(points), old.predict(points))


def test_a_file_keeps_its_bends_covariates_and_extrapolation():
    path, expected = FOLDER / "v2-bending.nc", pd.read_csv(FOLDER / "answers-bending.csv")
    tree = read_tree(path)
    assert "bends" in tree["posterior"] and len(tree["constant_data/covariate_codes"]) >= 3
    with pytest.warns(SSTQRWarning, match="Extrapolation"):
        found = open_posterior(path).predict(
            expected[::2], tau=[0.1, 0.9], threshold=70, since=2012
        )
    pd.testing.assert_frame_equal(found, expected, check_dtype=False, atol=1e-3)


def test_a_file_of_days_keeps_its_season_days_and_answers():
    posterior, expected = (
        open_posterior(FOLDER / "v2-days.nc"),
        pd.read_csv(FOLDER / "answers-days.csv"),
    )
    points = expected[::2].assign(site=["", "simulated-00001"])
    found = posterior.predict(points, tau=[0.1, 0.9], threshold=60, weather=True)
    pd.testing.assert_frame_equal(found, expected, check_dtype=False, atol=1e-3)
    assert posterior.observations.attrs["months"] == "Jun-Jul"


def test_packing_keeps_every_mean_and_a_damaged_stream_is_noticed(of_days, tmp_path):
    save_for_shipping(of_days, path := tmp_path / "packed.nc")
    before, after = (
        each.quantile(-83, 40, 2010, weather=True).values
        for each in (of_days, open_posterior(path))
    )
    assert after.mean() == pytest.approx(before.mean(), abs=0.02)
    assert after.std() == pytest.approx(before.std(), rel=0.08)
    with h5py.File(path) as file:
        chunk = file["posterior/level"].id.get_chunk_info(0)
    content = bytearray(path.read_bytes())
    content[chunk.byte_offset + chunk.size // 4] ^= 1
    path.write_bytes(content)
    with pytest.raises(SSTQRError, match="damaged"):
        open_posterior(path)


def test_every_model_has_a_file_of_the_current_format():
    assert {f"v{FORMAT_VERSION}-{model}.nc" for model in MODELS} <= set(ANSWERS.file)


def test_shipped_posteriors_are_small_and_hold_nothing_per_monitor():
    paths = shipped_posteriors().values()
    assert sum(path.stat().st_size for path in next(iter(paths)).parents[1].rglob("*.*")) < 60e6
    for path in paths:
        tree = read_tree(path)
        dimensions = {name for group in tree.children.values() for name in group.dims}
        assert "observed_data" not in tree.children
        assert not dimensions & {"row", "site", "station"}
