"""Made-up values in EPA's layouts."""

import csv
import io
import re
from datetime import date, timedelta

from sstqr_core import read_observations
from sstqr_core.tabular import write_csv

HEADER = "site,lon,lat,year,value"
ONE_HOUR = "Ozone 1-hour 1979"
EIGHT_HOUR = ("Ozone 8-Hour 1997", "Ozone 8-Hour 2008", "Ozone 8-hour 2015")

TIDY = """site,lon,lat,year,value,name
06-901-0001,-118.25,34.5,2019,71.5,Cañada Alta
06-901-0001,-118.25,34.5,2020,69,Cañada Alta
32-901-0002,-116.5,38.25,2020,64,"Dry Lake, North"
"""
TRENDS = """site_id,site,latitude,longitude,local_site_name,POC,statistic,val2018,val2019,val2020,\
parameter_name
06-901-0001,069010001,34.5,-118.25,Cañada Alta,0,MAX4V,0.071,,0.069,Ozone
32-901-0002,329010002,38.25,-116.5,,0,MAX4V,,0.057,0.058,Ozone
55-901-0003,559010003,,,Nowhere,0,MAX4V,0.06,,,Ozone
"""
MONITOR_YEARS = """site,poc,year,latitude,longitude,n_days,mean_dmax8_ppm,max4_dmax8_ppm,\
n_days_may_sep
069010001,1,2010,34.5,-118.25,300,0.04,0.07,115
069010001,2,2010,34.5,-118.25,300,0.05,0.072,153
069010001,1,2011,34.5,-118.25,300,0.03,0.06,114
"""


def annual_row(**changes):
    cells = {
        "state": ("State Code", "06"),
        "county": ("County Code", "901"),
        "site": ("Site Num", "0001"),
        "code": ("Parameter Code", "44201"),
        "poc": ("POC", 1),
        "lat": ("Latitude", 34.5),
        "lon": ("Longitude", -118.25),
        "pollutant": ("Parameter Name", "Ozone"),
        "standard": ("Pollutant Standard", EIGHT_HOUR[-1]),
        "year": ("Year", 2020),
        "unit": ("Units of Measure", "Parts per million"),
        "event": ("Event Type", "No Events"),
        "complete": ("Completeness Indicator", "Y"),
        "mean": ("Arithmetic Mean", 0.041234),
        "fourth": ("4th Max Value", 0.066),
        "name": ("Local Site Name", "Cañada Alta"),
    }
    assert changes.keys() <= cells.keys()
    return {title: changes.get(key, value) for key, (title, value) in cells.items()}


def as_csv(*rows):
    text = io.StringIO()
    writer = csv.DictWriter(text, rows[0], quoting=csv.QUOTE_NONNUMERIC, lineterminator="\n")
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue()


ANNUAL = as_csv(
    annual_row(standard=ONE_HOUR, fourth=0.073, mean=0.048),
    *(annual_row(standard=standard) for standard in EIGHT_HOUR),
    annual_row(
        state="32", site="0002", lon=-116.5, lat=38.25, fourth=0.057, name="Dry Lake, North"
    ),
    annual_row(code="42101", pollutant="Carbon monoxide", standard="CO 8-hour 1971", fourth=1.5),
)


def summer(highest=(80, 78, 76, 74, 72), days=153, year=2020):
    """Each day from the 1st of May with its ppb: the highest first, then 40."""
    values = [*highest, *[40] * days][:days]
    return [(date(year, 5, 1) + timedelta(n), ppb) for n, ppb in enumerate(values)]


def daily_rows(days, **changes):
    """Rows as in AirData's daily files. ``changes`` are by title, with _ for a space."""
    shared = {key: cell for key, cell in annual_row().items() if key not in _YEARLY_TITLES}
    return [
        shared
        | {"Date Local": str(day), "Event Type": "None", "Observation Percent": 100}
        | {"Arithmetic Mean": 0.02, "1st Max Value": ppb / 1000, "AQI": 100}
        | {key.replace("_", " "): cell for key, cell in changes.items()}
        for day, ppb in days
    ]


_YEARLY_TITLES = ("Year", "Completeness Indicator", "4th Max Value")


def is_balanced(frame):
    """Whether every row read is said to be either dropped or kept."""
    text = "\n".join(frame.attrs["account"]).replace(",", "")
    read, *fates = map(int, re.findall(r"^(?:Read|Dropped|Kept) (\d+)", text, re.M))
    return read == sum(fates)


def round_trip(frame, folder):
    write_csv(frame, folder / "tidy.csv")
    return read_observations(folder / "tidy.csv")


def account_of(frame):
    return " ".join(frame.attrs["account"])
