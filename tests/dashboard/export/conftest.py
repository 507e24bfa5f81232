import pytest

from dashboard.dataset import Dataset
from dashboard.state import State
from sstqr_core import fit
from tests.dashboard.conftest import browser  # noqa: F401
from tests.networks import ohio_network

MARKUP = "</script><img src=x onerror=alert(1)> $\\frac$"
FORMULA = "=1+1"


@pytest.fixture(scope="session")
def ohio():
    rows = ohio_network().assign(name="")
    rows.loc[rows.site == "39-999-9000", "name"] = MARKUP
    rows.loc[rows.site == "39-999-9001", "name"] = FORMULA
    rows.attrs = {"simulated": True, "source": MARKUP}
    return fit(rows, seed=1, region="ohio", draws=200)


@pytest.fixture(scope="session")
def dataset(ohio):
    return Dataset("ohio", "Ohio", lambda: ohio)


@pytest.fixture
def state(dataset):
    return State({"ohio": dataset}).changed(year=2012, tau=0.9)
