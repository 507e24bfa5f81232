import json

import pytest

from sstqr_core import SSTQRError, read_observations
from tests.observations.samples import (
    is_balanced,
    summer,
)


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
