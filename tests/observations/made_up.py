"""Made-up measurements, with their yearly values worked out by plain loops."""

from datetime import timedelta, timezone

import numpy as np
import pandas as pd
import pytest

from sstqr_core import read_observations

# Longitude, latitude, zone and standard offset in hours.
PLACES = {
    "Ohio": (-83.0, 40.0, "America/New_York", -5),
    "Mojave": (-117.0, 35.0, "America/Los_Angeles", -8),
    "Mancha": (-3.5, 39.5, "Europe/Madrid", 1),
    "Offaly": (-7.7, 53.2, "Europe/Dublin", 0),
    "Gifu": (137.0, 35.8, "Asia/Tokyo", 9),
}


def hours(seed, names=("Ohio", "Mancha"), first="2021-03-01", last="2021-11-15"):
    """Whole ppb at each hour's start in standard time. Peaks at any hour make any shift show."""
    random = np.random.default_rng(seed)
    times = pd.date_range(first, last, freq="h", inclusive="left")
    return pd.concat(
        [
            pd.DataFrame(
                {
                    "site": name,
                    "lon": PLACES[name][0],
                    "lat": PLACES[name][1],
                    "date": times,
                    "value": random.integers(5, 68, len(times)),
                }
            )
            for name in names
        ],
        ignore_index=True,
    )


def in_utc(rows):
    ahead = pd.to_timedelta(rows["site"].map(lambda name: PLACES[name][3]), "h")
    return (rows["date"] - ahead).dt.tz_localize("UTC")


def on_local_clocks(rows):
    """Each stamp as text such as 2021-07-01T14:00:00-04:00, with summer time."""
    return pd.concat(
        times.dt.tz_convert(PLACES[name][2]).map(pd.Timestamp.isoformat)
        for name, times in in_utc(rows).groupby(rows["site"])
    )


def at_offset(rows, hours_ahead):
    return in_utc(rows).dt.tz_convert(timezone(timedelta(hours=hours_ahead))).dt.tz_localize(None)


def mean_maximum(rows, averaged):
    """By site, the mean daily maximum of `hours`, over the days with enough of them."""
    means = {}
    for site, series in rows.groupby("site")["value"]:
        values, maxima = series.tolist(), []
        for day in range(0, len(values), 24):
            starts = range(day, day + 24) if averaged == 1 else range(day + 7, day + 24)
            windows = [values[start : start + averaged] for start in starts]
            found = [sum(w) // len(w) for w in windows if len(w) >= 0.75 * averaged]
            maxima += [max(found)] * (len(found) >= 13)
        means[site] = np.mean(maxima)
    return pytest.approx(means, abs=1e-5)


def days(seed, names=("Ohio", "Mojave")):
    """A season of daily maxima."""
    rows = hours(seed, names, "2021-05-01", "2021-10-01")[::24].reset_index(drop=True)
    return rows.assign(date=rows["date"].dt.strftime("%Y-%m-%d"), value=rows["value"] + 20)


def fourth_highest(rows):
    return pytest.approx({site: sorted(v)[-4] for site, v in rows.groupby("site")["value"]})


def years(seed, names=("Ohio", "Mojave")):
    random = np.random.default_rng(seed)
    rows = [
        (name, *PLACES[name][:2], year) for name in sorted(names) for year in (2019, 2020, 2021)
    ]
    table = pd.DataFrame(rows, columns=["site", "lon", "lat", "year"])
    return table.assign(value=random.integers(55, 90, len(rows)).astype(float))


def by_site(source, **options):
    return dict(read_observations(source, **options)[["site", "value"]].to_numpy().tolist())


def titled(rows, **titles):
    return rows.rename(columns=titles)
