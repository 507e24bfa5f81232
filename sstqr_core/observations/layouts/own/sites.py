"""Which site each row of anyone's table belongs to, and where that is."""

import unicodedata
from collections import Counter

import numpy as np
import pandas as pd

from sstqr_core.errors import SSTQRError
from sstqr_core.observations.columns import fields
from sstqr_core.observations.layouts.networks.known import AIRNOW, Conventions
from sstqr_core.tabular import LoadedTable

KEYS = (*fields.CODE_KEYS, "site", "site_code", "poc", "lon", "lat", "name")
# About five kilometres: further than two instruments of one site ever stand apart.
_SAME_PLACE_DEGREES = 0.05


def located(
    table: LoadedTable, network: Conventions, site_list: pd.DataFrame | None
) -> pd.DataFrame:
    """`fields.located_sites`, with ``poc``. A sampling point is an instrument of its station."""
    place = fields.positions(table)
    site = fields.user_sites(table, place, site_list)
    if network.site_digits:
        site = fields.whole_code(table, "site").str.zfill(network.site_digits)
    elif network.name == AIRNOW and "lon" not in table:
        site = site.map(lambda text: fields.aqs_code(text) or text)
    elif network.name == AIRNOW:
        # Its lists hold a few stations with a wrong sign, which must not stop the whole file.
        site = site.where((place["lon"] < -50) | place["lon"].isna(), table.text("site"))
    rows = fields.located_sites(table, site.astype(object), site_list)
    rows["poc"] = fields.whole_code(table, "poc")
    if site_list is not None:
        station = fields.listed_sites(site, site_list)["site"].fillna("")
        rows["poc"] = rows["poc"].mask((station != "") & (rows["poc"] == ""), site)
        rows["site"] = site.mask(station != "", station).astype(object)
    return rows


def spelled_alike(
    rows: pd.DataFrame, known: dict[tuple, str], counts: np.ndarray | int = 1
) -> pd.DataFrame:
    """Names at one position that differ only in case or a full stop take the usual spelling.

    ``counts`` says how many rows each stands for, and ``known`` remembers the earlier spellings.
    """
    columns = (rows[key].fillna(np.inf).tolist() for key in ("lon", "lat"))
    places = list(zip(rows["site"].tolist(), *columns, strict=True))
    uses: Counter[tuple] = Counter()
    for place, count in zip(places, np.broadcast_to(counts, len(places)).tolist(), strict=True):
        uses[place] += count
    usual = {}
    for (site, *position), _ in uses.most_common():
        folded = unicodedata.normalize("NFKC", site).casefold().rstrip(".")
        usual[site, *position] = known.setdefault((folded, *position), site)
    return rows.assign(site=pd.Series([usual[place] for place in places], rows.index, object))


def refuse_two_places(table: LoadedTable, rows: pd.DataFrame, by: list[str]) -> None:
    """Rows that agree in ``by`` must stand together. ``site_code`` may tell them apart."""
    places = rows.groupby(by)[["lon", "lat"]]
    apart = (places.transform("max") - places.transform("min")).max(axis=1)
    if not apart.max() > _SAME_PLACE_DEGREES:
        return
    cure = "Correct its position, or give each place its own site."
    if "site_code" in table:
        cure = f'Tell them apart by their code, with --columns "site={table.titles["site_code"]}".'
    raise SSTQRError(
        f"{table.name}: site {rows['site'][apart.idxmax()]!r} is in two places, "
        f"{apart.max():.2f} degrees apart. {cure}"
    )
