"""FILE... and SELECTION, declared once for every command that reads observations.

A command takes ``selection: Selection`` and is decorated with ``@with_option_groups``.
"""

import inspect
from collections.abc import Callable, Collection, Sequence
from dataclasses import asdict, dataclass, is_dataclass
from functools import wraps
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from sstqr_core.cli.output import note
from sstqr_core.errors import SSTQRError
from sstqr_core.observations import DEFAULT_METRIC, METRICS, Metric, cached_files, metric_named

if TYPE_CHECKING:
    import pandas as pd


def _option(flag: str, description: str, metavar: str | None = None) -> Any:
    return typer.Option(flag, help=description, metavar=metavar, rich_help_panel="Selection")


Files = Annotated[
    list[Path] | None,
    typer.Argument(
        metavar="FILE...", help="A network's files or your own. By default, what `sstqr fetch` got."
    ),
]
MetricOption = Annotated[
    str | None,
    _option(
        "--metric", f"{', '.join(METRICS)}. Default: a table's own, or {DEFAULT_METRIC}.", "METRIC"
    ),
]
YearsOption = Annotated[str | None, _option("--years", "2006-2015, 2020 or 2020,2022.", "YEARS")]
RegionOption = Annotated[
    str | None, _option("--region", "conus, a state or a NOAA climate region.", "REGION")
]
KeepIncompleteOption = Annotated[
    bool, _option("--keep-incomplete", "Keep the years with too few days measured.")
]
ExcludeEventsOption = Annotated[
    bool, _option("--exclude-events", "Leave out exceptional events that EPA concurred with.")
]
AllInstrumentsOption = Annotated[
    bool, _option("--all-instruments", "Keep every instrument, not one value per site and year.")
]
MonthsOption = Annotated[
    str | None,
    _option("--months", "5-9: the months of daily data that count; for days, also 11-3.", "MONTHS"),
]
UnitOption = Annotated[
    str | None, _option("--unit", "ppb, ppm or ug/m3, if your own table does not say.", "UNIT")
]
ColumnsOption = Annotated[
    str | None, _option("--columns", "Your table's titles: site=Station,value=O3.", "COLUMNS")
]
WhereOption = Annotated[
    list[str] | None, _option("--where", "Keep only these rows: Flag=A,B or Flag!=C.", "FILTER")
]
TemperatureOption = Annotated[
    float | None,
    _option("--reference-temperature", "The °C at which ug/m3 are stated. Default: 20.", "DEGREES"),
]
ClockOption = Annotated[
    str | None,
    _option("--clock", "The hours' clock: standard, local, utc, UTC+1 or Europe/Prague.", "CLOCK"),
]
StampedOption = Annotated[
    str | None, _option("--stamped", "start or end: which end of its hour a time marks.", "END")
]
DateOrderOption = Annotated[
    str | None, _option("--date-order", "dmy or mdy, if the dates do not show it.", "ORDER")
]
EncodingOption = Annotated[
    str | None, _option("--encoding", "For text that is not Unicode, such as cp1250.", "ENCODING")
]


@dataclass(frozen=True)
class Selection:
    metric: MetricOption = None
    years: YearsOption = None
    region: RegionOption = None
    keep_incomplete: KeepIncompleteOption = False
    exclude_events: ExcludeEventsOption = False
    all_instruments: AllInstrumentsOption = False
    months: MonthsOption = None
    unit: UnitOption = None
    columns: ColumnsOption = None
    where: WhereOption = None
    reference_temperature: TemperatureOption = None
    clock: ClockOption = None
    stamped: StampedOption = None
    date_order: DateOrderOption = None
    encoding: EncodingOption = None

    @property
    def wanted_metric(self) -> Metric:
        """The one to download files for."""
        return metric_named(self.metric or DEFAULT_METRIC)

    @property
    def calendar_years(self) -> Collection[int] | None:
        """Those whose files are needed. A season may begin in the year before its own."""
        from sstqr_core.observations import Season, parse_years

        years = None if self.years is None else parse_years(self.years)
        return Season.parse(self.months).calendar_years(years) if years and self.months else years


def with_option_groups(command: Callable[..., None]) -> Callable[..., None]:
    """Show Typer the fields of each dataclass parameter in place of that parameter."""
    own = inspect.signature(command, eval_str=True).parameters
    groups: dict[str, Any] = {
        name: item.annotation for name, item in own.items() if is_dataclass(item.annotation)
    }
    members = {name: inspect.signature(group).parameters for name, group in groups.items()}
    parameters = [
        parameter.replace(kind=inspect.Parameter.KEYWORD_ONLY)
        for name, item in own.items()
        for parameter in (members[name].values() if name in groups else [item])
    ]

    @wraps(command)
    def with_options(**arguments: Any) -> None:
        for name, group in groups.items():
            arguments[name] = group(**{field: arguments.pop(field) for field in members[name]})
        command(**arguments)

    with_options.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    with_options.__annotations__ = {item.name: item.annotation for item in parameters}
    return with_options


def read_selected(
    files: Sequence[Path] | None, selection: Selection, *, tells_columns: bool = False
) -> "pd.DataFrame":
    """Read the files, and tell on standard error what became of their rows."""
    from sstqr_core.observations import read_observations

    observations = read_observations(list(files or _fetched(selection)), **asdict(selection))
    understood = observations.attrs["understood"] if tells_columns else []
    for line in understood + observations.attrs["account"]:
        note(line)
    if observations.attrs["simulated"]:
        note("These data are simulated.")
    for caution in observations.attrs["cautions"]:
        note(f"Caution: {caution}")
    return observations


def _fetched(selection: Selection) -> list[Path]:
    metric, cached = (
        selection.wanted_metric,
        cached_files(selection.calendar_years, selection.wanted_metric),
    )
    if not cached:
        raise SSTQRError(
            "No file was named, and none has been downloaded for these years. Name one, or run "
            f"`sstqr fetch --years {selection.years or '2006-2015'}"
            f"{f' --metric {metric.name}' * metric.is_daily}` first."
        )
    note(f"Using the downloaded files for {', '.join(map(str, cached))}.")
    return list(cached.values())
