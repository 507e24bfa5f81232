"""``sstqr validate``."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from sstqr_core.cli.modelling import Modelling
from sstqr_core.cli.output import check_output, note, progress_bar
from sstqr_core.cli.selection import Files, Selection, read_selected, with_option_groups
from sstqr_core.cli.workers import ScaleOut
from sstqr_core.errors import SSTQRError
from sstqr_core.tabular import write_csv

_PICTURES = (".png", ".svg", ".pdf")


@with_option_groups
def validate(
    files: Files = None,
    *,
    selection: Selection,
    modelling: Modelling,
    scale_out: ScaleOut,
    plot: Annotated[
        Path, typer.Option(help="The calibration plot to write: PNG, SVG or PDF.")
    ] = Path("calibration.png"),
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help="Write the scores here, as CSV.")
    ] = None,
) -> None:
    """Score a model on monitors that it has not seen, and plot its calibration."""
    from sstqr_core.studies import validation
    from sstqr_core.studies.calibration_plot import save_calibration_plot

    if plot.suffix.lower() not in _PICTURES or (output and output.suffix.lower() in _PICTURES):
        raise SSTQRError(f"--plot takes a picture ({', '.join(_PICTURES)}), and -o a CSV file.")
    for target in (plot, output):
        check_output(target, files)
    observations = read_selected(files, selection)
    with progress_bar() as progress:
        held_out = validation.cross_validate(
            observations, scale_out.pool(), progress, **modelling.arguments()
        )
    write_csv(validation.score_table(held_out).round(4), output or sys.stdout)
    data = "simulated data" if observations.attrs["simulated"] else observations.attrs["metric"]
    save_calibration_plot(held_out, f"The {modelling.model} model on {data}", plot)
    note(f"Saved {plot}. Good is coverage near 0.9, calibration near 0 and a low pinball loss.")
