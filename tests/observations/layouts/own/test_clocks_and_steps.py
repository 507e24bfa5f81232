"""The same hours, however they are stamped, give the same years."""

import numpy as np
import pandas as pd
import pytest

from sstqr_core import SSTQRError, read_observations
from tests.observations import made_up
from tests.observations.made_up import at_offset, by_site, in_utc, on_local_clocks, titled
from tests.observations.samples import is_balanced

HOUR = pd.Timedelta(hours=1)


def naive_local(rows):
    return on_local_clocks(rows).str[:19]


def split(rows, times, date="date", hour="hour", spelling="%H:%M"):
    parts = {date: times.dt.strftime("%d.%m.%Y"), hour: times.dt.strftime(spelling)}
    return rows.drop(columns="date").assign(**parts)


def numbered(rows, first):
    return rows.assign(date=rows["date"].dt.date, hour=rows["date"].dt.hour + first)


def wide(rows, first, title):
    table = numbered(rows, first).pivot(
        index=["site", "lon", "lat", "date"], columns="hour", values="value"
    )
    return table.rename(columns=title.format).reset_index()


def finer(rows, minutes, later=0):
    steps = np.arange(0, 60, minutes)
    parts = [
        rows.assign(
            date=rows["date"] + pd.Timedelta(minutes=step + later), value=rows["value"] + wobble
        )
        for step, wobble in zip(steps, np.resize([2, -2], len(steps)), strict=True)
    ]
    return pd.concat(parts)


WRITINGS = {
    "standard time": lambda r: r,
    "Z": lambda r: r.assign(date=in_utc(r).dt.strftime("%Y-%m-%dT%H:%MZ")),
    "aware dtype": lambda r: r.assign(date=in_utc(r).dt.tz_convert("Asia/Dubai")),
    "summer offsets": lambda r: r.assign(date=on_local_clocks(r)),
    "summer time": lambda r: r.assign(date=naive_local(r)),
    "summer time, spring only": lambda r: r.assign(date=naive_local(r)),
    "UTC title": lambda r: titled(r.assign(date=at_offset(r, 0)), date="Timestamp (UTC)"),
    "offset title": lambda r: titled(r.assign(date=at_offset(r, 1)), date="Zeit [UTC+1]"),
    "Unix": lambda r: titled(r.assign(date=in_utc(r).map(lambda t: int(t.timestamp()))), date="ts"),
    "zone column": lambda r: r.assign(date=at_offset(r, 0), tz="GMT"),
    "UTC and local": lambda r: titled(
        r.assign(utc=at_offset(r, 0), date=naive_local(r)), date="local"
    ),
    "GMT in parts": lambda r: split(r, at_offset(r, 0), "Date GMT", "Time GMT"),
    "both in parts": lambda r: split(r, at_offset(r, 0), "Date.GMT", "Time.GMT").join(
        split(r[["date"]], r["date"], "Date.Local", "Time.Local")
    ),
    "am and pm": lambda r: split(r, r["date"], "Fecha", "Hora", "%I:%M %p"),
    "hundreds": lambda r: split(r, r["date"], "Date", "Time", "%H%M"),
    "0 to 23": lambda r: numbered(r, 0),
    "1 to 24": lambda r: numbered(r, 1),
    "in parts": lambda r: r.drop(columns="date").assign(
        Jahr=2021, Monat=r["date"].dt.month, Tag=r["date"].dt.day, Stunde=r["date"].dt.hour + 1
    ),
    "in lettered parts": lambda r: r.drop(columns="date").assign(
        YYYY=2021, MM=r["date"].dt.month, DD=r["date"].dt.day, HH=r["date"].dt.hour
    ),
    "day of year": lambda r: r.drop(columns="date").assign(
        year=2021, doy=r["date"].dt.dayofyear, hour=r["date"].dt.hour
    ),
    "end title": lambda r: titled(r.assign(date=r["date"] + HOUR), date="End time"),
    "hour ending": lambda r: split(r, r["date"] + HOUR, "Date", "Hour Ending"),
    "start and end": lambda r: titled(r, date="von").assign(bis=r["date"] + HOUR),
    "end before start": lambda r: r.assign(date_end=r["date"] + HOUR).iloc[:, ::-1],
    "index": lambda r: r.set_index("date").rename_axis(None),
    "shuffled": lambda r: numbered(r, 1).sample(frac=1, random_state=0),
    "half hours": lambda r: finer(r, 30),
    "ten minutes, at the end": lambda r: titled(finer(r, 10, 10), date="period_end"),
    "wide from 0": lambda r: wide(r, 0, "{:02}:00"),
    "wide from 1": lambda r: wide(r, 1, "H{:02}"),
    "wide, bare": lambda r: wide(r, 1, "{}"),
    "wide, named": lambda r: wide(r, 0, "o3_{}"),
}


@pytest.mark.parametrize(("seed", "writing"), list(enumerate(WRITINGS)))
def test_any_writing_of_the_hours_gives_the_same_mean(seed, writing):
    names = np.random.default_rng(seed).choice(list(made_up.PLACES)[:4], 2, replace=False)
    is_long = writing == "summer time"
    span = ("2021-03-10", "2021-11-10" if is_long else "2021-04-02")
    rows = made_up.hours(seed, [*names, "Gifu"][: 3 - is_long], *span)
    averaged = (8, 1)[seed % 2]
    options = {"metric": f"{averaged}h-mean", "keep_incomplete": True, "unit": "ppb"}
    frame = read_observations(WRITINGS[writing](rows), **options)
    assert dict(frame[["site", "value"]].to_numpy()) == made_up.mean_maximum(rows, averaged)
    assert is_balanced(frame)


