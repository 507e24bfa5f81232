import pytest

from sstqr_core import SSTQRError, read_observations
from tests.observations.samples import (
    ONE_HOUR,
    as_csv,
    daily_rows,
    summer,
)


@pytest.fixture
def read(save):
    return lambda rows, **options: read_observations(save(as_csv(*rows)), **options)


def test_the_value_is_the_truncated_daily_maximum_not_the_aqi(read):
    assert read(daily_rows(summer([70.9] * 4)))["value"].tolist() == [70]


def test_a_short_day_counts_only_above_the_standard(read):
    days = summer([71, 70, 60, 59, 58, 57])
    rows = daily_rows(days[:2], Observation_Percent=71) + daily_rows(days[2:])
    assert read(rows)["value"].tolist() == [58]


def test_standards_and_events_never_count_a_day_twice(read):
    rows = daily_rows(summer([99] * 4), Pollutant_Standard="Ozone 8-Hour 2008")
    rows += daily_rows(summer([95] * 4), Pollutant_Standard=ONE_HOUR, Event_Type="No Events")
    rows += daily_rows(summer([50] * 4), Event_Type="Concurred Events Excluded")
    rows += daily_rows(summer(), Event_Type="Events Included")
    assert read(rows)["value"].tolist() == [74]
    assert read(rows, metric="1h-4th")["value"].tolist() == [95]
    assert read(rows[153:], exclude_events=True)["value"].tolist() == [50]


@pytest.mark.parametrize(
    ("changes", "options", "message"),
    [
        ({}, {"metric": "1h-4th"}, "8-hour values only.*annual_conc_by_monitor"),
        ({}, {"exclude_events": True}, "concurred"),
        ({}, {"months": "9-5"}, "Cannot read the months"),
        ({"Parameter_Name": "PM2.5"}, {}, "holds PM2.5"),
        ({"Units_of_Measure": "ppb"}, {}, "outside 1-700"),
        ({"Date_Local": "05/06/2020"}, {}, "day or its month first"),
    ],
)
def test_refusals(read, changes, options, message):
    with pytest.raises(SSTQRError, match=message):
        read(daily_rows(summer(), **changes), **options)


@pytest.mark.parametrize(
    ("site", "spelling"),
    [
        ({"AQS_SITE_ID": "06-901-0001"}, "%m/%d/%Y"),
        ({"Site ID": 69010001}, "%d.%m.%y"),
        ({"Site ID": "069010001"}, "%d-%b-%Y 00:00"),
        ({"Site ID": "069010001"}, "%B %d, %Y"),
    ],
)
def test_exports_and_their_dates(read, site, spelling):
    shared = site | {"SITE_LATITUDE": 34.5, "Site Longitude": -118.25, "Source": "AirNow"}
    value = "Daily Max 8-hour Ozone Concentration"
    frame = read([shared | {"Date": f"{day:{spelling}}", value: v / 1000} for day, v in summer()])
    assert frame.iloc[0, :5].tolist() == ["06-901-0001", -118.25, 34.5, 2020, 74]
    assert "preliminary" in frame.attrs["cautions"][0]
