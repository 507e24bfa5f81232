"""The search: how many places it finds first, and how long it takes."""

from time import process_time

import numpy as np
import pandas as pd
import psutil

from benchmarks.harness import conclude, show
from dashboard.data.catalogue import open_catalogue
from dashboard.data.gazetteer import is_ready, prepare_search, search
from dashboard.figures.warming import prepare_to_show
from sstqr_core.geography import all_places, areas_of, small_places


def trials() -> dict[str, list[tuple[str, str]]]:
    """By kind: texts, each with the start of the name that it should find."""
    towns = pd.concat([all_places(), small_places("towns_us")])
    towns = towns.query("country == 'US' and population >= 1000")
    random, slips = np.random.default_rng(1), []
    for name in towns.name[towns.name.str.len() > 4][:300]:
        at = random.integers(1, len(name) - 1)
        slips.append((name[:at] + name[at + 1] + name[at] + name[at + 2 :], name))
    return {
        "town and state": [(name, name) for name in towns.name + ", " + towns.state],
        "county and state": [(area.name, area.name) for area in areas_of("county")],
        "metro area": [(f"metro {area.name}", area.name) for area in areas_of("metro")],
        "ZIP code": [(code, f"ZIP {code}") for code in small_places("zip_areas").zip[::10]],
        "city, two letters swapped": slips,
    }


def main() -> None:
    dataset = next(iter(open_catalogue().values()))
    prepare_to_show(dataset)
    is_put_off = not is_ready(dataset)
    began, before = process_time(), psutil.Process().memory_info().rss
    prepare_search(dataset)
    megabytes = (psutil.Process().memory_info().rss - before) / 1e6
    print(f"The index: {process_time() - began:.1f} s of CPU and {megabytes:.0f} MB\n")
    rows = []
    for kind, pairs in trials().items():
        began = process_time()
        firsts = [(search(dataset, text)[:1], name) for text, name in pairs]
        found = [bool(first) and first[0].name.startswith(name) for first, name in firsts]
        rows.append((kind, len(pairs), np.mean(found), 1e3 * (process_time() - began) / len(pairs)))
    table = pd.DataFrame(rows, columns=["typed", "texts", "first", "ms"])
    show(table, 4)
    conclude(
        {
            "the first map builds no index": is_put_off,
            "95% of each kind come first": (table["first"] >= 0.95).all(),
        }
    )


if __name__ == "__main__":
    main()
