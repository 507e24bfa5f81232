"""Anyone's table of years, and among them the tidy table that ``sstqr prepare`` writes."""

import re

import numpy as np
import pandas as pd

from sstqr_core.errors import SSTQRError
from sstqr_core.observations import basis, caveats, refusals, site_years
from sstqr_core.observations.account import RowAccount, counted
from sstqr_core.observations.columns import dates, fields, roles, units, validity
from sstqr_core.observations.columns.statistics import UNSAID, statistic_in
from sstqr_core.observations.columns.titles import key_of
from sstqr_core.observations.layouts.own import repeats, sites
from sstqr_core.observations.layouts.own.assigning import OwnTable
from sstqr_core.observations.layouts.own.screening import RowScreen, quoted
from sstqr_core.observations.layouts.own.unit import unit_of
from sstqr_core.observations.metrics import METRICS
from sstqr_core.observations.request import ReadRequest
from sstqr_core.tabular import LoadedTable

_UNDERSTOOD = {"site", "lon", "lat", "year", "name", "unit", "metric", "simulated", "caveat"}
_WITHIN_YEAR = re.compile(
    r"date(_local)?|datetime|month|day|hour|season|quarter|qtr|week|quartal|trimestre|saison"
)
_PART_OF_YEAR = re.compile(r"(?i)q[1-4]|spring|summer|autumn|fall|winter|djf|mam|jja|son")


def declared_metrics(table: LoadedTable) -> list[str]:
    """The metrics named by the ``metric`` column or else by a DataFrame's attributes."""
    return list(_metrics(table)[lambda names: names != ""].unique())


def is_simulated(table: LoadedTable) -> bool:
    marks = table.distinct(["simulated"])[0]
    return bool(table.attrs.get("simulated")) or bool(marks.flags("simulated").any())


def read(
    table: LoadedTable, own: OwnTable, request: ReadRequest, account: RowAccount
) -> pd.DataFrame:
    refusals.refuse_event_rule(table, request)
    # A simulation may use any scale, for time as for value, unless it names a unit.
    simulated = is_simulated(table)
    screen = RowScreen(own, request, account)
    _keep_metric(table, request, account)
    screen.apply(table)
    screen.finish(table)
    is_other_statistic = _keep_statistic(table, screen, request, account)
    if request.months:
        marked = table.text("caveat").str.contains(caveats.only_months(request.months))
        if not marked.all():
            raise refusals.needs_days(table)
    rows = sites.located(table, own.network, request.site_list).drop(columns="poc")
    rows = sites.spelled_alike(rows, account.spellings)
    unscaled = simulated and table.titles["value"].lower() == "value" and "unit" not in table
    if unscaled and not request.unit:
        value = table.numbers("value")
    else:
        unit, account.facts["unit"] = unit_of(table, rows, request, screen.statistics(table)[0])
        value = fields.ozone_ppb(table, "value", unit, celsius=request.celsius)
    year = table.numbers("year") if simulated and "year" in table else _years(table, own, request)
    rows = rows.assign(year=year, value=value, caveat=table.text("caveat"))
    rows = caveats.add(rows, caveats.OTHER_STATISTIC, is_other_statistic)
    rows = site_years.drop_unusable(_with_other_columns(rows, table, own), request, account)
    rows = _complete_years(rows, table, request, account)
    if "poc" in table:
        is_repeat = rows.astype(str).duplicated() & (table.text("poc")[rows.index] != "")
        rows = account.drop(rows, is_repeat, "repeat of an earlier row")
    _check_repeats(table, rows, own, screen.settled)
    account.facts["step"] = "a year"
    return rows


def _years(table: LoadedTable, own: OwnTable, request: ReadRequest) -> pd.Series:
    if "year" in table:
        return fields.years(table)
    stamps, stamp_of = table.distinct(["date"])
    # Whether the day or the month comes first does not change the year.
    day = dates.DateParser(None, is_order_needed=False).read(stamps).day
    if (request.stamped or own.timing.stamped) == "end":
        day -= 1
    elif own.timing.duration:
        day += own.timing.duration / dates.DAY // 2
    return pd.Series(dates.years_of(day)[stamp_of], table.cells.index)


