"""What a read tells of itself, and the rules that hold across layouts."""

import re

import pytest
from typer.testing import CliRunner

from sstqr_core import SSTQRError, read_observations
from sstqr_core.cli import app
from sstqr_core.observations import preview_observations
from tests.observations import made_up
from tests.observations.samples import annual_row, as_csv, daily_rows, round_trip, summer


def test_prepare_tells_what_it_understood(save):
    text = "stanice;lon;lat;rok;O3;jednotka;Validity;okres\nŘež;14,4;50,2;2020;139,65;ug/m3;1;x\n"
    path = save(text.encode("cp1250"))
    result = CliRunner().invoke(app, ["prepare", str(path), "--encoding", "cp1250"])
    assert result.stdout.splitlines()[1].startswith("Řež,14.4,50.2,2020,70.0")
    for told in ("site = 'stanice'", "flag = 'Validity'", "Not used: 'okres'", "Unit: µg/m³"):
        assert told in result.stderr


def test_a_preview_tells_what_it_can_of_a_refused_table():
    seen = preview_observations(made_up.years(0, ["Mancha"]).rename(columns={"value": "O3"}))
    assert seen.observations is None
    assert "--unit" in seen.question
    assert seen.tables[0].roles == ["site", "lon", "lat", "year", "value"]
    assert len(seen.tables[0].first_rows) == 3


def test_means_on_different_bases_are_never_mixed(save, tmp_path):
    annual = save(as_csv(annual_row()), "annual.csv")
    days = save(as_csv(*daily_rows(summer(year=2011))), "days.csv")
    assert len(read_observations([annual, days])) == 2
    saved = round_trip(read_observations(annual, metric="8h-mean"), tmp_path)
    for first in (annual, saved):
        with pytest.raises(SSTQRError, match="not on one basis"):
            read_observations([first, days], metric="8h-mean")


@pytest.mark.parametrize(
    "respell",
    [
        lambda title: re.sub(r"^(?=\d)", "X", title).replace(" ", "."),
        lambda title: re.sub(r"^(?=\d)", "_", title).replace(" ", "_").upper(),
        lambda title: title.replace("4th", "Fourth").replace(" ", ""),
    ],
)
def test_epas_rules_hold_for_respelled_and_named_columns(save, respell):
    rows = [annual_row(), annual_row(poc=2), annual_row(poc=3, complete="N")]
    expected = read_observations(save(as_csv(*rows)))["value"].tolist()
    path = save(as_csv(*({respell(title): cell for title, cell in row.items()} for row in rows)))
    for columns in (None, {"value": respell("4th Max Value"), "lat": respell("Latitude")}):
        assert read_observations(path, columns=columns)["value"].tolist() == expected
    with pytest.raises(SSTQRError, match="not the column for 8h-4th"):
        read_observations(path, columns={"value": respell("Arithmetic Mean")})


def test_epas_quarters_are_not_years(save):
    with pytest.raises(SSTQRError, match="quarters"):
        read_observations(save(as_csv(*(annual_row() | {"quarter": n} for n in (1, 2)))))


def test_a_slip_in_a_sites_name_does_not_split_it():
    rows = made_up.days(0)
    slipped = rows.assign(site=["OHIO", "Ohio.", *rows["site"][2:]])
    assert made_up.by_site(slipped) == made_up.fourth_highest(rows)
