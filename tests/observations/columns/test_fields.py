import pytest

from sstqr_core import read_observations
from tests.observations.samples import HEADER, account_of


@pytest.mark.parametrize("code", ["", "NA", "-999", "-9999.0", "9999", "999", "0", "-1"])
def test_missing_value_codes_are_dropped_and_counted(save, code):
    frame = read_observations(save(f"{HEADER}\na,5,50,2020,60\na,5,50,2021,{code}\n"))
    assert frame["value"].tolist() == [60]
    assert "Dropped 1: no value" in account_of(frame)


@pytest.mark.parametrize("table", [",unit\na,5,50,2020,0.057,ppm", " (ppm)\na,5,50,2020,0.057"])
def test_ppm_becomes_exact_ppb(save, table):
    assert read_observations(save(HEADER + table))["value"].tolist() == [57]