def _with_other_columns(rows: pd.DataFrame, table: LoadedTable, own: OwnTable) -> pd.DataFrame:
    """Any other column is carried along under its own title."""
    spent = {"value", "stacked flag", *_UNDERSTOOD, *own.shared["ignore"]}
    others: dict[str, pd.Series] = {}
    for key in [key for key in table.titles if key not in spent]:
        title = key if key in ("poc", "basis") else table.titles[key]
        title = f"other_{key}" if key_of(title) in (*_UNDERSTOOD, "value") else title
        title = key if title in others or not title else title
        others[title] = table.text(key) if table.row_word == "line" else table.cells[key]
    return pd.concat([rows, pd.DataFrame(others, rows.index)], axis=1)


def _complete_years(
    rows: pd.DataFrame, table: LoadedTable, request: ReadRequest, account: RowAccount
) -> pd.DataFrame:
    """Judge each year by its coverage. In a table that `prepare` wrote, that was done before."""
    keys = [key for key in ("coverage", "days") if key in table]
    if not keys or ("metric" in table and table.titles[keys[0]] == "completeness"):
        return rows
    is_short = ~validity.is_covered(table) if "coverage" in table else False
    if "coverage" not in table:
        is_short = table.numbers("days").between(0, basis.FEWEST_DAYS, "left")
    rule = f"a year needs {'75%' if 'coverage' in table else basis.FEWEST_DAYS}"
    flags = account.facts["validity"].replace("no flags", "")
    account.facts["validity"] = f"{flags}; {rule} in {table.titles[keys[0]]!r}".lstrip("; ")
    is_short = pd.Series(is_short)[rows.index] & ~rows["caveat"].str.contains(caveats.INCOMPLETE)
    if request.keep_incomplete:
        return caveats.add(rows, caveats.INCOMPLETE, is_short)
    return account.drop(rows, is_short, site_years.INCOMPLETE_YEAR)


def _metrics(table: LoadedTable) -> pd.Series:
    names = table.text("metric").str.lower()
    if "metric" not in table:
        names[:] = str(table.attrs.get("metric", ""))
    known = names.isin(METRICS) | (names == "").all()
    table.refuse(~known, "metric", f"is not a metric. Write one of {', '.join(METRICS)}.")
    return names


def _keep_metric(table: LoadedTable, request: ReadRequest, account: RowAccount) -> None:
    if not (declared := declared_metrics(table)):
        return
    if request.metric.name not in declared:
        raise refusals.lacks_metric(table, request, declared)
    account.drop_cells(table, _metrics(table) != request.metric.name, "another metric")


def _keep_statistic(
    table: LoadedTable, screen: RowScreen, request: ReadRequest, account: RowAccount
) -> bool:
    """Keep the rows of the metric asked for. True if another statistic has to stand in for it."""
    metric, title, shared = request.metric, table.titles["value"], screen.own.shared
    cells, kind_of = screen.statistics(table)
    if table.cells.empty:
        return False
    columns = [] if "metric" in table else [k for k in shared["statistic"] if any(table.kinds(k))]
    said = [statistic_in(title if "metric" in table else f"{title} {cell}") for cell in cells]
    # A column of statistics must name the metric, whereas a title need only not rule it out.
    merit = np.array([each.merit_as_year(metric) for each in said])
    needs_name = any(roles.is_of_statistics(table.titles[key]) for key in columns) or len(said) > 1
    is_kept, is_sure = merit == merit.max(), merit.max() > (bool(columns) and needs_name)
    kept = list(dict.fromkeys(np.array(cells)[is_kept].tolist()))
    first = said[int(is_kept.argmax())]
    if not is_sure:
        key = max(columns or shared["pollutant"], key=lambda k: len(table.kinds(k)), default=None)
        held = [name for name, other in METRICS.items() if first.allows(other)]
        if key and len(kept) > 1:
            raise _several_statistics(table, key)
        if held and (first.hours not in (None, metric.hours) or not columns):
            raise refusals.lacks_metric(table, request, held)
        if not (request.is_metric_chosen and first.is_level):
            is_in_title = not kept[0] or statistic_in(title).is_other
            raise _other_statistic(table, *((title, None) if is_in_title else (kept[0], key)))
    account.drop_cells(table, ~is_kept[kind_of], "another statistic")
    if declared_metrics(table):
        account.facts["statistic"] = f"{metric.name}, as the table declares"
    elif first == UNSAID and is_sure:
        account.facts["statistic"] = f"taken as {metric.name}"
        table.remarks.append(f"No metric column: the values are taken as {metric.name}.")
    else:
        words = kept[0] if columns or statistic_in(title) == UNSAID else title
        account.facts["statistic"] = f"{words[:80]!r}, taken as {metric.name}"
    return not is_sure


