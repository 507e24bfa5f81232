"""``sstqr fit``."""

from pathlib import Path
from typing import Annotated, Any

import typer

from sstqr_core.cli.output import already_noted, check_output, note, progress_bar
from sstqr_core.cli.selection import Files, Selection, read_selected, takes_selection
from sstqr_core.models.registry import DEFAULT_MODEL, MODELS, model_named

ModelOption = Annotated[str, typer.Option(help=f"One of {', '.join(MODELS)}.")]
SeedOption = Annotated[int | None, typer.Option(help="The same seed repeats the same fit.")]


def _model_option(description: str) -> Any:
    return typer.Option(help=description, rich_help_panel="Model options")


@takes_selection
def fit(
    files: Files,
    selection: Selection,
    output: Annotated[Path, typer.Option("--output", "-o", help="The posterior file to write.")],
    model: ModelOption = DEFAULT_MODEL,
    seed: SeedOption = None,
    intervals: Annotated[int | None, _model_option("paper: spline intervals (3).")] = None,
    sweeps: Annotated[int | None, _model_option("paper: sweeps, with burn-in (10000).")] = None,
    burn_in: Annotated[int | None, _model_option("paper: sweeps to discard (1000).")] = None,
    chains: Annotated[int | None, _model_option("paper: chains to run.")] = None,
) -> None:
    """Fit a model to ozone files, and save the posterior."""
    from sstqr_core.models import fitting

    model_named(model)
    check_output(output, files)
    given = {"intervals": intervals, "sweeps": sweeps, "burn_in": burn_in, "chains": chains}
    options: dict[str, Any] = {name: value for name, value in given.items() if value is not None}
    observations = read_selected(files, selection)
    with progress_bar() as progress, already_noted(observations.attrs["cautions"]):
        posterior = fitting.fit(observations, model, seed=seed, progress=progress, **options)
    posterior.save(output)
    if posterior.diagnostics is not None:
        note(posterior.diagnostics.rename_axis(None).round(2).to_string())
    note(f"Saved {output}: {posterior.title}. To see it: sstqr serve {output}")
