import json

import numpy as np
import pandas as pd
import pytest

from sstqr_core import SSTQRError, read_observations
from sstqr_core.observations.daily.hourly import daily_maxima
from tests.observations.samples import (
    ANNUAL,
    ONE_HOUR,
    account_of,
    as_csv,
    daily_rows,
    is_balanced,
    summer,
)


@pytest.fixture
def read(save):
    return lambda rows, **options: read_observations(save(as_csv(*rows)), **options)


def test_the_value_is_the_truncated_daily_maximum_not_the_aqi(read):
    assert read(daily_rows(summer([70.9] * 4)))["value"].tolist() == [70]


def test_two_instruments_merge_by_the_days_highest(read):
    rows = daily_rows(summer()) + daily_rows(summer(), POC=2)
    assert read(rows)["value"].tolist() == [74]
    assert read(rows, all_instruments=True)["value"].tolist() == [74, 74]
    frame = read(daily_rows(summer()) + daily_rows(summer([40] * 5 + [90]), POC=2))
    assert frame["value"].tolist() == [76]
    assert is_balanced(frame)


def test_a_year_needs_115_summer_days_from_any_files(save, read):
    rows = daily_rows(summer(days=115))
    with pytest.raises(SSTQRError, match="incomplete year"):
        read(rows[:114])
    halves = [save(as_csv(*rows[:70]), "a.csv"), save(as_csv(*rows[50:]), "b.csv")]
    frame = read_observations(halves, metric="8h-mean")
    assert frame["value"].tolist() == [pytest.approx((380 + 110 * 40) / 115)]
    assert "75% of May to September" in account_of(frame)
    assert "before its year ended" in frame.attrs["cautions"][1]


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


def test_months_cut_the_year_and_say_so_ever_after(read, save):
    rows = daily_rows([*summer([]), ("2020-01-20", 10)])
    frame = read(rows, metric="8h-mean", months="5-9")
    assert frame["value"].tolist() == [40]
    (caution,) = read_observations(save(frame.to_csv())).attrs["cautions"]
    assert "Only months 5-9" in caution
    with pytest.raises(SSTQRError, match="yearly values"):
        read_observations(save(ANNUAL), months=(5, 9))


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


def test_eight_hour_maxima_match_a_rolling_mean():
    random = np.random.default_rng(1)
    ppb = pd.Series(random.integers(5, 70, 24 * 40), dtype=float).mask(random.random(960) < 0.15)
    means = np.trunc(ppb[::-1].rolling(8, min_periods=6).mean()[::-1] + 1e-9)
    by_day = means[means.index % 24 >= 7].groupby(lambda hour: hour // 24)
    known = ppb.dropna()
    _, highest, valid = daily_maxima(known.index.to_numpy(), known.to_numpy(), 8)
    np.testing.assert_array_equal(highest, by_day.max())
    np.testing.assert_array_equal(valid, by_day.count() >= 13)
    assert 0 < valid.sum() < 40


def test_an_hourly_reply_gives_both_averaging_times(save):
    site = {"state_code": "06", "county_code": "901", "site_number": "0001"}
    site |= {"latitude": 34.5, "longitude": -118.25, "sample_duration": "1 HOUR"}
    rows = [
        site | {"date_local": str(day), "time_local": f"{hour:02}:00", "sample_measurement": ppm}
        for day, ppb in summer(days=120)
        for hour, ppm in enumerate([0.03] * 14 + [ppb / 1000] + [0.03] * 9)
    ]
    path = save(json.dumps({"Header": [{"url": "?key=SECRET"}], "Data": rows}))
    assert read_observations(path, metric="1h-4th")["value"].tolist() == [74]
    frame = read_observations(path)
    assert frame["value"].tolist() == [(74 + 7 * 30) // 8]
    assert is_balanced(frame)
    assert "SECRET" not in f"{frame.attrs} {frame.to_csv()}"


@pytest.mark.parametrize(
    ("rest", "message"),
    [(',"status":"Failed"}]}', "failed request"), ('}],"Data":[]}', "no data"), ("", "cut off")],
)
def test_a_useless_reply_is_refused_without_its_key(save, rest, message):
    with pytest.raises(SSTQRError, match=message) as refusal:
        read_observations(save('{"Header":[{"url":"?key=SECRET"' + rest))
    assert "SECRET" not in str(refusal.value)
    assert refusal.value.__context__ is None
