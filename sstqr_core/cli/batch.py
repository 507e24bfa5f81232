"""``sstqr batch``."""

from functools import partial
from itertools import product
from pathlib import Path
from typing import Annotated

import typer

from sstqr_core.cli.modelling import Modelling
from sstqr_core.cli.output import note, progress_bar
from sstqr_core.cli.selection import (
    Files,
    MonthsOption,
    Selection,
    read_selected,
    with_option_groups,
)
from sstqr_core.cli.workers import ScaleOut
from sstqr_core.errors import SSTQRError
from sstqr_core.files import save_bytes
from sstqr_core.observations import DEFAULT_METRIC, metric_named


@with_option_groups
def batch(
    files: Files = None,
    *,
    output: Annotated[Path, typer.Option("--output", "-o", help="The folder for the posteriors.")],
    periods: Annotated[str, typer.Option(help="Such as 2006-2015,2015-2024.")],
    metrics: Annotated[str, typer.Option(help="Such as 8h-4th,1h-4th.")] = DEFAULT_METRIC,
    regions: Annotated[str, typer.Option(help="Such as conus,california,texas.")] = "conus",
    months: MonthsOption = None,
    modelling: Modelling,
    scale_out: ScaleOut,
) -> None:
    """Fit every metric in every region and period. Files already in the folder are kept."""
    from sstqr_core.geography import find_region
    from sstqr_core.observations import Season, parse_years
    from sstqr_core.studies.batch import fit_to_bytes

    names = [metric_named(each).name for each in metrics.split(",")]
    places = [find_region(each).name for each in regions.split(",")]
    spans = [f"{min(years)}-{max(years)}" for years in map(parse_years, periods.split(","))]
    season = f"-{Season.parse(months).code.lower().replace(',', '-')}" if months else ""
    try:
        output.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise SSTQRError(f"Cannot make the folder {output}: {error.strerror}.") from error

    targets, tasks, failures = [], [], []
    for region, metric, span in dict.fromkeys(product(places, names, spans)):
        target = output / f"{region}-{metric}-{span}{season}-{modelling.model}.nc"
        if target.exists():
            note(f"Kept {target}; delete it to fit it again.")
            continue
        try:
            rows = read_selected(files, Selection(metric, span, region, months=months))
            tasks.append(partial(fit_to_bytes, rows, modelling.arguments()))
            targets.append(target)
        except SSTQRError as error:
            failures.append(f"{target.name}: {error}")

    finished = []

    def receive(index: int, result: bytes | str) -> None:
        finished.append(index)
        progress(f"{len(finished)} of {len(tasks)} fits done", len(finished) / len(tasks))
        if isinstance(result, str):
            failures.append(f"{targets[index].name}: {result}")
        else:
            save_bytes(result, targets[index])
            typer.echo(targets[index])

    with progress_bar() as progress:
        progress("Fitting", 0)
        scale_out.pool().run(tasks, receive)
    if failures:
        raise SSTQRError("These were not fitted; any others are saved.\n" + "\n".join(failures))
