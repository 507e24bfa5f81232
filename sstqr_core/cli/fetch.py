"""``sstqr fetch``."""

from typing import Annotated

import typer

from sstqr_core.cli.output import note, progress_bar
from sstqr_core.observations import AIRDATA_URL, DEFAULT_METRIC, cached_path, metric_named


def fetch(
    years: Annotated[str, typer.Option(help="2006-2015, 2020 or 2020,2022.")],
    base_url: Annotated[
        str, typer.Option(envvar="SSTQR_BASE_URL", help="Where the files are served.")
    ] = AIRDATA_URL,
    refresh: Annotated[
        bool, typer.Option("--refresh", help="Download them again; EPA revises past years.")
    ] = False,
    metric: Annotated[
        str, typer.Option(help="8h-day gets the daily files, and 1h-day the hourly ones.")
    ] = DEFAULT_METRIC,
) -> None:
    """Download EPA's files, for the other commands to use when no file is named."""
    from sstqr_core.observations import fetch_years, parse_years

    wanted = metric_named(metric)
    with progress_bar() as progress:
        fetched = fetch_years(
            parse_years(years), progress, base_url=base_url, refresh=refresh, metric=wanted
        )
    for year in fetched:
        typer.echo(cached_path(year, wanted))
    new = sum(fetched.values())
    note(f"Downloaded {new}; {len(fetched) - new} already in the cache.")
    chosen = f" --metric {wanted.name}" * (wanted.name != DEFAULT_METRIC)
    note(f"Next: sstqr serve, or sstqr fit{chosen} --years {years} --region conus -o ozone.nc")
