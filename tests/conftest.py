import os
from pathlib import Path

import pytest
from hypothesis import settings

from sstqr_core import fit
from tests.networks import ohio_days

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=40)
settings.load_profile("seeded")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if item.get_closest_marker("browser") or item.get_closest_marker("lengthy"):
            item.add_marker("slow")


@pytest.fixture(scope="session", autouse=True)
def empty_cache(tmp_path_factory):
    """No test sees the user's downloads, and none can reach EPA through a default."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("SSTQR_CACHE_DIR", str(tmp_path_factory.mktemp("cache")))
        patch.setenv("SSTQR_BASE_URL", "no-server-in-tests")
        # Idle BLAS threads spin, in every process that a test starts.
        patch.setenv("OPENBLAS_NUM_THREADS", "1")
        yield


@pytest.fixture(scope="session")
def real_data():
    """The folder of real EPA files, which the project does not hold."""
    folder = os.environ.get("SSTQR_TEST_DATA")
    if not folder:
        pytest.skip("set SSTQR_TEST_DATA to a folder of real EPA files to run this test")
    return Path(folder).resolve()


@pytest.fixture(scope="session")
def of_days():
    """A fit of `ohio_days`."""
    return fit(ohio_days().observations, seed=1, draws=200)
