"""Files of each format version, with the answers they gave when written. Never rewrite them."""

from pathlib import Path

import pandas as pd
import pytest

from sstqr_core import SSTQRWarning, open_posterior
from sstqr_core.models.registry import MODELS
from sstqr_core.posterior.shipped import shipped_posteriors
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