@pytest.fixture
def june():
    return made_up.hours(1, first="2021-06-10", last="2021-06-20")


SHORT = {"metric": "8h-mean", "keep_incomplete": True, "unit": "ppb"}


def test_options_settle_what_the_stamps_do_not_show(june):
    expected = made_up.mean_maximum(june, 8)
    for times, options in (
        (at_offset(june, 0), {"clock": "utc"}),
        (at_offset(june, -3), {"clock": "UTC-3"}),
        (at_offset(june, 3), {"clock": "Europe/Athens"}),
        (naive_local(june), {"clock": "local"}),
        (june["date"].dt.tz_localize("UTC"), {"clock": "standard"}),
        (june["date"] + HOUR, {"stamped": "end"}),
    ):
        assert by_site(june.assign(date=times), **SHORT) != expected
        assert by_site(june.assign(date=times), **SHORT, **options) == expected


def test_notes_above_the_header_give_the_clock(june, save):
    table = june.assign(date=at_offset(june, 1)).to_csv(index=False)
    path = save(f"Hourly data\nAll Data GMT hour ending\n{table}")
    assert by_site(path, **SHORT) == made_up.mean_maximum(june, 8)


def test_a_file_for_each_hour(june):
    rows = june[june["date"] < "2021-06-11"]
    files = [part for _, part in rows.groupby("date")]
    assert by_site(files, **SHORT | {"metric": "1h-mean"}) == made_up.mean_maximum(rows, 1)


@pytest.mark.parametrize("title", ["O3_8h", "8-hr rolling average ozone", "Ozon gleitend 8h"])
def test_running_means_are_not_averaged_again(june, title):
    means = june.groupby("site")["value"].transform(lambda v: v[::-1].rolling(8, 6).mean()[::-1])
    starts = titled(june.assign(value=means), value=title)
    ends = titled(starts.assign(date=june["date"] + 8 * HOUR), date="End")
    unnamed = june.assign(value=means, end=june["date"] + 8 * HOUR)
    by_cell = june.assign(value=means, averaging_period="8 hours")
    for table in (starts, ends, unnamed, by_cell, starts.assign(O3=june["value"])):
        assert by_site(table, **SHORT) == made_up.mean_maximum(june, 8)
    with pytest.raises(SSTQRError, match="8-hour values only"):
        read_observations(starts, **SHORT | {"metric": "1h-mean"})


def test_an_hour_needs_three_of_its_four_quarters(june):
    quarters = finer(june.assign(value=30.0), 15).sort_values(["site", "date"], ignore_index=True)
    quarters.loc[40:43, "value"] = [90, 90, np.nan, np.nan]
    quarters.loc[48:51, "value"] = [50, 50, 50, np.nan]
    assert by_site(quarters, **SHORT | {"metric": "1h-mean"}) == {"Mancha": 32, "Ohio": 30}


def test_days_keep_their_date_whatever_time_is_beside_it():
    rows = made_up.days(2)
    peak = np.random.default_rng(2).integers(0, 24, len(rows))
    dated = rows.assign(date=pd.to_datetime(rows["date"]))
    options = {"metric": "8h-mean", "months": "6"}
    june = rows[rows["date"].str.startswith("2021-06")].groupby("site")["value"].mean()
    for table in (
        rows.assign(hour=peak),
        rows.assign(date=dated["date"] + pd.to_timedelta(peak, "h")),
        rows.assign(date=rows["date"] + "T00:00:00Z"),
        rows.assign(date=in_utc(dated) - HOUR),
        rows.assign(time="24:00"),
        rows.assign(timestamp=dated["date"] + 30 * HOUR),
    ):
        assert by_site(table, **options) == pytest.approx(june.to_dict())


@pytest.mark.parametrize(
    ("step", "spelling", "message"),
    [
        ("MS", "%Y-%m", "months"),
        ("ME", "%d/%m/%Y", "months"),
        ("MS", "%b %Y", "months"),
        ("QS", "%Y-%m-%d", "quarters"),
        ("W", "%Y-%m-%d", "weeks"),
        ("3h", "%Y-%m-%d %H:%M", "every 3 hours"),
    ],
)
def test_other_steps_are_refused_by_name(step, spelling, message):
    times = pd.date_range("2020-01-01", periods=12, freq=step).strftime(spelling)
    table = pd.DataFrame(
        {"site": "a", "lon": -83, "lat": 40, "date": times, "value": range(40, 52)}
    )
    with pytest.raises(SSTQRError, match=message):
        read_observations(table, keep_incomplete=True)


@pytest.mark.parametrize("spelling", ["{}-01-01", "31.12.{}", "01/07/{}", "{}", "{}-01-01 00:00"])
def test_a_date_a_year_is_a_yearly_table(spelling):
    rows = made_up.years(3)
    dates = rows["year"].map(spelling.format)
    for table in (titled(rows.assign(year=dates), year="date"), rows.assign(year=dates)):
        frame = read_observations(table)
        assert frame[list(rows)].to_numpy().tolist() == rows.to_numpy().tolist()


def test_new_years_day_among_other_days_is_a_day():
    rows = made_up.days(4)
    first = rows.drop_duplicates("site").assign(date="2021-01-01", value=10)
    assert by_site([first, rows]) == made_up.fourth_highest(rows)


def test_the_order_of_a_date_can_be_given():
    rows = made_up.days(5)[:3].assign(date=["01/05/2021", "02/05/2021", "03/05/2021"])
    with pytest.raises(SSTQRError, match="--date-order"):
        read_observations(rows)
    assert len(read_observations(rows, date_order="dmy", months=5, **SHORT)) == 1
