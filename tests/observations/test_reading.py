import numpy as np
import pytest
from typer.testing import CliRunner

from sstqr_core import SSTQRError, read_observations
from sstqr_core.cli import app
from sstqr_core.observations import site_years
from tests.observations.samples import ANNUAL, HEADER, TIDY


def test_prepare_prints_the_table_and_tells_the_account_apart(save):
    result = CliRunner().invoke(app, ["prepare", str(save(ANNUAL)), "--metric", "1h-4th"])
    assert result.stdout.splitlines() == [
        f"{HEADER},name,metric",
        "06-901-0001,-118.25,34.5,2020,73.0,Cañada Alta,1h-4th",
    ]
    assert "Read 6 rows." in result.stderr


def test_prepare_loses_neither_an_input_nor_an_earlier_output(save):
    table, empty = save(TIDY), save("", "empty.csv")
    for source in (table, empty):
        assert CliRunner().invoke(app, ["prepare", str(source), "-o", str(table)]).exit_code != 0
        assert table.read_text("utf-8") == TIDY
    assert CliRunner().invoke(app, ["prepare", str(table), "-o", str(empty)]).exit_code == 0
    assert len(read_observations(empty)) == 3


def test_lack_of_memory_is_told_by_name(save, monkeypatch):
    monkeypatch.setattr(site_years, "combine_files", lambda *_: np.empty(2**58))
    with pytest.raises(SSTQRError, match=r"too little memory to read .*ozone\.csv"):
        read_observations(save(TIDY))
