import pytest

from sstqr_core import fit
from sstqr_core.studies.networks import SimulatedNetwork
from tests.models.calibrated.dense import DenseModel, learned, network_of


@pytest.fixture(scope="session")
def network():
    return SimulatedNetwork("colorado", monitors=150, seed=4)


@pytest.fixture(scope="session")
def calibrated(network):
    return fit(network.observations, seed=1, draws=200)


@pytest.fixture(scope="session")
def dense_bending():
    rows = SimulatedNetwork("ohio", monitors=20, years=(2000, 2019), course="stall").observations
    network = network_of(rows, bending=True)
    return DenseModel(network, learned(network))


@pytest.fixture(scope="session")
def dense():
    """A network small enough for exact answers, with its variances learned."""
    network = network_of(SimulatedNetwork("ohio", monitors=30, years=(2008, 2015)).observations)
    return DenseModel(network, learned(network))
