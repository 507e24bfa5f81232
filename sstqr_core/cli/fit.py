"""``sstqr fit``."""

from pathlib import Path
from typing import Annotated

import typer

from sstqr_core.cli.modelling import Modelling
from sstqr_core.cli.output import already_noted, check_output, note, progress_bar
from sstqr_core.cli.selection import Files, Selection, read_selected, with_option_groups
from sstqr_core.cli.workers import SchedulerOption


@with_option_groups
def fit(
    files: Files = None,
    *,
    selection: Selection,
    modelling: Modelling,
    output: Annotated[Path, typer.Option("--output", "-o", help="The posterior file to write.")],
    scheduler: SchedulerOption = None,
) -> None:
    """Fit a model to ozone files, and save the posterior."""
    from sstqr_core.posterior import convergence_of, fitting

    check_output(output, files)
    arguments = modelling.arguments()
    if scheduler:
        arguments["scheduler"] = scheduler
    observations = read_selected(files, selection)
    with progress_bar() as progress, already_noted(observations.attrs["cautions"]):
        posterior = fitting.fit(observations, progress=progress, **arguments)
    posterior.save(output)
    if posterior.aic is not None:
        note(posterior.aic.round(1).to_string())
    if posterior.diagnostics is not None:
        note(posterior.diagnostics.rename_axis(None).round(2).to_string())
        note(convergence_of(posterior))
    note(f"Saved {output}: {posterior.title}. To see it: sstqr serve {output}")