def _several_statistics(table: LoadedTable, key: str) -> SSTQRError:
    title, kinds = table.titles[key], table.kinds(key)
    return SSTQRError(
        f"{table.name} holds several statistics in the column {title!r}: {quoted(kinds)}. Keep "
        f'one, as in --where "{title}={kinds[0]}", and name the nearest metric with --metric.'
    )


def _other_statistic(table: LoadedTable, words: str, key: str | None) -> SSTQRError:
    """Percentiles and peaks are none of the metrics, and stand in for one only on request."""
    cure = "Name the nearest metric with --metric."
    if not statistic_in(words).is_level:
        cure = "Give concentrations, not counts, sums or indexes."
    if key and not roles.is_of_statistics(title := table.titles[key]):
        cure += f' If the column {title!r} is not about the ozone, give --columns "ignore={title}".'
    return SSTQRError(
        f"{table.name} holds the statistic {words[:60]}, which is not one of the four metrics. "
        f"{cure}"
    )


def _check_repeats(
    table: LoadedTable, rows: pd.DataFrame, own: OwnTable, settled: set[str]
) -> None:
    """Rows that repeat a site and year are instruments, unless a column says something else."""
    group = rows.groupby(site_years.SITE_YEAR).ngroup()
    if not (count := int(group.duplicated().sum())):
        return
    sites.refuse_two_places(table, rows, site_years.SITE_YEAR)
    skipped = ("site", "year", "unit", *own.shared["ignore"])
    for each, title in table.titles.items():
        kinds = table.kinds(each)
        is_titled = each in ("date", "month", "doy") or _WITHIN_YEAR.fullmatch(key_of(title))
        is_dating = (is_titled or all(map(_is_part_of_year, kinds))) and each not in skipped
        if is_dating and _splits(table.text(each), _with_poc(table, group)):
            raise SSTQRError(
                f"{table.name} has several rows a year for a site, by {title} ({quoted(kinds)}). "
                "Give one value a year, or daily or hourly values."
            )
    if _splits(table.text("unit").map(units.unit_named), _with_poc(table, group)):
        raise repeats.question(table, "unit", "year")
    key = repeats.telling_key(table, group, skipped)
    is_of_kind = key in (*own.shared["pollutant"], *own.shared["statistic"])
    is_flag = key and validity.looks_like_flags(table.titles[key], table.kinds(key))
    if key and key not in ("poc", *settled) and (is_of_kind or is_flag):
        cure = f', or keep all as instruments with --columns "poc={table.titles[key]}"'
        raise repeats.question(table, key, "year", cure)
    told = f", told apart by {table.titles[key]!r}" if key else ""
    table.remarks.append(
        f"Kept as further instruments: {counted(count, 'row')} repeating a site and year{told}."
    )


def _is_part_of_year(cell: str) -> bool:
    return bool(_PART_OF_YEAR.fullmatch(cell)) or dates.is_month(cell)


def _with_poc(table: LoadedTable, group: pd.Series) -> pd.Series:
    return group.groupby([group, table.text("poc")[group.index]]).ngroup()


def _splits(cells: pd.Series, group: pd.Series) -> bool:
    return bool(cells[group.index].groupby(group).nunique().max() > 1)
