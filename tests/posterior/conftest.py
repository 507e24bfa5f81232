import pytest

from sstqr_core import fit
from tests.networks import ohio_network, short_paper_fit


@pytest.fixture(scope="session")
def posterior():
    with short_paper_fit():
        return fit(ohio_network(), "paper", seed=1, region="ohio", sweeps=1500, burn_in=500)


@pytest.fixture
def saved(posterior, tmp_path):
    posterior.save(tmp_path / "ozone.nc")
    return tmp_path / "ozone.nc"


@pytest.fixture(scope="session")
def calibrated_ohio():
    return fit(ohio_network(), seed=1, region="ohio", draws=100)
