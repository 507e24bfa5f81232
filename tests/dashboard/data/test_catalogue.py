"""The posteriors on offer, and the monitors beside them."""

import pytest

from dashboard.data.catalogue import open_catalogue
from dashboard.session.links import state_from
from dashboard.session.state import State
from sstqr_core import SSTQRWarning
from sstqr_core.posterior import measured_columns

US = "us-8h-4th-2006-2015"


@pytest.mark.slow
def test_data_adds_monitors_to_the_posteriors_of_its_region(network, tmp_path):
    network.to_csv(tmp_path / "monitors.csv", index=False)
    with pytest.warns(SSTQRWarning, match="without --data"):
        state = State(open_catalogue(data=[tmp_path / "monitors.csv"]), US)
    assert len(state.dataset.monitors.all) == network.site.nunique()
    years = measured_columns(state.dataset.maps.draws, "S1", 0.5)["year"]
    assert list(years) == list(range(2010, 2016))


@pytest.mark.slow
def test_shipped_posteriors_open_only_when_shown_and_the_papers_is_labelled():
    catalogue = open_catalogue()
    assert State(catalogue).year == 2024
    assert [id for id, dataset in catalogue.items() if "posterior" in vars(dataset)] == [
        "us-8h-4th-1990-2024"
    ]
    for dataset in catalogue.values():
        posterior = dataset.load()
        assert dataset.title.endswith(posterior.title)
        assert dataset.title.startswith("Paper’s model") == (posterior.model == "paper")


@pytest.mark.slow
def test_a_monitor_measured_only_outside_the_fit_is_read_as_its_area(network, tmp_path):
    network.query("site != 'S1' or year > 2015").to_csv(tmp_path / "monitors.csv", index=False)
    with pytest.warns(SSTQRWarning, match="without --data"):
        catalogue = open_catalogue(data=[tmp_path / "monitors.csv"])
    links = ({"dataset": "us-8h-4th-2006-2015", "site": site} for site in ("S2", "S1"))
    known, unknown = (state_from(link, catalogue).place.points for link in links)
    assert known.site.item() == "S2"
    assert (unknown.site.item(), unknown.lon.item(), unknown.lat.item()) == ("", -108.5, 38.6)


def test_two_files_of_one_name_are_both_offered(colorado, tmp_path):
    twin = tmp_path / colorado.name
    twin.write_bytes(colorado.read_bytes())
    offered = list(open_catalogue([colorado, twin]))
    assert offered[:3] == ["colorado", "colorado-2", "us-8h-4th-1990-2024"]
