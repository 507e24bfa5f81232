import numpy as np
import pandas as pd

from sstqr_core.studies.paper.sources import gather


def test_means_over_other_days_are_not_merged_into_the_largest_table(tmp_path):
    lat = np.arange(33.5, 41.5, 0.5)
    sites = pd.DataFrame({"site": lat, "lat": lat, "lon": np.interp(lat, [33, 41], [-116, -123])})
    parts = [
        ("all days", [2006, 2007, 2008]),
        ("all days", [2009]),
        ("monitoring season", [2010, 2011]),
    ]
    paths = [tmp_path / f"{index}.csv" for index in range(len(parts))]
    for path, (basis, years) in zip(paths, parts, strict=True):
        rows = sites.merge(pd.DataFrame({"year": years}), how="cross")
        rows.assign(value=45, metric="8h-mean", basis=basis).to_csv(path, index=False)
    table = gather(paths, lambda _: None)["california", "8h-mean"]
    assert sorted(set(table.year)) == [2006, 2007, 2008, 2009]
