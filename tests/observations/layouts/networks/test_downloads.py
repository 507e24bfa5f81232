"""Made-up hours in the layout of each network."""

from decimal import Decimal

import numpy as np
import pandas as pd
import pytest

from sstqr_core import SSTQRError, read_observations
from tests.observations import made_up
from tests.observations.made_up import at_offset, by_site

SHORT = {"metric": "8h-mean", "keep_incomplete": True}
HOUR = pd.Timedelta(hours=1)


def week(name):
    return made_up.hours(0, [name], "2021-06-03", "2021-06-10")


def expected(rows, site):
    return made_up.mean_maximum(rows.assign(site=site), 8)


def ebas(rows, flags, variable="ozone, ug/m3, Volume std. temperature=273.15 K"):
    day = (at_offset(rows, 0) - pd.Timestamp("2021-01-01")) / pd.Timedelta(days=1)
    header = ["Name", "Lab", "Name", "Project", "1 1", "2021 01 01 2022 02 03", "0.041667"]
    header += [
        "days from file reference point",
        "4",
        "1 1 1 1",
        "999.999999 999.9 999.999 9.999999",
    ]
    header += ["end_time of measurement, days from the file reference point"]
    header += ["ozone, nmol/mol, Statistics=stddev", variable, "numflag, no unit", "0", "5"]
    header += ["Station code: XX0001R", "Statistics: arithmetic mean"]
    header += ["Station latitude: 35.8", "Station longitude: 137.0", "start end O3 O3 flag"]
    lines = [
        f"{start:.6f} {start + 1 / 24:.6f} 1.5 {value * 2.1411:.4f} {flag}"
        for start, value, flag in zip(day, rows["value"], np.resize(flags, len(rows)), strict=True)
    ]
    return "\n".join([f"{len(header) + 1} 1001", *header, *lines])


def test_ebas(save):
    rows = week("Gifu")
    valid = ["0.000000", "0.188189", "0.456100"]
    assert by_site(save(ebas(rows, valid)), **SHORT) == expected(rows, "XX0001R")
    spiked = rows.assign(value=np.resize([30] * 23 + [300], len(rows)))
    path = save(ebas(spiked, ["0.000000"] * 23 + ["0.188456"]))
    assert by_site(path, metric="1h-mean", keep_incomplete=True) == {"XX0001R": 30}
    with pytest.raises(SSTQRError, match="cut off"):
        read_observations(save(ebas(rows, valid)[:-14]))


def test_eea_with_its_stations(save, tmp_path):
    rows = week("Offaly")
    start = at_offset(rows, 1)
    table = pd.DataFrame(
        {
            "Samplingpoint": "XX/SPO.XX_1_O3",
            "Pollutant": 7,
            "Start": start,
            "End": start + HOUR,
            "Value": [Decimal(f"{value * 1.995:.3f}") for value in rows["value"]],
            "Unit": np.resize(["ug.m-3", "ug/m3"], len(rows)),
            "AggType": "hour",
            "Validity": np.resize([1, 2, 3], len(rows)),
            "Verification": 3,
        }
    )
    pd.concat([table, table.assign(Value=Decimal(500), Validity=-1)]).to_parquet(tmp_path / "a")
    stations = save(
        "Year,Timezone,Air Quality Station EoI Code,Sampling Point Id,Air Pollutant,Longitude,"
        "Latitude\n2020,UTC,XX0001A,SPO.XX_1_NO2,NO2,-7.7,53.2\n"
        "2020,UTC,XX0001A,SPO.XX_1_O3,O3,-7.7,53.2\n"
    )
    assert by_site([tmp_path / "a", stations], **SHORT) == expected(rows, "XX0001A")
    days = table[::24].assign(End=start + 24 * HOUR, AggType="day")
    for wrong, message in ((days, "daily means"), (table.assign(Pollutant=8), "not ozone")):
        with pytest.raises(SSTQRError, match=message):
            read_observations([wrong, stations], **SHORT)


def test_airnow(save):
    rows = week("Mojave")
    pairs = list(zip(at_offset(rows, 0), rows["value"], strict=True))
    bare = [
        f"{time:%m/%d/%y|%H:%M}|840069010001|Hill|-8|{name}|PPB|{ppb}|Agency"
        for time, value in pairs
        for name, ppb in (("NO2", 99), ("OZONE", value))
    ]
    header = "AQSID,Status,Latitude,Longitude,GMTOffset,ValidDate,ValidTime,OZONE_AQI,"
    header += "OZONE_Measured,PM25,PM25_Unit,OZONE,OZONE_Unit"
    placed = [
        f"069010001,Active,35,-117,-8,{time:%m/%d/%Y,%H:%M},7,1,5,UG/M3,{value},PPB"
        for time, value in pairs
    ]
    right = expected(rows, "06-901-0001")
    assert by_site(save("\n".join([header, *placed])), **SHORT) == right
    files = [save("\n".join(bare), "a.dat"), save(f"{header}\n{placed[0]}", "b.dat")]
    assert by_site(files, **SHORT) == right
    daily = save(
        "01/01/21|069010001|Hill|OZONE-1HR|PPB|61|1|Agency|-999|-999|35|-117|840069010001\n"
        "01/01/21|069010001|Hill|OZONE-8HR|PPB|52|8|Agency|48|0|35|-117|840069010001\n"
    )
    frame = read_observations(daily, **SHORT)
    assert frame["value"].tolist() == [52]
    assert "incomplete" in frame["caveat"][0]
    assert "preliminary" in frame["caveat"][0]


def test_openaq_stamps_the_end_of_the_hour():
    rows = week("Ohio")
    ends = rows.assign(date=rows["date"] + HOUR)
    table = pd.DataFrame(
        {
            "location_id": 12,
            "parameter": "o3",
            "value": rows["value"] / 1000,
            "unit": "ppm",
            "datetimeUtc": made_up.in_utc(ends).dt.strftime("%Y-%m-%dT%H:%M:%SZ"),
            "datetimeLocal": made_up.on_local_clocks(ends),
            "latitude": 40,
            "longitude": -83,
        }
    )
    assert by_site(table, **SHORT) == expected(rows, "12")


def test_naps(save):
    rows = week("Ohio")
    titles = "Pollutant//Polluant,NAPS ID//Identifiant SNPA,City//Ville,Latitude//Latitude,"
    titles += "Longitude//Longitude,Date//Date," + ",".join(
        f"H{h:02}//H{h:02}" for h in range(1, 25)
    )
    lines = [
        f"O3,99901,Rivière,40,-83,{day:%Y%m%d}," + ",".join(map(str, values))
        for day, values in rows.groupby(rows["date"].dt.date)["value"]
    ]
    notes = ["Pollutant // Polluant:, O3", "Units // Unités, ppb", ""]
    path = save("\n".join([*notes, titles, *lines]).encode("latin-1"))
    assert by_site(path, **SHORT) == expected(rows, "099901")
    assert read_observations(path, **SHORT).attrs["source"] == "NAPS (ozone.csv)"
