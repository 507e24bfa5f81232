"""``sstqr study``."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from sstqr_core.cli.modelling import Modelling
from sstqr_core.cli.output import check_output, note, progress_bar
from sstqr_core.cli.selection import Files, with_option_groups
from sstqr_core.cli.workers import ScaleOut
from sstqr_core.errors import SSTQRError
from sstqr_core.files import save_bytes
from sstqr_core.observations import cache_folder, cached_files
from sstqr_core.tabular import write_csv

study = typer.Typer(help="Rerun the results of Das & Ghosal.", no_args_is_help=True)
KeepIn = Annotated[
    Path | None, typer.Option(help="The folder for finished tasks; by default in the cache.")
]


@study.command()
@with_option_groups
def simulation(
    scale_out: ScaleOut,
    repeats: Annotated[int, typer.Option(min=1, help="Data sets for each row.")] = 50,
    sweeps: Annotated[int, typer.Option(min=20, help="A tenth of them are burn-in.")] = 10_000,
    seed: Annotated[int, typer.Option(min=0)] = 1,
    keep_in: KeepIn = None,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help="Write the table here, as CSV.")
    ] = None,
) -> None:
    """Table 1: mean squared errors on simulated data. An interrupted run resumes."""
    from sstqr_core.studies.simulation import simulation_tasks, summary

    check_output(output, [])
    tasks = simulation_tasks(repeats, sweeps, seed)
    with progress_bar() as progress:
        results = scale_out.pool().results(tasks, progress, keep_in or cache_folder() / "studies")
    write_csv(summary(results).round(5), output or sys.stdout)
    note("Simulated data. Columns ending in _se are Monte Carlo standard errors.")


@study.command()
@with_option_groups
def paper(
    files: Files = None,
    *,
    modelling: Modelling,
    scale_out: ScaleOut,
    keep_in: KeepIn = None,
    output: Annotated[Path, typer.Option("--output", "-o", help="The PDF report.")] = Path(
        "paper-report.pdf"
    ),
) -> None:
    """The figures of sections 5 and 6 as one report, and a table of which findings hold."""
    from sstqr_core.studies.paper import analysis, findings, report, sources

    if output.suffix.lower() != ".pdf":
        raise SSTQRError(f"The report is a PDF, so {output} must end in .pdf.")
    paths = sources.files_in(files) if files else list(cached_files(sources.YEARS).values())
    if not paths:
        raise SSTQRError("Name files or a folder, or run `sstqr fetch --years 2006-2015` first.")
    check_output(output, paths)
    tables = sources.gather(paths, note)
    if not tables:
        raise SSTQRError(
            "None of the files covers the US or California in 2006-2015. "
            "Run `sstqr fetch --years 2006-2015`, or name other files."
        )
    tasks = analysis.analysis_tasks(tables, {"seed": 1} | modelling.arguments())
    with progress_bar() as progress:
        results = scale_out.pool().results(tasks, progress, keep_in or cache_folder() / "studies")
    analyses = dict(zip(tables, results, strict=True))
    verdicts, lacking = findings.verdicts(analyses), report.lacking_figures(analyses)
    save_bytes(report.report_pdf(analyses, verdicts, modelling.model), output)
    write_csv(verdicts.round(3), sys.stdout)
    for line in lacking:
        note(f"Not drawn: {line}")
    note(f"Saved {output}.")
