"""The rules that all layouts share, so that each site and year is counted once.

A layout's reader gives ``site``, ``lon``, ``lat``, ``year``, ``value``, ``name`` and ``caveat``.
A reader of single instruments adds ``poc`` (EPA's parameter occurrence code, which numbers the
instruments of a site) and ``complete``, and calls ``merge_instruments``.
"""

import pandas as pd

from sstqr_core.errors import SSTQRError
from sstqr_core.observations import caveats
from sstqr_core.observations.account import RowAccount, counted
from sstqr_core.observations.request import ReadRequest

SITE_YEAR = ["site", "year"]
FURTHEST_MOVE_DEGREES = 0.5
_NEAR_DEGREES = 5
INCOMPLETE_YEAR = "incomplete year (--keep-incomplete keeps them)"


def drop_unusable(rows: pd.DataFrame, request: ReadRequest, account: RowAccount) -> pd.DataFrame:
    """Drop the years not asked for, and the rows that lack a year, value, position or site."""
    account.add_places(rows)
    rows = account.drop(rows, rows["year"].isna(), "no year")
    if request.years is not None:
        rows = account.drop(rows, ~(rows["year"] // 1).isin(request.years), "other years")
    rows = account.drop(rows, rows["value"].isna(), "no value, or a missing-value code")
    rows = account.drop(rows, rows[["lon", "lat"]].isna().any(axis=1), "no coordinates")
    return account.drop(rows, rows["site"] == "", "no site")


def merge_instruments(
    rows: pd.DataFrame, request: ReadRequest, account: RowAccount, merged_by_day: bool = False
) -> pd.DataFrame:
    """Leave out incomplete years, then make one value of each site's instruments."""
    rows = drop_unusable(rows, request, account)
    rows = caveats.add(rows, caveats.INCOMPLETE, ~rows["complete"])
    if not request.keep_incomplete:
        rows = account.drop(rows, ~rows["complete"], INCOMPLETE_YEAR)
    # Where instruments are not numbered, a repeat may be the same one under another event rule.
    numbered = (rows["poc"] != "").all()
    if numbered:
        rows = account.drop(rows, rows.duplicated([*SITE_YEAR, "poc"]), "repeat of an earlier row")
    if request.all_instruments and numbered:
        account.remarks.append("Instruments: each has its own row.")
        return rows.drop(columns="complete")
    if merged_by_day and not request.all_instruments:
        account.remarks.append("Instruments: each day's highest where a site has several.")
        return rows.drop(columns=["complete", "poc"])
    superseded = rows["complete"] < rows.groupby(SITE_YEAR)["complete"].transform("max")
    rows = account.drop(rows, superseded, "incomplete beside a complete instrument")
    how, word = ("mean", "average") if request.metric.is_mean else ("max", "highest")
    account.remarks.append(f"Instruments: the {word} where a site has several values in a year.")
    rows = rows.assign(value=rows.groupby(SITE_YEAR)["value"].transform(how).round(6))
    if "completeness" in rows:
        rows["completeness"] = rows.groupby(SITE_YEAR)["completeness"].transform("max")
    rows = account.drop(rows, rows.duplicated(SITE_YEAR), "merged into the site's value")
    return rows.drop(columns=["complete", "poc"])


def combine_files(parts: list[pd.DataFrame], account: RowAccount) -> pd.DataFrame:
    """Take each site-year from the first file that has it complete."""
    rows = pd.concat(parts, ignore_index=True)
    order = pd.Series([number for number, part in enumerate(parts) for _ in range(len(part))])
    is_partial = rows["caveat"].str.contains(f"{caveats.INCOMPLETE}|{caveats.PART_YEAR}")
    site_year = [rows["site"], rows["year"]]
    # The lowest rank wins: files in their order, then the same again for partial years.
    rank = order + len(parts) * is_partial.groupby([*site_year, order]).transform("all")
    superseded = rank > rank.groupby(site_year).transform("min")
    _refuse_unmatched_sites(rows, order)
    return account.drop(rows, superseded, "site-year taken from another file")


def _refuse_unmatched_sites(rows: pd.DataFrame, order: pd.Series) -> None:
    """The same spot under two names in two files would be counted twice."""
    spots = rows.assign(lon=rows["lon"].round(4), lat=rows["lat"].round(4), order=order)
    unnamed = spots[spots["site"].str.fullmatch(r"[\d.]+[NS] [\d.]+[EW]")]
    shared = unnamed.merge(spots.drop(unnamed.index), on=["lon", "lat", "year"])
    if (shared["order_x"] != shared["order_y"]).any():
        raise SSTQRError(
            "One file has no site codes and covers the same places and years as another, so "
            "monitors would be counted twice. Give only one of them."
        )


def mirrored_sites(rows: pd.DataFrame) -> list[str]:
    """A caution for the few sites that lie far from the rest, and among them with another sign."""
    sites = rows.drop_duplicates("site").set_index("site")[["lon", "lat"]]
    cautions = []
    for key, word in (("lon", "longitude"), ("lat", "latitude")):
        is_odd = (sites[key] > 0) != (sites[key].median() > 0)
        if not 0 < is_odd.mean() <= 1 / 3:
            continue
        odd, rest = sites[is_odd], sites[~is_odd]
        low, high = rest.min() - _NEAR_DEGREES, rest.max() + _NEAR_DEGREES
        mirrored = odd.assign(**{key: -odd[key]})
        is_far = ~odd[key].between(low[key] - _NEAR_DEGREES, high[key] + _NEAR_DEGREES)
        # Among sites all over the world, some mirror others by chance.
        if (is_far & ((mirrored >= low) & (mirrored <= high)).all(axis=1)).all():
            cautions.append(
                f"The {word} of {', '.join(map(repr, odd.index[:4]))} may have the wrong sign: at "
                f"{odd[key].iloc[0]:g} it is far from all other sites, and at "
                f"{-odd[key].iloc[0]:g} it would be among them."
            )
    return cautions


def one_position_per_site(rows: pd.DataFrame, account: RowAccount) -> pd.DataFrame:
    """Sites are surveyed again now and then; each takes its latest position and name."""
    by_site = rows.assign(name=rows["name"].mask(rows["name"] == "")).groupby("site")
    latest = by_site[["lon", "lat"]].transform("last")
    moved = (latest - rows[["lon", "lat"]]).abs().max(axis=1)
    if moved.max() > FURTHEST_MOVE_DEGREES:
        here, there = rows.loc[moved.idxmax()], latest.loc[moved.idxmax()]
        raise SSTQRError(
            f"Site {here['site']!r} is both at {here['lon']:g}, {here['lat']:g} and at "
            f"{there['lon']:g}, {there['lat']:g}. Correct one, or give each place its own site."
        )
    if count := rows.loc[moved > 0, "site"].nunique():
        account.remarks.append(f"Positions: the latest, at {counted(count, 'site')} with several.")
    names = by_site["name"].transform("last")
    return rows.assign(lon=latest["lon"], lat=latest["lat"], name=names.where(names.notna(), ""))
