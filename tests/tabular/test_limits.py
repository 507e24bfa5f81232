"""Files that would take all the time or memory there is, and honest ones that come near."""

import gzip
import re

import numpy as np
import pandas as pd
import pytest

from sstqr_core import SSTQRError, read_observations
from sstqr_core.tabular import limits
from tests.bad_tables import BAD_TABLES, zipped


@pytest.mark.parametrize("name", BAD_TABLES)
@pytest.mark.slow
def test_an_endless_file_is_refused_by_name(save, name):
    make, cause = BAD_TABLES[name]
    path = save(make(), name)
    with pytest.raises(SSTQRError, match=f"{re.escape(name)}.*{cause}"):
        read_observations(path)
    path.unlink()


@pytest.mark.parametrize("pack", [gzip.compress, lambda text: zipped({"hours.csv": text})])
def test_hourly_values_that_pack_as_well_as_any_of_epas_are_read(save, pack):
    hours = pd.date_range("2019-01-01", "2020-12-31 23:00", freq="h")
    values = np.random.default_rng(0).integers(20, 60, len(hours))
    rows = pd.DataFrame({"site": "Hilltop", "lon": -83, "lat": 40, "date": hours, "value": values})
    text = rows.assign(method="INSTRUMENTAL - ULTRA VIOLET " * 18).to_csv(index=False).encode()
    assert len(text) > max(2 * limits.FREE_BYTES, 65 * len(pack(text)))
    assert read_observations(save(pack(text))).equals(read_observations(save(text)))
