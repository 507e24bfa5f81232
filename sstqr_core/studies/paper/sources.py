"""The best table for each of the paper's analyses, from a heap of files."""

from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from sstqr_core.errors import SSTQRError
from sstqr_core.geography import find_region
from sstqr_core.geography.grid import Grid
from sstqr_core.observations import one_basis, read_observations

YEARS = range(2006, 2016)
Case = tuple[str, str]
"""A region and a metric."""
CASES: list[Case] = [
    *(("conus", metric) for metric in ("1h-mean", "8h-mean", "8h-4th")),
    *(("california", metric) for metric in ("1h-mean", "8h-mean", "8h-4th", "1h-4th")),
]
_SAME_MONITOR_METRES = 1_000
_FURTHEST_MEDIAN_METRES = 200_000


def files_in(paths: list[Path]) -> list[Path]:
    if missing := [path for path in paths if not path.exists()]:
        raise SSTQRError(f"{missing[0]} does not exist. Name files, or folders of them.")
    found = [
        each for path in paths for each in (sorted(path.rglob("*")) if path.is_dir() else [path])
    ]
    return [path for path in found if path.is_file()]


def gather(paths: list[Path], note: Callable[[str], None]) -> dict[Case, pd.DataFrame]:
    """Cases with no data are left out. A file that serves none is named, with the reason."""
    read: dict[str, list[pd.DataFrame]] = {metric: [] for _, metric in CASES}
    for path in paths:
        refusals = []
        for metric, tables in read.items():
            try:
                tables.append(read_observations(path, metric=metric, years=(YEARS[0], YEARS[-1])))
            except SSTQRError as error:
                refusals.append(str(error))
        if len(refusals) == len(read):
            note(f"Not used: {refusals[list(read).index('8h-4th')]}")
    merged = {(region, metric): _merge(read[metric], region, note) for region, metric in CASES}
    return {case: table for case, table in merged.items() if table is not None}


def _merge(
    tables: list[pd.DataFrame], name: str, note: Callable[[str], None]
) -> pd.DataFrame | None:
    """The largest table, and from the others the monitor-years that it lacks.

    Sources name the same monitor differently, so they are matched by position.
    """
    region = find_region(name)
    inside = [rows[region.selects(rows.site, rows.lon, rows.lat)] for rows in tables]
    parts: list[pd.DataFrame] = []
    taken = np.full((1, 3), 1e12)
    for rows in sorted(filter(len, inside), key=len, reverse=True):
        points = np.column_stack([region.projection.points(rows.lon, rows.lat), rows.year * 1e6])
        is_new = KDTree(taken).query(points)[0] > _SAME_MONITOR_METRES
        # A few stray rows would add little but their source's own quirks, and means over other
        # days would pass for a trend.
        bases = {one_basis(each) for each in (*parts, rows)} - {""}
        if is_new.mean() > 0.5 and len(bases) < 2:
            parts.append(rows[is_new])
            taken = np.vstack([taken, points[is_new]])
    if not parts:
        return None
    merged = pd.concat(parts, ignore_index=True)
    # A year that only one state has would pass for the whole region's.
    counts = merged.year.map(merged.year.value_counts())
    kept = merged[counts >= counts.max() / 2]
    cells = Grid.over(region, 1_000).xy
    distances = KDTree(region.projection.points(kept.lon, kept.lat)).query(cells)[0]
    if np.median(distances) > _FURTHEST_MEDIAN_METRES:
        note(f"{region.label}, {parts[0].attrs['metric']}: the monitors cover too little of it.")
        return None
    used = [part.attrs for part in parts if part.year.isin(kept.year).any()]
    kept.attrs = {
        "metric": parts[0].attrs["metric"],
        "region": name,
        "source": "; ".join(dict.fromkeys(each["source"] for each in used)),
        "simulated": any(each["simulated"] for each in used),
        "cautions": list(dict.fromkeys(line for each in used for line in each["cautions"])),
    }
    note(
        f"{region.label}, {kept.attrs['metric']}: kept {len(kept):,} rows; left out "
        f"{sum(map(len, inside)) - len(merged):,} from other files and "
        f"{len(merged) - len(kept):,} in years with under half the monitors."
    )
    return kept
