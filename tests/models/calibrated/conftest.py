import pytest

from sstqr_core import fit
from sstqr_core.studies.networks import SimulatedNetwork


@pytest.fixture(scope="session")
def network():
    return SimulatedNetwork("colorado", monitors=150, seed=4)


@pytest.fixture(scope="session")
def calibrated(network):
    return fit(network.observations, seed=1, draws=200)
